package rebalance

import "math/bits"

// kOptMoves cuts routes in k places and joins the segments in another way, in the manner of Lin and Kernighan (1973).
// The search is depth first over near neighbours, and goes on only while the legs removed pay for those added.
type kOptMoves struct {
	moveContext
	chain  chain
	cycle  cycle
	limits chainSearch
}

// chainSearch says what the search for a chain may still do.
type chainSearch struct {
	// minCuts is the fewest cuts, probes the neighbours still to look at, and tries the moves still to draft.
	minCuts, probes, tries int
	// anyLoad lets cuts fit whatever their loads, reversals lets segments be reversed,
	// and patching lets a second cycle join up a subtour that the first leaves.
	anyLoad, reversals, patching bool
}

// cycle is the alternating cycle of removed and added legs that a chain is closing. A patched chain has two.
type cycle struct {
	// maxCuts limits the cuts of the whole chain.
	maxCuts int
	// origin is the end that the last added leg will join, at originSite.
	origin     end
	originSite int32
	// forwardLoad and backwardLoad are the loads at which cuts fit, to drive on forwards and backwards.
	forwardLoad, backwardLoad int32
}

// begin starts a new chain.
func (k *kOptMoves) begin(limits chainLimits, search chainSearch) {
	search.probes, search.tries = limits.probes, limits.tries
	k.chain.count, k.cycle.maxCuts, k.limits = 0, limits.cuts, search
}

// tryEqualLoads looks for a move whose cuts all fall where the vans hold the same load or, where a segment is
// reversed, the same free room. Such a move changes no quantity and breaks no capacity.
func (k *kOptMoves) tryEqualLoads() bool {
	v, side := k.sampler.visit(), k.random.sign()
	c := v.cut(-side)
	if st := k.state.stopOf(v); k.state.sites[st.site].visits > 1 && abs(st.change) > 1 && k.random.oneIn(4) {
		c = cut{v.route, v.position, st.load - sign(st.change)*k.random.upTo(abs(st.change)-1), true}
	}
	k.begin(k.model.params.equalLoadChain, chainSearch{
		minCuts: 2 + k.random.below(2), reversals: k.model.symmetric || k.random.oneIn(3), patching: true,
	})
	return k.searchFrom(c, side, int64(k.acceptor.threshold))
}

// tryAnyLoads is like tryEqualLoads, but cuts legs whatever their loads. It suits vans that are seldom full.
func (k *kOptMoves) tryAnyLoads() bool {
	v, side := k.sampler.visit(), k.random.sign()
	k.begin(k.model.params.anyLoadChain, chainSearch{
		minCuts: 2 + k.random.below(2), reversals: k.model.symmetric || k.random.oneIn(3), anyLoad: true,
	})
	return k.searchFrom(v.cut(-side), side, int64(k.acceptor.threshold+k.acceptor.possibleGain()))
}

// tryImproving looks for a shortening move at equal loads that cuts the leg on one side of the visit.
func (k *kOptMoves) tryImproving(v visit, dir int32) bool {
	k.begin(k.model.params.descentChain, chainSearch{minCuts: 2, reversals: true, patching: true})
	return k.searchFrom(v.cut(dir), dir, -1)
}

// tryRandom tries a random 2-opt or 3-opt move, within a route or between routes, whatever the loads at its cuts.
func (k *kOptMoves) tryRandom() bool {
	v, side := k.sampler.visit(), k.random.sign()
	k.chain.count = 0
	loose, at, leg := k.openCycle(v.cut(-side), side)
	gain := float64(leg) + k.acceptor.threshold + k.acceptor.possibleGain()
	for k.chain.count < 3 {
		side = k.random.sign()
		centre := at
		if k.chain.count == 1 && k.random.oneIn(4) {
			centre = k.cycle.originSite
		}
		c, ok := k.sampler.cutNear(centre, side)
		if !ok {
			return false
		}
		next, there, leg := k.state.sides(c)
		if side < 0 {
			next, there = there, next
		}
		gain -= float64(k.newLeg(loose, at, there))
		if gain < 0 {
			return false
		}
		joined, ok := k.chain.addCut(c, side)
		if !ok {
			return false
		}
		k.chain.join(loose, joined)
		loose, at, gain = joined.other(), next, gain+float64(leg)
		if spare := gain - float64(k.newLeg(loose, at, k.cycle.originSite)); spare >= 0 {
			k.chain.join(loose, k.cycle.origin)
			if k.chain.listSegments(k.state) && k.acceptor.trySegments(k.chain.segments, spare) {
				return true
			}
		}
	}
	return false
}

// newLeg is the drive between a loose end at one site and another site.
func (k *kOptMoves) newLeg(loose end, at, other int32) int64 {
	if loose.after() {
		at, other = other, at
	}
	return k.model.leg(at, other)
}

// mayJoin reports whether the loose end may be joined to that side of a cut.
func (k *kOptMoves) mayJoin(loose end, side int32) bool {
	return k.limits.reversals || loose.after() != (side > 0)
}

// openCycle makes a cycle's first cut. It returns the end on the given side, its site, and the drive removed.
func (k *kOptMoves) openCycle(c cut, side int32) (loose end, at int32, leg int64) {
	loose, _ = k.chain.addCut(c, side)
	at, other, leg := k.state.sides(c)
	if loose.after() {
		at, other = other, at
	}
	k.cycle.origin, k.cycle.originSite = loose.other(), other
	return loose, at, leg
}

// searchFrom searches for a closed cycle that begins with the cut. Gain is the driving that there is to spend.
func (k *kOptMoves) searchFrom(c cut, side int32, gain int64) bool {
	loose, at, leg := k.openCycle(c, side)
	load := k.state.loadAt(c)
	room := k.model.vans[c.route].capacity - load
	if loose.after() {
		load, room = room, load
	}
	k.cycle.forwardLoad, k.cycle.backwardLoad = load, room
	return k.extend(loose, at, gain+leg)
}

// extend joins the loose end, at the given site, to each nearby cut that fits.
func (k *kOptMoves) extend(loose end, at int32, gain int64) bool {
	m, s := k.model, k.state
	own := k.chain.cuts[loose.cut()]
	if !m.Circuit && k.random.oneIn(4) && k.joinDepot(loose, at, gain) {
		return true
	}
	list, exactLegs := m.near[at], m.symmetric
	if k.chain.count == 1 && k.random.oneIn(3) && len(list) > 0 && gain > list[len(list)/2].leg {
		// A long leg may give way to another that ends near where it did.
		list, exactLegs = m.near[k.cycle.originSite], false
		list = list[:min(len(list), 16)]
	}
	for _, n := range list {
		k.limits.probes--
		if n.leg > gain || k.limits.probes < 0 {
			return false
		}
		if k.limits.anyLoad && k.random.oneIn(3) { // or the nearest cuts, which may never fit, would take all the tries
			continue
		}
		there := &s.sites[n.site]
		maySplit := there.visits < there.maxVisits || n.site == at
		for id := there.firstVisit; id != none; {
			v := &s.visits.byID[id]
			id = v.next
			if v.route == own.route && (v.position == own.position || v.position == own.position-1 && !own.inside) {
				continue
			}
			left := gain - n.leg
			if !exactLegs {
				left = gain - k.newLeg(loose, at, n.site)
			}
			if left >= 0 && k.joinVisit(loose, v.route, v.position, left, maySplit) {
				return true
			}
		}
	}
	return false
}

// joinDepot joins the loose end to the depot of some route.
func (k *kOptMoves) joinDepot(loose end, at int32, gain int64) bool {
	side := k.random.sign()
	c := k.sampler.depotCut(side)
	next, depot, leg := k.state.sides(c)
	load := k.cycle.forwardLoad
	if side < 0 {
		next, depot, load = depot, next, k.cycle.backwardLoad
	}
	gain -= k.newLeg(loose, at, depot)
	return gain >= 0 && (k.limits.anyLoad || k.state.loadAt(c) == load) && k.mayJoin(loose, side) &&
		k.joinCut(loose, c, side, next, gain+leg)
}

// joinVisit joins the loose end to a visit, to drive on from it forwards or backwards.
func (k *kOptMoves) joinVisit(loose end, route, position int32, gain int64, maySplit bool) bool {
	stops := k.state.routes[route].stops
	st := &stops[position]
	mayPark := k.model.Preemption && maySplit
	switch load := k.cycle.forwardLoad; {
	case !k.mayJoin(loose, 1):
	case st.arrivalLoad() == load || k.limits.anyLoad:
		if k.joinCut(loose, cut{route: route, position: position}, 1, stops[position-1].site, gain+st.leg) {
			return true
		}
	case maySplit && st.passes(load) || mayPark && st.load != load:
		if k.joinCut(loose, cut{route, position, load, true}, 1, st.site, gain) {
			return true
		}
	}
	switch load := k.cycle.backwardLoad; {
	case !k.mayJoin(loose, -1):
	case st.load == load || k.limits.anyLoad:
		next := &stops[position+1]
		return k.joinCut(loose, cut{route: route, position: position + 1}, -1, next.site, gain+next.leg)
	case maySplit && st.passes(load) || mayPark && st.arrivalLoad() != load:
		return k.joinCut(loose, cut{route, position, load, true}, -1, st.site, gain)
	}
	return false
}

// joinCut joins the loose end to one side of a further cut, whose other side is at the
// given site. It closes the cycle from there if it can, and else extends it.
func (k *kOptMoves) joinCut(loose end, c cut, side, at int32, gain int64) bool {
	joined, ok := k.chain.addCut(c, side)
	if !ok {
		return false
	}
	k.chain.join(loose, joined)
	loose = joined.other()
	spare := gain - k.newLeg(loose, at, k.cycle.originSite)
	mayClose := spare >= 0 && k.limits.tries > 0 && k.chain.count >= k.limits.minCuts
	// Moves that change nothing in length are so many that most are passed over.
	if mayClose && (spare != int64(k.acceptor.threshold) || k.random.oneIn(8)) && k.closeCycle(loose, spare) {
		return true
	}
	if k.chain.count < k.cycle.maxCuts && k.extend(loose, at, gain) {
		return true
	}
	k.chain.count--
	return false
}

// closeCycle joins the loose end to the origin, and tries the routes that result.
func (k *kOptMoves) closeCycle(loose end, spare int64) bool {
	k.chain.join(loose, k.cycle.origin)
	if !k.chain.listSegments(k.state) {
		return k.chain.unplaced != 0 && k.limits.patching && k.chain.count <= 3 && k.patch(spare)
	}
	if k.acceptor.trySegments(k.chain.segments, float64(spare)) {
		return true
	}
	k.limits.tries--
	if k.limits.tries == 0 {
		k.limits.probes = 0
	}
	return false
}

// patch looks for a second cycle, at any load, that joins the subtour left by the first to a route.
func (k *kOptMoves) patch(gain int64) bool {
	first, cuts := k.cycle, k.chain.count
	subtour := k.chain.cuts[bits.TrailingZeros8(k.chain.unplaced)]
	limit := k.state.routes[subtour.route].last() + 1
	for _, c := range k.chain.cuts[:cuts] {
		if c.route == subtour.route && c.order() > subtour.order() {
			limit = min(limit, (c.order()+1)/2)
		}
	}
	legs := limit - subtour.position - 1
	k.limits.patching = false
	for range min(legs, 2) {
		k.cycle.maxCuts = cuts + 2
		c := cut{route: subtour.route, position: subtour.position + k.random.upTo(legs)}
		if k.searchFrom(c, k.random.sign(), gain) {
			return true
		}
		k.cycle, k.chain.count = first, cuts
	}
	k.limits.patching = true
	return false
}
