package rebalance

// A direction along a route, or a side of a cut, is 1 for later and -1 for earlier.

// cut parts a route: on the leg that leads to the stop at position, or inside
// that stop, at the moment when the van holds load bikes. Cuts inside stops are how visits split.
type cut struct {
	route, position int32
	load            int32 // only if inside
	inside          bool
}

// cut returns the cut on the leg that leaves the visit in that direction.
func (v visit) cut(dir int32) cut { return cut{route: v.route, position: v.position + (1+dir)/2} }

// order sorts the cuts of one route.
func (c cut) order() int32 {
	if c.inside {
		return 2*c.position + 1
	}
	return 2 * c.position
}

// segment is the visits between two cuts of one route.
type segment struct {
	from, to cut
	reversed bool
	// van is the route that it goes to.
	van int32
}

func between(a, b cut) segment {
	if a.order() > b.order() {
		a, b = b, a
	}
	return segment{from: a, to: b}
}

// head returns the visits before a cut, for the given van.
func head(c cut, van int32) segment {
	return segment{from: cut{route: c.route, position: 1}, to: c, van: van}
}

// tail returns the visits after a cut, for the given van.
func (s *state) tail(c cut, van int32) segment {
	return segment{from: c, to: cut{route: c.route, position: s.routes[c.route].last()}, van: van}
}

// stopsOf returns the stops that a segment has all or part of.
func (s *state) stopsOf(g *segment) []stop {
	return s.routes[g.from.route].stops[g.from.position : (g.to.order()+1)/2]
}

// sides returns the sites before and after a cut, and the drive that it removes.
func (s *state) sides(c cut) (before, after int32, leg int64) {
	stops := s.routes[c.route].stops
	st := &stops[c.position]
	if c.inside {
		return st.site, st.site, 0
	}
	return stops[c.position-1].site, st.site, st.leg
}

// loadAt returns the sound bikes on board at a cut.
func (s *state) loadAt(c cut) int32 {
	if c.inside {
		return c.load
	}
	return s.routes[c.route].stops[c.position-1].load
}

// step returns the cut so many visits on from c, if the route has one.
func (s *state) step(c cut, visits int32) (cut, bool) {
	c.position += visits
	return c, c.position >= 1 && c.position <= s.routes[c.route].last()
}
