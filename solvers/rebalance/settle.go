package rebalance

import "math"

// settle works out a draft's loads. Where the van would be overfull or overdrawn,
// it changes the quantities that cost least to change. That is the method of
// successive shortest paths, on a network that is a line.
//
// Invariant: the loads before position are valid.
func (s *search) settle(d *draft) bool {
	stops, capacity := d.stops, s.vans[d.route].capacity
	last := len(stops) - 1
	home := stops[last].load // a circuit's opening load, else zero
	load, held := home, int32(0)
	if d.same > 0 {
		load, held = stops[d.same-1].load, stops[d.same-1].held
	}
	for position := int(d.same); position < last; position++ {
		st := &stops[position]
		load, held = load+st.change, held+st.broken
		if position > last-int(d.intact) && load == st.load && held == st.held {
			d.intact = int32(last - position + 1)
			return true
		}
		st.load, st.held = load, held
		if load < 0 || load > capacity-held {
			valid := max(min(load, capacity-held), 0)
			if held > capacity || !s.absorb(d, position, valid-load) {
				return false
			}
			load = valid
		}
	}
	d.intact = 0
	stops[last].load, stops[last].held = load+stops[last].change, held
	return s.absorb(d, last, home-stops[last].load)
}

// absorb changes the load on leaving position by amount, through the quantities up to there.
func (s *search) absorb(d *draft, position int, amount int32) bool {
	way := sign(amount)
	for left := abs(amount); left > 0; {
		from, bikes := s.cheapest(d, position, way, left)
		if from == none {
			return false
		}
		s.load(&d.stops[from], way*bikes)
		s.journal[len(s.journal)-1].by = d.route
		for i := from; i <= position; i++ {
			d.stops[i].load += way * bikes
		}
		d.same, left = min(d.same, int32(from)), left-bikes
	}
	return true
}

// cheapest finds the stop, at or before position, where loading one bike more (way 1)
// or less (way -1) costs least, and how many of the wanted bikes go at that cost.
func (s *search) cheapest(d *draft, position int, way, wanted int32) (from int, bikes int32) {
	capacity := s.vans[d.route].capacity
	handling := float64(s.TimePerBike) * s.slope(&s.routes[d.route])
	from, least, whole := none, math.Inf(1), false
	i := position
	if s.Circuit && position == len(d.stops)-1 {
		i--
	}
	// Invariant: wanted bikes can ride, or be spared, from stop i to position.
	for ; i >= 0; i-- {
		st := &d.stops[i]
		if i < position {
			if way > 0 {
				wanted = min(wanted, capacity-st.held-st.load)
			} else {
				wanted = min(wanted, st.load)
			}
			if wanted == 0 {
				break
			}
		}
		at := &s.sites[st.site]
		if at.reach(way) <= 0 || st.site == s.locked {
			continue
		}
		cost, most := handling, wanted
		switch against := -st.change * way; {
		case against > 0:
			cost, most = -handling, min(wanted, against)
			if most < against { // what remains must be a lawful quantity
				most = min(most, against-at.least)
			} else if !s.Complete {
				if each := cost + s.costWithout(d, i)/float64(against); each < least {
					from, bikes, least, whole = i, against, each, true
				}
			}
		case against == 0 && !at.allows(way) && (!s.Preemption || !s.isStation(st.site)):
			continue
		}
		cost += s.worth * float64(at.shortfall(at.level-way)-at.shortfall(at.level))
		if at.visits > 1 && cost > 0 { // mend may pass the harm on to another visit
			cost *= 0.3 + float64(s.below(64))/128
		}
		if cost < least && most > 0 {
			from, bikes, least, whole = i, most, cost, false
		}
	}
	if from != none && !whole {
		bikes = min(bikes, s.sites[d.stops[from].site].stretch(way))
	}
	return from, bikes
}

// costWithout is the change in cost, handling aside, if a drafted visit moved no bikes and so was not made.
func (s *search) costWithout(d *draft, i int) float64 {
	st := &d.stops[i]
	at := &s.sites[st.site]
	if i == 0 || i == len(d.stops)-1 || st.broken > 0 || at.required && at.visits == 1 {
		return math.Inf(1)
	}
	saved := st.leg + d.stops[i+1].leg - s.leg(d.stops[i-1].site, d.stops[i+1].site) + int64(s.StopTime)
	return s.worth*float64(at.shortfall(at.level+st.change)-at.shortfall(at.level)) - float64(saved)
}
