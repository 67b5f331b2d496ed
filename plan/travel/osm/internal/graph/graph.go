// Package graph turns roads into a directed graph whose paths are the legal drives, and puts places on it.
//
// Roads are cut into segments between junctions, and an edge is a segment in one direction. Most junctions are one
// vertex. Near a turn restriction, a junction has a further vertex for each way of arriving that changes what may
// follow. So the graph obeys restrictions exactly, at little more than the size of the plain network.
package graph

import (
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/hierarchy"
)

// The units of a hierarchy.Cost. A weight is a time plus penalties.
const (
	PerSecond = 100
	PerMetre  = 100
)

// uTurn is the cost of turning back at a junction or a dead end.
var uTurn = hierarchy.Cost{Weight: 180 * PerSecond, Time: 30 * PerSecond}

// Segment is a stretch of road between two junctions. Pairs are indexed by direction.
type Segment struct {
	// Ends are the junctions from which each direction starts.
	Ends                 [2]int32
	FirstPoint, EndPoint int32
	Length               uint32
	// Time is zero in a direction that is closed. Penalty is paid on entering from the junction.
	Time, Penalty [2]uint32
	NoStopping    bool
}

// edge is twice a segment's index, plus its direction.
type edge int32

func (e edge) segment() int32 { return int32(e >> 1) }
func (e edge) direction() int { return int(e & 1) }
func (e edge) reverse() edge  { return e ^ 1 }

// Turn leaves a vertex by an edge.
type Turn struct {
	edge  edge
	to    int32
	uTurn bool
}

// Graph is a road network. Its slices hold no pointers, so that they can be stored as they are.
type Graph struct {
	Segments []Segment
	Points   []extract.Point
	// FirstVertex begins each junction's vertices. The first of them allows every turn.
	FirstVertex []int32
	// FirstTurn begins each vertex's turns.
	FirstTurn []int32
	Turns     []Turn
	// Component numbers each vertex's strongly connected component.
	Component []int32
}

func (g *Graph) tail(e edge) int32 { return g.Segments[e.segment()].Ends[e.direction()] }
func (g *Graph) head(e edge) int32 { return g.tail(e.reverse()) }
func (g *Graph) open(e edge) bool  { return g.Segments[e.segment()].Time[e.direction()] > 0 }

func (g *Graph) turns(v int32) []Turn { return g.Turns[g.FirstTurn[v]:g.FirstTurn[v+1]] }

func (g *Graph) points(segment int32) []extract.Point {
	return g.Points[g.Segments[segment].FirstPoint:g.Segments[segment].EndPoint]
}

// drive returns the cost of a share of an edge.
func (g *Graph) drive(e edge, share float64) hierarchy.Cost {
	s := &g.Segments[e.segment()]
	time := uint32(share * float64(s.Time[e.direction()]))
	return hierarchy.Cost{Weight: time, Time: time, Length: uint32(share * float64(s.Length))}
}

// enter returns the cost of a turn, and of a share of its edge.
func (g *Graph) enter(t Turn, share float64) hierarchy.Cost {
	cost := g.drive(t.edge, share)
	cost.Weight += g.Segments[t.edge.segment()].Penalty[t.edge.direction()]
	if t.uTurn {
		return cost.Plus(uTurn)
	}
	return cost
}

// Vertices implements hierarchy.Graph.
func (g *Graph) Vertices() int { return len(g.FirstTurn) - 1 }

// Arcs implements hierarchy.Graph. An arc's label is its edge.
func (g *Graph) Arcs(v int32, visit func(to, label int32, cost hierarchy.Cost)) {
	for _, t := range g.turns(v) {
		visit(t.to, int32(t.edge), g.enter(t, 1))
	}
}

// groups sorts items by a key below n, and returns where each key's items begin. list is called twice.
func groups[T any](n int, list func(add func(key int32, item T))) (first []int32, items []T) {
	first = make([]int32, n+2)
	list(func(key int32, _ T) { first[key+2]++ })
	for i := 1; i < len(first); i++ {
		first[i] += first[i-1]
	}
	items = make([]T, first[n+1])
	list(func(key int32, item T) {
		items[first[key+1]] = item
		first[key+1]++
	})
	return first[:n+1], items
}
