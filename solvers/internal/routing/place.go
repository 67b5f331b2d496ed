package routing

import "github.com/nighthaul/nighthaul/plan"

// Always is how many jobs a pass over the bank handles however short the time, so that a small problem always gets a plan.
const Always = 200

// mostParts bounds the time that one call of Place takes.
const mostParts = 48

// Place inserts as much of the job as it can for no more than the budget, in parts where
// that is cheaper. It reports whether it stopped after many parts, with more that may fit.
func (s *Solution) Place(job int32, budget float64) (more bool) {
	return s.PlaceAmong(job, budget, nil)
}

// PlaceAmong is Place with only the routes that choose lists, or with all if choose is nil.
func (s *Solution) PlaceAmong(job int32, budget float64, choose func(job int32) []int32) (more bool) {
	// Costs are whole numbers, so this lets through an insertion that costs the budget exactly.
	budget += 0.5
	in := &s.placing
	for parts := 0; parts < mostParts && s.Missing[job] > 0; parts++ {
		in.Reset(job, s.Missing[job], budget)
		var routes []int32
		if choose == nil {
			s.tryAll(in)
		} else {
			routes = choose(job)
			for _, route := range routes {
				s.Try(in, route)
			}
		}
		if in.Units > 1 {
			if choose == nil {
				s.open = s.AppendOpen(s.open[:0])
				routes = s.open
			}
			s.divide(in, routes)
		}
		if in.Route == None {
			return false
		}
		budget -= in.Cost
		s.Apply(in)
	}
	return s.Missing[job] > 0
}

// PlaceOn inserts all that the bank has of the job on the route, in one part, if it fits at any cost.
func (s *Solution) PlaceOn(job, route int32) bool {
	in := &s.placing
	in.Reset(job, s.Missing[job], Infinite)
	if s.Try(in, route); in.Route == None {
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

// RoomFor returns how many of the job's units fit in the vehicle as it leaves a position, in a problem with pickups.
func (s *Solution) RoomFor(job, route int32, at int) plan.Load {
	r, j := &s.Routes[route], &s.Jobs[job]
	return unitsIn(minus(r.Kind.Capacity, r.Visits[at].load), j.Size, j.Units)
}

// Load returns what is on board on leaving, where capacity can bind and jobs have pickups. Elsewhere it is zero.
func (v *Visit) Load() plan.Size { return v.load }
