package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// Infinite is the cost of what cannot be done.
var Infinite = math.Inf(1)

// Step puts a node after a position of the route as the steps before it left it.
type Step struct{ Node, After int32 }

// Insertion is the cheapest way found so far to put units of a job on one route.
type Insertion struct {
	Job   int32
	Units plan.Load
	// Route is None until a way is found. Until then Cost is the bound that a way must be below.
	Route int32
	Cost  float64
	Steps []Step
}

// Reset starts a search for an insertion that costs less than bound.
func (in *Insertion) Reset(job int32, units plan.Load, bound float64) {
	*in = Insertion{Job: job, Units: units, Route: None, Cost: bound, Steps: in.Steps[:0]}
}

// scratch is a solution's working space.
type scratch struct {
	trial  Route
	clock  clock
	marked []bool
	memo   memo
	// wide is the insertion of a scan that looks past the bound.
	wide    Insertion
	heads   []int64
	placing Insertion
	open    []int32
	scan    scan

	pickupReach, dropReach reach
	pickups, drops         []slot
	multi                  multi
	parts                  parts
	polish                 polisher
}

func newScratch(m *Model) scratch {
	return scratch{marked: make([]bool, len(m.Jobs)), memo: newMemo(m)}
}

// scan is the state of the search for an insertion in one route.
type scan struct {
	best  *Insertion
	job   *Job
	route int32
	r     *Route
	// base is what to add to the weight of a detour for a lower bound on its cost.
	base float64
	// A detour is of use only if within mostDist and mostBusy and below mostWeight.
	mostDist, mostBusy int64
	mostWeight         float64
	// overlooked is the least cost of a position that a blink skipped.
	overlooked float64
	// timings is how many more positions may be timed in full.
	timings int
	// partial is set while the scan collects places for a part of the units.
	partial bool
}

// mostTimings bounds the work on a route where the quick check lets through much that is no good.
const mostTimings = 24

func (c *scan) tighten() {
	r, kind := c.r, c.r.Kind
	c.mostWeight = c.best.Cost - c.base
	c.mostDist, c.mostBusy = kind.maxDistance-r.dist, kind.maxBusy-r.busy
	if afford := c.best.Cost - max(c.base, 0); afford*kind.distancePerCost < float64(c.mostDist) {
		c.mostDist = int64(max(afford*kind.distancePerCost+0.5, -plan.Unlimited))
	}
}

// TryAll is Try for every route in use, and for an idle one of each kind.
func (s *Solution) TryAll(in *Insertion) {
	if s.Overload > 0 {
		s.tryOverloading(in)
		return
	}
	job, floors := &s.Jobs[in.Job], s.floorsOf(in)
	if s.looksAgain(job) {
		clear(floors.row)
	}
	// A job most often goes back near where it came from, and an early bound saves work on the rest.
	for _, route := range s.Touched {
		if !s.Routes[route].Idle() {
			s.Try(in, route)
		}
	}
	need := job.Size.Times(in.Units)
	for k := range s.fleets {
		if !job.Allows(&s.Kinds[k]) {
			continue
		}
		room := minus(s.Kinds[k].Capacity, need)
		for _, route := range s.InUse(k) {
			if r := &s.Routes[route]; r.load.Fits(room) && !floors.excludes(route, r, in.Cost) && !s.touched[route] {
				s.scanRoute(in, route, floors)
			}
		}
	}
	s.TrySpares(in)
}

// tryOverloading is TryAll where a route may be overloaded. The insertion's cost includes the price of that.
func (s *Solution) tryOverloading(in *Insertion) {
	room, floors := s.Jobs[in.Job].Size.Room, s.floorsOf(in)
	try := func(route int32) {
		r := &s.Routes[route]
		fine := s.Overload * float64(r.excess(room)-r.excess(0))
		if fine >= in.Cost || !s.touched[route] && floors.excludes(route, r, in.Cost-fine) {
			return
		}
		bound := in.Cost
		in.Cost -= fine
		s.scanRoute(in, route, floors)
		if in.Cost += fine; in.Route != route {
			in.Cost = bound
		}
	}
	for _, route := range s.Touched {
		if !s.Routes[route].Idle() {
			try(route)
		}
	}
	for _, route := range s.InUse(0) {
		if !s.touched[route] {
			try(route)
		}
	}
	s.TrySpares(in)
}

// TrySpares is Try for an idle route of each kind, unless MostRoutes are in use.
func (s *Solution) TrySpares(in *Insertion) {
	if s.Used >= s.MostRoutes {
		return
	}
	first := s.Rand.Below(len(s.fleets))
	for k := range s.fleets {
		if route := s.Spare((first + k) % len(s.fleets)); route != None {
			s.Try(in, route)
		}
	}
}

// Try replaces the insertion if the route offers a cheaper one.
func (s *Solution) Try(in *Insertion, route int32) {
	job, r := &s.Jobs[in.Job], &s.Routes[route]
	if !r.load.Plus(job.Size.Times(in.Units)).Fits(r.Kind.Capacity) || !job.Allows(r.Kind) {
		return
	}
	if floors := s.floorsOf(in); s.touched[route] || !floors.excludes(route, r, in.Cost) || s.looksAgain(job) {
		s.scanRoute(in, route, floors)
	}
}

// scanRoute is Try for a route that may have room, and notes what it learns.
func (s *Solution) scanRoute(in *Insertion, route int32, floors floors) {
	job, r := &s.Jobs[in.Job], &s.Routes[route]
	if s.lean {
		if floor := s.tryLean(in, route); !s.touched[route] {
			floors.note(route, r, floor)
		}
		return
	}
	// A route that this iteration has not changed will be met again, under other
	// bounds. A look well past this one then spares the next few scans.
	wide := &s.wide
	wide.Reset(in.Job, in.Units, in.Cost)
	if !s.touched[route] && !r.Kind.intricate {
		wide.Cost *= Wide
	}
	s.begin(wide, route)
	switch {
	case job.Drop-job.First > 1:
		s.scanSeveral()
	case s.OnBoard:
		s.scanDrop()
	default:
		s.scanPair(in.Units)
	}
	if !s.touched[route] {
		floors.note(route, r, min(wide.Cost, s.scan.overlooked))
	}
	if wide.Route != None && wide.Cost < in.Cost {
		*in, *wide = *wide, *in
	}
}

var Wide = 2.0

func (s *Solution) begin(in *Insertion, route int32) {
	c, r := &s.scan, &s.Routes[route]
	c.best, c.job, c.route, c.r = in, &s.Jobs[in.Job], route, r
	c.base, c.overlooked, c.timings, c.partial = r.bound()-r.Cost, Infinite, mostTimings, false
	c.tighten()
}

// offer considers steps that have passed the quick check of windows and capacity, with the detour that they make.
func (s *Solution) offer(dist, busy int64, steps ...Step) {
	c := &s.scan
	weight := c.r.Kind.weigh(dist, busy)
	if dist > c.mostDist || busy > c.mostBusy || weight >= c.mostWeight {
		return
	}
	cost := c.base + weight
	if c.partial {
		s.offerPart(cost, steps)
		return
	}
	if c.r.Kind.intricate {
		if c.timings--; c.timings == 0 {
			c.mostDist = -plan.Unlimited
		}
		if cost = s.costOf(c.r, steps, c.best.Units); cost >= c.best.Cost {
			return
		}
	}
	if s.blinks() {
		c.overlooked = min(c.overlooked, cost)
		return
	}
	c.best.Route, c.best.Cost, c.best.Steps = c.route, cost, append(c.best.Steps[:0], steps...)
	if c.timings > 0 {
		c.tighten()
	}
}

func (s *Solution) blinks() bool { return s.Blink > 0 && s.Rand.Chance(s.Blink) }

// costOf returns exactly what the steps add to the route's cost.
func (s *Solution) costOf(r *Route, steps []Step, units plan.Load) float64 {
	s.trial.copyFrom(r)
	for _, step := range steps {
		s.splice(&s.trial, step, units)
	}
	if !s.refresh(&s.trial) {
		return Infinite
	}
	return s.trial.Cost - r.Cost
}
