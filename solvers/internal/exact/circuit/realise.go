package circuit

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// patience limits the pairings tried for one set of edges.
const patience = 50_000

// verdict says whether a set of edges can be driven as a tour.
type verdict int

const (
	impossible verdict = iota
	possible
	undecided
)

// realiser is the Benders subproblem: given how often each edge is used, find a
// tour with those edges and loads that fit.
//
// An order of the edges is a pairing of their ends at each node, each pair being
// one visit. It splits off one pair at a time, and goes on only while the walk
// hangs together and a flow still fits. That flow needs no direction of travel:
// a load less half the capacity is a flow of at most half the capacity either way.
type realiser struct {
	*graph
	ctx context.Context
	net network
	// An edge's k-th use has the ends 2k and 2k+1. node gives the graph's node at each end.
	node []int
	// ends lists each node's ends, and halt gives the visit that an end belongs to.
	// Ends not yet paired share the halt numbered as their node.
	ends  [][]int
	halt  []int
	owner []int // the node of each halt
	// merged, if not nil, marks nodes that are taken as one, where anything goes. No tour is then built.
	merged []bool
	tries  int
	walk   []plan.Visit
}

func newRealiser(ctx context.Context, g *graph, uses []weighted) *realiser {
	r := &realiser{graph: g, ctx: ctx, ends: make([][]int, len(g.nodes))}
	for _, u := range uses {
		for range int(u.value + 0.5) {
			for _, i := range []int32{g.edges[u.edge].a, g.edges[u.edge].b} {
				r.ends[i], r.node = append(r.ends[i], len(r.node)), append(r.node, int(i))
			}
		}
	}
	return r
}

// realise looks for a tour, and leaves it in r.walk.
func (r *realiser) realise() verdict {
	r.merged, r.tries = nil, 0
	return r.search()
}

// core returns, for edges that are impossible, a set of nodes that is to blame:
// no tour has exactly these edges at those nodes, whatever it does elsewhere.
func (r *realiser) core() []bool {
	r.merged, r.tries = make([]bool, len(r.nodes)), 0
	if r.search() == impossible {
		for i := range r.nodes {
			r.merged[i] = true
			r.merged[i] = r.search() == impossible
		}
	}
	blamed := make([]bool, len(r.nodes))
	for i := range blamed {
		blamed[i] = !r.merged[i]
	}
	return blamed
}

func (r *realiser) search() verdict {
	r.halt, r.owner = append(r.halt[:0], r.node...), r.owner[:0]
	for i := range r.nodes {
		r.owner = append(r.owner, i)
	}
	outside := slices.Index(r.merged, true)
	for i, merged := range r.merged {
		if merged {
			r.owner[i] = outside
			for _, end := range r.ends[i] {
				r.halt[end] = outside
			}
		}
	}
	return r.split(0)
}

// split tries every pairing of the loose ends at the nodes from first on.
func (r *realiser) split(first int) verdict {
	if r.tries++; r.tries > patience || r.ctx.Err() != nil {
		return undecided
	}
	if !r.connected() || !r.flowFits() {
		return impossible
	}
	for i := first; i < len(r.nodes); i++ {
		loose := slices.DeleteFunc(slices.Clone(r.ends[i]), func(end int) bool { return r.halt[end] != i })
		if len(loose) > 2 && !r.isMerged(i) {
			return r.pair(i, loose)
		}
	}
	if r.merged != nil || r.drive() {
		return possible
	}
	return impossible
}

// pair tries each partner for the first loose end. Ends that lead to the same halt are alike.
func (r *realiser) pair(i int, loose []int) verdict {
	visit := len(r.owner)
	r.owner = append(r.owner, i)
	r.halt[loose[0]] = visit
	for k, partner := range loose[1:] {
		if slices.ContainsFunc(loose[1:k+1], func(end int) bool { return r.halt[end^1] == r.halt[partner^1] }) {
			continue
		}
		r.halt[partner] = visit
		if v := r.split(i); v != impossible {
			return v
		}
		r.halt[partner] = i
	}
	r.halt[loose[0]], r.owner = i, r.owner[:visit]
	return impossible
}

func (r *realiser) isMerged(i int) bool { return r.merged != nil && r.merged[i] }

// connected reports whether every visit outside the merged nodes can be reached from node 0.
func (r *realiser) connected() bool {
	_, sink := r.net.reset(len(r.owner))
	for end := 0; end < len(r.halt); end += 2 {
		r.net.link(r.halt[end], r.halt[end+1], 1, 1)
	}
	r.net.layer(r.owner[0], sink)
	for end, halt := range r.halt {
		if !r.net.reached(halt) && !r.isMerged(r.node[end]) {
			return false
		}
	}
	return true
}

// flowFits doubles every quantity, so that half the capacity is whole.
func (r *realiser) flowFits() bool {
	halts, wanted := len(r.owner), 0.0
	source, sink := r.net.reset(halts + len(r.nodes))
	for end := 0; end < len(r.halt); end += 2 {
		r.net.link(r.halt[end], r.halt[end+1], float64(r.capacity), float64(r.capacity))
	}
	for halt, i := range r.owner {
		if halt < len(r.nodes) {
			wanted += r.net.supply(halts+halt, 2*float64(r.nodes[halt].demand))
			r.serve(halts+halt, i, r.nodes[halt])
		} else {
			r.serve(halts+i, halt, r.nodes[i])
		}
	}
	return r.net.push(source, sink) >= wanted
}

func (r *realiser) serve(stock, halt int, n node) {
	park := r.preemption && n.room > 0
	r.net.link(stock, halt, allowed(park || n.demand > 0), allowed(park || n.demand < 0))
}

// drive finds quantities for a full pairing. Parked bikes must be left before they are
// fetched, so under preemption the direction matters, and which visit to node 0 is the first.
func (r *realiser) drive() bool {
	for _, end := range r.ends[0] {
		if r.anchored && r.node[end^1] != anchorOut {
			continue
		}
		order := r.follow(end)
		if r.walk = r.quantities(&r.net, order, false); r.walk != nil || !r.preemption {
			return r.walk != nil
		}
		if r.walk = r.quantities(&r.net, order, true); r.walk != nil {
			return true
		}
		if len(r.ends[0])/2 < r.nodes[0].most { // one more visit on coming home costs nothing
			if r.walk = r.quantities(&r.net, append(order, 0), true); r.walk != nil {
				return true
			}
		}
	}
	return false
}

// follow lists the nodes of the walk that leaves by the given end.
func (r *realiser) follow(end int) []int {
	order := make([]int, len(r.node)/2)
	for k := range order {
		order[k] = r.node[end]
		arrival := end ^ 1
		ends := r.ends[r.node[arrival]]
		end = ends[slices.IndexFunc(ends, func(other int) bool { return other != arrival && r.halt[other] == r.halt[arrival] })]
	}
	return order
}
