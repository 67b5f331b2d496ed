package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Rearrange gives a route its own jobs in another order, if it can do them so. It reports whether it can.
func (s *Solution) Rearrange(route int32, work []Visit) bool {
	if s.Price(route, work) == Infinite {
		return false
	}
	s.replace(route, work)
	return true
}

// CanFollow is a quick test of whether one vehicle might have time for
// another's work after its own. Both must have some.
func (s *Solution) CanFollow(first, second int32) bool {
	a, b := &s.Routes[first], &s.Routes[second]
	if a.Idle() || b.Idle() {
		return false
	}
	last, next := &a.Visits[len(a.Visits)-2], &b.Visits[1]
	return a.busy-last.drive+b.busy-b.Visits[0].drive-next.service <= a.Kind.maxBusy &&
		(a.Kind != b.Kind || s.inTime(last, next))
}

// Exchange gives two routes new work, which together is their old work. It reports whether both can do it.
func (s *Solution) Exchange(a, b int32, workA, workB []Visit) bool {
	if s.Price(a, workA) == Infinite || s.Price(b, workB) == Infinite {
		return false
	}
	s.replace(a, workA)
	s.replace(b, workB)
	return true
}

// AppendBorders appends the indexes of the route's Work at which the vehicle is empty and is about to load or to go
// home, and the index 0. The work between any two of them can be moved as it is.
func (s *Solution) AppendBorders(list []int, route int32) []int {
	visits, open := s.Routes[route].Visits, plan.Load(0)
	list = append(list, 0)
	// open counts the units, from the end backwards, that are delivered but not yet picked up or loaded.
	first := len(list)
	var waiting sourceSet
	for i := len(visits) - 2; i > 0; i-- {
		if waiting == 0 && open == 0 && (i == len(visits)-2 || s.IsLoading(visits[i+1])) {
			list = append(list, i)
		}
		switch node := &s.Nodes[visits[i].Node]; {
		case node.Job == None:
			waiting &^= only(node.Source)
		case node.Source != None:
			waiting |= only(node.Source)
		case visits[i].Node == s.Jobs[node.Job].Drop:
			open += visits[i].Units * plan.Load(s.Jobs[node.Job].Drop-s.Jobs[node.Job].First)
		default:
			open -= visits[i].Units
		}
	}
	slices.Reverse(list[first:])
	return list
}

// TripCost returns what a part of the route's Work costs in driving and service, from depot to depot.
func (s *Solution) TripCost(route int32, trip []Visit) float64 {
	kind, last := s.Routes[route].Kind, &trip[len(trip)-1]
	dist, busy := s.Leg(s.Nodes[kind.start].Site, trip[0].Site)
	for i := range trip {
		dist, busy = dist+trip[i].dist, busy+trip[i].service+trip[i].drive
	}
	return kind.weigh(dist-last.dist, busy-last.drive) + kind.weigh(s.Leg(last.Site, s.Nodes[kind.end].Site))
}
