package rebalance

// partnerChoices is the number of stations from which pair picks a partner.
const partnerChoices = 8

// pair tries a visit to a needy station together with one, a few stops before or
// after it, where the same bikes are loaded or unloaded. No other quantity changes, so
// the cost is known before anything is drafted, and the best of several partners can be chosen.
func (s *search) pair() bool {
	if len(s.needy) == 0 {
		return false
	}
	station := s.anyNeedy()
	at := &s.sites[station]
	way := sign(at.need())
	c, ok := s.cutNear(station, s.way())
	if !ok || way == 0 || !at.allows(way) || !s.mayVisit(station) {
		return false
	}
	order := s.way() // 1 if the partner comes second
	other, ok := s.step(c, order*s.few())
	if !ok {
		return false
	}
	r, span := &s.routes[c.route], between(c, other)
	most := at.slack(way)
	for _, st := range r.stops[span.from.position-1 : span.to.position] {
		if way == order {
			most = min(most, s.vans[c.route].capacity-st.held-st.load)
		} else {
			most = min(most, st.load)
		}
	}
	if most == 0 {
		return false
	}
	before, after, leg := s.sides(c)
	inward, outward := s.leg(before, station), s.leg(station, after)
	fixed := inward + outward - leg + 2*int64(s.StopTime)
	switch {
	case other != c:
		before, after, leg = s.sides(other)
	case order > 0:
		before, leg = station, outward
	default:
		after, leg = station, inward
	}
	partner, bikes := s.bestPartner(at, most, before, after, fixed-leg, s.slope(r))
	if partner == none {
		return false
	}
	s.begin()
	d := s.edit(c.route, span.from.position)
	first, second := s.newStop(station, way*bikes, 0), s.newStop(partner, -way*bikes, 0)
	if order < 0 {
		first, second = second, first
	}
	s.insert(d, span.to.position, second)
	s.insert(d, span.from.position, first)
	return s.judge()
}

// bestPartner finds the station, to be visited between two sites, that best meets a needy one's
// need with at most so many bikes. Fixed is the time that the pair adds besides the partner's legs
// and the handling. It returns none if no station comes within the threshold.
func (s *search) bestPartner(at *site, most, before, after int32, fixed int64, slope float64) (partner, bikes int32) {
	way, handling := sign(at.need()), 2*int64(s.TimePerBike)
	list := s.around(before)
	if s.oneIn(2) {
		list = s.around(after)
	}
	list = list[s.rank(len(list)+1):]
	partner, least := none, s.threshold
	for _, n := range list[:min(len(list), partnerChoices)] {
		there := &s.sites[n.site]
		room := min(most, there.slack(-way))
		if room <= 0 || there == at || there.visits >= there.mostVisits || !there.allows(-way) {
			continue
		}
		moved := min(room, max(abs(at.need()), abs(there.need()), at.least, there.least))
		cost := slope*float64(fixed+int64(moved)*handling) - s.worth*float64(at.gain(way*moved)+there.gain(-way*moved))
		if cost < least {
			if cost += slope * float64(s.leg(before, n.site)+s.leg(n.site, after)); cost < least {
				partner, bikes, least = n.site, moved, cost
			}
		}
	}
	return partner, bikes
}

// relay tries taking bikes from one needy station to another by way of a third, where they are parked for some stops.
func (s *search) relay() bool {
	if len(s.needy) == 0 {
		return false
	}
	giver, taker := s.anyNeedy(), s.anyNeedy()
	store := s.near[giver][s.below(min(len(s.near[giver]), partnerChoices))].site
	from, ok := s.cutNear(giver, s.way())
	if id := s.visitTo(giver); id != none && s.oneIn(2) {
		from, ok = s.visits[id].cut(-1), true
	}
	if !ok || store == giver || store == taker {
		return false
	}
	to, ok := s.step(from, 1+s.few())
	bikes := min(s.sites[giver].need(), -s.sites[taker].need(), s.sites[store].reach(-1), s.vans[from.route].capacity-s.loadAt(from))
	if !ok || bikes <= 0 {
		return false
	}
	s.begin()
	d := s.edit(from.route, from.position)
	s.insert(d, to.position, s.newStop(taker, -bikes, 0))
	s.insert(d, to.position, s.newStop(store, bikes, 0))
	s.insert(d, from.position, s.newStop(store, -bikes, 0))
	s.insert(d, from.position, s.newStop(giver, bikes, 0))
	return s.judge()
}
