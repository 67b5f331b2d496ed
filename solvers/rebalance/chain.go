package rebalance

import "math/bits"

// levelChain looks for a k-opt move whose cuts all fall where the vans hold the
// same load, or, where a piece turns round, the same free room. Such a move changes
// no quantity and breaks no capacity. The search is depth first over near
// neighbours, and goes on only while the legs removed pay for those added.
func (s *search) levelChain() bool {
	v, side := s.anyVisit(), s.way()
	c := v.cut(-side)
	if st := s.stopOf(v); s.sites[st.site].visits > 1 && abs(st.change) > 1 && s.oneIn(4) {
		c = cut{v.route, v.position, st.load - sign(st.change)*s.upTo(abs(st.change)-1), true}
	}
	s.made, s.depth = 0, 5
	s.reach = reach{shortest: 2 + s.below(2), probes: 100, tries: 2, turns: s.symmetric || s.oneIn(3), patches: true}
	return s.chainFrom(c, side, int64(s.threshold))
}

// looseChain is like levelChain, but cuts legs whatever their loads. It suits vans that are seldom full.
func (s *search) looseChain() bool {
	v, side := s.anyVisit(), s.way()
	s.made, s.depth = 0, 3
	s.reach = reach{shortest: 2 + s.below(2), probes: 60, tries: 3, turns: s.symmetric || s.oneIn(3), anyLoad: true}
	return s.chainFrom(v.cut(-side), side, int64(s.threshold+s.hope()))
}

// tryDepot joins the loose end to the depot of some route.
func (s *search) tryDepot(loose end, at int32, gain int64) bool {
	side := s.way()
	c := s.depotCut(side)
	next, depot, leg := s.sides(c)
	load := s.carried
	if side < 0 {
		next, depot, load = depot, next, s.mirrored
	}
	gain -= s.link(loose, at, depot)
	return gain >= 0 && (s.anyLoad || s.loadAt(c) == load) && s.mayJoin(loose, side) && s.deepen(loose, c, side, next, gain+leg)
}

// mayJoin reports whether the loose end may be joined to that side of a cut.
func (s *search) mayJoin(loose end, side int32) bool { return s.turns || loose.after() != (side > 0) }

// chainFrom searches for a closed chain that begins with the cut.
func (s *search) chainFrom(c cut, side int32, gain int64) bool {
	loose, at, leg := s.startChain(c, side)
	s.carried = s.loadAt(c)
	s.mirrored = s.vans[c.route].capacity - s.carried
	if loose.after() {
		s.carried, s.mirrored = s.mirrored, s.carried
	}
	return s.extend(loose, at, gain+leg)
}

// patch looks for a second chain, at any load, that joins the loop left by the first to a route.
func (s *search) patch(gain int64) bool {
	first, loop := s.cycle, s.cuts[bits.TrailingZeros8(^s.placed)]
	limit := s.routes[loop.route].last() + 1
	for _, c := range s.cuts[:s.made] {
		if c.route == loop.route && c.order() > loop.order() {
			limit = min(limit, (c.order()+1)/2)
		}
	}
	legs := limit - loop.position - 1
	s.patches = false
	for tries := min(legs, 2); tries > 0; tries-- {
		s.depth = first.made + 2
		if s.chainFrom(cut{route: loop.route, position: loop.position + s.upTo(legs)}, s.way(), gain) {
			return true
		}
		s.cycle = first
	}
	s.patches = true
	return false
}

// startChain makes a chain's first cut. It returns the end on the given side, its site, and the drive removed.
func (s *search) startChain(c cut, side int32) (loose end, at int32, leg int64) {
	loose, _ = s.addCut(c, side)
	at, s.home, leg = s.sides(c)
	if loose.after() {
		at, s.home = s.home, at
	}
	s.origin = loose.other()
	return loose, at, leg
}

// extend joins the loose end, at the given site, to each nearby cut that fits. Gain is the driving still to spend.
func (s *search) extend(loose end, at int32, gain int64) bool {
	own := s.cuts[loose.cut()]
	if !s.Circuit && s.oneIn(4) && s.tryDepot(loose, at, gain) {
		return true
	}
	list, exact := s.near[at], s.symmetric
	if s.made == 1 && s.oneIn(3) && len(list) > 0 && gain > list[len(list)/2].leg {
		// A long leg may give way to another that ends near where it did.
		list, exact = s.near[s.home], false
		list = list[:min(len(list), 16)]
	}
	for _, n := range list {
		if s.probes--; n.leg > gain || s.probes < 0 {
			return false
		}
		there := &s.sites[n.site]
		if s.anyLoad && s.oneIn(3) { // or the nearest cuts, which may never fit, would take all the tries
			continue
		}
		splits := there.visits < there.mostVisits || n.site == at
		for id := there.first; id != none; {
			v := &s.visits[id]
			id = v.next
			if v.route == own.route && (v.position == own.position || v.position == own.position-1 && !own.inside) {
				continue
			}
			left := gain - n.leg
			if !exact {
				left = gain - s.link(loose, at, n.site)
			}
			if left >= 0 && s.tryVisit(loose, v.route, v.position, left, splits) {
				return true
			}
		}
	}
	return false
}

// tryVisit joins the loose end to a visit, to drive on from it forwards or backwards.
func (s *search) tryVisit(loose end, route, position int32, gain int64, splits bool) bool {
	stops := s.routes[route].stops
	st := &stops[position]
	parks := s.Preemption && splits
	switch {
	case !s.mayJoin(loose, 1):
	case st.arrival() == s.carried || s.anyLoad:
		if s.deepen(loose, cut{route: route, position: position}, 1, stops[position-1].site, gain+st.leg) {
			return true
		}
	case splits && st.passes(s.carried) || parks && st.load != s.carried:
		if s.deepen(loose, cut{route, position, s.carried, true}, 1, st.site, gain) {
			return true
		}
	}
	switch {
	case !s.mayJoin(loose, -1):
	case st.load == s.mirrored || s.anyLoad:
		next := &stops[position+1]
		return s.deepen(loose, cut{route: route, position: position + 1}, -1, next.site, gain+next.leg)
	case splits && st.passes(s.mirrored) || parks && st.arrival() != s.mirrored:
		return s.deepen(loose, cut{route, position, s.mirrored, true}, -1, st.site, gain)
	}
	return false
}

// deepen joins the loose end to one side of a further cut, whose other side is at the
// given site. It closes the chain from there if it can, and else extends it.
func (s *search) deepen(loose end, c cut, side, at int32, gain int64) bool {
	joined, ok := s.addCut(c, side)
	if !ok {
		return false
	}
	s.join(loose, joined)
	loose = joined.other()
	// Moves that change nothing in length are so many that most are passed over.
	if spare := gain - s.link(loose, at, s.home); spare >= 0 && s.tries > 0 && s.made >= s.shortest && (spare != int64(s.threshold) || s.oneIn(8)) {
		if s.join(loose, s.origin); s.trace() {
			if s.rejoin(s.pieces, float64(spare)) {
				return true
			}
			if s.tries--; s.tries == 0 {
				s.probes = 0
			}
		} else if s.placed != 0xff && s.patches && s.made <= 3 && s.patch(spare) {
			return true
		}
	}
	if s.made < s.depth && s.extend(loose, at, gain) {
		return true
	}
	s.made--
	return false
}

// freeChain tries a random 2-opt or 3-opt move, within a route or between routes, whatever the loads at its cuts.
func (s *search) freeChain() bool {
	v, side := s.anyVisit(), s.way()
	s.made = 0
	loose, at, leg := s.startChain(v.cut(-side), side)
	gain := float64(leg) + s.threshold + s.hope()
	for s.made < 3 {
		side = s.way()
		centre := at
		if s.made == 1 && s.oneIn(4) {
			centre = s.home
		}
		c, ok := s.cutNear(centre, side)
		if !ok {
			return false
		}
		next, there, leg := s.sides(c)
		if side < 0 {
			next, there = there, next
		}
		if gain -= float64(s.link(loose, at, there)); gain < 0 {
			return false
		}
		joined, ok := s.addCut(c, side)
		if !ok {
			return false
		}
		s.join(loose, joined)
		loose, at, gain = joined.other(), next, gain+float64(leg)
		if spare := gain - float64(s.link(loose, at, s.home)); spare >= 0 {
			if s.join(loose, s.origin); s.trace() && s.rejoin(s.pieces, spare) {
				return true
			}
		}
	}
	return false
}
