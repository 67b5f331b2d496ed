package unsplit

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// maxFleets is the number of kinds of vehicle that a state can count.
const maxFleets = 14

// state is what remains to be planned, and the means for it.
type state struct {
	left uint64
	// slack is the value that may still go unserved; negative if no job may.
	slack int64
	// vehicles counts those free in each fleet, and routes how many more may be used in all.
	vehicles [maxFleets]uint8
	routes   uint8
}

// trimmed drops the vehicles that the jobs left could never use, so that more states are equal.
func (s state) trimmed() state {
	s.routes = min(s.routes, uint8(bits.OnesCount64(s.left)))
	for fleet, free := range s.vehicles {
		s.vehicles[fleet] = min(free, s.routes)
	}
	return s
}

// prices is a point of the dual of set partitioning: what each job pays, and the
// price of each thing that is scarce. Once repaired, no set costs less than its
// jobs pay after the prices of what it uses, so that bound holds for every plan.
type prices struct {
	job     []float64
	vehicle [maxFleets]float64
	route   float64
	slack   float64
}

// bound returns a cost below which the state cannot be planned, allowing for rounding.
func (p *prices) bound(s state) float64 {
	price := p.route*float64(s.routes) + p.slack*float64(max(s.slack, 0))
	for fleet, free := range s.vehicles {
		price += p.vehicle[fleet] * float64(free)
	}
	sum, size := -price, price
	for j := range relax.Members(s.left) {
		sum, size = sum+p.job[j], size+math.Abs(p.job[j])
	}
	return sum - 1e-11*size
}

// reduced returns by how much using the set raises the bound.
func (p *prices) reduced(s *set) float64 {
	cost := float64(s.cost) + p.vehicle[s.fleet] + p.route
	for j := range relax.Members(s.jobs) {
		cost -= p.job[j]
	}
	return cost
}

// pricer looks for prices with a high bound, by subgradient ascent. Each job
// chooses the set in which its share of the reduced cost is least, or to go
// unserved; every plan is one such choice, so their sum is a bound at any prices.
type pricer struct {
	jobs []job
	root state
	prices
	share  []float64
	choice []*set
}

// choose makes each job's choice among the sets, and returns the bound.
func (p *pricer) choose(sets []*set) float64 {
	for j := range p.jobs {
		p.share[j], p.choice[j] = float64(none), nil
		if p.jobs[j].value <= p.root.slack {
			p.share[j] = p.slack*float64(p.jobs[j].value) - p.job[j]
		}
	}
	for _, s := range sets {
		share := p.reduced(s) / float64(bits.OnesCount64(s.jobs))
		for j := range relax.Members(s.jobs) {
			if share < p.share[j] {
				p.share[j], p.choice[j] = share, s
			}
		}
	}
	bound := p.bound(p.root)
	for _, share := range p.share {
		bound += share
	}
	return bound
}

// step moves the prices along the subgradient of the last choice, far enough to gain rise if it held.
func (p *pricer) step(rise float64) {
	slope := prices{
		job: make([]float64, len(p.jobs)), route: -float64(p.root.routes), slack: -float64(max(p.root.slack, 0)),
	}
	for fleet, free := range p.root.vehicles {
		slope.vehicle[fleet] = -float64(free)
	}
	unit := 1.0
	for j, s := range p.choice {
		unit = max(unit, float64(p.jobs[j].value))
		if s == nil {
			slope.slack += float64(p.jobs[j].value)
			continue
		}
		slope.job[j]++
		part := 1 / float64(bits.OnesCount64(s.jobs))
		slope.route, slope.vehicle[s.fleet] = slope.route+part, slope.vehicle[s.fleet]+part
		for member := range relax.Members(s.jobs) {
			slope.job[member] -= part
		}
	}
	// A price that is zero and would fall takes no part. Value is measured in its largest.
	norm := 1e-9
	measure := func(slope *float64, price float64) {
		if price == 0 && *slope < 0 {
			*slope = 0
		}
		norm += *slope * *slope
	}
	slope.slack /= unit
	measure(&slope.slack, p.slack)
	measure(&slope.route, p.route)
	for fleet := range slope.vehicle {
		measure(&slope.vehicle[fleet], p.vehicle[fleet])
	}
	for _, s := range slope.job {
		norm += s * s
	}
	length := rise / max(norm, 0.01)
	p.slack, p.route = max(p.slack+length*slope.slack/unit, 0), max(p.route+length*slope.route, 0)
	for fleet, s := range slope.vehicle {
		p.vehicle[fleet] = max(p.vehicle[fleet]+length*s, 0)
	}
	for j, s := range slope.job {
		p.job[j] += length * s
	}
}

// repaired returns prices at which no reduced cost is negative, with the bound of the last choice.
func (p *pricer) repaired() prices {
	fixed := p.prices
	fixed.job = slices.Clone(p.job)
	for j, share := range p.share {
		fixed.job[j] += share
	}
	return fixed
}

// improve returns repaired prices for the sets' present costs. Most steps look
// only at a core: the sets that have been some job's choice among all.
func (p *pricer) improve(ctx context.Context, sets []*set, upperBound plan.Cost) prices {
	bestBound, best := p.choose(sets), p.repaired()
	var core []*set
	for pass := 0; pass < params.passes && bestBound < float64(upperBound) && ctx.Err() == nil; pass++ {
		for _, s := range p.choice {
			if s != nil && !slices.Contains(core, s) {
				core = append(core, s)
			}
		}
		rise := params.firstRise * max(bestBound, 1) * math.Pow(params.riseDecay, float64(pass))
		for range params.stepsPerPass {
			p.choose(core)
			p.step(rise)
		}
		if bound := p.choose(sets); bound > bestBound {
			bestBound, best = bound, p.repaired()
		}
	}
	p.prices = best
	p.job = slices.Clone(best.job)
	return best
}
