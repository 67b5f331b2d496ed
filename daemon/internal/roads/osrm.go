package roads

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/osrm"
)

// askServer replaces r.Travel, which holds the estimate, with what the server and the cache know.
func (r *Roads) askServer(ctx context.Context, job configs.Job, places []plan.Place, cache travel.Cache) error {
	if len(places) > travel.MaxPlaces {
		r.warn("Travel times are estimates: OSRM is used for up to %d places, and this night has %d.",
			travel.MaxPlaces, len(places))
		return nil
	}
	settings := job.Travel
	server, err := osrm.New(settings.OSRM, settings.OSRMProfile, settings.OSRMTableSize, settings.OSRMTimeout)
	if err != nil {
		return &plan.InputError{Cause: "osrm is not a web address: " + err.Error(), Remedy: "correct it in the config"}
	}
	stored := r.loadCache(cache, job)
	table, failure := server.Table(ctx, positionsOf(places), stored, settings.OSRMRefresh)
	r.options.logPanic(failure)
	if cache != nil && table.Stored != nil {
		if err := cache.StoreLegs(cacheKey(job), append(serverFingerprint(settings), table.Stored...)); err != nil {
			r.warn("The travel times from OSRM could not be kept for the next run: %v.", err)
		}
	}

	r.handleUnreachable(job, places, table.Legs)
	r.warnOfWaypoints(places, table)
	estimated := r.fillGaps(table.Legs, len(places))
	if failure == nil {
		r.server = server
		return nil
	}
	what, remedy := fmt.Sprintf("failed (%v)", failure), "Check the server."
	if ctx.Err() != nil {
		what, remedy = "did not give every travel time in its share of time_limit", "The next run asks for the rest."
	}
	legs, source := len(places)*(len(places)-1), "All travel times come from the cache of earlier runs."
	if estimated > 0 && stored == nil && table.Stored == nil {
		source = "All travel times are estimates from straight lines."
	} else if estimated > 0 {
		source = fmt.Sprintf("%d of %d travel times are estimates from straight lines; "+
			"the others are road times from the cache.", estimated, legs)
	}
	r.warn("The OSRM server %s. %s %s", what, source, remedy)
	return nil
}

// cacheKey gives each job one entry: a job never overlaps itself, so no update is lost.
func cacheKey(job configs.Job) string { return "osrm/" + job.Name }

// answerOptions are the options of the table service that change its answers.
var answerOptions = []string{"exclude", "snapping", "scale_factor", "fallback_speed", "fallback_coordinate"}

// serverFingerprint begins a cache entry, so that one server's legs never stand for another's.
// A password or key in the address can change without making it another server.
func serverFingerprint(settings configs.Travel) []byte {
	source := settings.OSRM
	if address, err := url.Parse(source); err == nil {
		source = address.Host + strings.TrimSuffix(address.Path, "/")
		for _, option := range answerOptions {
			if values := address.Query()[option]; len(values) > 0 {
				source += fmt.Sprintf(" %s=%q", option, values)
			}
		}
	}
	sum := sha256.Sum256([]byte(source + " " + settings.OSRMProfile))
	return sum[:]
}

func (r *Roads) loadCache(cache travel.Cache, job configs.Job) []byte {
	if cache == nil {
		return nil
	}
	entry, err := cache.LoadLegs(cacheKey(job))
	if err != nil {
		r.warn("The cached travel times could not be read: %v.", err)
	}
	if stored, same := bytes.CutPrefix(entry, serverFingerprint(job.Travel)); same {
		return stored
	}
	return nil
}

func (r *Roads) warnOfWaypoints(places []plan.Place, table osrm.Table) {
	var offMap, far []string
	for i, place := range places {
		if table.OffMap[i] {
			offMap = appendOnce(offMap, label(place))
		} else if table.Moved[i] >= farFromRoad {
			far = appendOnce(far, fmt.Sprintf("%s by %d m", label(place), table.Moved[i]))
		}
	}
	if len(far) > 0 {
		r.warn("To reach a connected road, OSRM moved %s. Travel times end at that road, which for an island "+
			"is on the mainland. Check that a vehicle can get there.", joinNames(far, len(far)))
	}
	if len(offMap) > 0 {
		r.warn("OSRM knows no road near %s, so travel times there are estimates. Check the position, "+
			"and that the server's map covers it.", joinNames(offMap, len(offMap)))
	}
}

// traceByServer is Trace for a server. If it fails, the routes that remain get no path, and the plan a warning.
func (r *Roads) traceByServer(ctx context.Context, p *plan.Plan) {
	for i := range p.Routes {
		route := &p.Routes[i]
		stops := make([]plan.Position, len(route.Stops))
		for j, stop := range route.Stops {
			stops[j] = stop.Position
		}
		var err error
		route.Path, err = r.server.Line(ctx, stops)
		if err != nil {
			if errors.Is(ctx.Err(), context.DeadlineExceeded) {
				err = errors.New("time ran out")
			}
			p.Warnings = append(p.Warnings, fmt.Sprintf(
				"The OSRM server did not give the line of every route (%v), so the map shows straight lines for %d. "+
					"The times are not affected.", err, len(p.Routes)-i))
			return
		}
	}
}
