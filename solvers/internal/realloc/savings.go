package realloc

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// savings builds routes for goods on board and one group of vehicles, by joining
// the end of one to the start of another wherever that saves most (Clarke and
// Wright 1964). If there are more routes than vehicles, the lightest wait.
func (n *network) savings() solution {
	type join struct {
		from, to int
		saving   float64
	}
	type route struct {
		nodes []int
		load  plan.Size
	}
	v := &n.Vehicles[0]
	var joins []join
	routeOf := make([]*route, len(n.nodes))
	for from, others := range n.neighbours {
		routeOf[from] = &route{[]int{from}, n.nodes[from].change}
		for _, to := range others {
			saving := n.arc(v, from, depot).cost + n.arc(v, depot, int(to)).cost - n.arc(v, from, int(to)).cost
			joins = append(joins, join{from, int(to), saving})
		}
	}
	fits := func(r *route) bool {
		return r.load.Fits(v.Capacity) && n.measure(v, r.nodes).within(limitsOf(v)) &&
			!slices.ContainsFunc(r.nodes, func(request int) bool { return !n.allows(v, request) })
	}
	slices.SortStableFunc(joins, func(a, b join) int { return cmp.Compare(b.saving, a.saving) })
	for _, j := range joins {
		a, b := routeOf[j.from], routeOf[j.to]
		if a == b || !isEnd(a.nodes, j.from) || !isEnd(b.nodes, j.to) {
			continue
		}
		joined := &route{slices.Concat(a.nodes, b.nodes), a.load.Plus(b.load)}
		if a.nodes[0] == j.from {
			slices.Reverse(joined.nodes[:len(a.nodes)])
		}
		if b.nodes[0] != j.to {
			slices.Reverse(joined.nodes[len(a.nodes):])
		}
		// Where legs are not symmetric, turning a route round can cost more than the join saves.
		rise := n.measure(v, joined.nodes).cost - n.measure(v, a.nodes).cost - n.measure(v, b.nodes).cost
		if fits(joined) && rise <= -j.saving/2 {
			for _, id := range joined.nodes {
				routeOf[id] = joined
			}
		}
	}
	var built []*route
	for id, r := range routeOf {
		if r.nodes[0] == id && fits(r) {
			built = append(built, r)
		}
	}
	slices.SortStableFunc(built, func(a, b *route) int { return cmp.Compare(b.load.Room, a.load.Room) })
	routes := make([][]int, len(n.Vehicles))
	for i := range min(len(built), len(routes)) {
		routes[i] = built[i].nodes
	}
	return n.solution(routes)
}

func isEnd(route []int, id int) bool { return route[0] == id || route[len(route)-1] == id }
