package realloc

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// maxSpan is the most nodes that one 3-opt move spans. It bounds the work on long routes.
const maxSpan = 60

// threeOpt improves a route whose goods start on board, and so may go in any order.
func (n *network) threeOpt(v *plan.Vehicle, route []int) []int {
	for start := 0; start == 0 || start+maxSpan/2 < len(route); start += maxSpan / 2 {
		for improved := true; improved; {
			route, improved = n.exchange(v, route, start)
		}
	}
	return route
}

// exchange makes one improving move within maxSpan of start, if there is one. It cuts out two
// neighbouring pieces, and puts them back in either order and each in either direction.
func (n *network) exchange(v *plan.Vehicle, route []int, start int) ([]int, bool) {
	padded := slices.Concat([]int{depot}, route, []int{depot})
	nodes := padded[min(start, len(route)):min(start+maxSpan+2, len(padded))]
	var (
		cost              [maxSpan + 2][maxSpan + 2]float64
		forward, backward [maxSpan + 2]float64
	)
	for i, from := range nodes {
		for k, to := range nodes {
			cost[i][k] = n.arc(v, from, to).cost
		}
		if i > 0 {
			forward[i], backward[i] = forward[i-1]+cost[i-1][i], backward[i-1]+cost[i][i-1]
		}
	}
	// A piece runs from head to tail, backwards if the head is the later.
	type piece struct{ head, tail int }
	inside := func(p piece) float64 {
		if p.head <= p.tail {
			return forward[p.tail] - forward[p.head]
		}
		return backward[p.head] - backward[p.tail]
	}
	for i := 1; i < len(nodes); i++ {
		for j := i + 1; j < len(nodes); j++ {
			for k := j + 1; k < len(nodes); k++ {
				a, b, ra, rb := piece{i, j - 1}, piece{j, k - 1}, piece{j - 1, i}, piece{k - 1, j}
				for _, move := range [...][2]piece{{b, a}, {rb, a}, {b, ra}, {rb, ra}, {ra, rb}} {
					x, y := move[0], move[1]
					moved := cost[i-1][x.head] + inside(x) + cost[x.tail][y.head] + inside(y) + cost[y.tail][k]
					if moved >= forward[k]-forward[i-1] {
						continue
					}
					changed := slices.Concat(route[:start+i-1], span(nodes, x.head, x.tail),
						span(nodes, y.head, y.tail), route[start+k-1:])
					changed = n.withoutEmptyTrips(changed)
					if n.keepsLimits(v, changed) && n.measure(v, changed).cost < n.measure(v, route).cost {
						return changed, true
					}
				}
			}
		}
	}
	return route, false
}

// span returns the nodes from head to tail, backwards if the head is the later.
func span(nodes []int, head, tail int) []int {
	piece := slices.Clone(nodes[min(head, tail) : max(head, tail)+1])
	if head > tail {
		slices.Reverse(piece)
	}
	return piece
}
