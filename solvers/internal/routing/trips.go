package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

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
	for i := 1; i < len(r.Visits)-1; i++ {
		v := &r.Visits[i]
		switch node := &m.Nodes[v.Node]; {
		case node.Job == None:
			trip.Actions = append(trip.Actions, m.loadingActions(r.Visits[i:])...)
		case v.Node == m.Jobs[node.Job].Drop:
			trip.Actions = m.appendActions(trip.Actions, node, -v.Units)
		default:
			trip.Actions = m.appendActions(trip.Actions, node, v.Units)
		}
	}
	return trip
}

// appendActions loads so many units of the node's lines, or unloads them if they are negative.
func (m *Model) appendActions(actions []plan.Action, node *Node, units plan.Load) []plan.Action {
	for _, ref := range node.lines {
		change := m.line(ref).Quantity / m.Jobs[node.Job].Units * units
		actions = append(actions, plan.Action{Request: ref.Request, Line: ref.Line, Change: change})
	}
	return actions
}

// loadingActions returns the actions of the loading with which the visits begin, in the order of delivery.
// But goods that are ready last come first: the checker then starts the stop when the engine does.
func (m *Model) loadingActions(visits []Visit) []plan.Action {
	var actions []plan.Action
	loading := &visits[0]
	for i := 1; i < len(visits) && visits[i].Node != loading.Node; i++ {
		if node := &m.Nodes[visits[i].Node]; node.Job != None && node.Source == m.Nodes[loading.Node].Source {
			actions = m.appendActions(actions, node, visits[i].Units)
		}
	}
	last := slices.IndexFunc(actions, func(a plan.Action) bool {
		line := m.line(LineRef{a.Request, a.Line})
		return int64(m.windowAt(line.From, line.Window).Open) == loading.open
	})
	return slices.Concat(actions[last:last+1], actions[:last], actions[last+1:])
}

// Adopt gives each trip to its vehicle, and commits. The solution must have no work on any route.
// The trips must pass the checker, but for being incomplete, and keep each job's lines together.
// Pickups that are one node move to the last of them; a trip that is then infeasible is left out.
func (s *Solution) Adopt(trips []plan.Trip) {
	if len(trips) == 0 {
		return
	}
	type ends struct{ pickup, drop int32 }
	nodesOf := map[LineRef]ends{}
	for _, job := range s.Jobs {
		for n := job.First; n < job.Drop; n++ {
			for _, ref := range s.Nodes[n].lines {
				nodesOf[ref] = ends{n, job.Drop}
			}
		}
		for i := 0; i < len(job.Lines) && job.Source != None; i++ {
			nodesOf[job.Lines[i]] = ends{s.loadings[job.Source], job.Drop}
		}
	}
	for _, trip := range trips {
		var work []Visit
		for _, a := range trip.Actions {
			line := nodesOf[LineRef{a.Request, a.Line}]
			node, units := line.drop, -a.Change
			if a.Change > 0 {
				node, units = line.pickup, a.Change
			}
			work = s.appendAdopted(work, node, units)
		}
		if route := int32(trip.Vehicle); s.Price(route, work) < Infinite {
			s.Assign(route, work)
		}
	}
	s.Commit()
}

// appendAdopted appends the visit for one action. A job that is not divisible keeps only its last visit to a node.
func (s *Solution) appendAdopted(work []Visit, node int32, units plan.Load) []Visit {
	if job := s.Nodes[node].Job; job == None || s.Jobs[job].Units == 1 {
		if len(work) > 0 && work[len(work)-1].Node == node {
			return work
		}
		work, units = slices.DeleteFunc(work, func(v Visit) bool { return v.Node == node && job != None }), 1
	}
	return append(work, s.Visit(node, units))
}
