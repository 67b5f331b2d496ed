package circuit

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// manyVisits stands for no limit on the visits to a station.
const manyVisits = 1 << 20

// depot stands for the depot of split deliveries, where a station is expected.
const depot = -1

// home returns the station at which a walk starts.
func home(p *plan.Rebalance) int {
	if p.Circuit {
		return 0
	}
	return depot
}

// graph is an SD1PDTSP: find the cheapest closed walk from node 0 that serves every node.
type graph struct {
	nodes      []node
	edges      []edge
	capacity   plan.Load
	preemption bool
	// anchored says that the first anchorNodes nodes are an anchor.
	anchored bool
	// fromDepot says that node 0 is the depot of split deliveries. The trips from it may come in any order.
	fromDepot bool
	required  int
}

type node struct {
	// station is the node's index in the plan.Rebalance.
	station int
	// demand is the net bikes to load. Under preemption the level starts at bikes and stays within room.
	demand, bikes, room plan.Load
	// least is the fewest bikes that a visit moves, if it moves any.
	least plan.Load
	// minVisits and maxVisits bound the visits.
	minVisits, maxVisits int
}

type edge struct {
	a, b int32
	cost int64
}

// An anchor turns a path with given first and last loads into a circuit. The van
// unloads everything at anchorIn, which stands where the path ends, fills up at
// anchorTop, and unloads down to the first load at anchorOut, where the path starts.
const (
	anchorTop = iota
	anchorOut
	anchorIn
	anchorNodes
)

// terminal is one end of a path.
type terminal struct {
	station int
	load    plan.Load
}

// wholeGraph returns p's own graph.
func wholeGraph(p *plan.Rebalance) *graph {
	nodes := make([]node, len(p.Stations))
	for i, s := range p.Stations {
		nodes[i] = stationNode(p, i, s.Bikes, s.Bikes-s.Low)
	}
	if !p.Circuit {
		var total plan.Load
		for _, n := range nodes {
			total -= n.demand
		}
		nodes = slices.Insert(nodes, 0, node{
			station: depot, demand: total, bikes: total, room: total, minVisits: 1,
			maxVisits: min(len(p.Vehicles), manyVisits),
		})
	}
	if p.StartLoad == nil || !p.Circuit {
		g := newGraph(p, nodes, 0)
		g.fromDepot = !p.Circuit
		g.join(p, 0)
		return g
	}
	end := terminal{0, *p.StartLoad}
	g := pathGraph(p, nodes, end, end)
	g.edges = slices.DeleteFunc(g.edges, func(e edge) bool { return e.a == anchorOut && e.b != anchorNodes })
	return g
}

func stationNode(p *plan.Rebalance, station int, bikes, demand plan.Load) node {
	s := &p.Stations[station]
	n := node{
		station: station, demand: demand, bikes: bikes, room: max(s.Usable, s.Bikes), least: p.LeastMove(station),
		maxVisits: manyVisits,
	}
	if p.MaxVisits > 0 {
		n.maxVisits = min(p.MaxVisits, manyVisits)
	}
	if p.VisitAll || demand != 0 || station == home(p) {
		n.minVisits = 1
	}
	return n
}

// newGraph trims the capacity to what the van could ever hold, so that "unlimited" is a modest number.
func newGraph(p *plan.Rebalance, nodes []node, onBoard plan.Load) *graph {
	for _, n := range nodes {
		onBoard += n.bikes
	}
	return &graph{
		nodes: nodes, capacity: min(plan.Load(p.Vehicles[0].Capacity.Room), max(onBoard, 1)), preemption: p.Preemption,
	}
}

// pathGraph returns the graph of a path through the nodes, from one terminal to another.
func pathGraph(p *plan.Rebalance, nodes []node, from, to terminal) *graph {
	g := newGraph(p, nodes, from.load)
	fixed := func(station int, demand plan.Load) node {
		return node{
			station: station, demand: demand, bikes: max(demand, 0), room: max(demand, -demand), minVisits: 1,
			maxVisits: 1,
		}
	}
	anchor := [anchorNodes]node{
		anchorTop: fixed(0, g.capacity), anchorOut: fixed(from.station, from.load-g.capacity),
		anchorIn: fixed(to.station, -to.load),
	}
	g.nodes, g.anchored = append(anchor[:], nodes...), true
	g.edges = []edge{{anchorTop, anchorOut, 0}, {anchorTop, anchorIn, 0}}
	g.join(p, anchorOut)
	return g
}

// join adds an edge for every pair of nodes from first on, and counts the nodes that must be visited.
func (g *graph) join(p *plan.Rebalance, first int) {
	for b, n := range g.nodes {
		g.required += n.minVisits
		for a := first; a < b; a++ {
			g.edges = append(g.edges, edge{int32(a), int32(b), leg(p, g.nodes[a].station, n.station)})
		}
	}
}

func leg(p *plan.Rebalance, from, to int) int64 {
	place := func(station int) int {
		if station == depot {
			return p.Depots[0].Place
		}
		return p.Stations[station].Place
	}
	return int64(p.Travel.Leg(place(from), place(to)).Duration)
}

// entries is how often any tour enters a set of nodes with the given net demand and number of required nodes.
func (g *graph) entries(demand plan.Load, required int) int {
	if required == 0 || required == g.required {
		return 0
	}
	return max(int((max(demand, -demand)+g.capacity-1)/g.capacity), 1)
}

// fewestVisits is the fewest visits that can serve a node.
func (g *graph) fewestVisits(i int) int { return g.entries(g.nodes[i].demand, g.nodes[i].minVisits) }

// maxUses is how often a tour can use an edge.
func (g *graph) maxUses(e edge) int {
	a, b := g.nodes[e.a], g.nodes[e.b]
	entries := g.entries(a.demand+b.demand, a.minVisits+b.minVisits)
	return max(min(2*a.maxVisits, 2*b.maxVisits, a.maxVisits+b.maxVisits-entries), 0)
}

// upperBound is a cost that some tour is below, if there is any tour. With no limit
// on visits, that tour moves at least one bike in each, or passes through.
func (g *graph) upperBound() int64 {
	visits, longest := 1.0, int64(0)
	for _, n := range g.nodes {
		if n.maxVisits < manyVisits {
			visits += float64(n.maxVisits)
		} else {
			visits += 1 + math.Abs(float64(n.demand))
		}
	}
	for _, e := range g.edges {
		longest = max(longest, e.cost)
	}
	return int64(min(visits*float64(longest)+1, 1<<62))
}

// tour turns a walk, whose visits name nodes, into visits to stations.
func (g *graph) tour(walk []plan.Visit) []plan.Visit {
	if g.anchored {
		walk = walk[anchorOut+1 : len(walk)-1]
	}
	visits := make([]plan.Visit, len(walk))
	for k, v := range walk {
		visits[k] = plan.Visit{Station: g.nodes[v.Station].station, Change: v.Change}
	}
	return visits
}

// Neighbours lists the k nearest stations to each station.
func Neighbours(p *plan.Rebalance, k int) [][]int32 { return near.Lists(p.Travel, places(p), k) }

func places(p *plan.Rebalance) []int {
	places := make([]int, len(p.Stations))
	for i, s := range p.Stations {
		places[i] = s.Place
	}
	return places
}
