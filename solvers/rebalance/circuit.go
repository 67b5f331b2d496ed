package rebalance

import "slices"

// rotated returns a circuit's stops as they are when it opens with the visit at position.
func (m *model) rotated(stops []stop, position int) []stop {
	ring := stops[:len(stops)-1]
	turned := slices.Concat(ring[position:], ring[:position], []stop{{site: ring[position].site, id: none, load: ring[position].arrival()}})
	if position > 0 {
		turned[len(ring)-position].leg = stops[len(ring)].leg
		turned[len(ring)].leg = ring[position].leg
	} else {
		turned[len(ring)].leg = stops[len(ring)].leg
	}
	turned[0].id, turned[0].leg = none, 0
	return turned
}

// rotate opens the circuit with another visit, and another load if it has room. Other moves
// keep both, so this is what lets them reach every circuit.
func (s *search) rotate() {
	stops := s.routes[0].stops
	stops = s.rotated(stops, s.below(len(stops)-1))
	lowest, highest := loadRange(stops)
	slack := int(s.vans[0].capacity - highest + lowest)
	raise(stops, int32((s.below(slack+1)+s.below(slack+1)+s.below(2))/2)-lowest)
	s.adopt([][]stop{stops}, nil)
}

func loadRange(stops []stop) (lowest, highest int32) {
	lowest = mostBikes
	for _, st := range stops {
		lowest, highest = min(lowest, st.load), max(highest, st.load)
	}
	return lowest, highest
}

// raise adds bikes that ride all the way round a circuit.
func raise(stops []stop, bikes int32) {
	for i := range stops {
		stops[i].load += bikes
	}
}

// reload tries another opening load for a circuit.
func (s *search) reload() bool {
	r := &s.routes[0]
	by := s.way() << min(s.few(), 8)
	load := r.stops[r.last()].load + by
	if s.StartLoad != nil || load < 0 || load > s.vans[0].capacity-r.stops[r.last()].held {
		return false
	}
	s.begin()
	d := s.edit(0, 0)
	d.stops[r.last()].load, d.intact = load, 0
	if at := &s.sites[d.stops[0].site]; s.oneIn(2) && at.reach(-sign(by)) >= abs(by) && at.allows(-sign(by)) {
		s.load(&d.stops[0], -by) // so that the van leaves as full as before
	}
	return s.judge()
}

// reopen tries another quantity at the opening visit of a circuit.
func (s *search) reopen() bool {
	st := &s.routes[0].stops[0]
	more := s.sites[st.site].need()
	if more == 0 || s.oneIn(2) {
		more = s.way() * (1 + s.few())
	}
	broken := s.collection(st.site, 0)
	if st.broken > 0 && s.oneIn(2) {
		broken = -1
	}
	return s.requantify(visit{}, more, broken)
}

// startCircuit looks for a circuit that serves everything, whatever its length.
// It leaves the small quantities for last, since they fit any load.
func (s *search) startCircuit() {
	attempts := min(max(20_000_000/(len(s.Stations)*len(s.Stations)), 1), 30) // each takes quadratic time
	for attempt := 0; attempt < attempts && s.best.undone > 0; attempt++ {
		routes := s.emptyRoutes()
		if s.StartLoad == nil {
			raise(routes[0], int32(s.below(int(s.vans[0].capacity)+1)))
		}
		s.adopt(routes, nil)
		s.begin()
		d := s.edit(0, 0)
		d.stops, d.intact = d.stops[:1], 0
		load := d.stops[0].load
		s.load(&d.stops[0], s.portion(0, load))
		load += d.stops[0].change
		for next := s.hardest(d, load); next != none; next = s.hardest(d, load) {
			change := s.portion(next, load)
			s.push(d, s.newStop(next, change, 0))
			load += change
		}
		s.push(d, routes[0][1])
		if s.judge() && s.excess > 0 {
			return // lacks time, not luck
		}
	}
	s.adopt(s.best.routes, nil)
}

// portion is the most of a station's need that a van with this load can meet, while leaving a rest that later visits can.
func (s *search) portion(station, load int32) int32 {
	at, capacity := &s.sites[station], s.vans[0].capacity
	need := at.need()
	bikes := abs(min(max(need, -load), capacity-load))
	if bikes < abs(need) {
		bikes = min(bikes, abs(need)-at.least)
	}
	later := int64(at.mostVisits) - int64(at.visits) - 1
	if station == 0 && at.level == at.bikes {
		later++ // the opening visit is counted from the start
	}
	if bikes < at.least || bikes <= 0 || int64(abs(need)-bikes) > later*int64(capacity) {
		return 0
	}
	return sign(need) * bikes
}

// hardest picks the next station of a first circuit: a large need that the van can meet, and a near one among equals.
func (s *search) hardest(d *draft, load int32) int32 {
	from, next, top := d.stops[len(d.stops)-1].site, int32(none), 0.0
	for _, station := range s.needy {
		at := &s.sites[station]
		bikes := abs(s.portion(station, load))
		if at.visits >= at.mostVisits || bikes == 0 && (at.need() != 0 || !at.required || at.visits > 0) {
			continue
		}
		merit := float64(bikes)*(1+s.exponential()/8) + 1/float64(2+s.leg(from, station))
		if merit > top {
			next, top = station, merit
		}
	}
	return next
}
