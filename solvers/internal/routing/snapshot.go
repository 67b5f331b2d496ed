package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Snapshot is a solution's routes, put aside. The zero value has no work on any.
type Snapshot struct {
	Score
	// Routes is indexed by vehicle.
	Routes []Route
}

// Take copies the routes that differ from those that the snapshot has.
func (p *Snapshot) Take(score Score, routes []Route) {
	if p.Routes == nil {
		p.Routes = make([]Route, len(routes))
	}
	for i := range routes {
		if p.Routes[i].Hash != routes[i].Hash || p.Routes[i].Visits == nil {
			p.Routes[i].copyFrom(&routes[i])
		}
	}
	p.Score = score
}

// Load makes the snapshot the solution, and commits.
func (s *Solution) Load(p *Snapshot) {
	s.LoadPart(p, func(int32) bool { return true }, func(int32) bool { return true })
}

// LoadPart is Load for a thread that shares the snapshot out with others. The
// solution gets only the routes that it owns, and of the snapshot's bank only the
// jobs that it owns. Its score counts those alone.
func (s *Solution) LoadPart(p *Snapshot, ownsRoute, ownsJob func(int32) bool) {
	s.Score, s.Bank = Score{}, s.Bank[:0]
	left := make([]plan.Load, len(s.Jobs))
	for job := range s.Jobs {
		left[job], s.Missing[job], s.home[job] = s.Jobs[job].Units, 0, None
	}
	for k := range s.fleets {
		s.fleets[k] = fleet{routes: s.fleets[k].routes[:0]}
	}
	for i := range s.Routes {
		route, r := int32(i), &s.Routes[i]
		s.lay(r, nil)
		s.refresh(r)
		if p.Routes != nil {
			s.eachDelivery(&p.Routes[i], func(job int32, units plan.Load) { left[job] -= units })
		}
		if !ownsRoute(route) {
			continue
		}
		if p.Routes != nil {
			r.copyFrom(&p.Routes[i])
		}
		f := &s.fleets[s.kindOf[route]]
		s.seat[route], f.routes = int32(len(f.routes)), append(f.routes, route)
		s.settle(route)
		s.claim(route)
	}
	for job, units := range left {
		if units > 0 && ownsJob(int32(job)) {
			s.bank(int32(job), units)
		}
	}
	s.Commit()
}

func (m *Model) eachDelivery(r *Route, each func(job int32, units plan.Load)) {
	for _, v := range r.Visits[1 : len(r.Visits)-1] {
		if job := m.Nodes[v.Node].Job; v.Node == m.Jobs[job].Drop {
			each(job, v.Units)
		}
	}
}

// Trips returns the routes that have work, on the first vehicles of each kind.
func (m *Model) Trips(routes []Route) []plan.Trip {
	var trips []plan.Trip
	for k := range m.Kinds {
		members := m.Kinds[k].Members
		for _, route := range m.Kinds[k].Members {
			if r := &routes[route]; !r.Idle() {
				trips, members = append(trips, m.Trip(members[0], r)), members[1:]
			}
		}
	}
	slices.SortFunc(trips, func(a, b plan.Trip) int { return a.Vehicle - b.Vehicle })
	return trips
}

// Trip returns the route as the vehicle's trip.
func (m *Model) Trip(vehicle int32, r *Route) plan.Trip {
	trip := plan.Trip{Vehicle: int(vehicle), Actions: make([]plan.Action, 0, len(r.Visits)-2)}
	for _, v := range r.Visits[1 : len(r.Visits)-1] {
		node := &m.Nodes[v.Node]
		job := &m.Jobs[node.Job]
		for _, line := range node.lines {
			change := m.Problem.Requests[job.Request].Lines[line].Quantity / job.Units * v.Units
			if v.Node == job.Drop {
				change = -change
			}
			trip.Actions = append(trip.Actions, plan.Action{Request: job.Request, Line: line, Change: change})
		}
	}
	return trip
}

// Adopt gives each trip, which must pass the checker but for being incomplete,
// to its vehicle, and commits. The solution must have no work on any route. Pickups that
// are one node move to the last of them; a trip that is then infeasible is left out.
func (s *Solution) Adopt(trips []plan.Trip) {
	type end struct {
		request, line int
		delivery      bool
	}
	nodeOf := map[end]int32{}
	for n, node := range s.Nodes {
		for _, line := range node.lines {
			job := &s.Jobs[node.Job]
			nodeOf[end{job.Request, line, int32(n) == job.Drop}] = int32(n)
		}
	}
	for _, trip := range trips {
		var work []Visit
		for _, a := range trip.Actions {
			node, units := nodeOf[end{a.Request, a.Line, a.Change < 0}], max(a.Change, -a.Change)
			if !s.Problem.Requests[a.Request].Split {
				work, units = slices.DeleteFunc(work, func(v Visit) bool { return v.Node == node }), 1
			}
			work = append(work, s.Visit(node, units))
		}
		if route := int32(trip.Vehicle); s.Price(route, work) < Infinite {
			s.Assign(route, work)
		}
	}
	s.Commit()
}
