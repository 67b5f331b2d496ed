package hierarchy

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type testArc struct {
	from, to int32
	Cost
}

// testGraph labels an arc by its index.
type testGraph struct {
	vertices int
	arcs     []testArc
}

func (g testGraph) Vertices() int { return g.vertices }

func (g testGraph) Arcs(v int32, visit func(to, label int32, cost Cost)) {
	for label, arc := range g.arcs {
		if arc.from == v {
			visit(arc.to, int32(label), arc.Cost)
		}
	}
}

// randomGrid lacks some arcs, and has many ties.
func randomGrid(rng *rand.Rand, side int32) testGraph {
	g := testGraph{vertices: int(side * side)}
	for v := range side * side {
		for _, step := range []int32{-side, -1, 1, side} {
			if to := v + step; to >= 0 && to < side*side && rng.IntN(6) > 0 {
				g.arcs = append(g.arcs, testArc{v, to, Cost{2 + rng.Uint32N(3), rng.Uint32N(99), rng.Uint32N(99)}})
			}
		}
	}
	return g
}

// weightsFrom is Bellman and Ford's method.
func (g testGraph) weightsFrom(source int) []uint32 {
	weights := slices.Repeat([]uint32{MaxWeight + 1}, g.vertices)
	weights[source] = 0
	for changed := true; changed; {
		changed = false
		for _, arc := range g.arcs {
			if weight := weights[arc.from] + arc.Weight; weight < weights[arc.to] {
				weights[arc.to], changed = weight, true
			}
		}
	}
	return weights
}

func TestPathsAreCheapestWithACoreOfAnySize(t *testing.T) {
	for arcs := range 6 {
		g := randomGrid(rand.New(rand.NewPCG(uint64(arcs), 1)), 12)
		h, err := contract(t.Context(), g, 2, func(float64) {}, coreLimit{vertices: 1, arcs: arcs})
		if err != nil {
			t.Fatal(err)
		}
		if core := g.vertices - int(h.Core); core == 0 || (core == g.vertices) != (arcs*g.vertices <= len(g.arcs)) {
			t.Errorf("with %d arcs to a vertex, the core has %d vertices", arcs, core)
		}
		ends, finder := make([][]End, g.vertices), h.NewPathFinder()
		for v := range ends {
			ends[v] = []End{{Vertex: int32(v)}}
		}
		err = h.Table(t.Context(), ends, ends, 1, func(source int, costs []Cost) {
			for target, want := range g.weightsFrom(source) {
				path := finder.Find(ends[source], ends[target])
				at, driven := int32(source), Cost{}
				for _, label := range path.Labels {
					if arc := g.arcs[label]; arc.from == at {
						at, driven = arc.to, driven.Plus(arc.Cost)
					}
				}
				if costs[target].Weight != want || path.Cost != costs[target] ||
					want <= MaxWeight && (driven != path.Cost || at != int32(target)) {
					t.Errorf("from %d to %d: got %v and %v, want %d", source, target, costs[target], path, want)
					return
				}
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
