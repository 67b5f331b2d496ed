package rebalance

// The moves in this file change what is done, not just its order. Each leaves
// the route out of balance, and settle finds the other end of the bikes' journey.

// serve puts a visit to a station with work left beside a neighbour, perhaps with a partner or in place of other visits.
func (s *search) serve() bool {
	if len(s.needy) == 0 {
		return false
	}
	station, side := s.anyNeedy(), s.way()
	if id := s.visitTo(station); id != none && (s.oneIn(2) || !s.mayVisit(station)) {
		v := s.visits[id]
		return s.requantify(v, s.sites[station].need(), s.collection(station, v.route))
	}
	c, ok := s.cutNear(station, side)
	if !ok {
		return false
	}
	var replaced int32
	if !s.Complete && s.oneIn(2) {
		replaced = 1 + s.few()
	}
	beyond, ok := s.step(c, -side*replaced)
	if !ok {
		beyond = c
	}
	return s.serveAt(between(c, beyond), station, s.oneIn(3) || s.routes[c.route].idle() && s.oneIn(2))
}

// vary tries some other station, needy or not, beside a visit or in its place.
func (s *search) vary() bool {
	v := s.anyVisit()
	list := s.around(s.stopOf(v).site)
	if len(list) < 2 {
		return false
	}
	from := cut{route: v.route, position: v.position + int32(s.below(2))}
	to, ok := s.step(from, s.way()*int32(s.below(3)))
	return ok && s.serveAt(between(from, to), list[1+s.rank(len(list)-1)].site, s.oneIn(4))
}

func (s *search) mayVisit(station int32) bool {
	at := &s.sites[station]
	return at.visits < at.mostVisits && !at.foreign
}

// serveAt tries a visit to the station in place of a piece, which may be empty.
func (s *search) serveAt(old piece, station int32, partnered bool) bool {
	if !s.mayVisit(station) {
		return false
	}
	fresh := [2]stop{s.proposeStop(station, old.from.route, s.way())}
	if !partnered {
		return s.promising(old, fresh[:1]) && s.splice(old, fresh[:1])
	}
	way := -sign(fresh[0].change)
	partner := s.partner(station, way)
	if partner == station || !s.mayVisit(partner) {
		return false
	}
	fresh[1] = s.proposeStop(partner, old.from.route, way)
	if at := &s.sites[partner]; fresh[1].change == 0 && at.slack(way) <= 0 && (at.allows(way) || s.Preemption) {
		fresh[1].change = way * min(abs(fresh[0].change), at.reach(way))
	}
	if load := s.loadAt(old.from); load+fresh[0].change < 0 || load+fresh[1].change >= 0 && s.oneIn(2) {
		fresh[0], fresh[1] = fresh[1], fresh[0]
	}
	return s.promising(old, fresh[:]) && s.splice(old, fresh[:])
}

// partner returns a station around the given one where a van can load (way 1) or unload (way -1)
// without harm. If there is none it returns a random station.
func (s *search) partner(station, way int32) int32 {
	list := s.around(station)
	for _, n := range list[s.rank(len(list)):] {
		if at := &s.sites[n.site]; n.site != station && s.mayVisit(n.site) && at.allows(way) && at.slack(way) > 0 && (at.need() != 0 || s.oneIn(4)) {
			return n.site
		}
	}
	if len(s.needy) > 0 && s.oneIn(2) {
		return s.anyNeedy()
	}
	return int32(s.below(len(s.Stations)))
}

// proposeStop guesses the quantities for a new visit. Way decides for a station that is inside its band.
func (s *search) proposeStop(station, route, way int32) stop {
	at := &s.sites[station]
	bikes := abs(at.need())
	if bikes > 0 {
		way = sign(at.need())
	}
	if bikes == 0 || s.oneIn(2) {
		bikes = at.slack(way)
	}
	if s.oneIn(16) { // harm to one station may be worth more to another
		bikes = s.upTo(at.reach(way))
	}
	bikes = min(max(bikes, at.least), at.reach(way), s.vans[route].capacity)
	st := stop{site: station, change: way * bikes, broken: s.collection(station, route)}
	if !at.allows(way) && !s.Preemption || bikes < at.least || st.broken > 0 && s.oneIn(4) {
		st.change = 0
	}
	return st
}

// collection guesses how many more broken bikes the van should take from the station.
func (s *search) collection(station, route int32) int32 {
	at, r := &s.sites[station], &s.routes[route]
	if at.broken == 0 || at.foreign {
		return 0
	}
	most := min(at.broken, s.vans[route].capacity-r.stops[r.last()].held)
	if s.oneIn(2) {
		return int32(s.below(int(most) + 1))
	}
	return most
}

// omit tries the route without one visit, or without a few in a row.
func (s *search) omit() bool {
	v := s.anyVisit()
	from := cut{route: v.route, position: v.position}
	to, ok := s.step(from, 1+s.few())
	if !ok { // the whole route, so that its van stays at home
		from.position, to.position = 1, s.routes[v.route].last()
	}
	old := piece{from: from, to: to}
	return s.promising(old, nil) && s.splice(old, nil)
}

// promising guesses whether fresh stops in place of a piece could come within the threshold.
// The bikes that they leave unaccounted for are taken to cost nothing elsewhere, or now and then to gain.
func (s *search) promising(old piece, fresh []stop) bool {
	stops := s.routes[old.from.route].stops
	at, next := stops[old.from.position-1].site, &stops[old.to.position]
	longer := -next.leg
	var gain int64
	var net, handled int32
	for i := range fresh {
		st, there := &fresh[i], &s.sites[fresh[i].site]
		at, longer = st.site, longer+s.leg(at, st.site)+int64(s.StopTime)
		gain += there.gain(st.change) + int64(st.broken)
		net, handled = net+st.change, handled+min(abs(st.change), abs(there.need()))
		if there.required && there.visits == 0 {
			gain += s.absence
		}
	}
	for _, st := range s.stopsOf(&old) {
		longer -= st.leg + int64(s.StopTime)
		gain += s.sites[st.site].gain(-st.change)
		net, handled = net-st.change, handled-abs(st.change)
	}
	longer += s.leg(at, next.site) + int64(handled)*int64(s.TimePerBike)
	if s.oneIn(4) {
		gain += int64(abs(net)) * s.topWeight
	}
	return float64(longer)*s.slope(&s.routes[old.from.route]) <= s.threshold+s.worth*float64(gain) || len(fresh) == 0 && s.oneIn(4)
}

// splice tries fresh stops in place of a piece.
func (s *search) splice(old piece, fresh []stop) bool {
	gone, rest := s.stopsOf(&old), s.routes[old.from.route].stops[old.to.position:]
	s.begin()
	d := s.open(old.from.route, old.from.position)
	for _, st := range gone {
		s.drop(st)
	}
	for _, st := range fresh {
		s.push(d, s.newStop(st.site, st.change, st.broken))
	}
	s.push(d, rest...)
	d.intact = int32(len(rest) - 1)
	return s.judge()
}

// adjust tries another quantity at a visit, or at one of its route's depots.
func (s *search) adjust() bool {
	v, way := s.anyVisit(), s.way()
	if s.stocked && s.oneIn(8) {
		v.position = int32(s.below(2)) * s.routes[v.route].last()
	}
	st := s.stopOf(v)
	if st.broken > 0 && s.oneIn(2) {
		return s.requantify(v, 0, -s.upTo(st.broken))
	}
	bikes := 1 + s.few()
	if s.oneIn(4) {
		bikes = s.sites[st.site].stretch(way)
	}
	return s.requantify(v, way*bikes, 0)
}

// requantify tries loading more sound and broken bikes at a stop, or fewer.
func (s *search) requantify(v visit, more, broken int32) bool {
	st, way := s.stopOf(v), sign(more)
	at := &s.sites[st.site]
	bikes := min(abs(more), at.reach(way), s.vans[v.route].capacity-st.change*way)
	switch against := -st.change * way; {
	case s.Preemption && s.isStation(st.site):
	case against > 0:
		bikes = min(bikes, against)
	case !at.allows(way):
		bikes = 0
	}
	if bikes <= 0 && broken == 0 {
		return false
	}
	s.begin()
	st = &s.edit(v.route, v.position).stops[v.position]
	st.change, st.broken = st.change+way*bikes, st.broken+broken
	s.alter(st.site, way*bikes, broken, 0)
	if broken == 0 && (!s.Complete || at.need() != 0) || s.oneIn(2) {
		s.locked = st.site
	}
	return s.judge()
}

// share moves some of a visit's bikes to another visit to its station, which may be a new one.
func (s *search) share() bool {
	v := s.anyVisit()
	st := *s.stopOf(v)
	bikes := st.change
	if s.Preemption && s.oneIn(2) {
		bikes = s.way() * s.upTo(min(s.vans[v.route].capacity, s.sites[st.site].ceiling))
	} else if !s.oneIn(3) {
		bikes = sign(bikes) * s.upTo(abs(bikes))
	}
	other := s.visitTo(st.site)
	if bikes == 0 {
		return false
	}
	to, fresh := cut{route: s.visits[other].route, position: s.visits[other].position}, other == st.id
	if fresh {
		var ok bool
		if to, ok = s.cutNear(st.site, s.way()); !ok || !s.mayVisit(st.site) {
			return false
		}
		before, after, leg := s.sides(to)
		detour := s.leg(before, st.site) + s.leg(st.site, after) - leg + int64(s.StopTime)
		if before == st.site || after == st.site || float64(detour) > s.threshold+s.hope() {
			return false
		}
	}
	s.begin()
	d := s.edit(v.route, v.position)
	d.stops[v.position].change -= bikes
	if to.route != v.route {
		d = s.edit(to.route, to.position)
	}
	if d.touch(to.position); to.route == v.route || s.oneIn(2) {
		s.locked = st.site
	}
	if fresh {
		s.insert(d, to.position, s.newStop(st.site, 0, 0))
	}
	d.stops[to.position].change += bikes
	return s.judge()
}

// insert puts a stop into a draft, before position.
func (s *search) insert(d *draft, position int32, st stop) {
	d.touch(position)
	d.stops = append(d.stops, st)
	copy(d.stops[position+1:], d.stops[position:])
	next := &d.stops[position+1]
	st.leg, next.leg = s.leg(d.stops[position-1].site, st.site), s.leg(st.site, next.site)
	d.stops[position] = st
}
