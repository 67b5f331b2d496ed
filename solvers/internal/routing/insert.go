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
	// Route is None until a way is found. Until then Cost is the bound that
	// a way must be below. The cost includes any penalty for overloading.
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
	goods  [mostSources]goods
	marked []bool
	memo   memo
	scan   scan
	// placing is the insertion of Place, and wide that of a scan which looks past the bound.
	placing, wide Insertion
	candidates    []int32

	pickupRow, dropRow       eval.Row
	pickups, drops, adjacent []slot
	multi                    multi
	parts                    parts
	polish                   polisher
}

func newScratch(m *Model) scratch {
	return scratch{marked: make([]bool, len(m.Jobs)), memo: newMemo(m)}
}

// Try replaces the insertion if the route offers a cheaper one.
func (s *Solution) Try(in *Insertion, route int32) {
	routes := [...]int32{route}
	if s.Jobs[in.Job].Source != None {
		s.tryTrips(in, routes[:])
	}
	s.tryPickups(in, routes[:], true)
}

// tryAmong is Try for each of the routes in use that are listed, and for an idle one of each kind.
func (s *Solution) tryAmong(in *Insertion, routes []int32) {
	job := &s.Jobs[in.Job]
	if job.Source == None {
		s.tryPickups(in, routes, true)
		s.trySpares(in)
		return
	}
	s.tryTrips(in, routes)
	s.trySpares(in)
	if job.Source == AtStart {
		return
	}
	// A further call at the warehouse seldom costs less than the drive from there, unless it is the first.
	reload := in.Cost > s.Kinds[0].weigh(job.directDist, job.directDrive) || s.Rand.Chance(params.ReloadChance)
	if reload || len(s.sources) > AtStart+2 {
		s.tryPickups(in, routes, reload)
	}
}

// trySpares is Try for an idle route of each kind, unless MostRoutes are in use.
func (s *Solution) trySpares(in *Insertion) {
	if s.Used >= s.MostRoutes {
		return
	}
	job, first := &s.Jobs[in.Job], s.Rand.Below(len(s.fleets))
	for i := range s.fleets {
		k := (first + i) % len(s.fleets)
		kind, route := &s.Kinds[k], s.Spare(k)
		if route != None && kind.fixed+kind.weigh(job.directDist, job.directDrive) < in.Cost {
			s.Try(in, route)
		}
	}
}

// tryTrips tries a job that has a source on the trips that the routes already make from there.
func (s *Solution) tryTrips(in *Insertion, routes []int32) {
	job, known := &s.Jobs[in.Job], s.boundsOf(in, onTrip)
	need := job.Size.Times(in.Units)
	for _, route := range routes {
		r := &s.Routes[route]
		load, penalty := r.lightest.Plus(need), 0.0
		if over := load.Room - r.Kind.Capacity.Room; over > 0 {
			if s.Overload == 0 || r.Idle() || !r.onlyFrom(job.Source) {
				continue
			}
			load.Room, penalty = 0, s.Overload*float64(min(over, need.Room))
		}
		bound, touched := in.Cost-penalty, s.touched[route]
		if penalty > 0 && bound <= 0 || !touched && known.excludes(route, r, bound) ||
			!load.Fits(r.Kind.Capacity) || !job.Allows(r.Kind) {
			continue
		}
		var least float64
		if r.Kind.distanceOnly && r.onlyFrom(job.Source) {
			least = s.scanShortest(in, route, penalty)
		} else {
			s.beginWide(in, route, penalty)
			s.scanTrips()
			least = s.endWide(in)
		}
		if !touched {
			known.note(route, r, least)
		}
	}
}

// tryPickups tries a job with its own pickups or, if it is from a warehouse, with a new loading.
// Unless reload is set, it passes over the routes that load there already.
func (s *Solution) tryPickups(in *Insertion, routes []int32, reload bool) {
	job, known := &s.Jobs[in.Job], s.boundsOf(in, withPickups)
	several, need := job.Drop-job.First > 1, job.Size.Times(in.Units)
	if job.Source == AtStart {
		return
	}
	doubt := several && s.Rand.Chance(params.DoubtChance)
	for _, route := range routes {
		r, touched := &s.Routes[route], s.touched[route]
		if job.Source != None && r.sources&only(job.Source) != 0 && (!reload || r.Plain() && s.SpareIsAsGood(route)) {
			continue
		}
		if !touched && !doubt && known.excludes(route, r, in.Cost) ||
			r.Overloaded() && (job.Source == None || !r.onlyFrom(job.Source)) ||
			!need.Fits(r.Kind.Capacity) || !job.Allows(r.Kind) {
			continue
		}
		s.beginWide(in, route, 0)
		switch {
		case !s.hasTime():
		case several:
			s.scanSeveral()
		default:
			s.scanPair()
		}
		if least := s.endWide(in); !touched {
			known.note(route, r, least)
		}
	}
}

// SpareIsAsGood reports whether PreferSpares is set, and an idle vehicle could make any trip of the route for no more.
func (s *Solution) SpareIsAsGood(route int32) bool {
	r := &s.Routes[route]
	return s.PreferSpares && r.Kind.fixed == 0 && r.sources&^r.Kind.based == 0 &&
		s.Used < s.MostRoutes && s.Spare(int(s.kindOf[route])) != None
}

// beginWide starts a scan that endWide ends. A route that this iteration has not changed will
// be met again under other bounds, so a look well past this bound spares the next few scans.
func (s *Solution) beginWide(in *Insertion, route int32, penalty float64) {
	s.wide.Reset(in.Job, in.Units, in.Cost-penalty)
	if !s.touched[route] && !s.Routes[route].Kind.inexact && s.wide.Cost > 0 {
		s.wide.Cost *= params.LookAhead
	}
	s.begin(&s.wide, route, penalty)
}

// endWide keeps what the scan found if it is cheaper. It returns a cost that no position is below, less the penalty.
func (s *Solution) endWide(in *Insertion) (least float64) {
	wide := &s.wide
	least = min(wide.Cost, s.scan.overlooked)
	wide.Cost += s.scan.penalty
	if wide.Route != None && wide.Cost < in.Cost {
		*in, *wide = *wide, *in
	}
	return least
}
