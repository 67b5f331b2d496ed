package routing

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// mostVisits is the length at which a route takes no more parts. It ends the
// shuttling of a vast load between sites that are no time apart.
const mostVisits = 500

// part is a place for some of a job's units.
type part struct {
	// The goods are collected after position pickup and delivered after position drop.
	route, pickup, drop int32
	units               plan.Load
	cost                float64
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
		if !job.Allows(r.Kind) || !r.load.Plus(job.Size).Fits(r.Kind.Capacity) || len(r.Visits) >= mostVisits {
			continue
		}
		s.begin(in, route)
		s.scan.partial = true
		switch {
		case !s.hasTime():
		case s.lean:
			s.scanLean(None)
		case s.OnBoard:
			s.scanDrop()
		default:
			s.scanPair(1)
		}
	}
	if len(p.list) == 0 {
		return
	}
	slices.SortFunc(p.list, func(a, b part) int { return cmp.Or(cmp.Compare(a.rate(), b.rate()), cmp.Compare(b.units, a.units)) })
	const coverBudget = 200
	p.lead, p.bound, p.budget, p.chosen = p.list[0], in.Cost, coverBudget, p.chosen[:0]
	p.cover(0, in.Units, 0)
	if p.bound == in.Cost && in.Route != None {
		return
	}
	in.Route, in.Units, in.Cost = p.lead.route, p.lead.units, p.lead.cost
	in.Steps = append(in.Steps[:0], Step{job.Drop, p.lead.drop})
	if !s.OnBoard {
		in.Steps = append(in.Steps, Step{job.First, p.lead.pickup})
	}
}

// offerPart lists the steps with as many units as they have room for, unless a rival is as large and as cheap.
func (s *Solution) offerPart(cost float64, steps []Step) {
	c, p := &s.scan, &s.parts
	next := part{route: c.route, drop: steps[0].After, cost: cost}
	peak := c.r.load
	if !s.OnBoard {
		next.pickup = steps[1].After
		for i := next.pickup; i <= next.drop; i++ {
			peak = larger(peak, c.r.Visits[i].load)
		}
	}
	next.units = unitsIn(minus(c.r.Kind.Capacity, peak), c.job.Size, c.best.Units)
	if next.units == c.best.Units {
		return
	}
	// The parts of this route are at the end of the list.
	own := len(p.list)
	for ; own > 0 && p.list[own-1].route == c.route; own-- {
		if o := &p.list[own-1]; o.units >= next.units && o.cost <= next.cost && o.competes(&next) {
			return
		}
	}
	if c.r.Kind.intricate {
		if c.timings--; c.timings < 0 {
			return
		}
		if next.cost = s.costOf(c.r, steps, next.units); next.cost >= c.best.Cost {
			return
		}
	}
	if s.blinks() {
		return
	}
	rest := slices.DeleteFunc(p.list[own:], func(o part) bool { return next.units >= o.units && next.cost <= o.cost && o.competes(&next) })
	p.list = append(p.list[:own+len(rest)], next)
}

// cover extends the chosen parts, which cost so much, by parts from first on until no units are left.
// The list is in order of rate, so a part's rate bounds what all later ones can do.
func (p *parts) cover(first int, left plan.Load, cost float64) {
	const mostParts = 4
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
		} else if len(p.chosen) < mostParts {
			p.cover(i+1, left-next.units, cost+next.cost)
		}
		p.chosen = p.chosen[:len(p.chosen)-1]
	}
}
