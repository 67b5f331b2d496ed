package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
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
	timer  eval.Timer
	marked []bool
	memo   memo
	scan   scan
	// placing is the insertion of Place, and wide that of a scan which looks past the bound.
	placing, wide Insertion
	heads         []int64
	open          []int32

	pickupReach, dropReach reach
	pickups, drops         []slot
	multi                  multi
	parts                  parts
	polish                 polisher
}

func newScratch(m *Model) scratch {
	return scratch{marked: make([]bool, len(m.Jobs)), memo: newMemo(m)}
}

// tryAll is Try for every route in use, and for an idle one of each kind.
func (s *Solution) tryAll(in *Insertion) {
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
	s.trySpares(in)
}

// trySpares is Try for an idle route of each kind, unless MostRoutes are in use.
func (s *Solution) trySpares(in *Insertion) {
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
	const widening = 2
	wide := &s.wide
	wide.Reset(in.Job, in.Units, in.Cost)
	if !s.touched[route] && !r.Kind.intricate {
		wide.Cost *= widening
	}
	s.begin(wide, route)
	switch {
	case !s.hasTime():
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
