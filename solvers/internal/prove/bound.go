package prove

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/prove/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/prove/whole"
)

// CostBound does not try beyond these sizes.
const (
	boundRequests = 25
	boundPlaces   = 120
)

// CostBound returns a cost below which no plan serves as much priority as the
// trips do. It reports false for a large job, for trips that break a rule or cost
// nothing, and if the context ends before it has a bound.
func CostBound(ctx context.Context, p *plan.Transfer, trips []plan.Trip) (plan.Cost, bool) {
	if len(p.Requests) > boundRequests {
		return 0, false
	}
	outcome, err := p.Check(trips)
	if err != nil {
		return 0, false
	}
	anyFleet := *p
	anyFleet.FewestVehicles = false
	m := relax.New(ctx, &anyFleet, boundPlaces)
	if m == nil {
		return 0, false
	}
	bound := whole.Bound(ctx, m, &outcome.Score)
	if bound > 0 && relax.ServesAll(p, &outcome.Score) {
		bound = max(bound, loadBound(m))
	}
	return bound, bound > 0
}

// treeBound bounds the cost of serving everything, in time square in the sites:
// the routes join every site to a depot, so they are no shorter than a shortest
// spanning tree. If the context ends, the part of the tree that it has still counts.
func treeBound(ctx context.Context, p *plan.Transfer) plan.Cost {
	type outsider struct {
		site int
		gap  plan.Distance
	}
	var outside []outsider
	groups := relax.Groups(p)
	for _, site := range relax.Stops(p) {
		gap := plan.Distance(plan.Unlimited)
		for _, members := range groups {
			v := &p.Vehicles[members[0]]
			gap = min(gap, p.Travel.Leg(v.Start, site).Distance, p.Travel.Leg(site, v.End).Distance)
		}
		outside = append(outside, outsider{site, gap})
	}
	var length plan.Distance
	for len(outside) > 0 && ctx.Err() == nil {
		joined := slices.MinFunc(outside, func(a, b outsider) int { return int(a.gap - b.gap) })
		outside = slices.DeleteFunc(outside, func(o outsider) bool { return o == joined })
		length += joined.gap
		for i, o := range outside {
			outside[i].gap = min(o.gap, p.Travel.Leg(joined.site, o.site).Distance, p.Travel.Leg(o.site, joined.site).Distance)
		}
	}
	return leastCost(p, length)
}

// loadBound bounds the cost of serving everything by the distance that the goods
// must travel, were the largest vehicle always full.
func loadBound(m *relax.Model) plan.Cost {
	var longest float64
	for _, dimension := range relax.Dimensions {
		var capacity int64
		for _, f := range m.Fleets {
			capacity = max(capacity, dimension(f.Capacity))
		}
		var haul float64
		for _, r := range m.Requests {
			for _, line := range r.Lines {
				haul += float64(dimension(line.Unit.Times(line.Quantity))) * float64(journey(m, line.From, r.To))
			}
		}
		longest = max(longest, haul/float64(max(capacity, 1)))
	}
	return leastCost(m.Transfer, plan.Distance(math.Floor(longest*(1-1e-9))))
}

// journey returns the shortest way of goods to a site, from another or from a depot.
func journey(m *relax.Model, from, to int) plan.Distance {
	end := m.Task(to, plan.Always()).Row
	if from != plan.OnBoard {
		return m.Short[m.Task(from, plan.Always()).Row][end].Distance
	}
	shortest := plan.Distance(plan.Unlimited)
	for _, f := range m.Fleets {
		shortest = min(shortest, m.Short[f.Origin.Row][end].Distance)
	}
	return shortest
}

// leastCost returns what it costs at least to drive so far with one vehicle or more.
func leastCost(p *plan.Transfer, distance plan.Distance) plan.Cost {
	if len(p.Requests) == 0 {
		return 0
	}
	fixed, rate := p.Vehicles[0].FixedCost, p.Vehicles[0].PerDistance
	for _, v := range p.Vehicles {
		fixed, rate = min(fixed, v.FixedCost), min(rate, v.PerDistance)
	}
	return fixed + rate*plan.Cost(distance)
}
