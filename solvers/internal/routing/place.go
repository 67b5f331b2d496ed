package routing

import "github.com/nighthaul/nighthaul/plan"

// Always is how many jobs a pass over the bank handles however short the time, so that a small problem gets a plan.
const Always = 200

// Place inserts as much of the job as it can for no more than the budget, in parts where
// that is cheaper. It reports whether it stopped after many parts, with more that may fit.
func (s *Solution) Place(job int32, budget float64) (more bool) {
	return s.PlaceAmong(job, budget, nil)
}

// PlaceAmong is Place with only the spares and the routes in use that choose lists, or with all if choose is nil.
func (s *Solution) PlaceAmong(job int32, budget float64, choose func(job int32) []int32) (more bool) {
	// Costs are whole numbers, so this lets through an insertion that costs the budget exactly.
	budget += 0.5
	in := &s.placing
	for parts := 0; parts < params.MostParts && s.Missing[job] > 0; parts++ {
		in.Reset(job, s.Missing[job], budget)
		var routes []int32
		if choose != nil {
			routes = choose(job)
		} else {
			routes = s.touchedFirst()
		}
		s.tryAmong(in, routes)
		if in.Units > 1 {
			s.candidates = s.AppendSpares(append(s.candidates[:0], routes...))
			s.divide(in, s.candidates)
		}
		if in.Route == None {
			return false
		}
		budget -= in.Cost
		s.Apply(in)
	}
	return s.Missing[job] > 0
}

// touchedFirst lists the routes in use, beginning with those that have changed.
// A job most often goes back near where it came from, and an early bound saves work on the rest.
func (s *Solution) touchedFirst() []int32 {
	list := s.candidates[:0]
	for _, route := range s.Touched {
		if !s.Routes[route].Idle() {
			list = append(list, route)
		}
	}
	for kind := range s.fleets {
		for _, route := range s.InUse(kind) {
			if !s.touched[route] {
				list = append(list, route)
			}
		}
	}
	s.candidates = list
	return list
}

// PlaceOn inserts all that the bank has of the job on the route, in one part, if it fits at any cost.
func (s *Solution) PlaceOn(job, route int32) bool {
	in := &s.placing
	in.Reset(job, s.Missing[job], Infinite)
	s.Try(in, route)
	if in.Route == None {
		return false
	}
	s.Apply(in)
	return true
}

// AppendOpen appends to list every route in use, then the spares.
func (s *Solution) AppendOpen(list []int32) []int32 {
	for kind := range s.Kinds {
		list = append(list, s.InUse(kind)...)
	}
	return s.AppendSpares(list)
}

// AppendSpares appends to list an idle route of each kind that has one, unless MostRoutes are in use.
func (s *Solution) AppendSpares(list []int32) []int32 {
	for kind := 0; kind < len(s.Kinds) && s.Used < s.MostRoutes; kind++ {
		if route := s.Spare(kind); route != None {
			list = append(list, route)
		}
	}
	return list
}

// RoomFor returns how many of the job's units fit in the vehicle as it leaves a position.
func (s *Solution) RoomFor(job, route int32, at int) plan.Load {
	r, j := &s.Routes[route], &s.Jobs[job]
	return unitsIn(minus(r.Kind.Capacity, r.Visits[at].load), j.Size, j.Units)
}
