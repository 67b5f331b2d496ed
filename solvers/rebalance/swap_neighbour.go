package rebalance

// maxSwapVisits is the most visits in either segment of a swap with a neighbour.
const maxSwapVisits = 3

// segmentEnd describes the far end of a segment that begins beside some visit and runs in one direction.
type segmentEnd struct {
	last, beyond int32 // sites
	net          int32 // the bikes that the van gains over the segment
	leg          int64 // between last and beyond
}

// segmentEnds has an entry for each length of segment, from no visits up.
type segmentEnds [maxSwapVisits + 1]segmentEnd

// listEnds fills in the segments that begin beside the visit, and returns those that the route has room for.
func (w *swapMoves) listEnds(v visit, dir int32, ends *segmentEnds) []segmentEnd {
	stops := w.state.routes[v.route].stops
	at, net := v.position, int32(0)
	for i := range ends {
		next := at + dir
		ends[i] = segmentEnd{stops[at].site, stops[next].site, net, stops[max(at, next)].leg}
		if next == 0 || int(next) == len(stops)-1 {
			return ends[:i+1]
		}
		at, net = next, net+stops[next].change
	}
	return ends[:]
}

// tryRandomNeighbour brings a neighbour next to a visit, with up to two more visits behind it, in exchange
// for up to three that were there. It weighs all those lengths at once, and tries those that pay.
func (w *swapMoves) tryRandomNeighbour() bool {
	v, dir := w.sampler.visit(), w.random.sign()
	var buffer segmentEnds
	ours := w.listEnds(v, dir, &buffer)
	gain := ours[0].leg + int64(w.acceptor.threshold+w.acceptor.possibleGain())
	list, within := w.model.near[ours[0].last], 0
	for within < len(list) && list[within].leg <= gain {
		within++
	}
	visits := w.state.visits.byID
	id := w.sampler.visitTo(list[w.random.below(within)].site)
	if within > 1 && (id == none || visits[id] == v) {
		id = w.sampler.visitTo(list[1+w.random.below(within-1)].site)
	}
	return id != none && w.tryNeighbour(v, dir, ours, visits[id], w.random.sign(), gain)
}

// tryEachNeighbour is tryRandomNeighbour for one side of a given visit, with every neighbour in turn.
func (w *swapMoves) tryEachNeighbour(v visit, dir int32) bool {
	var buffer segmentEnds
	ours := w.listEnds(v, dir, &buffer)
	gain := ours[0].leg + int64(w.acceptor.threshold)
	visits := w.state.visits.byID
	for _, n := range w.model.near[ours[0].last] {
		if n.leg > gain {
			break
		}
		for id := w.state.sites[n.site].firstVisit; id != none; id = visits[id].next {
			other := visits[id]
			if w.tryNeighbour(v, dir, ours, other, 1, gain) || w.tryNeighbour(v, dir, ours, other, -1, gain) {
				return true
			}
		}
	}
	return false
}

// tryNeighbour tries the segments that begin with the other visit against ours, which begin beside v.
// Gain is the driving that there is to spend.
func (w *swapMoves) tryNeighbour(v visit, dir int32, ours []segmentEnd, other visit, otherDir int32, gain int64) bool {
	m := w.model
	apart := abs(other.position - v.position)
	if other.route == v.route && (apart == 0 || other.position == v.position+dir) {
		return false
	}
	tolerance := w.tolerance(other.route == v.route && apart <= m.params.swapDistance)
	other.position -= otherDir
	var buffer segmentEnds
	theirs := w.listEnds(other, otherDir, &buffer)
	gain += theirs[0].leg - m.legAlong(dir, ours[0].last, theirs[0].beyond)
	beforeTheirs, ourFirst, tries := theirs[0].last, ours[0].beyond, 3
	for j := 1; j < len(theirs); j++ {
		for i := range ours {
			x, y := &ours[i], &theirs[j]
			if abs(x.net-y.net) > tolerance {
				continue
			}
			spare := gain + y.leg - m.legAlong(dir, y.last, x.beyond)
			if i == 0 {
				spare -= m.legAlong(otherDir, beforeTheirs, y.beyond)
			} else if spare+x.leg >= 0 {
				forwards := m.legAlong(otherDir, beforeTheirs, ourFirst) + m.legAlong(otherDir, x.last, y.beyond)
				backwards := m.legAlong(otherDir, beforeTheirs, x.last) + m.legAlong(otherDir, ourFirst, y.beyond)
				spare += x.leg - min(forwards, backwards)
			}
			if spare < 0 {
				continue
			}
			moved := segmentBeside(other, otherDir, j)
			moved.reversed = otherDir != dir && j > 1
			if w.try(moved, segmentBeside(v, dir, i)) {
				return true
			}
			tries--
			if tries == 0 {
				return false
			}
		}
	}
	return false
}

func segmentBeside(v visit, dir int32, visits int) segment {
	c := v.cut(dir)
	return between(c, cut{route: v.route, position: c.position + dir*int32(visits)})
}

// tolerance is the most by which two swapped segments may differ in bikes. Unless they are close
// together on one route, the difference shifts many loads, which only a stocked depot may take up.
func (w *swapMoves) tolerance(closeTogether bool) int32 {
	switch {
	case closeTogether || w.model.stocked && w.model.Complete:
		return maxBikes
	case w.queue.active:
		return 0
	case w.model.Complete:
		return w.random.geometric() / 2
	}
	return 2 * w.random.geometric()
}
