package circuit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
)

// closedWalks calls each for every walk from node 0 with up to so many visits, none twice running.
func closedWalks(nodes, visits int, order []int, each func(order []int)) {
	last := order[len(order)-1]
	if last != 0 {
		each(order)
	}
	for next := 0; next < nodes && len(order) < visits; next++ {
		if next != last {
			closedWalks(nodes, visits, append(order, next), each)
		}
	}
}

const fewNodes = 5

// counts holds the uses of each edge.
type counts [fewNodes * (fewNodes - 1) / 2]int

// enumerate tells, for the edges of every short walk, whether some order of them passes the checker.
func enumerate(p *plan.Rebalance, g *graph) map[counts]bool {
	drivable := map[counts]bool{}
	var net network
	closedWalks(fewNodes, 8, []int{0}, func(order []int) {
		var uses counts
		for k, a := range order {
			b := order[(k+1)%len(order)]
			uses[max(a, b)*(max(a, b)-1)/2+min(a, b)]++
		}
		if len(slices.Compact(slices.Sorted(slices.Values(order)))) == fewNodes && !drivable[uses] {
			walk := g.quantities(&net, order, false, nil)
			_, err := p.Check([]plan.Tour{Tour(p, walk)})
			drivable[uses] = walk != nil && err == nil
		}
	})
	return drivable
}

// The bound seldom lets the tree reach a whole point that is no tour, so this
// looks at such points directly: every set of edges that a short walk can use.
func TestVerdictsAndCoresMatchEnumeration(t *testing.T) {
	smallCores := 0
	for seed := range uint64(6) {
		p := circuittest.Scattered(seed, fewNodes)
		p.MaxVisits, p.Vehicles[0].Capacity.Room = 0, 6+rand.New(rand.NewPCG(seed, 0)).Int64N(4)
		g := wholeGraph(p)
		drivable := enumerate(p, g)
		for uses, want := range drivable {
			var point []weighted
			for id, count := range uses {
				point = append(point, weighted{id, float64(count)})
			}
			r := newTourFinder(t.Context(), g, point)
			if got := r.find(); (got == possible) != want || got == undecided {
				t.Fatalf("seed %d, edges %v: verdict %d, want drivable %v", seed, uses, got, want)
			}
			if want {
				continue
			}
			inCore := r.core()
			if slices.Contains(inCore, false) {
				smallCores++
			}
			for other, ok := range drivable {
				for id, e := range g.edges {
					ok = ok && (other[id] == uses[id] || !inCore[e.a] && !inCore[e.b])
				}
				if ok {
					t.Fatalf("seed %d: the core %v of %v rules out the tour %v", seed, inCore, uses, other)
				}
			}
		}
	}
	if smallCores == 0 {
		t.Error("no core was smaller than the whole")
	}
}
