package realloc

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// solution holds a route for each vehicle. Routes are replaced, never changed in place.
type solution struct {
	routes  [][]int
	waiting []int
	// cost is that of the routes, and value adds the penalties of the requests waiting.
	cost, value float64
	// missed is the priority of those requests, unless all must be served.
	missed float64
	// idle counts the vehicles that must have work and have none.
	idle int
	// excess is the room that the routes take beyond their vehicles', where that is soft.
	excess int64
}

// compare is negative if a ranks above b.
func compare(a, b solution) int {
	return cmp.Or(a.idle-b.idle, cmp.Compare(a.missed, b.missed), cmp.Compare(a.value, b.value))
}

func (n *network) solution(routes [][]int) solution {
	s := solution{routes: routes}
	served := make([]bool, len(n.Requests))
	for vehicle, route := range routes {
		v := &n.Vehicles[vehicle]
		s.cost, s.excess = s.cost+n.measure(v, route).cost, s.excess+max(n.peakLoad(route).Room-v.Capacity.Room, 0)
		for _, id := range route {
			if id != n.reload {
				served[n.nodes[id].request] = true
			}
		}
		if n.EveryVehicle && len(route) == 0 {
			s.idle++
		}
	}
	s.value = s.cost
	for request, ok := range served {
		if ok {
			continue
		}
		s.waiting = append(s.waiting, request)
		if n.Complete {
			s.value += n.penalty[request]
		} else {
			s.missed += float64(n.Requests[request].Priority)
		}
	}
	return s
}

func larger(a, b plan.Size) plan.Size {
	return plan.Size{Room: max(a.Room, b.Room), Weight: max(a.Weight, b.Weight), Volume: max(a.Volume, b.Volume)}
}

// peakLoad returns the most that a route has on board.
func (n *network) peakLoad(route []int) plan.Size {
	var load, peak plan.Size
	for _, id := range route {
		if id == n.reload {
			load = plan.Size{}
		}
		load = load.Plus(n.nodes[id].change)
		peak = larger(peak, load)
	}
	return peak
}

// keepsLimits reports whether the vehicle can drive the route. Where room is soft, it may have an excess.
func (n *network) keepsLimits(v *plan.Vehicle, route []int) bool {
	peak := n.peakLoad(route)
	if n.soft {
		peak.Room = 0
	}
	return peak.Fits(v.Capacity) && n.measure(v, route).within(limitsOf(v))
}

// withoutEmptyTrips drops the reloads that no delivery needs. It changes the route in place.
func (n *network) withoutEmptyTrips(route []int) []int {
	route = slices.Compact(route)
	if len(route) > 0 && route[0] == n.reload {
		route = route[1:]
	}
	if len(route) > 0 && route[len(route)-1] == n.reload {
		route = route[:len(route)-1]
	}
	return route
}

// fromTrips reads trips that keep the rules and divide no request.
// Goods from the warehouse are loaded at the last call there before their delivery.
func (n *network) fromTrips(trips []plan.Trip) solution {
	routes := make([][]int, len(n.Vehicles))
	for _, trip := range trips {
		var route []int
		for _, a := range trip.Actions {
			switch {
			case a.Change > 0 && n.onBoard:
				route = append(route, n.reload)
			case a.Change > 0:
				route = append(route, n.first[a.Request]+a.Line)
			case a.Line == 0:
				route = append(route, n.first[a.Request+1]-1)
			}
		}
		if len(route) > 0 {
			routes[trip.Vehicle] = n.withoutEmptyTrips(route)
		}
	}
	return n.solution(routes)
}

func (n *network) trips(s solution) []plan.Trip {
	var trips []plan.Trip
	for vehicle, route := range s.routes {
		if len(route) == 0 {
			continue
		}
		actions := n.loading(route)
		for at, id := range route {
			switch node := &n.nodes[id]; {
			case id == n.reload:
				actions = append(actions, n.loading(route[at+1:])...)
			case node.line < 0:
				actions = append(actions, n.allLines(node.request, -1)...)
			default:
				actions = append(actions, n.allLines(node.request, 1)[node.line])
			}
		}
		trips = append(trips, plan.Trip{Vehicle: vehicle, Actions: actions})
	}
	return trips
}

// loading returns the pickups at the warehouse, if there is one, for the first trip of the route.
func (n *network) loading(route []int) []plan.Action {
	var actions []plan.Action
	for _, id := range route {
		if n.reload == none || id == n.reload {
			break
		}
		actions = append(actions, n.allLines(n.nodes[id].request, 1)...)
	}
	return actions
}

func (n *network) allLines(request int, sign plan.Load) []plan.Action {
	var actions []plan.Action
	for index, line := range n.Requests[request].Lines {
		actions = append(actions, plan.Action{Request: request, Line: index, Change: sign * line.Quantity})
	}
	return actions
}
