package rebalance

// swapMoves puts two short segments in each other's places (CROSS exchange), or moves one if the other is empty.
type swapMoves struct {
	moveContext
	queue    *stationQueue
	segments []segment // scratch space
}

// tryRandom moves a few consecutive visits beside a neighbour of the first, and
// those that were there, if any, to where they came from. Half of the time the
// second segment is cut to carry as many bikes as the first, which leaves all other loads as they were.
func (w *swapMoves) tryRandom() bool {
	s := w.state
	v, dir, side := w.sampler.visit(), w.random.sign(), w.random.sign()
	near := v.cut(-dir)
	length := 1 + w.random.geometric()
	if w.random.oneIn(8) {
		length = w.random.upTo(24)
	}
	far, ok := s.step(near, dir*length)
	if !ok {
		return false
	}
	target, ok := w.sampler.cutNear(s.stopOf(v).site, side)
	if ok && w.random.oneIn(4) { // in the neighbour's place, not beside it
		target, ok = s.step(target, side)
	}
	if !ok {
		return false
	}
	moved := between(near, far)
	moved.reversed = dir == side && length > 1
	var beyond cut
	if w.random.oneIn(2) {
		beyond, ok = w.cutWithNetLoad(target, -side, s.loadAt(moved.to)-s.loadAt(moved.from), length)
	} else {
		beyond, ok = s.step(target, -side*w.random.geometric())
	}
	return ok && w.try(moved, between(target, beyond))
}

// cutWithNetLoad returns a cut, about length visits from c in the given direction,
// such that the van gains net bikes between the two.
func (w *swapMoves) cutWithNetLoad(c cut, dir, net, length int32) (cut, bool) {
	if net == 0 && w.random.oneIn(2) {
		return c, true
	}
	s := w.state
	stops, wanted := s.routes[c.route].stops, s.loadAt(c)+dir*net
	c, ok := s.step(c, dir*int32(w.random.below(int(length))))
	for tries := 6; ok && tries > 0; tries-- {
		crossed := c.position + (dir-1)/2
		c, ok = s.step(c, dir)
		if !ok || s.loadAt(c) == wanted {
			return c, ok
		}
		if st := &stops[crossed]; st.passes(wanted) && s.sites[st.site].visits < s.sites[st.site].maxVisits {
			return cut{c.route, crossed, wanted, true}, true
		}
	}
	return c, false
}

// try tries a and b in each other's places. B may be empty, and goes in whichever way round is shorter.
func (w *swapMoves) try(a, b segment) bool {
	m, s := w.model, w.state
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
	rise := m.leg(beforeB, firstA) + m.leg(lastA, afterB) - intoA - outOfA - intoB
	if b.from == b.to {
		rise += m.leg(beforeA, afterA)
	} else {
		forwards := m.leg(beforeA, firstB) + m.leg(lastB, afterA)
		backwards := m.leg(beforeA, lastB) + m.leg(firstB, afterA)
		rise, b.reversed = rise+min(forwards, backwards)-outOfB, backwards < forwards
	}
	spare := w.acceptor.threshold + w.acceptor.possibleGain() - float64(rise)
	if spare < 0 {
		return false
	}
	a.van, b.van = b.from.route, a.from.route
	if oneRoute {
		if a.from.order() > b.from.order() {
			a, b = b, a
		}
		middle := segment{from: a.to, to: b.from, van: a.van}
		w.segments = append(w.segments[:0], head(a.from, a.van), b, middle, a, s.tail(b.to, a.van))
	} else {
		w.segments = append(w.segments[:0],
			head(a.from, b.van), b, s.tail(a.to, b.van),
			head(b.from, a.van), a, s.tail(b.to, a.van))
	}
	return w.acceptor.trySegments(w.segments, spare)
}
