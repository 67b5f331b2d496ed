package rebalance

// acceptor completes a drafted move, and keeps it if it is valid and within the threshold.
// Each of its try methods reports whether the move was kept.
type acceptor struct {
	model     *model
	state     *state
	random    *random
	editor    *editor
	penalties *penalties
	queue     *stationQueue
	repair    loadRepair
	rules     stationRules

	// threshold is the rise in cost that the move may cause. It is drawn before the move,
	// so that most moves can be given up on their driving times alone.
	threshold float64
}

// possibleGain guesses what a new order of visits might gain by moving more bikes.
// Moves add it to the threshold while they judge by driving times alone.
func (a *acceptor) possibleGain() float64 {
	undone := a.state.score.undone
	if undone == 0 {
		return 0
	}
	return a.penalties.undone * float64(min(a.model.unit*int64(a.random.geometric()), undone))
}

// tryDrafts ends the editor's move, in a commit or a rollback.
func (a *acceptor) tryDrafts() bool {
	if !a.rules.zonesHold() || !a.repair.repairDrafts() || !a.withinThreshold() || !a.rules.hold() {
		a.editor.rollback()
		return false
	}
	a.editor.commit()
	return true
}

// withinThreshold simplifies and times the drafts, whose loads must be valid.
func (a *acceptor) withinThreshold() bool {
	drafts, rise := a.editor.drafts(), 0.0
	for i := range drafts {
		d := &drafts[i]
		a.editor.simplify(d)
		r := &a.state.routes[d.route]
		sum := r.timing.replace(totalsOf(d.changed(r.stops)), totalsOf(d.changed(d.stops)))
		var ok bool
		d.timing, ok = a.state.timer.time(&a.model.vans[d.route], d.stops, sum)
		if !ok {
			return false
		}
		rise += a.penalties.routeCost(r, d.timing) - a.penalties.routeCost(r, r.timing)
	}
	return rise+a.penalties.undone*float64(a.state.score.undone-a.editor.undoneBefore) <= a.threshold
}

// tryStops tries new stops in place of a segment. Either may be empty.
func (a *acceptor) tryStops(old segment, stops []stop) bool {
	e := a.editor
	rest := a.state.routes[old.from.route].stops[old.to.position:]
	e.begin()
	d := e.open(old.from.route, old.from.position)
	for _, st := range a.state.stopsOf(&old) {
		e.drop(st)
	}
	for _, st := range stops {
		e.push(d, e.newStop(st.site, st.change, st.broken))
	}
	e.push(d, rest...)
	d.sameTail = int32(len(rest) - 1)
	return a.tryDrafts()
}

// trySegments tries the routes that the segments make. Each van's segments are consecutive and in order,
// and spare is what the threshold leaves once the change in driving is paid for.
func (a *acceptor) trySegments(segments []segment, spare float64) bool {
	if m := a.model; m.Complete {
		allowed := int64(spare / a.penalties.undone)
		if m.Circuit && a.circuitOverflows(segments, allowed) {
			return false
		}
		if !m.Circuit && m.MaxVisits == 1 && a.routesOverflow(segments, allowed) {
			return false
		}
	}
	a.draftSegments(segments)
	if !a.queue.active {
		return a.tryDrafts()
	}
	before := len(a.queue.stations)
	a.queueJoints(segments)
	kept := a.tryDrafts()
	if !kept {
		a.queue.truncate(before)
	}
	return kept
}

func (a *acceptor) draftSegments(segments []segment) {
	e := a.editor
	e.begin()
	var d *draft
	for i := range segments {
		g := &segments[i]
		if i == 0 || g.van != d.route {
			d = e.open(g.van, 1)
			if g.from == (cut{route: g.van, position: 1}) && !g.reversed {
				d.sameHead = g.to.position
			}
		}
		e.pushSegment(d, g)
		if i+1 == len(segments) || segments[i+1].van != g.van {
			r := &a.state.routes[g.van]
			e.push(d, r.stops[r.last()])
			if g.to == (cut{route: g.van, position: r.last()}) && !g.reversed {
				d.sameTail = r.last() - g.from.position
			}
		}
	}
}

// queueJoints queues the stations at which the segments meet.
func (a *acceptor) queueJoints(segments []segment) {
	for i := range segments {
		if stops := a.state.stopsOf(&segments[i]); len(stops) > 0 {
			if i > 0 {
				a.queue.add(stops[0].site)
			}
			if i+1 < len(segments) {
				a.queue.add(stops[len(stops)-1].site)
			}
		}
	}
}

// circuitOverflows reports whether a circuit made of the segments would fail to move more than
// allowed bikes. It reads a segment only until the loads rejoin those it had, so
// most moves on a long circuit are refused without being drafted.
func (a *acceptor) circuitOverflows(segments []segment, allowed int64) bool {
	s := a.state
	capacity, stops := a.model.vans[0].capacity, s.routes[0].stops
	load := stops[0].load
	for i := range segments {
		g := &segments[i]
		// A segment is valid with the loads it had or, if reversed, with their mirror image.
		was, final := s.loadAt(g.from), s.loadAt(g.to)
		position, step := g.from.position, int32(1)
		if g.reversed {
			was, final = capacity-final, capacity-was
			position, step = (g.to.order()+1)/2-2, -1
		}
		for left := len(s.stopsOf(g)); left > 0 && load != was; left, position = left-1, position+step {
			next := stops[position].load
			if left == 1 {
				next = final
			} else if g.reversed {
				next = capacity - next
			}
			wanted := load + next - was
			load, was = min(max(wanted, 0), capacity), next
			allowed -= int64(abs(wanted - load))
			if allowed < 0 {
				return true
			}
		}
		load += final - was
	}
	return int64(abs(load-stops[len(stops)-1].load)) > allowed
}

// routesOverflow reports whether the loads on routes made of the segments would range over
// more than the vans hold, by more than allowed bikes. No start load could then make them fit.
func (a *acceptor) routesOverflow(segments []segment, allowed int64) bool {
	var load, lowest, highest int32
	for i := range segments {
		g := &segments[i]
		stops := a.state.stopsOf(g)
		for j := range stops {
			if g.reversed {
				j = len(stops) - 1 - j
			}
			load += stops[j].change
			lowest, highest = min(lowest, load), max(highest, load)
		}
		if i+1 == len(segments) || segments[i+1].van != g.van {
			allowed -= int64(max(highest-lowest-a.model.vans[g.van].capacity, 0))
			load, lowest, highest = 0, 0, 0
		}
	}
	return allowed < 0
}
