package rebalance

// lawful checks the rules at the stations, which moves and settling aim at but do not ensure.
func (s *search) lawful() bool {
	for _, e := range s.journal {
		at := &s.sites[e.site]
		if at.level < at.floor || at.level > at.ceiling || at.visits > at.mostVisits {
			return false
		}
	}
	return (s.MinMove <= 1 || s.movesEnough()) && (!s.Preemption || s.parksLawfully())
}

func (s *search) movesEnough() bool {
	for i := range s.drafted {
		for _, st := range s.drafts[i].stops {
			if st.change != 0 && abs(st.change) < s.sites[st.site].least {
				return false
			}
		}
	}
	return true
}

// tally follows one station through its visits.
type tally struct {
	taken            int32 // by vans, so far
	route            int32
	seen             bool
	gave, took, many bool
}

func (t *tally) add(route, change int32) {
	t.many = t.many || t.seen && t.route != route
	t.gave, t.took = t.gave || change > 0, t.took || change < 0
	t.taken, t.route, t.seen = t.taken+change, route, true
}

// parksLawfully checks that a station which both gives and takes sees one van, and is never overdrawn or overfull.
func (s *search) parksLawfully() bool {
	drafts := s.drafts[:s.drafted]
	for i := range drafts {
		for _, st := range drafts[i].stops {
			if s.isStation(st.site) {
				s.tallies[st.site] = s.tallyUndrafted(st.site)
			}
		}
	}
	for i := range drafts {
		for _, st := range drafts[i].stops {
			if !s.isStation(st.site) {
				continue
			}
			at, t := &s.sites[st.site], &s.tallies[st.site]
			t.add(drafts[i].route, st.change)
			if level := at.bikes - t.taken; level < 0 || level > at.ceiling || t.gave && t.took && t.many {
				return false
			}
		}
	}
	return true
}

func (s *search) tallyUndrafted(station int32) (t tally) {
	for id := s.sites[station].first; id != none; id = s.visits[id].next {
		if v := s.visits[id]; s.draftOf(v.route) == nil {
			t.add(v.route, s.stopOf(v).change)
		}
	}
	return t
}

func (s *search) draftOf(route int32) *draft {
	for i := range s.drafted {
		if s.drafts[i].route == route {
			return &s.drafts[i]
		}
	}
	return nil
}
