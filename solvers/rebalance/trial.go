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
	// same and intact count the leading and the trailing stops that are as in the route.
	// Until the draft is settled, the loads of the trailing ones may yet change.
	same, intact int32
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
	d.route, d.same, d.intact = route, position, 0
	d.stops = append(d.stops[:0], s.routes[route].stops[:position]...)
	return d
}

// edit returns a draft of the whole route, in which the stop at position is to change.
func (s *search) edit(route, position int32) *draft {
	d := s.open(route, int32(len(s.routes[route].stops)))
	d.intact = int32(len(d.stops))
	d.touch(position)
	return d
}

// touch notes that the stop at position changes.
func (d *draft) touch(position int32) {
	d.same, d.intact = min(d.same, position), min(d.intact, int32(len(d.stops))-position-1)
}

// changed returns the stops, of the draft or of its route, in which the two differ.
func (d *draft) changed(stops []stop) []stop { return stops[d.same : int32(len(stops))-d.intact] }

// push adds stops that were consecutive in some route.
func (s *search) push(d *draft, stops ...stop) {
	joint := len(d.stops)
	d.stops = append(d.stops, stops...)
	d.stops[joint].leg = s.leg(d.stops[joint-1].site, d.stops[joint].site)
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
		r := &s.routes[d.route]
		was, is := effortOf(d.changed(r.stops)), effortOf(d.changed(d.stops))
		var ok bool
		if d.timing, ok = s.timeRoute(&s.vans[d.route], d.stops, effort{r.driving + is.driving - was.driving, r.handled + is.handled - was.handled}); !ok {
			return s.abandon()
		}
		rise += s.cost(r, d.timing) - s.cost(r, r.timing)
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
	next, end := max(int(d.same), 1), min(len(stops)-int(d.intact)+1, last)
	for next < end && stops[next].change != 0 && stops[next].site != stops[next-1].site {
		next++
	}
	// Invariant: stops[:kept] are tidy, and gap says that the one before next is gone.
	kept, gap := next, false
	for ; next < end || gap && next < last; next++ {
		st := stops[next]
		switch prior := &stops[kept-1]; {
		case st.site == prior.site:
			prior.change, prior.broken = prior.change+st.change, prior.broken+st.broken
			prior.load, prior.held = st.load, st.held
			s.drop(stop{site: st.site, id: st.id})
			d.same, gap = min(d.same, int32(kept-1)), true
			if kept > 1 && s.pointless(prior) {
				s.drop(*prior)
				kept--
			}
		case s.pointless(&st):
			s.drop(st)
			gap = true
		default:
			if gap {
				st.leg = s.leg(stops[kept-1].site, st.site)
			}
			stops[kept], kept, gap = st, kept+1, false
		}
	}
	if kept < next {
		d.stops, d.intact = stops[:kept], min(d.intact, int32(last-next))
		s.push(d, stops[next:]...)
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
		if len(r.stops) == len(d.stops) && d.intact > 0 {
			stops = r.stops[:int32(len(r.stops))-d.intact]
		}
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
