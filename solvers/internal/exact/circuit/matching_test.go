package circuit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
)

// Two triangles of half edges, joined by three whole ones, pass every subtour cut.
func TestAMatchingCutIsFoundWhereNoOtherIs(t *testing.T) {
	p := circuittest.Scattered(1, 6)
	p.Vehicles[0].Capacity.Room = 1000
	g := wholeGraph(p)
	at := point{visits: slices.Repeat([]float64{1}, 6)}
	for id, e := range g.edges {
		switch {
		case e.a/3 == e.b/3:
			at.uses = append(at.uses, weighted{id, 0.5})
		case e.a%3 == e.b%3:
			at.uses = append(at.uses, weighted{id, 1})
		}
	}
	s := newSeparator(g, false)
	if cuts := s.separate(at); len(cuts) > 0 {
		t.Errorf("without matchings: got %+v", cuts[0])
	}
	s.matchings = true
	if cuts := s.separate(at); len(cuts) != 2 || len(cuts[0].teeth) != 3 {
		t.Errorf("got %d cuts, want one with three teeth for each triangle", len(cuts))
	}
}

func TestNoWalkBreaksAMatchingCut(t *testing.T) {
	tight := 0
	for seed := range uint64(12) {
		p, rng := circuittest.Scattered(seed, fewNodes), rand.New(rand.NewPCG(seed, 0))
		p.Vehicles[0].Capacity.Room, p.MaxVisits = 6+int64(seed), 0
		g := wholeGraph(p)
		cuts := randomMatchingCuts(g, rng)
		for uses, drivable := range enumerate(p, g) {
			at := point{visits: make([]float64, fewNodes)}
			for id, count := range uses {
				at.uses = append(at.uses, weighted{id, float64(count)})
				at.visits[g.edges[id].a] += float64(count) / 2
				at.visits[g.edges[id].b] += float64(count) / 2
			}
			for _, c := range cuts {
				switch slack := g.entered(c, at) - float64(c.entries); {
				case drivable && slack < 0:
					t.Fatalf("seed %d: the tour with the edges %v breaks %+v", seed, uses, c)
				case drivable && slack == 0:
					tight++
				}
			}
		}
	}
	if tight < 100 {
		t.Errorf("only %d cuts were tight", tight)
	}
}

func randomMatchingCuts(g *graph, rng *rand.Rand) (cuts []*cut) {
	for range 60 {
		var members []int32
		var teeth []edge
		handle, full := make([]bool, len(g.nodes)), 0
		for i := range handle {
			handle[i] = rng.IntN(2) == 0
			if handle[i] {
				members = append(members, int32(i))
			}
		}
		for _, e := range g.edges {
			if handle[e.a] != handle[e.b] && rng.IntN(2) == 0 {
				teeth, full = append(teeth, e), full+g.fullUse(e)
			}
		}
		if full%2 != 0 {
			cuts = append(cuts, g.matchingCut(members, handle, teeth))
		}
	}
	return cuts
}
