package realloc

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// depot stands for either end of a route, where a node is expected.
const depot = -1

// node is a pickup of a line, or a delivery of a whole request, whose line is negative.
type node struct {
	request, line, site int
	// change is what the node adds to the load. Goods that start on board count as picked up at their node.
	change plan.Size
	// handling is the time that it adds to its stop.
	handling plan.Duration
}

// network is a problem as nodes. A request's nodes are neighbours, its delivery last.
type network struct {
	*plan.Transfer
	params *parameters
	nodes  []node
	// first holds each request's first node, and one more entry.
	first   []int
	onBoard bool
	// soft lets a route take up to a fifth more room than it has, at a penalty, on the way to a better plan.
	soft bool
	// meanRoom is what the first node of a request takes, on average.
	meanRoom float64
	// neighbours lists the nearest requests of each, by their first nodes.
	neighbours [][]int32
	// penalty is the price of leaving each request out.
	penalty []float64
}

func newNetwork(p *plan.Transfer, params *parameters) *network {
	n := &network{Transfer: p, params: params, onBoard: p.Requests[0].Lines[0].From == plan.OnBoard}
	n.soft = n.onBoard && p.Complete
	var firstSites []int
	for request, r := range p.Requests {
		n.first = append(n.first, len(n.nodes))
		var total plan.Size
		for index, line := range r.Lines {
			size := line.Unit.Times(line.Quantity)
			total = total.Plus(size)
			if !n.onBoard {
				handling := eval.Handling(&p.Sites[line.From], line.Quantity)
				n.nodes = append(n.nodes, node{request, index, line.From, size, handling})
			}
		}
		if !n.onBoard {
			total = total.Times(-1)
		}
		n.nodes = append(n.nodes, node{request, -1, r.To, total, eval.Handling(&p.Sites[r.To], r.Quantity())})
		firstSites = append(firstSites, n.nodes[n.first[request]].site)
	}
	n.first = append(n.first, len(n.nodes))
	n.neighbours = near.Lists(p.Travel, firstSites, params.region-1)
	n.setPenalties()
	return n
}

// setPenalties makes leaving a request out cost more than any route for it alone. Where all must
// be served, a larger one costs more, so that those left waiting get smaller.
func (n *network) setPenalties() {
	var costliest, largest float64
	kinds := slices.CompactFunc(slices.Clone(n.Vehicles), func(a, b plan.Vehicle) bool { return a.Group == b.Group })
	for request := range n.Requests {
		for _, v := range kinds {
			if sum := n.measure(&v, n.nodesOf(request)); sum.within(limitsOf(&v)) {
				costliest = max(costliest, sum.cost)
			}
		}
		room := float64(n.nodes[n.first[request]].change.Room)
		largest, n.meanRoom = max(largest, room), n.meanRoom+max(room, 1)/float64(len(n.Requests))
	}
	for request, r := range n.Requests {
		weight := max(float64(r.Priority), 0.5)
		if n.Complete {
			weight = 0.5 + 4*float64(n.nodes[n.first[request]].change.Room)/(largest+1)
		}
		n.penalty = append(n.penalty, 4*(costliest+1)*weight)
	}
}

func (n *network) nodesOf(request int) []int {
	var nodes []int
	for v := n.first[request]; v < n.first[request+1]; v++ {
		nodes = append(nodes, v)
	}
	return nodes
}

func (n *network) allows(v *plan.Vehicle, request int) bool {
	for line := range n.Requests[request].Lines {
		if !eval.MayCarry(n.Transfer, v.Group, request, line) {
			return false
		}
	}
	return true
}

// totals is what some arcs add up to. Whole numbers of this size are exact in a float.
type totals struct{ cost, time, distance float64 }

func (w totals) plus(o totals) totals {
	return totals{w.cost + o.cost, w.time + o.time, w.distance + o.distance}
}
func (w totals) minus(o totals) totals {
	return totals{w.cost - o.cost, w.time - o.time, w.distance - o.distance}
}

func (w totals) within(limit totals) bool {
	return w.time <= limit.time && w.distance <= limit.distance
}

func limitsOf(v *plan.Vehicle) totals {
	limit := totals{time: float64(eval.Longest(v)), distance: plan.Unlimited}
	if v.MaxDistance > 0 {
		limit.distance = float64(v.MaxDistance)
	}
	return limit
}

// arc returns the drive between two nodes with the service at the second.
// The first arc of a route bears the fixed cost. No window binds, so a route never waits and its arcs add up.
func (n *network) arc(v *plan.Vehicle, from, to int) totals {
	if from == depot && to == depot {
		return totals{}
	}
	a, b := v.Start, v.End
	if from != depot {
		a = n.nodes[from].site
	}
	if to != depot {
		b = n.nodes[to].site
	}
	leg := n.Travel.Leg(a, b)
	if to != depot {
		leg.Duration += n.nodes[to].handling
		if newStop := from == depot || a != b; newStop {
			leg.Duration += n.Sites[b].Service
		}
	}
	cost := eval.Cost(v, leg.Distance, leg.Duration)
	if from != depot {
		cost -= v.FixedCost
	}
	return totals{float64(cost), float64(leg.Duration), float64(leg.Distance)}
}

// measure returns the totals of a whole route.
func (n *network) measure(v *plan.Vehicle, route []int) totals {
	var sum totals
	from := depot
	for _, to := range route {
		sum, from = sum.plus(n.arc(v, from, to)), to
	}
	return sum.plus(n.arc(v, from, depot))
}

// solution holds a route for each vehicle. Routes are replaced, never changed in place.
type solution struct {
	routes  [][]int
	waiting []int
	// cost is that of the routes, and value adds the penalties of the requests waiting.
	cost, value float64
	// excess is the room that the routes take beyond their vehicles', where that is soft.
	excess int64
}

func (n *network) solution(routes [][]int) solution {
	s := solution{routes: routes}
	served := make([]bool, len(n.Requests))
	for vehicle, route := range routes {
		s.cost += n.measure(&n.Vehicles[vehicle], route).cost
		var load int64
		for _, v := range route {
			served[n.nodes[v].request], load = true, load+n.nodes[v].change.Room
		}
		s.excess += max(load-n.Vehicles[vehicle].Capacity.Room, 0)
	}
	s.value = s.cost
	for request, ok := range served {
		if !ok {
			s.waiting, s.value = append(s.waiting, request), s.value+n.penalty[request]
		}
	}
	return s
}

// fromTrips reads trips that keep the rules and divide no request.
func (n *network) fromTrips(trips []plan.Trip) solution {
	routes := make([][]int, len(n.Vehicles))
	for _, trip := range trips {
		for _, a := range trip.Actions {
			if a.Change > 0 {
				routes[trip.Vehicle] = append(routes[trip.Vehicle], n.first[a.Request]+a.Line)
			} else if a.Line == 0 {
				routes[trip.Vehicle] = append(routes[trip.Vehicle], n.first[a.Request+1]-1)
			}
		}
	}
	return n.solution(routes)
}

func (n *network) trips(s solution) []plan.Trip {
	var trips []plan.Trip
	for vehicle, route := range s.routes {
		trip := plan.Trip{Vehicle: vehicle}
		for _, v := range route {
			at := &n.nodes[v]
			for index, line := range n.Requests[at.request].Lines {
				switch {
				case at.line < 0:
					trip.Actions = append(trip.Actions, plan.Action{
						Request: at.request, Line: index, Change: -line.Quantity,
					})
				case at.line == index:
					trip.Actions = append(trip.Actions, plan.Action{
						Request: at.request, Line: index, Change: line.Quantity,
					})
				}
			}
		}
		if len(route) > 0 {
			trips = append(trips, trip)
		}
	}
	return trips
}
