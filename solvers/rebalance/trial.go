package rebalance

// trial is a move under way: drafts of the routes that it changes, and what is needed to take it back.
type trial struct {
	// threshold is the rise in cost that the move may cause.
	threshold float64
	drafts    [maxCuts]draft
	drafted   int
	journal   []entry
	dropped   []stop
	before    int64 // the work undone when it began
	// locked is a site whose quantities the move has chosen, so that settling leaves them alone.
	locked int32

	tallies      []tally
	halts, tails []leading
}

// draft is a route being rewritten.
type draft struct {
	route int32
	stops []stop
	// same counts the leading stops that are as in the route.
	same int32
	timing
}

// entry is a site as it was before a change.
type entry struct {
	site int32
	// by is the route being settled, or none.
	by int32
	stock
}

func (s *search) begin() {
	s.drafted, s.journal, s.dropped, s.before, s.locked = 0, s.journal[:0], s.dropped[:0], s.undone, none
}

// open starts a draft with the route's stops before position.
func (s *search) open(route, position int32) *draft {
	d := &s.drafts[s.drafted]
	s.drafted++
	d.route, d.same = route, position
	d.stops = append(d.stops[:0], s.routes[route].stops[:position]...)
	return d
}

// edit returns a draft of the whole route, to be changed from position on.
func (s *search) edit(route, position int32) *draft {
	d := s.open(route, int32(len(s.routes[route].stops)))
	d.same = position
	return d
}

// push adds stops that were consecutive in some route.
func (s *search) push(d *draft, stops ...stop) {
	joint := len(d.stops)
	d.stops = append(d.stops, stops...)
	if len(stops) > 0 {
		d.stops[joint].leg = s.leg(d.stops[joint-1].site, stops[0].site)
	}
}

// alter records that vans load so many more sound and broken bikes at a site, in so many more visits.
func (s *search) alter(site, change, broken, visits int32) {
	at := &s.sites[site]
	s.journal = append(s.journal, entry{site, none, at.stock})
	s.undone -= s.undoneAt(at)
	at.level, at.broken, at.visits = at.level-change, at.broken-broken, at.visits+visits
	s.undone += s.undoneAt(at)
}

// load makes a drafted stop load more bikes, or fewer.
func (s *search) load(st *stop, more int32) {
	st.change += more
	s.alter(st.site, more, 0, 0)
}

// newStop records a further visit.
func (s *search) newStop(site, change, broken int32) stop {
	s.alter(site, change, broken, 1)
	return stop{site: site, id: none, change: change, broken: broken}
}

// drop records that a stop is in no draft.
func (s *search) drop(st stop) {
	s.alter(st.site, -st.change, -st.broken, -1)
	if st.id != none {
		s.dropped = append(s.dropped, st)
	}
}

// abandon takes the move back. It returns false, for the caller to pass on.
func (s *search) abandon() bool {
	for i := len(s.journal) - 1; i >= 0; i-- {
		s.sites[s.journal[i].site].stock = s.journal[i].stock
	}
	s.undone = s.before
	return false
}

// judge completes the drafts, and keeps them if they are valid and within the threshold.
func (s *search) judge() bool {
	drafts := s.drafts[:s.drafted]
	for i := range drafts {
		if !s.settle(&drafts[i]) {
			return s.abandon()
		}
	}
	if !s.Circuit && !s.mend() {
		return s.abandon()
	}
	drafts = s.drafts[:s.drafted]
	rise := 0.0
	for i := range drafts {
		d := &drafts[i]
		s.tidy(d)
		var ok bool
		if d.timing, ok = s.timeRoute(&s.vans[d.route], d.stops); !ok {
			return s.abandon()
		}
		rise += s.cost(d.timing) - s.cost(s.routes[d.route].timing)
	}
	if rise+s.worth*float64(s.undone-s.before) > s.threshold || !s.lawful() {
		return s.abandon()
	}
	s.keep()
	return true
}

// tidy joins consecutive visits to one station, and drops visits that do nothing.
func (s *search) tidy(d *draft) {
	stops, last := d.stops, len(d.stops)-1
	next := max(int(d.same), 1)
	for next < last && stops[next].change != 0 && stops[next].site != stops[next-1].site {
		next++
	}
	kept, gap := next, false
	for ; next < last; next++ {
		st := stops[next]
		if prior := &stops[kept-1]; st.site == prior.site {
			prior.change, prior.broken = prior.change+st.change, prior.broken+st.broken
			prior.load, prior.held = st.load, st.held
			s.drop(stop{site: st.site, id: st.id})
			d.same = min(d.same, int32(kept-1))
			if gap = true; kept > 1 && s.pointless(prior) {
				s.drop(*prior)
				kept--
			}
			continue
		}
		if s.pointless(&st) {
			s.drop(st)
			gap = true
			continue
		}
		if gap {
			st.leg, gap = s.leg(stops[kept-1].site, st.site), false
		}
		stops[kept] = st
		kept++
	}
	if kept < last {
		d.stops = stops[:kept]
		s.push(d, stops[last])
	}
}

func (s *search) pointless(st *stop) bool {
	return st.change == 0 && st.broken == 0 && (!s.sites[st.site].required || s.sites[st.site].visits > 1)
}

// keep makes the drafts the routes.
func (s *search) keep() {
	for _, st := range s.dropped {
		s.release(st)
	}
	for i := range s.drafted {
		d := &s.drafts[i]
		r := &s.routes[d.route]
		r.stops, d.stops, r.changed = d.stops, r.stops, true
		s.retime(r, d.timing)
		stops, visits := r.stops[:r.last()], s.visits
		for position := int(max(d.same, 1)); position < len(stops); position++ {
			if id := stops[position].id; id != none {
				visits[id].route, visits[id].position = d.route, int32(position)
			} else {
				s.enrol(&stops[position], d.route, int32(position))
				visits = s.visits
			}
		}
	}
	for _, e := range s.journal {
		s.relist(e.site)
	}
	s.remember()
}
