package rebalance

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// state is a search's current plan, with the totals and indexes that moves read, and its best plan.
// Between moves it changes only through set and editor.commit.
type state struct {
	model  *model
	timer  timer
	sites  []site
	routes []route
	visits visitIndex
	// unserved lists the stations with work left.
	unserved []int32
	// fleet lists the routes that may change: all of them, or those of one part of a partition.
	fleet []int32

	score score
	// excess and driving are summed over the fleet.
	excess, driving int64
	// best is the best plan within all limits. A state with only a part of the fleet keeps none.
	best solution
}

func newState(m *model) state {
	return state{
		model: m, timer: timer{model: m}, sites: slices.Clone(m.sites), routes: make([]route, len(m.vans)),
		best: solution{routes: m.emptyRoutes(), score: score{undone: m.work + 1, time: int64(plan.Unlimited)}},
	}
}

// set makes the routes the current plan. Moves may then change those in fleet, or all if that is nil.
func (s *state) set(routes [][]stop, fleet []int32) {
	m := s.model
	copy(s.sites, m.sites)
	s.visits.clear()
	s.unserved, s.fleet = s.unserved[:0], append(s.fleet[:0], fleet...)
	for i, stops := range routes {
		if fleet == nil {
			s.fleet = append(s.fleet, int32(i))
		}
		for _, st := range stops {
			at := &s.sites[st.site]
			at.level, at.broken, at.visits = at.level-st.change, at.broken-st.broken, at.visits+1
		}
		if m.Circuit {
			s.sites[stops[0].site].visits-- // the return is no visit
		}
	}
	s.score, s.excess, s.driving = score{}, 0, 0
	for _, i := range s.fleet {
		r := &s.routes[i]
		r.stops, r.changed = append(r.stops[:0], routes[i]...), true
		for position := int32(1); position < r.last(); position++ {
			st := &r.stops[position]
			st.id = s.visits.add(&s.sites[st.site], i, position)
		}
		r.timing = timing{}
		t, _ := s.timer.time(&m.vans[i], r.stops, totalsOf(r.stops))
		s.setTiming(r, t)
	}
	for i := range s.sites {
		s.score.undone += m.undoneAt(&s.sites[i])
		s.updateUnserved(int32(i))
	}
	s.recordIfBest()
}

func (s *state) restoreBest() { s.set(s.best.routes, nil) }

// current returns the routes' stops, which stay valid until the next move.
func (s *state) current() [][]stop {
	routes := make([][]stop, len(s.routes))
	for i := range routes {
		routes[i] = s.routes[i].stops
	}
	return routes
}

func (s *state) setTiming(r *route, t timing) {
	s.score.time += t.time - r.timing.time
	s.excess += t.excess - r.timing.excess
	s.driving += t.driving - r.timing.driving
	r.timing = t
}

func (s *state) recordIfBest() {
	if s.excess > 0 || !s.model.beats(s.score, s.best.score) || len(s.fleet) < len(s.routes) {
		return
	}
	s.best.score = s.score
	for i := range s.routes {
		if r := &s.routes[i]; r.changed {
			s.best.routes[i], r.changed = append(s.best.routes[i][:0], r.stops...), false
		}
	}
}

// updateUnserved puts a station on the list of the unserved, or takes it off. A depot is never on it.
func (s *state) updateUnserved(station int32) {
	at := &s.sites[station]
	switch unserved := s.model.isStation(station) && !at.fixed && s.model.undoneAt(at) > 0; {
	case unserved && at.unservedSlot == none:
		at.unservedSlot, s.unserved = int32(len(s.unserved)), append(s.unserved, station)
	case !unserved && at.unservedSlot != none:
		moved := s.unserved[len(s.unserved)-1]
		s.unserved[at.unservedSlot], s.sites[moved].unservedSlot = moved, at.unservedSlot
		s.unserved, at.unservedSlot = s.unserved[:len(s.unserved)-1], none
	}
}

func (s *state) stopOf(v visit) *stop { return &s.routes[v.route].stops[v.position] }

// meanLeg is the typical time from one visit to the next. It is the unit of temperatures and prices.
func (s *state) meanLeg() float64 {
	return max(float64(s.driving)/float64(s.visits.count()+1), float64(s.model.StopTime)/2, s.model.spacing)
}
