package rebalance

// stationRules checks a drafted move against the rules at the stations, which moves and the load repair aim at
// but do not ensure.
type stationRules struct {
	model  *model
	state  *state
	editor *editor
	// tallies is scratch space, by station.
	tallies []tally
}

func newStationRules(m *model, s *state, e *editor) stationRules {
	r := stationRules{model: m, state: s, editor: e}
	if m.Preemption {
		r.tallies = make([]tally, len(m.Stations))
	}
	return r
}

func (r *stationRules) hold() bool {
	for _, entry := range r.editor.journal {
		at := &r.state.sites[entry.site]
		if at.level < at.floor || at.level > at.ceiling || at.visits > at.maxVisits {
			return false
		}
	}
	return (r.model.MinMove <= 1 && r.model.MinMovePercent == 0 || r.minMoveHolds()) &&
		(!r.model.Preemption || r.parkingHolds())
}

// zonesHold reports whether each van may call at the stops that are new in its route.
func (r *stationRules) zonesHold() bool {
	if r.model.Allowed == nil {
		return true
	}
	drafts := r.editor.drafts()
	for i := range drafts {
		for _, st := range drafts[i].changed(drafts[i].stops) {
			if !r.model.mayCall(drafts[i].route, st.site) {
				return false
			}
		}
	}
	return true
}

func (r *stationRules) minMoveHolds() bool {
	drafts := r.editor.drafts()
	for i := range drafts {
		for _, st := range drafts[i].stops {
			if st.change != 0 && abs(st.change) < r.state.sites[st.site].minMove {
				return false
			}
		}
	}
	return true
}

// tally follows one station through its visits.
type tally struct {
	taken                   int32 // by vans, so far
	route                   int32
	seen                    bool
	gave, took, severalVans bool
}

func (t *tally) add(route, change int32) {
	t.severalVans = t.severalVans || t.seen && t.route != route
	t.gave, t.took = t.gave || change > 0, t.took || change < 0
	t.taken, t.route, t.seen = t.taken+change, route, true
}

// parkingHolds checks that a station which both gives and takes sees one van, and is never overdrawn or overfull.
func (r *stationRules) parkingHolds() bool {
	drafts := r.editor.drafts()
	for i := range drafts {
		for _, st := range drafts[i].stops {
			if r.model.isStation(st.site) {
				r.tallies[st.site] = r.tallyUndrafted(st.site)
			}
		}
	}
	for i := range drafts {
		for _, st := range drafts[i].stops {
			if !r.model.isStation(st.site) {
				continue
			}
			at, t := &r.state.sites[st.site], &r.tallies[st.site]
			t.add(drafts[i].route, st.change)
			if level := at.bikes - t.taken; level < 0 || level > at.ceiling || t.gave && t.took && t.severalVans {
				return false
			}
		}
	}
	return true
}

func (r *stationRules) tallyUndrafted(station int32) (t tally) {
	visits := r.state.visits.byID
	for id := r.state.sites[station].firstVisit; id != none; id = visits[id].next {
		if v := visits[id]; r.editor.draftOf(v.route) == nil {
			t.add(v.route, r.state.stopOf(v).change)
		}
	}
	return t
}
