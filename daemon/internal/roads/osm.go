package roads

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/osm"
)

// farFromRoad is the metres from its road at which a place gets a warning.
const farFromRoad = 100

// cacheDir returns the folder of prepared maps, or "" if the user has none.
func cacheDir() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "nighthaul", "maps")
}

// mapOptions uses the tallest and the heaviest vehicle, since all of a job's vehicles share one table of legs.
func mapOptions(job configs.Job, o Options) osm.Options {
	options := osm.Options{
		Path: job.Travel.OSM, SHA256: o.SHA256, Ferries: job.Travel.Ferries, SpeedFactor: job.Travel.SpeedFactor,
		CacheDir: cacheDir(), Threads: job.Threads,
	}
	for _, v := range job.Vehicles {
		options.Height, options.Weight = max(options.Height, v.Height), max(options.Weight, v.Weight)
	}
	return options
}

var errNotReady = errors.New("the map is not ready")

// readMap replaces r.Travel, which holds the estimate, with the legs on the job's map.
func (r *Roads) readMap(ctx context.Context, job configs.Job, places []plan.Place) error {
	if len(places) > travel.MaxPlaces {
		r.warn("Travel times are estimates: a map is used for up to %d places, and this night has %d.",
			travel.MaxPlaces, len(places))
		return nil
	}
	streets, err := r.awaitMap(ctx, job, positionsOf(places))
	var legs *travel.Matrix
	if err == nil {
		legs, err = streets.Legs(ctx)
		r.options.logPanic(err)
	}
	switch {
	case err == nil:
	case errors.Is(err, osm.ErrChanged):
		return &plan.InputError{
			File: job.Travel.OSM, Cause: "the map has changed since the run, so the run cannot be repeated",
			Remedy: fmt.Sprintf("put back the file whose SHA-256 is %s", r.options.SHA256),
		}
	case ctx.Err() != nil:
		return fmt.Errorf("stopped before the map was ready: %w", ctx.Err())
	case !r.options.MayEstimate:
		return err
	case errors.Is(err, errNotReady):
		r.warn("All travel times are estimates from straight lines, because the map was not prepared in time. " +
			"`nighthaul validate` prepares it ahead of a run.")
		return nil
	default:
		r.options.log().Warn("the map cannot be used", "job", job.Name, "error", err)
		r.warn("All travel times are estimates from straight lines, because the map cannot be used: %v.", err)
		return nil
	}
	if err := streets.CacheError(); err != nil {
		r.options.log().Warn("the prepared map could not be kept for the next run", "job", job.Name, "error", err)
	}
	r.warnOfPositions(streets, places)
	r.fillGaps(legs, len(places))
	r.streets, r.places = streets, places
	return nil
}

// awaitMap waits for as long as the options allow. After that, the
// preparation goes on until it is in the cache for the next run, or ctx ends.
func (r *Roads) awaitMap(ctx context.Context, job configs.Job, positions []plan.Position) (*osm.Roads, error) {
	o, began := r.options, time.Now()
	var preparing, abandoned atomic.Bool
	options := mapOptions(job, o)
	options.Progress = func(done float64) {
		if !preparing.Swap(true) {
			o.log().Info("preparing the map", "job", job.Name, "file", options.Path)
		}
		if o.Progress != nil && !abandoned.Load() {
			o.Progress(done)
		}
	}
	var streets *osm.Roads
	finished := make(chan error, 1)
	go func() {
		var err error
		streets, err = osm.Open(ctx, positions, options)
		o.logPanic(err)
		if err == nil && preparing.Load() {
			o.log().Info("map prepared", "job", job.Name, "took", time.Since(began).Round(time.Millisecond).String())
		}
		finished <- err
	}()
	var timeout <-chan time.Time
	if o.Wait > 0 {
		timeout = time.After(o.Wait)
	}
	select {
	case err := <-finished:
		if preparing.Load() {
			r.Preparation = time.Since(began)
		}
		return streets, err
	case <-timeout:
		abandoned.Store(true)
		r.Preparation = time.Since(began)
		return nil, errNotReady
	}
}

func (r *Roads) warnOfPositions(streets *osm.Roads, places []plan.Place) {
	var offMap, far []string
	for i, place := range places {
		switch metres, onMap := streets.Walk(i); {
		case !onMap:
			offMap = appendOnce(offMap, label(place))
		case metres >= farFromRoad:
			far = appendOnce(far, fmt.Sprintf("%s at %.0f m", label(place), metres))
		}
	}
	if len(offMap) > 0 {
		r.warn("The map has no connected road within 1 km of %s, so travel times there are estimates. "+
			"Check the position, and that the map covers it.", joinNames(offMap, len(offMap)))
	}
	if len(far) > 0 {
		r.warn("The nearest connected road is far from %s. The walk is in the travel times. "+
			"Check the position, or move it to where the vehicle stops.", joinNames(far, len(far)))
	}
}

func appendOnce(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// traceStreets is Trace for a map. It is quick, so it does not stop for a search that was cut short.
func (r *Roads) traceStreets(ctx context.Context, p *plan.Plan) {
	index := make(map[plan.Position]int, len(r.places))
	for i, place := range r.places {
		index[place.Position] = i
	}
	routes := make([][]int, len(p.Routes))
	for i, route := range p.Routes {
		for _, stop := range route.Stops {
			place, known := index[stop.Position]
			if !known { // a stop that an earlier plan made, at a place that has since moved
				routes[i] = nil
				break
			}
			routes[i] = append(routes[i], place)
		}
	}
	p.Map = r.streets.Map(extentOf(*p))
	lines, err := r.streets.Lines(context.WithoutCancel(ctx), routes)
	if err != nil {
		r.options.logPanic(err)
		p.Warnings = append(p.Warnings, fmt.Sprintf("The map shows straight lines, because of %v.", err))
		return
	}
	for i, line := range lines {
		if len(line) > 1 {
			p.Routes[i].Path = line
		}
	}
}

// extentOf returns the positions that a plan's map shows.
func extentOf(p plan.Plan) (positions []plan.Position) {
	for _, s := range p.Stations {
		positions = append(positions, s.Position)
	}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			positions = append(positions, stop.Position)
		}
	}
	return positions
}

// WithShapes gives a stored plan the streets and water of its map again, if they are still in the cache.
func WithShapes(p plan.Plan) plan.Plan {
	if p.Map != nil && p.Map.Shapes == nil {
		p.Map = new(*p.Map)
		p.Map.Shapes = osm.CachedShapes(cacheDir(), p.Map.Key, extentOf(p))
	}
	return p
}
