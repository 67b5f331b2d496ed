package circuit

import "github.com/nighthaul/nighthaul/plan"

// quantities finds what to load at each visit of a closed walk, by one maximum
// flow, or returns nil if no loads fit. Only with park may a node both give and take.
func (g *graph) quantities(net *network, order []int, park bool, rules []moveRule) []plan.Visit {
	// Network nodes: the van at each visit, then the stock at each visit.
	count := len(order)
	source, sink := net.reset(2 * count)
	lastStock := make([]int, len(g.nodes)) // zero before the first visit
	legs, wanted := make([]int, count), 0.0
	for k, i := range order {
		n, stock := g.nodes[i], count+k
		legs[k] = net.link(k, (k+1)%count, float64(g.capacity), 0)
		switch {
		case park && lastStock[i] == 0:
			wanted += net.supply(stock, float64(n.bikes))
		case park:
			net.link(lastStock[i], stock, float64(n.room), 0)
		case lastStock[i] == 0:
			wanted += net.supply(stock, float64(n.demand))
		default:
			stock = lastStock[i]
		}
		wanted += net.serve(stock, k, n, park, ruleOf(rules, k), 1).forced
		lastStock[i] = stock
	}
	for i, stock := range lastStock {
		if park && stock > 0 {
			net.supply(stock, float64(g.nodes[i].demand-g.nodes[i].bikes))
		}
	}
	if net.push(source, sink) < wanted {
		return nil
	}
	load := func(k int) plan.Load { return plan.Load(net.arcs[legs[k]^1].residual) }
	walk := make([]plan.Visit, count)
	for k, i := range order {
		walk[k] = plan.Visit{Station: i, Change: load(k) - load((k+count-1)%count)}
	}
	return walk
}

func allowed(ok bool) float64 {
	if ok {
		return unbounded
	}
	return 0
}
