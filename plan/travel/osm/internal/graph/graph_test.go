package graph

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/area"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/hierarchy"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/profile"
)

// randomArea is a grid with gaps, one-way streets, diagonals, loops and private roads. Half have many equal costs.
func randomArea(rng *rand.Rand) *area.Area {
	side, block, jitter := 3+rng.IntN(7), int32(2000+rng.IntN(20000)), int32(1+rng.IntN(2)*1500)
	a := &area.Area{}
	addNode := func(row, column int) int32 {
		at := extract.Point{Lat: int32(row)*block + rng.Int32N(jitter), Lon: int32(column)*block + rng.Int32N(jitter)}
		a.Nodes = append(a.Nodes, area.Node{ID: int64(len(a.Nodes)), At: at})
		return int32(len(a.Nodes) - 1)
	}
	addWay := func(nodes ...int32) {
		road := profile.Road{Kmh: [2]float32{30, 30}, Rank: profile.Local}
		if jitter > 1 {
			road.Kmh = [2]float32{10 + 50*rng.Float32(), 10 + 50*rng.Float32()}
		}
		switch rng.IntN(12) {
		case 0, 1:
			road.Kmh[rng.IntN(2)] = 0
		case 2:
			road.Penalty = [2]float32{40, 40}
		case 3:
			return
		}
		a.Ways = append(a.Ways, area.Way{ID: int64(len(a.Ways)), Nodes: nodes, Road: road})
	}
	for i := range side * side {
		addNode(i/side, i%side)
	}
	for i := range side * side {
		row, column, here := i/side, i%side, int32(i)
		if column > 0 {
			addWay(here, here-1)
		}
		if row > 0 {
			addWay(here, here-int32(side))
		}
		if rng.IntN(10) == 0 {
			addWay(here, addNode(row+1, column), addNode(row+1, column+1), rng.Int32N(int32(side*side)))
		}
	}
	return a
}

// randomDrives returns sequences of two to four edges. Some overlap, and some turn back.
func randomDrives(b *builder, rng *rand.Rand) (drives [][]edge) {
	for range rng.IntN(1 + len(b.exits)/(1+rng.IntN(12))) {
		drive := []edge{b.exits[rng.IntN(len(b.exits))]}
		for range 1 + rng.IntN(2)*rng.IntN(3) {
			if exits := b.exitsOf(b.head(drive[len(drive)-1])); len(exits) > 0 {
				drive = append(drive, exits[rng.IntN(len(exits))])
			}
		}
		if len(drive) > 1 {
			drives = append(drives, drive)
		}
	}
	return drives
}

// plainDijkstra returns the weight from a spot to each spot. Its state is the last three
// edges, so it knows nothing of histories or of the hierarchy, and it charges every U-turn.
func plainDijkstra(b *builder, forbidden [][]edge, from Spot, spots []Spot) []uint32 {
	type state [3]edge
	best := slices.Repeat([]uint32{hierarchy.MaxWeight + 1}, len(spots))
	type entry struct {
		state
		weight uint32
	}
	var open []entry // the lightest last
	done := map[state]bool{}
	add := func(s state, weight uint32) {
		i, _ := slices.BinarySearchFunc(open, weight, func(e entry, w uint32) int { return cmp.Compare(w, e.weight) })
		open = slices.Insert(open, i, entry{s, weight})
	}
	leave := func(junction int32, s state, weight uint32) {
		for i, to := range spots {
			if b.junctionAt(to) == junction {
				best[i] = min(best[i], weight)
			}
		}
		for _, e := range b.exitsOf(junction) {
			driven := []edge{s[0], s[1], s[2], e}
			if slices.ContainsFunc(forbidden, func(f []edge) bool { return slices.Equal(f, driven[4-len(f):]) }) {
				continue
			}
			turn, next := Turn{edge: e, uTurn: e == s[2].reverse()}, state(driven[1:])
			for i, to := range spots {
				if to.segment == e.segment() && b.junctionAt(to) < 0 {
					best[i] = min(best[i], weight+b.enter(turn, to.along(e)).Weight)
				}
			}
			add(next, weight+b.enter(turn, 1).Weight)
		}
	}
	if junction := b.junctionAt(from); junction >= 0 {
		leave(junction, state{-1, -1, -1}, 0)
	}
	for _, e := range []edge{edge(2 * from.segment), edge(2*from.segment + 1)} {
		if b.open(e) && b.junctionAt(from) < 0 {
			add(state{-1, -1, e}, b.drive(e, 1-from.along(e)).Weight)
		}
	}
	for len(open) > 0 {
		nearest := open[len(open)-1]
		open = open[:len(open)-1]
		if !done[nearest.state] {
			done[nearest.state] = true
			leave(b.head(nearest.state[2]), nearest.state, nearest.weight)
		}
	}
	for i, to := range spots {
		direct, _ := b.direct(from, to)
		best[i] = min(best[i], direct.Weight)
	}
	return best
}

func TestEveryLegMatchesAPlainDijkstra(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 0))
		a := randomArea(rng)
		b, err := newBuilder(a)
		if err != nil {
			t.Fatal(err)
		}
		forbidden := randomDrives(b, rng)
		if err := b.addTurns(forbidden); err != nil {
			t.Fatal(err)
		}
		h, err := hierarchy.Contract(t.Context(), b.Graph, 1+int(seed%3), func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		spots := make([]Spot, 8)
		for i := range spots {
			segment := rng.Int32N(int32(len(b.Segments)))
			points := b.points(segment)
			spots[i] = b.project(points[0].Towards(points[1], 1.2*rng.Float64()), segment)
		}
		router, costs := Router{b.Graph, h}, make([][]hierarchy.Cost, len(spots))
		err = router.Table(t.Context(), spots, 2, func(from int, row []hierarchy.Cost) {
			costs[from] = slices.Clone(row)
		})
		if err != nil {
			t.Fatal(err)
		}
		finder := h.NewPathFinder()
		for from := range spots {
			for to, want := range plainDijkstra(b, forbidden, spots[from], spots) {
				got, line := costs[from][to], router.Line(finder, spots[from], spots[to])
				if got.Weight != want {
					t.Fatalf("seed %d: leg %d to %d weighs %d, want %d", seed, from, to, got.Weight, want)
				}
				var metres float64
				for i := 1; i < len(line); i++ {
					metres += line[i-1].MetresTo(line[i])
				}
				if (line == nil) != (want > hierarchy.MaxWeight) || math.Abs(metres-float64(got.Length)/PerMetre) > 1 {
					t.Fatalf("seed %d: leg %d to %d is %d cm, and its line %.0f m", seed, from, to, got.Length, metres)
				}
			}
		}
	}
}
