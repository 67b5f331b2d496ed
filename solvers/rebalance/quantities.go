package rebalance

// quantityMoves changes how many bikes are loaded at the stops that a plan has.
type quantityMoves struct{ moveContext }

// tryRandom tries another quantity at a visit, or at one of its route's depots.
func (q *quantityMoves) tryRandom() bool {
	v, dir := q.sampler.visit(), q.random.sign()
	if q.model.stocked && q.random.oneIn(8) {
		v.position = int32(q.random.below(2)) * q.state.routes[v.route].last()
	}
	st := q.state.stopOf(v)
	if st.broken > 0 && q.random.oneIn(2) {
		left := q.random.upTo(st.broken)
		return q.try(v, 0, -left) || q.try(v, left, -left) // their room may be worth more to sound bikes
	}
	bikes := 1 + q.random.geometric()
	if q.random.oneIn(4) {
		bikes = q.state.sites[st.site].toBreakpoint(dir)
	}
	return q.try(v, dir*bikes, 0)
}

// try tries loading more sound and broken bikes at a stop, or fewer.
func (q *quantityMoves) try(v visit, more, broken int32) bool {
	st, dir := q.state.stopOf(v), sign(more)
	at := &q.state.sites[st.site]
	bikes := min(abs(more), at.available(dir), q.model.vans[v.route].capacity-st.change*dir)
	switch opposite := -st.change * dir; {
	case q.model.Preemption && q.model.isStation(st.site):
	case opposite > 0:
		bikes = min(bikes, opposite)
	case !at.allows(dir):
		bikes = 0
	}
	if bikes <= 0 && broken == 0 {
		return false
	}
	e := q.editor
	e.begin()
	st = &e.edit(v.route, v.position).stops[v.position]
	st.change, st.broken = st.change+dir*bikes, st.broken+broken
	e.record(st.site, dir*bikes, broken, 0)
	if broken == 0 && (!q.model.Complete || at.need() != 0) || q.random.oneIn(2) {
		e.locked = st.site
	}
	return q.acceptor.tryDrafts()
}

// trySplit moves some of a visit's bikes to another visit to its station, which may be a new one.
func (q *quantityMoves) trySplit() bool {
	v := q.sampler.visit()
	st := *q.state.stopOf(v)
	bikes := st.change
	if q.model.Preemption && q.random.oneIn(2) {
		bikes = q.random.sign() * q.random.upTo(min(q.model.vans[v.route].capacity, q.state.sites[st.site].ceiling))
	} else if !q.random.oneIn(3) {
		bikes = sign(bikes) * q.random.upTo(abs(bikes))
	}
	other := q.sampler.visitTo(st.site)
	if bikes == 0 {
		return false
	}
	to, ok, isNew := q.state.visits.byID[other].cut(-1), true, other == st.id
	if isNew {
		to, ok = q.placeForVisit(st.site)
	}
	if !ok {
		return false
	}
	e := q.editor
	e.begin()
	d := e.edit(v.route, v.position)
	d.stops[v.position].change -= bikes
	if to.route != v.route {
		d = e.edit(to.route, to.position)
	}
	d.touch(to.position)
	if to.route == v.route || q.random.oneIn(2) {
		e.locked = st.site
	}
	if isNew {
		e.insert(d, to.position, e.newStop(st.site, 0, 0))
	}
	d.stops[to.position].change += bikes
	return q.acceptor.tryDrafts()
}

// placeForVisit returns a random cut at which a further visit to the station might come within the threshold.
func (q *quantityMoves) placeForVisit(station int32) (cut, bool) {
	c, ok := q.sampler.cutNear(station, q.random.sign())
	if !ok || !q.state.sites[station].mayVisit() {
		return c, false
	}
	before, after, leg := q.state.sides(c)
	detour := q.model.leg(before, station) + q.model.leg(station, after) - leg + int64(q.model.StopTime)
	return c, before != station && after != station && float64(detour) <= q.acceptor.threshold+q.acceptor.possibleGain()
}

// tryStartLoad tries another start load for a circuit.
func (q *quantityMoves) tryStartLoad() bool {
	r := &q.state.routes[0]
	by := q.random.sign() << min(q.random.geometric(), 8)
	load := r.stops[r.last()].load + by
	if q.model.StartLoad != nil || load < 0 || load > q.model.vans[0].capacity-r.stops[r.last()].brokenLoad {
		return false
	}
	q.editor.begin()
	d := q.editor.edit(0, 0)
	d.stops[r.last()].load, d.sameTail = load, 0
	at := &q.state.sites[d.stops[0].site]
	if q.random.oneIn(2) && at.available(-sign(by)) >= abs(by) && at.allows(-sign(by)) {
		q.editor.load(&d.stops[0], -by) // so that the van leaves as full as before
	}
	return q.acceptor.tryDrafts()
}

// tryFirstVisit tries another quantity at the first visit of a circuit.
func (q *quantityMoves) tryFirstVisit() bool {
	st := &q.state.routes[0].stops[0]
	more := q.state.sites[st.site].need()
	if more == 0 || q.random.oneIn(2) {
		more = q.random.sign() * (1 + q.random.geometric())
	}
	broken := q.sampler.brokenBikes(st.site, 0)
	if st.broken > 0 && q.random.oneIn(2) {
		broken = -1
	}
	return q.try(visit{}, more, broken)
}
