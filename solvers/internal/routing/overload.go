package routing

// excess returns the room by which the route is overloaded if it starts with so much more.
func (r *Route) excess(more int64) int64 { return max(r.load.Room+more-r.Kind.Capacity.Room, 0) }

// Overloaded reports whether the route starts with more than it has room for, as only a solution's Overload allows.
func (r *Route) Overloaded() bool { return r.excess(0) > 0 }

// tryOverloading is tryAll where a route may be overloaded. The insertion's cost includes the price of that.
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
	s.trySpares(in)
}
