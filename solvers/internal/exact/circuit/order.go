package circuit

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// verdict says whether a set of edges can be driven as a tour.
type verdict int

const (
	impossible verdict = iota
	possible
	undecided
)

// tourFinder checks a whole solution of the LP: given how often each edge is used, find a
// tour with those edges and loads that fit.
//
// An order of the edges is a pairing of their ends at each node, each pair being
// one visit. It splits off one pair at a time, and goes on only while the walk
// hangs together and a flow still fits. That flow needs no direction of travel:
// a load less half the capacity is a flow of at most half the capacity either way.
type tourFinder struct {
	*graph
	ctx context.Context
	net network
	// An edge's k-th use has the ends 2k and 2k+1. node gives the graph's node at each end.
	node []int
	// ends lists each node's ends, and visitOf gives the visit that an end belongs to.
	// Ends not yet paired share the visit numbered as their node.
	ends    [][]int
	visitOf []int
	nodeOf  []int // the node of each visit
	// merged, if not nil, marks nodes that are taken as one, where anything goes. No tour is then built.
	merged []bool
	tries  int
	walk   []plan.Visit
	links  []service
}

func newTourFinder(ctx context.Context, g *graph, uses []weighted) *tourFinder {
	r := &tourFinder{graph: g, ctx: ctx, ends: make([][]int, len(g.nodes))}
	for _, u := range uses {
		for range int(u.value + 0.5) {
			for _, i := range []int32{g.edges[u.edge].a, g.edges[u.edge].b} {
				r.ends[i], r.node = append(r.ends[i], len(r.node)), append(r.node, int(i))
			}
		}
	}
	return r
}

// find looks for a tour, and leaves it in r.walk.
func (r *tourFinder) find() verdict {
	r.merged, r.tries = nil, 0
	return r.search()
}

// core returns, for edges that are impossible, the nodes that make them so:
// no tour has exactly these edges at those nodes, whatever it does elsewhere.
func (r *tourFinder) core() []bool {
	r.merged, r.tries = make([]bool, len(r.nodes)), 0
	if r.search() == impossible {
		for i := range r.nodes {
			r.merged[i] = true
			r.merged[i] = r.search() == impossible
		}
	}
	inCore := make([]bool, len(r.nodes))
	for i := range inCore {
		inCore[i] = !r.merged[i]
	}
	return inCore
}

func (r *tourFinder) search() verdict {
	r.visitOf, r.nodeOf = append(r.visitOf[:0], r.node...), r.nodeOf[:0]
	for i := range r.nodes {
		r.nodeOf = append(r.nodeOf, i)
	}
	outside := slices.Index(r.merged, true)
	for i, merged := range r.merged {
		if merged {
			r.nodeOf[i] = outside
			for _, end := range r.ends[i] {
				r.visitOf[end] = outside
			}
		}
	}
	return r.split(0)
}

// split tries every pairing of the unpaired ends at the nodes from first on.
func (r *tourFinder) split(first int) verdict {
	r.tries++
	if r.tries > params.maxPairings || r.ctx.Err() != nil {
		return undecided
	}
	if !r.connected() || r.flow(nil) == nil {
		return impossible
	}
	for i := first; i < len(r.nodes); i++ {
		unpaired := slices.DeleteFunc(slices.Clone(r.ends[i]), func(end int) bool { return r.visitOf[end] != i })
		if len(unpaired) > 2 && !r.isMerged(i) && (i > 0 || !r.fromDepot) {
			return r.pair(i, unpaired)
		}
	}
	if r.merged == nil && r.assignLoads() || r.merged != nil && r.withLeastMoves(r.nodeOf, nil, r.flow) != nil {
		return possible
	}
	if r.ctx.Err() != nil {
		return undecided
	}
	return impossible
}

// pair tries each partner for the first unpaired end. Ends that lead to the same visit are alike.
func (r *tourFinder) pair(i int, unpaired []int) verdict {
	visit := len(r.nodeOf)
	r.nodeOf = append(r.nodeOf, i)
	r.visitOf[unpaired[0]] = visit
	for k, partner := range unpaired[1:] {
		if slices.ContainsFunc(unpaired[1:k+1], func(end int) bool {
			return r.visitOf[end^1] == r.visitOf[partner^1]
		}) {
			continue
		}
		r.visitOf[partner] = visit
		if v := r.split(i); v != impossible {
			return v
		}
		r.visitOf[partner] = i
	}
	r.visitOf[unpaired[0]], r.nodeOf = i, r.nodeOf[:visit]
	return impossible
}

func (r *tourFinder) isMerged(i int) bool { return r.merged != nil && r.merged[i] }

// connected reports whether every visit outside the merged nodes can be reached from node 0.
func (r *tourFinder) connected() bool {
	_, sink := r.net.reset(len(r.nodeOf))
	for end := 0; end < len(r.visitOf); end += 2 {
		r.net.link(r.visitOf[end], r.visitOf[end+1], 1, 1)
	}
	r.net.layer(r.nodeOf[0], sink)
	for end, visit := range r.visitOf {
		if !r.net.reached(visit) && !r.isMerged(r.node[end]) {
			return false
		}
	}
	return true
}

// flow returns what each visit moves in some flow that fits, or nil if none does. A visit to a merged node counts
// as moving nothing. It doubles every quantity on the way, so that half the capacity is whole.
func (r *tourFinder) flow(rules []moveRule) []float64 {
	visits, wanted := len(r.nodeOf), 0.0
	source, sink := r.net.reset(visits + len(r.nodes))
	for end := 0; end < len(r.visitOf); end += 2 {
		r.net.link(r.visitOf[end], r.visitOf[end+1], float64(r.capacity), float64(r.capacity))
	}
	r.links = r.links[:0]
	for visit, i := range r.nodeOf {
		owner, at := i, visit
		if visit < len(r.nodes) {
			owner, at = visit, i
			wanted += r.net.supply(visits+visit, 2*float64(r.nodes[visit].demand))
		}
		n := r.nodes[owner]
		link := r.net.serve(visits+owner, at, n, r.preemption && n.room > 0, ruleOf(rules, visit), 2)
		r.links, wanted = append(r.links, link), wanted+link.forced
	}
	if r.net.push(source, sink) < wanted {
		return nil
	}
	moved := make([]float64, visits)
	for visit, link := range r.links {
		if visit >= len(r.nodes) || !r.isMerged(visit) {
			moved[visit] = r.net.moved(link) / 2
		}
	}
	return moved
}

// assignLoads finds quantities for a full pairing. Parked bikes must be left before they are
// fetched, so under preemption the direction matters, and which visit to node 0 is the first.
func (r *tourFinder) assignLoads() bool {
	for _, end := range r.ends[0] {
		if r.anchored && r.node[end^1] != anchorOut {
			continue
		}
		order := r.follow(end)
		found := r.withLeastMoves(order, nil, func(rules []moveRule) []float64 {
			r.walk = r.quantities(&r.net, order, false, rules)
			var moved []float64
			for _, v := range r.walk {
				moved = append(moved, float64(max(v.Change, -v.Change)))
			}
			return moved
		})
		if found != nil || !r.preemption {
			return found != nil
		}
		r.walk = r.quantities(&r.net, order, true, nil)
		if r.walk != nil {
			return true
		}
		if len(r.ends[0])/2 < r.nodes[0].maxVisits { // one more visit on coming home costs nothing
			r.walk = r.quantities(&r.net, append(order, 0), true, nil)
			if r.walk != nil {
				return true
			}
		}
	}
	return false
}

// follow lists the nodes of the walk that leaves by the given end.
func (r *tourFinder) follow(end int) []int {
	order, driven := make([]int, len(r.node)/2), make([]bool, len(r.node)/2)
	for k := range order {
		order[k], driven[end/2] = r.node[end], true
		arrival := end ^ 1
		for _, other := range r.ends[r.node[arrival]] {
			if !driven[other/2] && r.visitOf[other] == r.visitOf[arrival] {
				end = other
			}
		}
	}
	return order
}
