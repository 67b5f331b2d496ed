package rebalance

// exchange moves a few consecutive visits beside a neighbour of the first, and
// those that were there, if any, to where they came from. Half of the time the
// second piece is cut to carry as many bikes as the first, which leaves all other loads as they were.
func (s *search) exchange() bool {
	v, way, side := s.anyVisit(), s.way(), s.way()
	near := v.cut(-way)
	length := 1 + s.few()
	if s.oneIn(8) {
		length = s.upTo(24)
	}
	far, ok := s.step(near, way*length)
	if !ok {
		return false
	}
	target, ok := s.cutNear(s.stopOf(v).site, side)
	if !ok {
		return false
	}
	if s.oneIn(4) { // in the neighbour's place, not beside it
		if target, ok = s.step(target, side); !ok {
			return false
		}
	}
	moved := between(near, far)
	moved.reversed = way == side && length > 1
	var beyond cut
	if s.oneIn(2) {
		beyond, ok = s.match(target, -side, s.loadAt(moved.to)-s.loadAt(moved.from), length)
	} else {
		beyond, ok = s.step(target, -side*s.few())
	}
	if !ok {
		return false
	}
	return s.swap(moved, between(target, beyond))
}

func between(a, b cut) piece {
	if a.order() > b.order() {
		a, b = b, a
	}
	return piece{from: a, to: b}
}

// step returns the cut so many visits on from c, if the route has one.
func (s *search) step(c cut, visits int32) (cut, bool) {
	c.position += visits
	return c, c.position >= 1 && c.position <= s.routes[c.route].last()
}

// match returns a cut, about length visits from c in the given direction, such that the van gains net bikes between the two.
func (s *search) match(c cut, way, net, length int32) (cut, bool) {
	if net == 0 && s.oneIn(2) {
		return c, true
	}
	stops, wanted := s.routes[c.route].stops, s.loadAt(c)+way*net
	c, ok := s.step(c, way*int32(s.below(int(length))))
	for tries := 6; ok && tries > 0; tries-- {
		crossed := c.position + (way-1)/2
		if c, ok = s.step(c, way); !ok || s.loadAt(c) == wanted {
			return c, ok
		}
		if st := &stops[crossed]; st.passes(wanted) && s.sites[st.site].visits < s.sites[st.site].mostVisits {
			return cut{c.route, crossed, wanted, true}, true
		}
	}
	return c, false
}

// swap tries a and b in each other's places. B may be empty, and goes in whichever way round is shorter.
func (s *search) swap(a, b piece) bool {
	oneRoute := a.from.route == b.from.route
	if oneRoute && a.to.order() >= b.from.order() && b.to.order() >= a.from.order() {
		return false
	}
	beforeA, firstA, intoA := s.sides(a.from)
	lastA, afterA, outOfA := s.sides(a.to)
	beforeB, firstB, intoB := s.sides(b.from)
	lastB, afterB, outOfB := s.sides(b.to)
	if a.reversed {
		firstA, lastA = lastA, firstA
	}
	rise := s.leg(beforeB, firstA) + s.leg(lastA, afterB) - intoA - outOfA - intoB
	if b.from == b.to {
		rise += s.leg(beforeA, afterA)
	} else {
		forwards := s.leg(beforeA, firstB) + s.leg(lastB, afterA)
		backwards := s.leg(beforeA, lastB) + s.leg(firstB, afterA)
		rise, b.reversed = rise+min(forwards, backwards)-outOfB, backwards < forwards
	}
	spare := s.threshold + s.hope() - float64(rise)
	if spare < 0 {
		return false
	}
	a.van, b.van = b.from.route, a.from.route
	if !oneRoute {
		s.pieces = append(s.pieces[:0], s.head(a.from, b.van), b, s.tail(a.to, b.van), s.head(b.from, a.van), a, s.tail(b.to, a.van))
		return s.rejoin(s.pieces, spare)
	}
	if a.from.order() > b.from.order() {
		a, b = b, a
	}
	s.pieces = append(s.pieces[:0], s.head(a.from, a.van), b, piece{from: a.to, to: b.from, van: a.van}, a, s.tail(b.to, a.van))
	return s.rejoin(s.pieces, spare)
}
