package rebalance

// longestRun is the most visits in either piece that attract swaps.
const longestRun = 3

// closeBy is the most visits apart at which two pieces of one route may swap whatever their quantities.
const closeBy = 10

// run is the first few visits from some cut, in one direction along the route.
type run struct {
	last, beyond int32 // sites
	net          int32 // the bikes that the van gains
	leg          int64 // between last and beyond
}

// runsFrom lists the runs of no visits and more that begin beside position, and returns how many the route has room for.
func (s *search) runsFrom(v visit, way int32, runs *[longestRun + 1]run) int {
	stops := s.routes[v.route].stops
	at, net := v.position, int32(0)
	for i := range runs {
		next := at + way
		runs[i] = run{stops[at].site, stops[next].site, net, stops[max(at, next)].leg}
		if next == 0 || int(next) == len(stops)-1 {
			return i + 1
		}
		at, net = next, net+stops[next].change
	}
	return len(runs)
}

// towards is the drive between two sites that follow each other in the given direction along a route.
func (s *search) towards(way, a, b int32) int64 {
	if way < 0 {
		a, b = b, a
	}
	return s.leg(a, b)
}

// attract draws a neighbour next to a visit, with up to two more visits behind it, in exchange
// for up to three that were there. It weighs all those lengths at once, and tries those that pay.
func (s *search) attract() bool {
	v, way := s.anyVisit(), s.way()
	var ours [longestRun + 1]run
	oursCount := s.runsFrom(v, way, &ours)
	gain := ours[0].leg + int64(s.threshold+s.hope())
	list, within := s.near[ours[0].last], 0
	for within < len(list) && list[within].leg <= gain {
		within++
	}
	id := s.visitTo(list[s.below(within)].site)
	if within > 1 && (id == none || s.visits[id] == v) {
		id = s.visitTo(list[1+s.below(within-1)].site)
	}
	if id == none {
		return false
	}
	return s.draw(v, way, ours[:oursCount], s.visits[id], s.way(), gain)
}

// attractAny is attract for one side of a given visit, with every neighbour in turn.
func (s *search) attractAny(v visit, way int32) bool {
	var ours [longestRun + 1]run
	oursCount := s.runsFrom(v, way, &ours)
	gain := ours[0].leg + int64(s.threshold)
	for _, n := range s.near[ours[0].last] {
		if n.leg > gain {
			break
		}
		for id := s.sites[n.site].first; id != none; id = s.visits[id].next {
			if s.draw(v, way, ours[:oursCount], s.visits[id], 1, gain) || s.draw(v, way, ours[:oursCount], s.visits[id], -1, gain) {
				return true
			}
		}
	}
	return false
}

// draw tries the runs that begin with visit w against our runs, which begin beside v. Gain is the driving there is to spend.
func (s *search) draw(v visit, way int32, ours []run, w visit, drift int32, gain int64) bool {
	var theirs [longestRun + 1]run
	apart := abs(w.position - v.position)
	if w.route == v.route && (apart == 0 || w.position == v.position+way) {
		return false
	}
	tolerance := s.tolerance(w.route == v.route && apart <= closeBy)
	w.position -= drift
	theirsCount := s.runsFrom(w, drift, &theirs)
	gain += theirs[0].leg - s.towards(way, ours[0].last, theirs[0].beyond)
	home, first, tries := theirs[0].last, ours[0].beyond, 3
	for j := 1; j < theirsCount; j++ {
		for i := range ours {
			x, y := &ours[i], &theirs[j]
			if abs(x.net-y.net) > tolerance {
				continue
			}
			spare := gain + y.leg - s.towards(way, y.last, x.beyond)
			if i == 0 {
				spare -= s.towards(drift, home, y.beyond)
			} else if spare += x.leg; spare >= 0 {
				spare -= min(s.towards(drift, home, first)+s.towards(drift, x.last, y.beyond), s.towards(drift, home, x.last)+s.towards(drift, first, y.beyond))
			}
			if spare < 0 {
				continue
			}
			drawn := runPiece(w, drift, j)
			drawn.reversed = drift != way && j > 1
			if s.swap(drawn, runPiece(v, way, i)) {
				return true
			}
			if tries--; tries == 0 {
				return false
			}
		}
	}
	return false
}

func runPiece(v visit, way int32, visits int) piece {
	c := v.cut(way)
	return between(c, cut{route: v.route, position: c.position + way*int32(visits)})
}

// tolerance is the most by which two swapped pieces may differ in bikes. Unless they are close
// together on one route, the difference shifts many loads, which only a stocked depot may take up.
func (s *search) tolerance(adjacent bool) int32 {
	switch {
	case adjacent || s.stocked && s.Complete:
		return mostBikes
	case s.hopping:
		return 0
	case s.Complete:
		return s.few() / 2
	}
	return 2 * s.few()
}
