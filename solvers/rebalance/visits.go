package rebalance

// visitMoves adds and removes visits. Most leave the route out of balance,
// and the load repair finds the other end of the bikes' journey.
type visitMoves struct {
	moveContext
	quantities *quantityMoves
}

// tryAdd puts a visit to an unserved station beside a neighbour, perhaps with a partner or in place of other visits.
func (m *visitMoves) tryAdd() bool {
	s := m.state
	if len(s.unserved) == 0 {
		return false
	}
	station, side := m.sampler.unserved(), m.random.sign()
	at := &s.sites[station]
	if id := m.sampler.visitTo(station); id != none && (m.random.oneIn(2) || !at.mayVisit()) {
		v := s.visits.byID[id]
		return m.quantities.try(v, at.need(), m.sampler.brokenBikes(station, v.route))
	}
	c, ok := m.sampler.cutNear(station, side)
	if !ok {
		return false
	}
	var replaced int32
	if !m.model.Complete && m.random.oneIn(2) {
		replaced = 1 + m.random.geometric()
	}
	beyond, ok := s.step(c, -side*replaced)
	if !ok {
		beyond = c
	}
	withPartner := m.random.oneIn(3) || s.routes[c.route].idle() && m.random.oneIn(2)
	return m.tryStation(between(c, beyond), station, withPartner)
}

// tryReplace tries some other station, unserved or not, beside a visit or in its place.
func (m *visitMoves) tryReplace() bool {
	v := m.sampler.visit()
	list := m.sampler.neighbours(m.state.stopOf(v).site)
	if len(list) < 2 {
		return false
	}
	from := cut{route: v.route, position: v.position + int32(m.random.below(2))}
	to, ok := m.state.step(from, m.random.sign()*int32(m.random.below(3)))
	return ok && m.tryStation(between(from, to), list[1+m.random.skewed(len(list)-1)].site, m.random.oneIn(4))
}

// tryRemove tries the route without one visit, or without a few in a row.
func (m *visitMoves) tryRemove() bool {
	v := m.sampler.visit()
	from := cut{route: v.route, position: v.position}
	to, ok := m.state.step(from, 1+m.random.geometric())
	if !ok { // the whole route, so that its van stays at home
		from.position, to.position = 1, m.state.routes[v.route].last()
	}
	return m.tryIfPromising(segment{from: from, to: to}, nil)
}

// tryStation tries a visit to the station in place of a segment, which may be empty.
func (m *visitMoves) tryStation(old segment, station int32, withPartner bool) bool {
	sites := m.state.sites
	if !sites[station].mayVisit() || !m.model.mayCall(old.from.route, station) {
		return false
	}
	stops := [2]stop{m.proposeStop(station, old.from.route, m.random.sign())}
	if !withPartner {
		return m.tryIfPromising(old, stops[:1])
	}
	dir := -sign(stops[0].change)
	partner := m.sampler.partner(station, dir)
	at := &sites[partner]
	if partner == station || !at.mayVisit() {
		return false
	}
	stops[1] = m.proposeStop(partner, old.from.route, dir)
	if stops[1].change == 0 && at.slack(dir) <= 0 && (at.allows(dir) || m.model.Preemption) {
		stops[1].change = dir * min(abs(stops[0].change), at.available(dir))
	}
	if load := m.state.loadAt(old.from); load+stops[0].change < 0 || load+stops[1].change >= 0 && m.random.oneIn(2) {
		stops[0], stops[1] = stops[1], stops[0]
	}
	return m.tryIfPromising(old, stops[:])
}

// proposeStop guesses the quantities for a new visit. Dir decides for a station that is inside its band.
func (m *visitMoves) proposeStop(station, route, dir int32) stop {
	at := &m.state.sites[station]
	bikes := abs(at.need())
	if bikes > 0 {
		dir = sign(at.need())
	}
	if bikes == 0 || m.random.oneIn(2) {
		bikes = at.slack(dir)
	}
	if m.random.oneIn(16) { // harm to one station may be worth more to another
		bikes = m.random.upTo(at.available(dir))
	}
	if at.curve != nil && m.random.oneIn(2) { // each further bike gains less, so any number may be the best
		bikes = m.random.upTo(max(bikes, 0) + 2)
	}
	bikes = min(max(bikes, at.minMove), at.available(dir), m.model.vans[route].capacity)
	st := stop{site: station, change: dir * bikes, broken: m.sampler.brokenBikes(station, route)}
	if !at.allows(dir) && !m.model.Preemption || bikes < at.minMove || st.broken > 0 && m.random.oneIn(4) {
		st.change = 0
	}
	return st
}

// tryIfPromising tries new stops in place of a segment, if an estimate says that they could come within the threshold.
// The bikes that they leave unaccounted for are taken to cost nothing elsewhere, or now and then to gain.
func (m *visitMoves) tryIfPromising(old segment, stops []stop) bool {
	sites, r := m.state.sites, &m.state.routes[old.from.route]
	stopTime := int64(m.model.StopTime)
	at, next := r.stops[old.from.position-1].site, &r.stops[old.to.position]
	longer := -next.leg
	var gain int64
	var net, handled int32
	for i := range stops {
		st, there := &stops[i], &sites[stops[i].site]
		at, longer = st.site, longer+m.model.leg(at, st.site)+stopTime
		gain += there.gain(st.change) + m.model.unit*int64(st.broken)
		net, handled = net+st.change, handled+min(abs(st.change), abs(there.need()))
		if there.required && there.visits == 0 {
			gain += m.model.missedVisit
		}
	}
	for _, st := range m.state.stopsOf(&old) {
		longer -= st.leg + stopTime
		gain += sites[st.site].gain(-st.change)
		net, handled = net-st.change, handled-abs(st.change)
	}
	longer += m.model.leg(at, next.site) + int64(handled)*int64(m.model.TimePerBike)
	if m.random.oneIn(4) {
		gain += int64(abs(net)) * m.model.maxWeight
	}
	promising := float64(longer)*m.penalties.marginalCost(r) <= m.acceptor.threshold+m.penalties.undone*float64(gain)
	return (promising || len(stops) == 0 && m.random.oneIn(4)) && m.acceptor.tryStops(old, stops)
}
