package rebalance

import "slices"

// editor holds a move under way: drafts of the routes that it changes, and what is needed to take it back.
// A move calls begin, and ends in commit or rollback. Until then the state's sites and undone work
// already show the move, and its routes do not.
type editor struct {
	model *model
	state *state

	buffer  [maxCuts]draft
	drafted int
	journal []journalEntry
	dropped []stop
	// undoneBefore is the work undone when the move began.
	undoneBefore int64
	// locked is a site whose quantities the move has chosen, so that the load repair leaves them alone.
	locked int32
}

// draft is a route being rewritten.
type draft struct {
	route int32
	stops []stop
	// sameHead and sameTail count the leading and the trailing stops that are as in the route.
	// Until the loads are repaired, those of the trailing ones may yet change.
	sameHead, sameTail int32
	timing             timing
}

// journalEntry is a site's stock before a change.
type journalEntry struct {
	site int32
	// repairedRoute is the route whose load repair made the change, or none.
	repairedRoute int32
	before        stock
}

// touch notes that the stop at position changes.
func (d *draft) touch(position int32) {
	d.sameHead, d.sameTail = min(d.sameHead, position), min(d.sameTail, int32(len(d.stops))-position-1)
}

// changed returns the stops, of the draft or of its route, in which the two differ.
func (d *draft) changed(stops []stop) []stop { return stops[d.sameHead : int32(len(stops))-d.sameTail] }

func (e *editor) begin() {
	e.drafted, e.journal, e.dropped = 0, e.journal[:0], e.dropped[:0]
	e.undoneBefore, e.locked = e.state.score.undone, none
}

func (e *editor) drafts() []draft { return e.buffer[:e.drafted] }

// draftOf returns the route's draft, or nil if the move has none.
func (e *editor) draftOf(route int32) *draft {
	for i := range e.drafted {
		if e.buffer[i].route == route {
			return &e.buffer[i]
		}
	}
	return nil
}

// open starts a draft with the route's stops before position.
func (e *editor) open(route, position int32) *draft {
	d := &e.buffer[e.drafted]
	e.drafted++
	d.route, d.sameHead, d.sameTail = route, position, 0
	d.stops = append(d.stops[:0], e.state.routes[route].stops[:position]...)
	return d
}

// edit returns a draft of the whole route, in which the stop at position is to change.
func (e *editor) edit(route, position int32) *draft {
	d := e.open(route, int32(len(e.state.routes[route].stops)))
	d.sameTail = int32(len(d.stops))
	d.touch(position)
	return d
}

// push adds stops that were consecutive in some route.
func (e *editor) push(d *draft, stops ...stop) {
	joint := len(d.stops)
	d.stops = append(d.stops, stops...)
	d.stops[joint].leg = e.model.leg(d.stops[joint-1].site, d.stops[joint].site)
}

// pushSegment adds a segment's visits, and splits those that it has only part of.
func (e *editor) pushSegment(d *draft, g *segment) {
	joint := len(d.stops)
	d.stops = append(d.stops, e.state.stopsOf(g)...)
	stops := d.stops[joint:]
	if len(stops) == 0 {
		return
	}
	if st := &stops[len(stops)-1]; g.to.inside {
		st.change, st.load = g.to.load-st.arrivalLoad(), g.to.load
	}
	if st := &stops[0]; g.from.inside {
		st.change, st.broken, st.id = st.load-g.from.load, 0, none
		e.record(st.site, 0, 0, 1)
	}
	if g.reversed {
		slices.Reverse(stops)
		for i := len(stops) - 1; i > 0; i-- {
			if e.model.symmetric {
				stops[i].leg = stops[i-1].leg
			} else {
				stops[i].leg = e.model.leg(stops[i-1].site, stops[i].site)
			}
		}
	}
	stops[0].leg = e.model.leg(d.stops[joint-1].site, stops[0].site)
}

// insert puts a stop into a draft, before position.
func (e *editor) insert(d *draft, position int32, st stop) {
	d.touch(position)
	d.stops = append(d.stops, st)
	copy(d.stops[position+1:], d.stops[position:])
	next := &d.stops[position+1]
	st.leg, next.leg = e.model.leg(d.stops[position-1].site, st.site), e.model.leg(st.site, next.site)
	d.stops[position] = st
}

// record notes that vans load so many more sound and broken bikes at a site, in so many more visits.
func (e *editor) record(site, change, broken, visits int32) {
	at := &e.state.sites[site]
	e.journal = append(e.journal, journalEntry{site, none, at.stock})
	before := e.model.undoneAt(at)
	at.level, at.broken, at.visits = at.level-change, at.broken-broken, at.visits+visits
	e.state.score.undone += e.model.undoneAt(at) - before
}

// load makes a drafted stop load more bikes, or fewer.
func (e *editor) load(st *stop, more int32) {
	st.change += more
	e.record(st.site, more, 0, 0)
}

// newStop records a further visit.
func (e *editor) newStop(site, change, broken int32) stop {
	e.record(site, change, broken, 1)
	return stop{site: site, id: none, change: change, broken: broken}
}

// drop records that a stop is in no draft.
func (e *editor) drop(st stop) {
	e.record(st.site, -st.change, -st.broken, -1)
	if st.id != none {
		e.dropped = append(e.dropped, st)
	}
}

// simplify merges consecutive visits to one station, and drops visits that do nothing.
func (e *editor) simplify(d *draft) {
	stops, last := d.stops, len(d.stops)-1
	next, end := max(int(d.sameHead), 1), min(len(stops)-int(d.sameTail)+1, last)
	for next < end && stops[next].change != 0 && stops[next].site != stops[next-1].site {
		next++
	}
	// Invariant: stops[:kept] are simplified, and gap says that the one before next is gone.
	kept, gap := next, false
	for ; next < end || gap && next < last; next++ {
		st := stops[next]
		switch prior := &stops[kept-1]; {
		case st.site == prior.site:
			prior.change, prior.broken = prior.change+st.change, prior.broken+st.broken
			prior.load, prior.brokenLoad = st.load, st.brokenLoad
			e.drop(stop{site: st.site, id: st.id})
			d.sameHead, gap = min(d.sameHead, int32(kept-1)), true
			if kept > 1 && e.doesNothing(prior) {
				e.drop(*prior)
				kept--
			}
		case e.doesNothing(&st):
			e.drop(st)
			gap = true
		default:
			if gap {
				st.leg = e.model.leg(stops[kept-1].site, st.site)
			}
			stops[kept], kept, gap = st, kept+1, false
		}
	}
	if kept < next {
		d.stops, d.sameTail = stops[:kept], min(d.sameTail, int32(last-next))
		e.push(d, stops[next:]...)
	}
}

func (e *editor) doesNothing(st *stop) bool {
	at := &e.state.sites[st.site]
	return st.change == 0 && st.broken == 0 && (!at.required || at.visits > 1)
}

// rollback takes the move back.
func (e *editor) rollback() {
	sites := e.state.sites
	for i := len(e.journal) - 1; i >= 0; i-- {
		sites[e.journal[i].site].stock = e.journal[i].before
	}
	e.state.score.undone = e.undoneBefore
}

// commit makes the drafts the routes.
func (e *editor) commit() {
	s := e.state
	for _, st := range e.dropped {
		s.visits.remove(&s.sites[st.site], st.id)
	}
	for i := range e.drafted {
		d := &e.buffer[i]
		r := &s.routes[d.route]
		r.stops, d.stops, r.changed = d.stops, r.stops, true
		s.setTiming(r, d.timing)
		moved := r.stops[:r.last()]
		if len(r.stops) == len(d.stops) && d.sameTail > 0 {
			moved = r.stops[:int32(len(r.stops))-d.sameTail]
		}
		for position := int(max(d.sameHead, 1)); position < len(moved); position++ {
			if st := &moved[position]; st.id != none {
				v := &s.visits.byID[st.id]
				v.route, v.position = d.route, int32(position)
			} else {
				st.id = s.visits.add(&s.sites[st.site], d.route, int32(position))
			}
		}
	}
	for _, entry := range e.journal {
		s.updateUnserved(entry.site)
	}
	s.recordIfBest()
}
