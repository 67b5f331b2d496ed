package rebalance

// mendLinks is the longest chain of stations along which mend passes bikes.
const mendLinks = 3

// mend makes up, at a station's other visits, for what settling took from it.
// That unsettles another route, so bikes pass along a short chain of shared stations.
func (s *search) mend() bool {
	for links, next := mendLinks, 0; links > 0 && next < len(s.journal) && s.drafted < maxCuts; next++ {
		e := s.journal[next]
		at := &s.sites[e.site]
		if at.visits < 2 || at.shortfall(at.level) <= at.shortfall(e.level) {
			continue
		}
		d, position := s.otherVisit(e.site, e.by)
		if d == nil {
			continue
		}
		more := at.need()
		if (d.stops[position].change+more)*d.stops[position].change < 0 || !at.allows(sign(more)) {
			continue
		}
		s.load(&d.stops[position], more)
		d.touch(position)
		s.locked = e.site
		if links--; !s.settle(d) {
			return false
		}
	}
	return true
}

// otherVisit finds a visit to the station outside the given route, and drafts its route if need be.
func (s *search) otherVisit(station, except int32) (*draft, int32) {
	if id := s.visitTo(station); id != none && s.draftOf(s.visits[id].route) == nil {
		return s.edit(s.visits[id].route, s.visits[id].position), s.visits[id].position
	}
	for i := range s.drafted {
		d := &s.drafts[i]
		for position := range d.stops {
			if d.route != except && d.stops[position].site == station {
				return d, int32(position)
			}
		}
	}
	for id := s.sites[station].first; id != none; id = s.visits[id].next {
		if v := s.visits[id]; s.draftOf(v.route) == nil {
			return s.edit(v.route, v.position), v.position
		}
	}
	return nil, 0
}
