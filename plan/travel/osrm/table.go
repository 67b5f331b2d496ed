package osrm

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/internal/work"
)

// maxSnap is the metres from a point to the nearest road beyond which it is off
// the map. OSRM moves a point onto a road however far away, so its legs would be another place's.
const maxSnap = 1000

// Table is what is known of the legs between some positions.
type Table struct {
	// Legs lacks the legs of positions that are off the map, and any that the
	// server failed to give. A leg for which it found no route is plan.NoRoad.
	Legs *travel.Matrix
	// OffMap says for each position whether the server knows no road near it.
	OffMap []bool
	// Moved is the metres by which the server moved each position to put it on a road. It
	// moves one on an island or in a closed yard to the main network, rather than find no route.
	Moved []int
	// Stored is what to pass to the next call, or nil if nothing changed.
	Stored []byte
}

// Table returns the legs between at most travel.MaxPlaces positions. It asks the
// server only for those that stored, from an earlier Table, lacks or has held for longer than maxAge.
//
// If the server fails or ctx ends, it returns all that is known along with the error.
// An error from a panic has the method Stack() string.
func (s *Server) Table(
	ctx context.Context, positions []plan.Position, stored []byte, maxAge time.Duration,
) (Table, error) {
	a, indexes := newLegCache(positions, stored)
	v := &fetcher{server: s, legCache: a, offMap: make([]atomic.Bool, a.needed)}
	now := time.Now().Unix()
	stale := a.stale(now - int64(maxAge/time.Second) + 1)
	for i := range a.fetchedAt[:a.needed] {
		if a.fetchedAt[i] == 0 {
			a.fetchedAt[i] = now
		}
	}
	err := v.fetchAll(ctx, a.missingBlocks())
	if err == nil {
		err = v.refresh(ctx, stale, now)
	}

	t := Table{Legs: a.legs.Select(indexes)}
	for _, i := range indexes {
		t.OffMap = append(t.OffMap, v.offMap[i].Load())
		t.Moved = append(t.Moved, int(a.moved[i].Load()))
	}
	if v.changed.Load() {
		t.Stored = a.encode()
	}
	return t, err
}

// fetcher fills a legCache from the server. Its goroutines work on blocks that share no leg.
type fetcher struct {
	server   *Server
	legCache *legCache
	offMap   []atomic.Bool
	changed  atomic.Bool
}

// refresh fetches again every leg from the stale points. It dates them a batch
// at a time, so that a refresh too long for one night goes on in the next.
func (v *fetcher) refresh(ctx context.Context, stale []int, now int64) error {
	all := make([]int, v.legCache.needed)
	for i := range all {
		all[i] = i
	}
	for batch := range slices.Chunk(stale, int(v.server.limit.Load())) {
		if err := v.fetchAll(ctx, []block{{from: batch, to: all}}); err != nil {
			return err
		}
		for _, i := range batch {
			v.legCache.fetchedAt[i] = now
		}
	}
	return nil
}

// fetchAll stops at the first request that fails for good.
func (v *fetcher) fetchAll(ctx context.Context, blocks []block) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(maxInFlight)
	for _, b := range blocks {
		for _, tile := range b.tiles(int(v.server.limit.Load())) {
			if running.Err() != nil {
				return cmp.Or(group.Wait(), ctx.Err())
			}
			group.Go(func() error { // the caller cannot recover for this goroutine
				return work.Recover(func() error { return v.fetch(running, tile) })
			})
		}
	}
	return group.Wait()
}

func (v *fetcher) fetch(ctx context.Context, b block) error {
	isOff := func(i int) bool { return v.offMap[i].Load() }
	b = block{from: slices.DeleteFunc(slices.Clone(b.from), isOff), to: slices.DeleteFunc(slices.Clone(b.to), isOff)}
	points := b.points()
	switch {
	case len(b.from) == 0, len(b.to) == 0:
		return nil
	case len(points) == 1: // the service wants two coordinates or more
		v.legCache.legs.Set(points[0], points[0], plan.Leg{})
		return nil
	case b.size() > int(v.server.limit.Load()):
		for _, tile := range b.tiles(int(v.server.limit.Load())) {
			if err := v.fetch(ctx, tile); err != nil {
				return err
			}
		}
		return nil
	}
	a, err := v.ask(ctx, b, points)
	switch {
	case err == nil:
		return v.record(b, a)
	case v.server.shrink(err, b.size()):
		return v.fetch(ctx, b)
	case isOffMapError(err):
		if searchErr := v.markOffMap(ctx, points); searchErr != nil || !slices.ContainsFunc(points, isOff) {
			return cmp.Or(searchErr, err)
		}
		return v.fetch(ctx, b)
	}
	return err
}

func (v *fetcher) ask(ctx context.Context, b block, points []int) (*answer, error) {
	var coordinates []point
	for _, i := range points {
		coordinates = append(coordinates, v.legCache.points[i])
	}
	if len(coordinates) == 1 {
		coordinates = append(coordinates, coordinates[0])
	}
	return v.server.ask(ctx, "table", coordinates, b.options(points))
}

// isOffMapError reports whether a whole request failed for some point in it.
func isOffMapError(err error) bool { return hasCode(err, "NoSegment", "NoTable") }

// markOffMap finds by halving the points that fail a request. The answer's
// message may name one, but it is optional and its wording is no part of the API.
func (v *fetcher) markOffMap(ctx context.Context, points []int) error {
	for half := range slices.Chunk(points, (len(points)+1)/2) {
		_, err := v.ask(ctx, block{from: half[:1], to: half}, half)
		if isOffMapError(err) && len(half) == 1 {
			v.offMap[half[0]].Store(true)
			continue
		}
		if isOffMapError(err) {
			err = v.markOffMap(ctx, half)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *fetcher) record(b block, a *answer) error {
	for _, cells := range [][][]*float64{a.Durations, a.Distances} {
		if len(cells) != len(b.from) || slices.ContainsFunc(cells, func(row []*float64) bool {
			return len(row) != len(b.to)
		}) {
			return errors.New("its table lacks some of the durations or distances that were asked for")
		}
	}
	v.markFar(b.from, a.Sources)
	v.markFar(b.to, a.Destinations)
	for i, from := range b.from {
		for j, to := range b.to {
			if v.offMap[from].Load() || v.offMap[to].Load() {
				continue
			}
			leg := plan.Leg{Distance: plan.NoRoad, Duration: plan.NoRoad}
			if seconds, metres := a.Durations[i][j], a.Distances[i][j]; seconds != nil && metres != nil {
				leg.Duration = plan.Duration(math.Ceil(min(*seconds, plan.NoRoad)))
				leg.Distance = plan.Distance(math.Round(min(*metres, plan.NoRoad)))
			}
			v.legCache.legs.Set(from, to, leg)
			v.changed.Store(true)
		}
	}
	return nil
}

func (v *fetcher) markFar(points []int, waypoints []waypoint) {
	for i, w := range waypoints[:min(len(waypoints), len(points))] {
		v.legCache.moved[points[i]].Store(int64(min(w.Distance, maxSnap)))
		if w.Distance > maxSnap {
			v.offMap[points[i]].Store(true)
		}
	}
}
