package rebalance

// tryPair tries a visit to an unserved station together with one, a few stops before or
// after it, where the same bikes are loaded or unloaded. No other quantity changes, so
// the cost is known before anything is drafted, and the best of several partners can be chosen.
func (m *visitMoves) tryPair() bool {
	s := m.state
	if len(s.unserved) == 0 {
		return false
	}
	station := m.sampler.unserved()
	at := &s.sites[station]
	dir := sign(at.need())
	c, ok := m.sampler.cutNear(station, m.random.sign())
	if !ok || dir == 0 || !at.allows(dir) || !at.mayVisit() || !m.model.mayCall(c.route, station) {
		return false
	}
	order := m.random.sign() // 1 if the partner comes second
	other, ok := s.step(c, order*m.random.geometric())
	if !ok {
		return false
	}
	r, span := &s.routes[c.route], between(c, other)
	most := at.slack(dir)
	for _, st := range r.stops[span.from.position-1 : span.to.position] {
		if dir == order {
			most = min(most, m.model.vans[c.route].capacity-st.brokenLoad-st.load)
		} else {
			most = min(most, st.load)
		}
	}
	if most == 0 {
		return false
	}
	before, after, leg := s.sides(c)
	inward, outward := m.model.leg(before, station), m.model.leg(station, after)
	added := inward + outward - leg + 2*int64(m.model.StopTime)
	switch {
	case other != c:
		before, after, leg = s.sides(other)
	case order > 0:
		before, leg = station, outward
	default:
		after, leg = station, inward
	}
	partner, bikes := m.bestPartner(at, most, before, after, added-leg, r)
	if partner == none {
		return false
	}
	e := m.editor
	e.begin()
	d := e.edit(c.route, span.from.position)
	first, second := e.newStop(station, dir*bikes, 0), e.newStop(partner, -dir*bikes, 0)
	if order < 0 {
		first, second = second, first
	}
	e.insert(d, span.to.position, second)
	e.insert(d, span.from.position, first)
	return m.acceptor.tryDrafts()
}

// bestPartner finds the station, to be visited between two sites of a route, that best meets an unserved one's
// need with at most so many bikes. Added is the time that the pair adds besides the partner's legs
// and the handling. It returns none if no station comes within the threshold.
func (m *visitMoves) bestPartner(at *site, most, before, after int32, added int64, r *route) (partner, bikes int32) {
	dir, handling, timeCost := sign(at.need()), 2*int64(m.model.TimePerBike), m.penalties.marginalCost(r)
	list := m.sampler.neighbours(before)
	if m.random.oneIn(2) {
		list = m.sampler.neighbours(after)
	}
	list = list[m.random.skewed(len(list)+1):]
	partner, least := none, m.acceptor.threshold
	for _, n := range list[:min(len(list), m.model.params.partnerChoices)] {
		there := &m.state.sites[n.site]
		room := min(most, there.slack(-dir))
		if room <= 0 || there == at || there.visits >= there.maxVisits || !there.allows(-dir) {
			continue
		}
		moved := min(room, max(abs(at.need()), abs(there.need()), at.minMove, there.minMove))
		gain := at.gain(dir*moved) + there.gain(-dir*moved)
		cost := timeCost*float64(added+int64(moved)*handling) - m.penalties.undone*float64(gain)
		if cost >= least {
			continue
		}
		cost += timeCost * float64(m.model.leg(before, n.site)+m.model.leg(n.site, after))
		if cost < least {
			partner, bikes, least = n.site, moved, cost
		}
	}
	return partner, bikes
}

// tryParking tries taking bikes from one unserved station to another by way of a third,
// where they are parked for some stops.
func (m *visitMoves) tryParking() bool {
	s := m.state
	if len(s.unserved) == 0 {
		return false
	}
	giver, taker := m.sampler.unserved(), m.sampler.unserved()
	near := m.model.near[giver]
	store := near[m.random.below(min(len(near), m.model.params.partnerChoices))].site
	from, ok := m.sampler.cutNear(giver, m.random.sign())
	if id := m.sampler.visitTo(giver); id != none && m.random.oneIn(2) {
		from, ok = s.visits.byID[id].cut(-1), true
	}
	if !ok || store == giver || store == taker {
		return false
	}
	to, ok := s.step(from, 1+m.random.geometric())
	room := m.model.vans[from.route].capacity - s.loadAt(from)
	bikes := min(s.sites[giver].need(), -s.sites[taker].need(), s.sites[store].available(-1), room)
	if !ok || bikes <= 0 {
		return false
	}
	e := m.editor
	e.begin()
	d := e.edit(from.route, from.position)
	e.insert(d, to.position, e.newStop(taker, -bikes, 0))
	e.insert(d, to.position, e.newStop(store, bikes, 0))
	e.insert(d, from.position, e.newStop(store, -bikes, 0))
	e.insert(d, from.position, e.newStop(giver, bikes, 0))
	return m.acceptor.tryDrafts()
}
