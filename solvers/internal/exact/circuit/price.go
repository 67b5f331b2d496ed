package circuit

import (
	"cmp"
	"slices"
)

// price works out every variable's reduced cost, in or out of the LP, and returns
// the Lagrangian bound that the duals give. That holds for any duals at all, so it
// depends neither on HiGHS's tolerances nor on which edges the LP has.
func (r *relaxation) price(duals []float64) float64 {
	n, bound := len(r.nodes), 0.0
	perEnd := make([]float64, n)
	for i := range n {
		perEnd[i], r.reduced[i] = -duals[i]*r.scale, 2*duals[i]*r.scale
	}
	clear(r.inside)
	for k, row := range r.rows {
		dual := -duals[n+k] * r.scale
		if row.disabled || dual <= 0 {
			continue
		}
		bound -= dual * row.limit()
		perPair := dual
		if row.atMost { // the edges that cross are the ends inside, less twice the edges inside
			perPair = -2 * dual
		}
		for _, e := range row.teeth {
			r.inside[int(e.b)*n+int(e.a)] += dual
			r.reduced[e.a] -= dual
			r.reduced[e.b] -= dual
		}
		for at, b := range row.members {
			if row.atMost {
				perEnd[b] += dual
			} else {
				r.reduced[b] -= dual
			}
			pairs := r.inside[int(b)*n:]
			for _, a := range row.members[:at] {
				pairs[a] += perPair
			}
		}
	}
	for id, e := range r.edges {
		r.reduced[n+id] = float64(e.cost) + perEnd[e.a] + perEnd[e.b] + r.inside[int(e.b)*n+int(e.a)]
	}
	for variable, cost := range r.reduced {
		if cost < 0 {
			bound += cost * float64(r.limits[variable].upper)
		} else {
			bound += cost * float64(r.limits[variable].lower)
		}
	}
	return bound
}

// improvingEdges lists the edges outside the LP whose reduced costs are most negative.
func (r *relaxation) improvingEdges() []int {
	n := len(r.nodes)
	var edges []int
	for id := range r.edges {
		if r.column[n+id] < 0 && r.limits[n+id].upper > 0 && r.reduced[n+id] < -1e-9*r.scale {
			edges = append(edges, id)
		}
	}
	slices.SortFunc(edges, func(a, b int) int { return cmp.Or(cmp.Compare(r.reduced[n+a], r.reduced[n+b]), a-b) })
	return edges[:min(len(edges), 2*n)]
}

// shortEdges lists each node's few shortest edges, with which the LP starts.
func (g *graph) shortEdges() []int {
	order := make([]int, len(g.edges))
	for id := range order {
		order[id] = id
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(g.edges[a].cost, g.edges[b].cost), a-b) })
	var edges []int
	degree := make([]int, len(g.nodes))
	for _, id := range order {
		if e := g.edges[id]; g.maxUses(e) > 0 && min(degree[e.a], degree[e.b]) < params.firstEdges {
			edges = append(edges, id)
			degree[e.a]++
			degree[e.b]++
		}
	}
	return edges
}
