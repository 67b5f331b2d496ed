package rebalance

import "math"

// builder makes a first plan.
type builder struct {
	moveContext
	visits *visitMoves
}

// build replaces the state's plan with a new one, in a time that does not depend on the budget.
func (b *builder) build() {
	m := b.model
	*b.penalties, b.acceptor.threshold = m.strictPenalties(), 0
	b.penalties.undone = m.maxUndonePrice // a route's first visits need not be worth its drive
	b.state.set(m.emptyRoutes(), nil)
	switch {
	case m.Circuit && (m.Complete || m.VisitAll):
		b.acceptor.threshold = math.Inf(1)
		b.buildCircuit()
		b.acceptor.threshold = 0
	case !m.Complete && !m.Circuit:
		b.seedRoutes()
	}
	if m.carriesBikes {
		for range 200 * len(m.vans) {
			b.visits.tryUnloading()
		}
	}
	if !m.Complete && !m.VisitAll {
		return
	}
	for tries := 200 * (len(m.Stations) + 1); tries > 0 && len(b.state.unserved) > 0; tries-- {
		b.visits.tryAdd()
	}
}

// seedRoutes sends as many vans as the work might fill to random stations, favouring those
// with much to do. Routes grow from there, and would take long to wander so far by themselves.
func (b *builder) seedRoutes() {
	m, s := b.model, b.state
	var work int64
	for _, station := range s.unserved {
		list := m.near[station]
		work += m.visitTime(abs(s.sites[station].need())) + list[min(len(list)-1, 3)].leg
	}
	for _, route := range s.fleet {
		for tries := 20; tries > 0 && work > 0 && len(s.unserved) > 0 && s.routes[route].idle(); tries-- {
			c := cut{route: route, position: 1}
			if b.visits.tryStation(between(c, c), b.sampler.unservedFor(route), true) && !s.routes[route].idle() {
				work -= m.vans[route].limit - m.vans[route].worked
			}
		}
	}
}

// buildCircuit looks for a circuit that serves everything, whatever its length.
// It leaves the small quantities for last, since they fit any load.
func (b *builder) buildCircuit() {
	m, s, e := b.model, b.state, b.editor
	attempts := min(max(20_000_000/(len(m.Stations)*len(m.Stations)), 1), 30) // each takes quadratic time
	for attempt := 0; attempt < attempts && s.best.score.undone > 0; attempt++ {
		routes := m.emptyRoutes()
		if m.StartLoad == nil {
			raiseLoads(routes[0], int32(b.random.below(int(m.vans[0].capacity)+1)))
		}
		s.set(routes, nil)
		e.begin()
		d := e.edit(0, 0)
		d.stops, d.sameTail = d.stops[:1], 0
		load := d.stops[0].load
		e.load(&d.stops[0], b.quantity(0, load))
		load += d.stops[0].change
		for next := b.nextStation(d, load); next != none; next = b.nextStation(d, load) {
			change := b.quantity(next, load)
			e.push(d, e.newStop(next, change, 0))
			load += change
		}
		e.push(d, routes[0][1])
		if b.acceptor.tryDrafts() && s.excess > 0 {
			return // it is too long, which another attempt would be too
		}
	}
	s.restoreBest()
}

// quantity is the most of a station's need that a van with this load can meet,
// while leaving a rest that later visits can.
func (b *builder) quantity(station, load int32) int32 {
	at, capacity := &b.state.sites[station], b.model.vans[0].capacity
	need := at.need()
	bikes := abs(min(max(need, -load), capacity-load))
	if bikes < abs(need) {
		bikes = min(bikes, abs(need)-at.minMove)
	}
	later := int64(at.maxVisits) - int64(at.visits) - 1
	if station == 0 && at.level == at.bikes {
		later++ // the first visit is counted from the start
	}
	if bikes < at.minMove || bikes <= 0 || int64(abs(need)-bikes) > later*int64(capacity) {
		return 0
	}
	return sign(need) * bikes
}

// nextStation extends a first circuit: with a large need that the van can meet, and a near one among equals.
func (b *builder) nextStation(d *draft, load int32) int32 {
	from, next, best := d.stops[len(d.stops)-1].site, int32(none), 0.0
	for _, station := range b.state.unserved {
		at := &b.state.sites[station]
		bikes := abs(b.quantity(station, load))
		if at.visits >= at.maxVisits || bikes == 0 && (at.need() != 0 || !at.required || at.visits > 0) {
			continue
		}
		merit := float64(bikes)*(1+b.random.exponential()/8) + 1/float64(2+b.model.leg(from, station))
		if merit > best {
			next, best = station, merit
		}
	}
	return next
}
