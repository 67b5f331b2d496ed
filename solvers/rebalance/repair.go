package rebalance

import "math"

// loadRepair makes the loads of drafted routes valid, by changing the quantities that cost least to change.
type loadRepair struct {
	model     *model
	state     *state
	random    *random
	sampler   *sampler
	editor    *editor
	penalties *penalties
}

// repairDrafts reports whether every draft could be repaired. It may draft further routes.
func (r *loadRepair) repairDrafts() bool {
	drafts := r.editor.drafts()
	for i := range drafts {
		if !r.repair(&drafts[i]) {
			return false
		}
	}
	return r.model.Circuit || r.compensate()
}

// repair works out a draft's loads, and corrects them wherever the van would be overfull or overdrawn.
// That is min-cost flow by successive shortest paths, on a network that is a line.
//
// Invariant: the loads before position are valid.
func (r *loadRepair) repair(d *draft) bool {
	v := &r.model.vans[d.route]
	stops, capacity := d.stops, v.capacity
	last := len(stops) - 1
	endLoad := stops[last].load // a circuit's start load, else zero
	load, broken := endLoad+v.startLoad, v.startBroken
	if d.sameHead > 0 {
		load, broken = stops[d.sameHead-1].load, stops[d.sameHead-1].brokenLoad
	}
	for position := int(d.sameHead); position < last; position++ {
		st := &stops[position]
		load, broken = load+st.change, broken+st.broken
		if position > last-int(d.sameTail) && load == st.load && broken == st.brokenLoad {
			d.sameTail = int32(last - position + 1)
			return true
		}
		st.load, st.brokenLoad = load, broken
		if load < 0 || load > capacity-broken {
			valid := max(min(load, capacity-broken), 0)
			if broken > capacity || !r.shiftLoad(d, position, valid-load) {
				return false
			}
			load = valid
		}
	}
	d.sameTail = 0
	stops[last].load, stops[last].brokenLoad = load+stops[last].change, broken
	return r.shiftLoad(d, last, endLoad-stops[last].load)
}

// shiftLoad changes the load on leaving position by amount, through the quantities up to there.
func (r *loadRepair) shiftLoad(d *draft, position int, amount int32) bool {
	e, dir := r.editor, sign(amount)
	for left := abs(amount); left > 0; {
		from, bikes := r.cheapest(d, position, dir, left)
		if from == none {
			return false
		}
		e.load(&d.stops[from], dir*bikes)
		e.journal[len(e.journal)-1].repairedRoute = d.route
		for i := from; i <= position; i++ {
			d.stops[i].load += dir * bikes
		}
		d.sameHead, left = min(d.sameHead, int32(from)), left-bikes
	}
	return true
}

// cheapest finds the stop, at or before position, where loading one bike more (dir 1)
// or less (dir -1) costs least, and how many of the wanted bikes go at that cost.
func (r *loadRepair) cheapest(d *draft, position int, dir, wanted int32) (from int, bikes int32) {
	m, sites, locked := r.model, r.state.sites, r.editor.locked
	capacity := m.vans[d.route].capacity
	handling := float64(m.TimePerBike) * r.penalties.marginalCost(&r.state.routes[d.route])
	from, least, dropsVisit := none, math.Inf(1), false
	i := position
	if m.Circuit && position == len(d.stops)-1 {
		i--
	}
	// Invariant: wanted bikes can ride, or be spared, from stop i to position.
	for ; i >= 0; i-- {
		st := &d.stops[i]
		if i < position {
			if dir > 0 {
				wanted = min(wanted, capacity-st.brokenLoad-st.load)
			} else {
				wanted = min(wanted, st.load)
			}
			if wanted == 0 {
				break
			}
		}
		at := &sites[st.site]
		if at.available(dir) <= 0 || st.site == locked {
			continue
		}
		cost, most := handling, wanted
		switch opposite := -st.change * dir; {
		case opposite > 0:
			cost, most = -handling, min(wanted, opposite)
			if most < opposite { // what remains must not fall below the least move
				most = min(most, opposite-at.minMove)
			} else if !m.Complete {
				if each := cost + r.costWithout(d, i)/float64(opposite); each < least {
					from, bikes, least, dropsVisit = i, opposite, each, true
				}
			}
		case opposite == 0 && !at.allows(dir) && (!m.Preemption || !m.isStation(st.site)):
			continue
		}
		cost += r.penalties.undone * float64(at.shortfall(at.level-dir)-at.shortfall(at.level))
		if at.visits > 1 && cost > 0 { // another visit may compensate
			cost *= 0.3 + float64(r.random.below(64))/128
		}
		if cost < least && most > 0 {
			from, bikes, least, dropsVisit = i, most, cost, false
		}
	}
	if from != none && !dropsVisit {
		bikes = min(bikes, sites[d.stops[from].site].toBreakpoint(dir))
	}
	return from, bikes
}

// costWithout is the change in cost, handling aside, if a drafted visit moved no bikes and so was not made.
func (r *loadRepair) costWithout(d *draft, i int) float64 {
	st := &d.stops[i]
	at := &r.state.sites[st.site]
	if i == 0 || i == len(d.stops)-1 || st.broken > 0 || at.required && at.visits == 1 {
		return math.Inf(1)
	}
	next := &d.stops[i+1]
	saved := st.leg + next.leg - r.model.leg(d.stops[i-1].site, next.site) + int64(r.model.StopTime)
	return r.penalties.undone*float64(at.shortfall(at.level+st.change)-at.shortfall(at.level)) - float64(saved)
}

// compensate makes up, at a station's other visits, for what the repair took from it.
// Another route then needs repair, so bikes pass along a short chain of shared stations.
func (r *loadRepair) compensate() bool {
	e, left := r.editor, r.model.params.compensations
	for next := 0; left > 0 && next < len(e.journal) && e.drafted < maxCuts; next++ {
		entry := e.journal[next]
		at := &r.state.sites[entry.site]
		if at.visits < 2 || at.shortfall(at.level) <= at.shortfall(entry.before.level) {
			continue
		}
		d, position := r.otherVisit(entry.site, entry.repairedRoute)
		if d == nil {
			continue
		}
		st, more := &d.stops[position], at.need()
		if (st.change+more)*st.change < 0 || !at.allows(sign(more)) {
			continue
		}
		e.load(st, more)
		d.touch(position)
		e.locked = entry.site
		left--
		if !r.repair(d) {
			return false
		}
	}
	return true
}

// otherVisit finds a visit to the station outside the given route, and drafts its route if need be.
func (r *loadRepair) otherVisit(station, except int32) (*draft, int32) {
	e, visits := r.editor, r.state.visits.byID
	if id := r.sampler.visitTo(station); id != none && e.draftOf(visits[id].route) == nil {
		return e.edit(visits[id].route, visits[id].position), visits[id].position
	}
	drafts := e.drafts()
	for i := range drafts {
		d := &drafts[i]
		for position := range d.stops {
			if d.route != except && d.stops[position].site == station {
				return d, int32(position)
			}
		}
	}
	for id := r.state.sites[station].firstVisit; id != none; id = visits[id].next {
		if v := visits[id]; e.draftOf(v.route) == nil {
			return e.edit(v.route, v.position), v.position
		}
	}
	return nil, 0
}
