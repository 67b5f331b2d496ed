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

// set is jobs that a vehicle of the fleet may be able to do together.
type set struct {
	jobs uint64
	// relaxedCost bounds the relaxed cost of the set, and so of every larger one. cost bounds its real cost.
	relaxedCost, cost plan.Cost
	// order is a real route at that cost.
	order []uint8
	fleet int32
	// final is set once cost can rise no further.
	final bool
}

// routeSets holds every set that a plan may use, and works out costs on demand.
type routeSets struct {
	orderer
	jobs []job
	// boundOnly stops at the relaxation, with no real routes.
	boundOnly bool
	sets      []*set
	byFleet   []map[uint64]*set
}

// list grows sets one job at a time, each only from sets that are listed without
// any one of its jobs. It leaves out those that cost upperBound or more.
func (c *routeSets) list(ctx context.Context, upperBound plan.Cost) error {
	levelLabels := params.proofLabels
	if c.boundOnly {
		levelLabels = params.boundLabels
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
				labels := min(max(levelLabels/len(candidates), params.minSetLabels), params.maxSetLabels)
				c.examine(ctx, s, upperBound, labels)
				if s.relaxedCost < upperBound {
					listed[s.jobs], level = s, append(level, s)
				}
			}
			c.sets = append(c.sets, level...)
		}
	}
	return ctx.Err()
}

func (c *routeSets) grow(ctx context.Context, level []*set) ([]*set, error) {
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
func (c *routeSets) inherit(s *set) plan.Cost {
	for j := range relax.Members(s.jobs) {
		smaller := c.byFleet[s.fleet][s.jobs&^(1<<j)]
		if smaller == nil {
			s.relaxedCost = none
			break
		}
		s.relaxedCost = max(s.relaxedCost, smaller.relaxedCost)
	}
	s.cost = max(s.cost, s.relaxedCost)
	return s.cost
}

// refine raises the set's cost until it is final or reaches cutoff. A set whose
// order is too hard to find keeps its bound as its cost, and has no order.
func (c *routeSets) refine(ctx context.Context, s *set, cutoff plan.Cost) {
	if !s.final && c.inherit(s) < cutoff {
		c.examine(ctx, s, cutoff, maxLabels)
		s.final = s.final || s.cost < cutoff
	}
}

// examine works on the set's cost within the limits. The relaxation's best order
// is nearly always a real route at the same cost; if not, the real rules get a search of their own.
func (c *routeSets) examine(ctx context.Context, s *set, cutoff plan.Cost, labels int) {
	fleet := &c.model.Fleets[s.fleet]
	if !c.load(fleet, c.jobs, s.jobs, false) {
		return
	}
	order, bound := c.solve(ctx, cutoff, labels)
	s.relaxedCost = max(s.relaxedCost, bound)
	s.cost = max(s.cost, s.relaxedCost)
	if order == nil || c.boundOnly {
		s.final = order != nil
		return
	}
	c.load(fleet, c.jobs, s.jobs, true)
	if cost, ok := c.drive(order); !ok || cost > s.cost {
		order, bound = c.solve(ctx, cutoff, labels)
		s.cost = max(s.cost, bound)
	}
	s.order, s.final = order, order != nil
}

// trips returns the routes of the sets, or nil if one has none.
func (c *routeSets) trips(sets []*set) []plan.Trip {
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
