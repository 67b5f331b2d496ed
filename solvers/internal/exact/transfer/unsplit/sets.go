package unsplit

import (
	"context"
	"math/bits"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// Limits on memory: about 100 MB for the sets, and 150 MB for one tour's labels.
const (
	maxSets   = 800_000
	maxLabels = 1_200_000
)

// The labels spent on a first look at all sets of one size, for a proof and for a
// quick bound, and the least and most for one set.
const (
	proofLabels, boundLabels  = 2_000_000, 20_000
	leastLabels, glanceLabels = 40, 20_000
)

// set is jobs that a vehicle of the fleet may be able to do together.
type set struct {
	jobs uint64
	// floor bounds the relaxed cost of the set, and so of every larger one. cost bounds its real cost.
	floor, cost plan.Cost
	// order is a real route at that cost.
	order []uint8
	fleet int32
	// settled is set once cost can rise no further.
	settled bool
}

// catalogue holds every set that a plan may use, and works out costs on demand.
type catalogue struct {
	orderer
	jobs []job
	// boundOnly stops at the relaxation, with no real routes.
	boundOnly bool
	sets      []*set
	byFleet   []map[uint64]*set
}

// list grows sets one job at a time, each only from sets that are listed without
// any one of its jobs. It leaves out those that cost ceiling or more.
func (c *catalogue) list(ctx context.Context, ceiling plan.Cost) error {
	levelLabels := proofLabels
	if c.boundOnly {
		levelLabels = boundLabels
	}
	for fleet := range c.model.Fleets {
		listed := map[uint64]*set{0: {}}
		c.byFleet = append(c.byFleet, listed)
		for level := []*set{{fleet: int32(fleet)}}; len(level) > 0; {
			candidates, err := c.grow(ctx, level)
			if err != nil {
				return err
			}
			level = nil
			for _, s := range candidates {
				if ctx.Err() != nil {
					return ctx.Err()
				}
				c.examine(ctx, s, ceiling, min(max(levelLabels/len(candidates), leastLabels), glanceLabels))
				if s.floor < ceiling {
					listed[s.jobs], level = s, append(level, s)
				}
			}
			c.sets = append(c.sets, level...)
		}
	}
	return ctx.Err()
}

func (c *catalogue) grow(ctx context.Context, level []*set) ([]*set, error) {
	var candidates []*set
	for _, parent := range level {
		for next := bits.Len64(parent.jobs); next < len(c.jobs); next++ {
			s := set{jobs: parent.jobs | 1<<next, fleet: parent.fleet}
			if c.jobs[next].fleets[s.fleet] && c.inherit(&s) < none {
				kept := s
				candidates = append(candidates, &kept)
			}
		}
		if len(c.sets)+len(candidates) > maxSets {
			return nil, relax.ErrTooLarge
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return candidates, nil
}

// inherit raises the set's bounds to those of the sets that lack one of its jobs, and returns its cost.
func (c *catalogue) inherit(s *set) plan.Cost {
	for j := range relax.Members(s.jobs) {
		smaller := c.byFleet[s.fleet][s.jobs&^(1<<j)]
		if smaller == nil {
			s.floor = none
			break
		}
		s.floor = max(s.floor, smaller.floor)
	}
	s.cost = max(s.cost, s.floor)
	return s.cost
}

// settle raises the set's cost until it is final or reaches cutoff. A set whose
// order is too hard to find keeps its bound as its cost, and has no order.
func (c *catalogue) settle(ctx context.Context, s *set, cutoff plan.Cost) {
	if !s.settled && c.inherit(s) < cutoff {
		c.examine(ctx, s, cutoff, maxLabels)
		s.settled = s.settled || s.cost < cutoff
	}
}

// examine works on the set's cost within the limits. The relaxation's best order
// is nearly always a real route at the same cost; if not, the real rules get a search of their own.
func (c *catalogue) examine(ctx context.Context, s *set, cutoff plan.Cost, labels int) {
	fleet := &c.model.Fleets[s.fleet]
	if !c.load(fleet, c.jobs, s.jobs, false) {
		return
	}
	order, bound := c.solve(ctx, cutoff, labels)
	s.floor = max(s.floor, bound)
	s.cost = max(s.cost, s.floor)
	if order == nil || c.boundOnly {
		s.settled = order != nil
		return
	}
	c.load(fleet, c.jobs, s.jobs, true)
	if cost, ok := c.drive(order); !ok || cost > s.cost {
		order, bound = c.solve(ctx, cutoff, labels)
		s.cost = max(s.cost, bound)
	}
	s.order, s.settled = order, order != nil
}

// trips returns the routes of the sets, or nil if one has none.
func (c *catalogue) trips(sets []*set) []plan.Trip {
	trips := []plan.Trip{}
	used := make([]int, len(c.model.Fleets))
	for _, s := range sets {
		if s.order == nil {
			return nil
		}
		fleet := &c.model.Fleets[s.fleet]
		c.load(fleet, c.jobs, s.jobs, true)
		trips = append(trips, plan.Trip{Vehicle: fleet.Members[used[s.fleet]], Actions: c.actions(s.order)})
		used[s.fleet]++
	}
	return trips
}
