package graph

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/hierarchy"
)

// walkBack is the metres that a driver walks against a one-way street rather than go round the block.
const walkBack = 30

// ends holds the vertices by which a spot is left or reached, and for each the edge between, or -1.
type ends struct {
	list  []hierarchy.End
	edges []edge
}

func (e *ends) add(vertex int32, cost hierarchy.Cost, by edge) {
	e.list, e.edges = append(e.list, hierarchy.End{Vertex: vertex, Cost: cost}), append(e.edges, by)
}

// junctionAt returns the junction that a spot is at, or -1.
func (g *Graph) junctionAt(s Spot) int32 {
	if s.share == 0 || s.share == 1 {
		return g.Segments[s.segment].Ends[int(s.share)]
	}
	return -1
}

// along returns how far along an edge of its segment the spot is.
func (s Spot) along(e edge) float64 { return math.Abs(float64(e.direction()) - s.share) }

// edgeEnds calls visit for each turn onto the spot's segment, with the vertex that it is made from.
func (g *Graph) edgeEnds(s Spot, visit func(from int32, t Turn)) {
	for _, e := range [2]edge{edge(2 * s.segment), edge(2*s.segment + 1)} {
		for v := g.FirstVertex[g.tail(e)]; v < g.FirstVertex[g.tail(e)+1]; v++ {
			for _, t := range g.turns(v) {
				if t.edge == e {
					visit(v, t)
				}
			}
		}
	}
}

// departures lets a vehicle leave in any open direction, whichever way it came.
func (g *Graph) departures(s Spot) (e ends) {
	if s.OffMap {
		return e
	}
	if junction := g.junctionAt(s); junction >= 0 {
		e.add(g.FirstVertex[junction], hierarchy.Cost{}, -1)
		return e
	}
	g.edgeEnds(s, func(from int32, t Turn) {
		if from == g.FirstVertex[g.tail(t.edge)] {
			e.add(t.to, g.drive(t.edge, 1-s.along(t.edge)), t.edge)
		}
	})
	return e
}

func (g *Graph) arrivals(s Spot) (e ends) {
	if s.OffMap {
		return e
	}
	if junction := g.junctionAt(s); junction >= 0 {
		for v := g.FirstVertex[junction]; v < g.FirstVertex[junction+1]; v++ {
			e.add(v, hierarchy.Cost{}, -1)
		}
		return e
	}
	g.edgeEnds(s, func(from int32, t Turn) { e.add(from, g.enter(t, s.along(t.edge)), t.edge) })
	return e
}

// direct returns the way between two spots of one segment that passes no junction. Its weight is above
// hierarchy.MaxWeight if there is none.
func (g *Graph) direct(from, to Spot) (hierarchy.Cost, edge) {
	none := hierarchy.Cost{Weight: hierarchy.MaxWeight + 1}
	if from.segment != to.segment || from.OffMap || to.OffMap {
		return none, -1
	}
	e := edge(2 * from.segment)
	if to.share < from.share || to.share == from.share && !g.open(e) {
		e = e.reverse()
	}
	cost := g.drive(e, math.Abs(to.share-from.share))
	switch {
	case g.open(e):
		return cost, e
	case cost.Length <= walkBack*PerMetre:
		time := uint32(float64(cost.Length) / PerMetre / WalkSpeed * PerSecond)
		return hierarchy.Cost{Weight: time, Time: time, Length: cost.Length}, e
	}
	return none, -1
}

// WalkSpeed is in metres a second.
const WalkSpeed = 1.4

// Router finds drives between spots.
type Router struct {
	*Graph
	*hierarchy.Hierarchy
}

// Table is hierarchy.Table between all the spots.
func (r Router) Table(ctx context.Context, spots []Spot, threads int, row func(from int, _ []hierarchy.Cost)) error {
	sources, targets := make([][]hierarchy.End, len(spots)), make([][]hierarchy.End, len(spots))
	onSegment := map[int32][]int{}
	for i, s := range spots {
		sources[i], targets[i] = r.departures(s).list, r.arrivals(s).list
		onSegment[s.segment] = append(onSegment[s.segment], i)
	}
	return r.Hierarchy.Table(ctx, sources, targets, threads, func(from int, costs []hierarchy.Cost) {
		for _, to := range onSegment[spots[from].segment] {
			if cost, _ := r.direct(spots[from], spots[to]); cost.Weight <= costs[to].Weight {
				costs[to] = cost
			}
		}
		row(from, costs)
	})
}

// Line returns the points of the drive whose cost Table gives, or nil if there is none.
func (r Router) Line(finder hierarchy.PathFinder, from, to Spot) []extract.Point {
	departures, arrivals := r.departures(from), r.arrivals(to)
	path := finder.Find(departures.list, arrivals.list)
	line := []extract.Point{from.At}
	if cost, e := r.direct(from, to); e >= 0 && cost.Weight <= path.Weight {
		return append(r.appendPoints(line, e, from.along(e), to.along(e)), to.At)
	} else if path.Weight > hierarchy.MaxWeight {
		return nil
	}
	if e := departures.edges[path.Source]; e >= 0 {
		line = r.appendPoints(line, e, from.along(e), 1)
	}
	for _, label := range path.Labels {
		line = r.appendPoints(line, edge(label), 0, 1)
	}
	if e := arrivals.edges[path.Target]; e >= 0 {
		line = r.appendPoints(line, e, 0, to.along(e))
	}
	return append(line, to.At)
}

// appendPoints adds the points of an edge that lie after one share of it, up to another.
func (g *Graph) appendPoints(line []extract.Point, e edge, from, to float64) []extract.Point {
	points := slices.Clone(g.points(e.segment()))
	if e.direction() == 1 {
		slices.Reverse(points)
	}
	length := float64(g.Segments[e.segment()].Length) / PerMetre
	var metres float64
	for i := 1; i < len(points); i++ {
		metres += points[i-1].MetresTo(points[i])
		if metres > from*length && (to == 1 || metres <= to*length) {
			line = append(line, points[i])
		}
	}
	return line
}
