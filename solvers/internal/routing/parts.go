package routing

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// part is a place for some of a job's units.
type part struct {
	// The goods are collected after position pickup and delivered after position drop.
	route, pickup, drop int32
	// collects is the node of its pickup or new loading, or None if the loading at position pickup takes it on.
	collects int32
	units    plan.Load
	cost     float64
}

// parts is the state of the search for the cheapest way to divide a load.
type parts struct {
	list, chosen []part
	// lead is the part to insert first in the cheapest cover so far, whose cost is bound.
	lead   part
	bound  float64
	budget int
}

// competes reports whether two parts count on the same free space.
func (p *part) competes(o *part) bool {
	return p.route == o.route && p.pickup <= o.drop && o.pickup <= p.drop
}

func (p *part) rate() float64 { return p.cost / float64(p.units) }

// divide looks in the routes for a way to carry the insertion's units in several
// parts for less than its Cost. If there is one, it makes the insertion the
// largest of those parts. If there is none, and the insertion has no route, it
// makes it the part that is cheapest for each unit.
func (s *Solution) divide(in *Insertion, routes []int32) {
	p, job := &s.parts, &s.Jobs[in.Job]
	p.list = p.list[:0]
	for _, route := range routes {
		r := &s.Routes[route]
		if !job.Allows(r.Kind) || !job.Size.Fits(r.Kind.Capacity) || len(r.Visits) >= params.MostVisits {
			continue
		}
		s.begin(in, route, 0)
		c := &s.scan
		c.units, c.partial = 1, true
		// Where handling takes time, what a part costs depends on its units.
		c.inexact = c.inexact || job.loading+s.Nodes[job.First].handling+s.Nodes[job.Drop].handling > 0
		if job.Source != None {
			s.scanTrips()
			c.tighten()
		}
		if job.Source != AtStart && s.hasTime() {
			s.scanPair()
		}
	}
	if len(p.list) == 0 {
		return
	}
	slices.SortFunc(p.list, func(a, b part) int {
		return cmp.Or(cmp.Compare(a.rate(), b.rate()), cmp.Compare(b.units, a.units))
	})
	p.lead, p.bound, p.budget, p.chosen = p.list[0], in.Cost, params.CoverBudget, p.chosen[:0]
	p.cover(0, in.Units, 0)
	if p.bound == in.Cost && in.Route != None {
		return
	}
	in.Route, in.Units, in.Cost = p.lead.route, p.lead.units, p.lead.cost
	in.Steps = append(in.Steps[:0], Step{job.Drop, p.lead.drop})
	if p.lead.collects != None {
		in.Steps = append(in.Steps, Step{p.lead.collects, p.lead.pickup})
	}
}

// offerPart lists the steps with as many units as they have room for, unless a rival is as large and as cheap.
func (s *Solution) offerPart(cost float64, steps []Step) {
	c, p := &s.scan, &s.parts
	next := part{route: c.route, pickup: c.loading, drop: steps[0].After, collects: None, cost: cost}
	if len(steps) > 1 {
		next.pickup, next.collects = steps[1].After, steps[1].Node
	}
	var peak plan.Size
	for i := next.pickup; i <= next.drop; i++ {
		peak = larger(peak, c.r.Visits[i].load)
	}
	next.units = unitsIn(minus(c.r.Kind.Capacity, peak), c.job.Size, c.best.Units)
	if next.units == c.best.Units && !c.inexact {
		return
	}
	// The parts of this route are at the end of the list.
	own := len(p.list)
	for ; own > 0 && p.list[own-1].route == c.route; own-- {
		if o := &p.list[own-1]; o.units >= next.units && o.cost <= next.cost && o.competes(&next) {
			return
		}
	}
	if c.inexact {
		c.timings--
		if c.timings < 0 {
			return
		}
		next.units, next.cost = s.largestPart(steps, next.units)
	}
	if next.cost >= c.best.Cost || next.units == c.best.Units || s.blinks() {
		return
	}
	rest := slices.DeleteFunc(p.list[own:], func(o part) bool {
		return next.units >= o.units && next.cost <= o.cost && o.competes(&next)
	})
	p.list = append(p.list[:own+len(rest)], next)
}

// largestPart returns how many units, up to most, there is time for at the steps, and what they cost.
func (s *Solution) largestPart(steps []Step, most plan.Load) (plan.Load, float64) {
	r := s.scan.r
	if cost := s.costOf(r, steps, most); cost < Infinite || most == 1 {
		return most, cost
	}
	fits, cost := plan.Load(1), s.costOf(r, steps, 1)
	for cost < Infinite && most-fits > 1 {
		middle := (fits + most) / 2
		if tried := s.costOf(r, steps, middle); tried < Infinite {
			fits, cost = middle, tried
		} else {
			most = middle
		}
	}
	return fits, cost
}

// cover extends the chosen parts, which cost so much, by parts from first on until no units are left.
// The list is in order of rate, so a part's rate bounds what all later ones can do.
func (p *parts) cover(first int, left plan.Load, cost float64) {
	for i := first; i < len(p.list) && p.budget > 0; i++ {
		next := &p.list[i]
		if cost+next.rate()*float64(left) >= p.bound {
			return
		}
		if cost+next.cost >= p.bound || slices.ContainsFunc(p.chosen, func(o part) bool { return o.competes(next) }) {
			continue
		}
		p.budget--
		p.chosen = append(p.chosen, *next)
		if next.units >= left {
			p.bound = cost + next.cost
			p.lead = slices.MaxFunc(p.chosen, func(a, b part) int { return cmp.Compare(a.units, b.units) })
		} else if len(p.chosen) < params.CoverParts {
			p.cover(i+1, left-next.units, cost+next.cost)
		}
		p.chosen = p.chosen[:len(p.chosen)-1]
	}
}
