package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Score holds the terms of the objective.
type Score struct {
	// Missed sums the Worth of the work that is on no route.
	Missed int64
	Used   int
	Cost   float64
	// Excess is the room by which the routes are overloaded.
	Excess int64
}

// Better reports whether a ranks above b.
func (m *Model) Better(a, b Score) bool {
	switch {
	case a.Excess != b.Excess:
		return a.Excess < b.Excess
	case a.Missed != b.Missed:
		return a.Missed < b.Missed
	case m.Problem.FewestVehicles && a.Used != b.Used:
		return a.Used < b.Used
	}
	return a.Cost < b.Cost
}

// Solution is a route for each vehicle, and a bank of the work that is on none.
// Changes since the last Commit can be undone. It belongs to one thread, and
// callers only read its fields, but for those from MostRoutes to PreferSpares.
type Solution struct {
	*Model
	Score
	Rand   Rand
	Routes []Route
	// Missing holds each job's units in the bank, and Bank the jobs that have any.
	Missing []plan.Load
	Bank    []int32
	// Touched lists the routes changed since the last Commit.
	Touched []int32
	// MostRoutes keeps insertions from opening more routes than this.
	MostRoutes int
	// Blink is the chance that an insertion overlooks a position.
	Blink float64
	// Order applies to jobs with several pickups.
	Order Order
	// Overload, if not zero, lets a Plain route be overloaded at this penalty for each unit of room. See Overloadable.
	Overload float64
	// PreferSpares leaves a new trip to an idle vehicle wherever that cannot
	// cost more. Short routes are quicker to search.
	PreferSpares bool

	// fleets holds each kind's routes, those in use first; index is a route's position there.
	fleets []fleet
	index  []int32
	kindOf []int32
	// home is the route that a job was last seen on, and bankAt its index in Bank.
	home, bankAt []int32

	journal
	scratch
}

type fleet struct {
	routes []int32
	used   int
}

// journal is what Undo needs.
type journal struct {
	committed Score
	// before holds the committed state of each touched route.
	before  []Route
	touched []bool
	banked  []Banking
}

// NewSolution returns a solution with every job in the bank. Each seed and stream gives its own random numbers.
func NewSolution(m *Model, seed uint64, stream int) *Solution {
	vehicles, jobs := len(m.Problem.Vehicles), len(m.Jobs)
	s := &Solution{
		Model: m, Rand: newRand(seed, stream), Routes: make([]Route, vehicles), MostRoutes: vehicles,
		Missing: make([]plan.Load, jobs), home: make([]int32, jobs), bankAt: make([]int32, jobs),
		fleets: make([]fleet, len(m.Kinds)), index: make([]int32, vehicles), kindOf: make([]int32, vehicles),
		journal: journal{before: make([]Route, vehicles), touched: make([]bool, vehicles)},
		scratch: newScratch(m),
	}
	for k := range m.Kinds {
		for _, route := range m.Kinds[k].Members {
			s.kindOf[route], s.Routes[route].Kind = int32(k), &m.Kinds[k]
		}
	}
	s.Load(&Snapshot{})
	return s
}

// InUse returns the kind's routes that have work. The list is valid until the next change.
func (s *Solution) InUse(kind int) []int32 { return s.fleets[kind].routes[:s.fleets[kind].used] }

// Spare returns an idle route of the kind, or None.
func (s *Solution) Spare(kind int) int32 {
	if f := &s.fleets[kind]; f.used < len(f.routes) {
		return f.routes[f.used]
	}
	return None
}

// KindOf returns the index of the route's kind.
func (s *Solution) KindOf(route int32) int32 { return s.kindOf[route] }

// RandomRoute returns a route in use, of which there must be one.
func (s *Solution) RandomRoute() int32 {
	index, kind := s.Rand.Below(s.Used), 0
	for ; index >= s.fleets[kind].used; kind++ {
		index -= s.fleets[kind].used
	}
	return s.fleets[kind].routes[index]
}

// Home returns a route that has the job, or None. For a divided job the answer may be out of date.
func (s *Solution) Home(job int32) int32 {
	if missing := s.Missing[job]; missing > 0 && missing == s.Jobs[job].Units {
		return None
	}
	return s.home[job]
}

// Find returns the position of the node in the route, or None.
func (s *Solution) Find(route, node int32) int {
	visits := s.Routes[route].Visits
	for i := range visits {
		if visits[i].Node == node {
			return i
		}
	}
	return None
}

// IsTouched reports whether the route has changed since the last Commit.
func (s *Solution) IsTouched(route int32) bool { return s.touched[route] }

// Changed reports whether a touched route's cost differs from that at the last Commit.
func (s *Solution) Changed(route int32) bool { return s.Routes[route].Cost != s.before[route].Cost }

// Commit makes the changes so far final.
func (s *Solution) Commit() {
	for _, route := range s.Touched {
		s.Routes[route].rehash()
	}
	s.forget()
}

func (s *Solution) forget() {
	for _, route := range s.Touched {
		s.touched[route] = false
	}
	s.Touched, s.banked, s.committed = s.Touched[:0], s.banked[:0], s.Score
}

// Undo returns to the last Commit.
func (s *Solution) Undo() {
	for _, route := range s.Touched {
		s.Routes[route], s.before[route] = s.before[route], s.Routes[route]
		s.reorder(route)
		s.claim(route)
	}
	for _, entry := range slices.Backward(s.banked) {
		s.setMissing(entry.Job, s.Missing[entry.Job]-entry.Units)
	}
	s.Score = s.committed
	s.forget()
}

// edit returns a route that is about to change. A call of settle must follow.
func (s *Solution) edit(route int32) *Route {
	r := &s.Routes[route]
	if !s.touched[route] {
		s.touched[route], s.Touched = true, append(s.Touched, route)
		s.before[route].copyFrom(r)
	}
	s.Cost -= r.Cost
	s.Excess -= r.excess
	return r
}

func (s *Solution) settle(route int32) {
	s.Cost += s.Routes[route].Cost
	s.Excess += s.Routes[route].excess
	s.reorder(route)
}

// reorder moves the route to the side of its fleet where it belongs.
func (s *Solution) reorder(route int32) {
	f, at := &s.fleets[s.kindOf[route]], int(s.index[route])
	border := f.used
	switch idle := s.Routes[route].Idle(); {
	case idle && at < f.used:
		border--
		f.used--
		s.Used--
	case !idle && at >= f.used:
		f.used++
		s.Used++
	default:
		return
	}
	other := f.routes[border]
	f.routes[border], f.routes[at] = route, other
	s.index[route], s.index[other] = int32(border), int32(at)
}

// claim makes the route the home of its jobs.
func (s *Solution) claim(route int32) {
	visits := s.Routes[route].Visits
	for i := 1; i < len(visits)-1; i++ {
		if job := s.Nodes[visits[i].Node].Job; job != None {
			s.home[job] = route
		}
	}
}
