// Package roads gives a job its travel times, from the source that its config
// names: a map, a matrix file, an OSRM server, or else the great-circle estimate.
package roads

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/osm"
	"github.com/nighthaul/nighthaul/plan/travel/osrm"
)

// Roads is the travel between one night's places.
type Roads struct {
	Travel plan.Travel
	// Warnings are sentences for the manifests.
	Warnings []string
	// Preparation is the time that went on preparing a map, which is not part of a run's time limit.
	Preparation time.Duration

	options Options
	// server is nil unless one is configured and has not failed tonight.
	server *osrm.Server
	// streets is nil unless a map is in use, with the places on it.
	streets *osm.Roads
	places  []plan.Place
}

// Options says how to open the roads. With the zero value, a map is waited for, and must be usable.
type Options struct {
	// Log is told of preparing a map, and of panics. If it is nil, only panics are logged, on stderr.
	Log *slog.Logger
	// Progress, if set, is told how much of a map's preparation is done.
	Progress func(done float64)
	// MayEstimate makes a map that cannot be used a warning. So is one that is not ready after Wait, if that is set.
	MayEstimate bool
	Wait        time.Duration
	// SHA256, if set, is the digest that the map must have.
	SHA256 string
}

func (o Options) log() *slog.Logger { return cmp.Or(o.Log, logging.PanicsOnly(os.Stderr)) }

// logPanic logs the stack of an error that was a panic in another goroutine.
func (o Options) logPanic(err error) {
	type panicked interface {
		error
		Stack() string
	}
	if p, ok := errors.AsType[panicked](err); ok {
		logging.Panic(o.log(), p.Error(), p.Stack())
	}
}

// Open returns the travel between the places. A depot's ID is its site, else "depot".
//
// A matrix file must hold every leg, or the error is a *plan.InputError. A
// server is asked until ctx ends, and its failure is only a warning: the legs it
// did not give come from cache, which may be nil, and then from the estimate.
func Open(ctx context.Context, job configs.Job, places []plan.Place, cache travel.Cache, o Options) (*Roads, error) {
	r := &Roads{Travel: travel.NewEstimate(places, job.Travel.SpeedKmh, job.Travel.Detour), options: o}
	var err error
	switch {
	case job.Travel.OSM != "":
		err = r.readMap(ctx, job, places)
	case job.Travel.Matrix != "":
		err = r.readMatrix(ctx, job, places)
	case job.Travel.OSRM != "":
		err = r.askServer(ctx, job, places, cache)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Trace gives each route of the plan its path along the roads, if a map or a server is in use.
func (r *Roads) Trace(ctx context.Context, p *plan.Plan) {
	if r.streets != nil {
		r.traceStreets(ctx, p)
	} else if r.server != nil {
		r.traceByServer(ctx, p)
	}
}

// fillGaps completes legs from the estimate, makes it r.Travel, and returns how many it lacked.
func (r *Roads) fillGaps(legs *travel.Matrix, places int) (estimated int) {
	for from := range places {
		for to := range places {
			if !legs.Has(from, to) {
				legs.Set(from, to, r.Travel.Leg(from, to))
				estimated++
			}
		}
	}
	r.Travel = legs
	return estimated
}

func positionsOf(places []plan.Place) []plan.Position {
	positions := make([]plan.Position, len(places))
	for i, place := range places {
		positions[i] = place.Position
	}
	return positions
}

// warn adds a warning once, although a site that is also a depot is two places.
func (r *Roads) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, text) {
		r.Warnings = append(r.Warnings, text)
	}
}

// maxNamed is the most things that one message names.
const maxNamed = 10

// joinNames joins the first names of a list that has total entries.
func joinNames(names []string, total int) string {
	names = names[:min(len(names), maxNamed)]
	text := strings.Join(names, ", ")
	if total > len(names) {
		text += fmt.Sprintf(" and %d more", total-len(names))
	}
	return text
}

func label(p plan.Place) string {
	if p.Name == "" || strings.EqualFold(p.Name, p.ID) {
		return fmt.Sprintf("%q", p.ID)
	}
	return fmt.Sprintf("%q (%s)", p.ID, p.Name)
}
