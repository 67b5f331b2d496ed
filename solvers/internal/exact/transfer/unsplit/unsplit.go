// Package unsplit proves plans for requests that travel whole, such as those of the
// multi-pickup problem with time windows (Naccache, Côté and Coelho 2018).
//
// In place of that paper's three-index model it lists every set of requests that
// one route may serve, and partitions the requests among sets. A set starts with
// only a bound on its cost. The partition search, guided by Lagrangian prices, asks
// for a set's cheapest order, an A* search, only when a better plan depends on it.
// Costs are whole numbers throughout, and no LP solver takes part.
package unsplit

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// Prove improves the proof's plan until it is optimal, or records why it is not
// known to be. No request may be Divisible, and no vehicle have a break.
func Prove(ctx context.Context, m *relax.Model, proof *relax.Proof) {
	p, err := prepare(ctx, m, jobsOf(m), proof.Score, false)
	for improved := true; err == nil && improved; {
		root := p.asGoodAs(proof.Score)
		best := p.cheapest(ctx, root, upperBound(proof.Score))
		proof.Bound = max(proof.Bound, best.cost)
		improved, err = p.offer(best, proof)
		if err != nil || proof.Score == nil || improved && p.asGoodAs(proof.Score) != root {
			continue
		}
		improved = false
		for _, better := range p.betterThan(root) {
			if err == nil && !improved {
				improved, err = p.offer(p.cheapest(ctx, better, m.MaxCost(int(better.routes))), proof)
			}
		}
	}
	proof.Open = err
}

func prepare(ctx context.Context, m *relax.Model, jobs []job, score *plan.Score, boundOnly bool) (*partitioner, error) {
	if len(jobs) > maxJobs || len(m.Fleets) > maxFleets {
		return nil, relax.ErrTooLarge
	}
	c := &routeSets{jobs: jobs, boundOnly: boundOnly}
	c.model = m
	limit := upperBound(nil)
	if boundOnly || relax.ServesAll(m.Transfer, score) && !m.FewestVehicles {
		limit = upperBound(score)
	}
	return &partitioner{routeSets: c, memo: map[state]answer{}}, c.list(ctx, limit)
}

func upperBound(score *plan.Score) plan.Cost {
	if score == nil {
		return plan.Unlimited
	}
	return score.Cost
}

// asGoodAs returns the state whose plans are as good as one with the score in the terms ranked above cost.
func (p *partitioner) asGoodAs(score *plan.Score) state {
	root := state{left: 1<<len(p.jobs) - 1, slack: -1, routes: maxJobs}
	for fleet, f := range p.model.Fleets {
		root.vehicles[fleet] = uint8(min(len(f.Members), maxJobs))
	}
	switch {
	case relax.ServesAll(p.model.Transfer, score):
	case score == nil:
		root.slack = plan.Unlimited
	default:
		root.slack = int64(math.Ceil(score.Missed*valueScale - 0.01))
	}
	if score != nil && p.model.FewestVehicles {
		root.routes = uint8(min(score.Vehicles, maxJobs))
	}
	return root.trimmed()
}

// betterThan returns the states whose plans beat the root's whatever they cost.
func (p *partitioner) betterThan(root state) []state {
	var states []state
	if root.slack >= valueScale {
		more := p.asGoodAs(nil)
		more.slack = root.slack - valueScale
		states = append(states, more)
	}
	if p.model.FewestVehicles && root.routes > 0 {
		root.routes--
		states = append(states, root.trimmed())
	}
	return states
}

// offer hands the answer's plan, if it has one, to the proof.
func (p *partitioner) offer(a answer, proof *relax.Proof) (improved bool, err error) {
	if !a.found {
		return false, p.err
	}
	var sets []*set
	for link := a.sets; link != nil; link = link.rest {
		sets = append(sets, link.set)
	}
	slices.Reverse(sets)
	trips := p.trips(sets)
	if trips == nil {
		return false, relax.ErrTooLarge
	}
	if !proof.Offer(p.model.Transfer, trips) {
		return false, relax.ErrGap
	}
	return true, nil
}
