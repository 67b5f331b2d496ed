package rebalance

import "slices"

// stop is a visit in its route. The first and last stops of a route are its
// depots, except that a circuit opens with a visit and ends with a bare return to it.
type stop struct {
	site int32
	id   int32 // its entry in search.visits; none at either end of a route, or until a move is kept
	// change and broken are loaded here; load and held are the sound and broken bikes on leaving.
	change, load int32
	broken, held int32
	leg          int64 // the drive to here
}

func (st *stop) arrival() int32 { return st.load - st.change }

// route is one van's stops. Its loads and windows are always valid, but it may run over its limits.
type route struct {
	stops []stop
	timing
	// pressure is the route's own surcharge on the price of overtime.
	pressure float64
	// changed is set if it differs from the best plan's route.
	changed bool
}

func (r *route) idle() bool { return len(r.stops) == 2 }

// last is the position of the route's closing stop.
func (r *route) last() int32 { return int32(len(r.stops) - 1) }

// visit says where a stop is. The visits to one station form a linked list.
type visit struct {
	route, position int32
	next            int32
	listed          int32 // its place among the live
}

// score is what a plan achieves, most important term first.
type score struct{ undone, time int64 }

func (a score) beats(b score) bool {
	return a.undone < b.undone || a.undone == b.undone && a.time < b.time
}

// solution is a copy of every route's stops, by van.
type solution struct {
	routes [][]stop
	score
}

// search is one thread's plan, and the scratch space for changing it.
type search struct {
	*model
	dice
	prices
	course

	sites  []site
	routes []route
	visits []visit
	// live and vacant list the entries of visits that are in use and not, needy the stations with work left.
	live, vacant, needy []int32
	// fleet lists the routes that this search may change: all of them, or its share.
	fleet []int32

	score
	// excess and driving are summed over the fleet.
	excess, driving int64
	// best is the best plan within all limits. A search with a share of the fleet keeps none.
	best solution

	trial
	hopper
	chain
}

func newSearch(m *model, seed, stream uint64) *search {
	s := &search{model: m, dice: newDice(seed, stream), sites: slices.Clone(m.sites), routes: make([]route, len(m.vans))}
	s.best = solution{routes: m.emptyRoutes(), score: score{undone: m.work + 1}}
	if m.Preemption {
		s.tallies = make([]tally, len(m.Stations))
	}
	return s
}

func (m *model) emptyRoutes() [][]stop {
	var load int32
	if m.Circuit && m.StartLoad != nil {
		load = count(*m.StartLoad)
	}
	routes := make([][]stop, len(m.vans))
	for i, v := range m.vans {
		routes[i] = []stop{{site: v.source, id: none, load: load}, {site: v.sink, id: none, load: load}}
	}
	return routes
}

// adopt makes the routes this search's plan. It may then change those in fleet, or all if that is nil.
func (s *search) adopt(routes [][]stop, fleet []int32) {
	copy(s.sites, s.model.sites)
	s.visits, s.live, s.vacant, s.needy = s.visits[:0], s.live[:0], s.vacant[:0], s.needy[:0]
	s.fleet = append(s.fleet[:0], fleet...)
	for i, stops := range routes {
		if fleet == nil {
			s.fleet = append(s.fleet, int32(i))
		}
		for _, st := range stops {
			at := &s.sites[st.site]
			at.level, at.broken, at.visits = at.level-st.change, at.broken-st.broken, at.visits+1
		}
		if s.Circuit {
			s.sites[stops[0].site].visits-- // the return is no visit
		}
	}
	s.score, s.excess, s.driving = score{}, 0, 0
	for _, i := range s.fleet {
		r := &s.routes[i]
		r.stops, r.changed = append(r.stops[:0], routes[i]...), true
		for position := int32(1); position < r.last(); position++ {
			s.enrol(&r.stops[position], i, position)
		}
		r.timing = timing{}
		t, _ := s.timeRoute(&s.vans[i], r.stops, effortOf(r.stops))
		s.retime(r, t)
	}
	for i := range s.Stations {
		s.undone += s.undoneAt(&s.sites[i])
		s.relist(int32(i))
	}
	s.remember()
}

// current returns the routes' stops, which stay valid until the next move.
func (s *search) current() [][]stop {
	routes := make([][]stop, len(s.routes))
	for i := range routes {
		routes[i] = s.routes[i].stops
	}
	return routes
}

func (s *search) retime(r *route, t timing) {
	s.time += t.time - r.time
	s.excess += t.excess - r.excess
	s.driving += t.driving - r.driving
	r.timing = t
}

// remember keeps the plan if it is the best so far.
func (s *search) remember() {
	if s.excess > 0 || !s.beats(s.best.score) || len(s.fleet) < len(s.routes) {
		return
	}
	s.best.score = s.score
	for i := range s.routes {
		if r := &s.routes[i]; r.changed {
			s.best.routes[i], r.changed = append(s.best.routes[i][:0], r.stops...), false
		}
	}
}

// enrol gives a stop its entry in visits.
func (s *search) enrol(st *stop, route, position int32) {
	if n := len(s.vacant); n > 0 {
		st.id, s.vacant = s.vacant[n-1], s.vacant[:n-1]
	} else {
		st.id, s.visits = int32(len(s.visits)), append(s.visits, visit{})
	}
	at := &s.sites[st.site]
	s.visits[st.id] = visit{route: route, position: position, next: at.first, listed: int32(len(s.live))}
	at.first, s.live = st.id, append(s.live, st.id)
}

// release undoes enrol.
func (s *search) release(st stop) {
	v := s.visits[st.id]
	link := &s.sites[st.site].first
	for *link != st.id {
		link = &s.visits[*link].next
	}
	*link = v.next
	moved := s.live[len(s.live)-1]
	s.live[v.listed], s.visits[moved].listed = moved, v.listed
	s.live, s.vacant = s.live[:len(s.live)-1], append(s.vacant, st.id)
}

// relist puts a station on the list of the needy, or takes it off.
func (s *search) relist(station int32) {
	at := &s.sites[station]
	switch needy := !at.foreign && s.undoneAt(at) > 0; {
	case needy && at.listed == none:
		at.listed, s.needy = int32(len(s.needy)), append(s.needy, station)
	case !needy && at.listed != none:
		moved := s.needy[len(s.needy)-1]
		s.needy[at.listed], s.sites[moved].listed = moved, at.listed
		s.needy, at.listed = s.needy[:len(s.needy)-1], none
	}
}

func (s *search) stopOf(v visit) *stop { return &s.routes[v.route].stops[v.position] }

// anyVisit returns a random visit, which during a hop is one that has just moved. There must be one.
func (s *search) anyVisit() visit {
	if s.hopping && len(s.queue) > 0 {
		if id := s.visitTo(s.queue[s.below(len(s.queue))]); id != none {
			return s.visits[id]
		}
	}
	return s.visits[s.live[s.below(len(s.live))]]
}

// anyNeedy returns a random station with work left, more often one with much. There must be one.
func (s *search) anyNeedy() int32 {
	a, b := s.needy[s.below(len(s.needy))], s.needy[s.below(len(s.needy))]
	if s.undoneAt(&s.sites[b]) > s.undoneAt(&s.sites[a]) {
		return b
	}
	return a
}

// around returns the neighbours of a site, or now and then those of a station much further off.
func (s *search) around(site int32) []neighbour {
	if wide := s.wide[site]; s.oneIn(s.farOdds) {
		site = wide[s.below(len(wide))]
	}
	return s.near[site]
}

// visitTo returns the id of a random visit to the station, or none.
func (s *search) visitTo(station int32) int32 {
	at := &s.sites[station]
	id := at.first
	if id != none && at.visits > 1 {
		for skip := s.below(int(at.visits)); skip > 0 && s.visits[id].next != none; skip-- {
			id = s.visits[id].next
		}
	}
	return id
}
