package transfer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/unsplit"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
)

// CostBound does not try beyond these sizes.
const (
	boundRequests = 25
	boundPlaces   = 120
)

// CostBound returns a cost below which no plan serves as much priority as the
// trips do. It reports false for a large job, for a feature that it does not honour,
// for trips that break a rule or cost nothing, and if the context ends before it has a bound.
func CostBound(ctx context.Context, p *plan.Transfer, trips []plan.Trip) (plan.Cost, bool) {
	if len(p.Requests) > boundRequests || !feature.CostBound.Takes(p) {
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
	bound := anyBound(ctx, p, m, &outcome.Score, math.MaxInt)
	return bound, bound > 0
}

// anyBound returns the best of the bounds that need no proof to be finished. The model may be nil.
func anyBound(ctx context.Context, p *plan.Transfer, m *relax.Model, score *plan.Score, jobs int) (bound plan.Cost) {
	all := relax.ServesAll(p, score)
	if all {
		bound = treeBound(ctx, p)
	}
	if m == nil {
		return bound
	}
	if all {
		bound = max(bound, loadBound(m))
	}
	return max(bound, unsplit.Bound(ctx, m, score, jobs))
}

// treeBound bounds the cost of serving everything, in time square in the sites: the
// routes stop at every site and join it to a depot, so their legs cost no less than a
// cheapest spanning tree. If the context ends, the part of the tree that it has still counts.
func treeBound(ctx context.Context, p *plan.Transfer) plan.Cost {
	type unjoined struct {
		site int
		gap  plan.Cost
	}
	rates := leastRates(p)
	cost := func(from, to int) plan.Cost {
		leg := p.Travel.Leg(from, to)
		return rates.PerDistance*plan.Cost(leg.Distance) + rates.PerDuration*plan.Cost(leg.Duration)
	}
	var outside []unjoined
	groups := relax.Groups(p)
	for _, site := range relax.Stops(p) {
		gap := plan.Cost(plan.Unlimited)
		for _, members := range groups {
			v := &p.Vehicles[members[0]]
			gap = min(gap, cost(v.Start, site), cost(site, v.End))
		}
		outside = append(outside, unjoined{site, gap})
	}
	bound := rates.FixedCost
	for len(outside) > 0 && ctx.Err() == nil {
		joined := slices.MinFunc(outside, func(a, b unjoined) int { return cmp.Compare(a.gap, b.gap) })
		outside = slices.DeleteFunc(outside, func(o unjoined) bool { return o == joined })
		bound += joined.gap + rates.PerDuration*plan.Cost(p.Sites[joined.site].Service)
		for i, o := range outside {
			outside[i].gap = min(o.gap, cost(joined.site, o.site), cost(o.site, joined.site))
		}
	}
	return bound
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
		var loadDistance float64
		for _, r := range m.Requests {
			for _, line := range r.Lines {
				size := dimension(line.Unit.Times(line.Quantity))
				loadDistance += float64(size) * float64(shortestDistance(m, line.From, r.To))
			}
		}
		longest = max(longest, loadDistance/float64(max(capacity, 1)))
	}
	rates, distance := leastRates(m.Transfer), longest*(1-1e-9)
	return eval.Cost(&rates, plan.Distance(distance), plan.Duration(distance*m.MinTimePerDistance))
}

// shortestDistance returns the shortest way of goods to a site, from another or from a depot.
func shortestDistance(m *relax.Model, from, to int) plan.Distance {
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

// leastRates returns the lowest of each cost among the vehicles, or none if there is nothing to drive for.
func leastRates(p *plan.Transfer) plan.Vehicle {
	if len(p.Requests) == 0 || len(p.Vehicles) == 0 {
		return plan.Vehicle{}
	}
	least := p.Vehicles[0]
	for _, v := range p.Vehicles {
		least.FixedCost = min(least.FixedCost, v.FixedCost)
		least.PerDistance = min(least.PerDistance, v.PerDistance)
		least.PerDuration = min(least.PerDuration, v.PerDuration)
	}
	return least
}
