package realloc

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// depot stands for either end of a route, where a node is expected.
const depot = -1

// none is the request of the reload node, and the reload node of a network that has none.
const none = -2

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
	first []int
	// onBoard says that a request is one node, its delivery: its goods are on board when its trip begins.
	onBoard bool
	// reload is the node of the one warehouse at which such goods are loaded, unless they start on board.
	// Every route begins there, unlisted, and lists it wherever it comes back for another trip.
	reload int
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
	n := &network{Transfer: p, params: params, onBoard: params.deliveries, reload: none}
	source := p.Requests[0].Lines[0].From
	n.soft = source == plan.OnBoard && p.Complete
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
		handling := eval.Handling(&p.Sites[r.To], r.Quantity())
		if !n.onBoard {
			total = total.Times(-1)
		} else if source != plan.OnBoard {
			handling += eval.Handling(&p.Sites[source], r.Quantity())
		}
		n.nodes = append(n.nodes, node{request, -1, r.To, total, handling})
		firstSites = append(firstSites, n.nodes[n.first[request]].site)
	}
	n.first = append(n.first, len(n.nodes))
	if n.onBoard && source != plan.OnBoard {
		n.reload, n.nodes = len(n.nodes), append(n.nodes, node{request: none, site: source})
	}
	n.neighbours = near.Lists(p.Travel, firstSites, params.region-1)
	n.setPenalties()
	return n
}

// setPenalties makes the least priority cost more than any route for one request. Where all must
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
	weights := priorityWeights(n.Requests)
	for request, r := range n.Requests {
		weight := weights[r.Priority]
		if n.Complete {
			weight = 0.5 + 4*float64(n.nodes[n.first[request]].change.Room)/(largest+1)
		}
		n.penalty = append(n.penalty, 4*(costliest+1)*weight)
	}
}

// priorityWeights returns a weight for each priority, in proportion and with steps of one. A priority far above all
// the lower ones together is drawn closer, since an LP cannot hold costs of very different sizes.
func priorityWeights(requests []plan.Request) map[int64]float64 {
	const most = 1e7
	var priorities []int64
	var step int64
	for _, r := range requests {
		priorities = append(priorities, r.Priority)
		for rest := r.Priority; rest > 0; {
			step, rest = rest, step%rest
		}
	}
	slices.Sort(priorities)
	weights, scale, lower := map[int64]float64{}, 1/float64(max(step, 1)), 0.0
	for _, priority := range priorities {
		if _, known := weights[priority]; !known && priority > 0 {
			scale = min(scale, 100*(lower+1)/float64(priority))
			weights[priority] = min(scale*float64(priority), most)
		}
		lower += weights[priority]
	}
	return weights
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
	if from == depot && n.reload != none && to != n.reload {
		return n.arc(v, depot, n.reload).plus(n.arc(v, n.reload, to))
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
