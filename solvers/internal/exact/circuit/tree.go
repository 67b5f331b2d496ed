package circuit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// tree is one run of branch-and-cut.
type tree struct {
	*relaxation
	cuts separator
	// widest bounds each variable at the root.
	widest []span
	gains  map[string]*gain
	// walk is the best tour found, if any beat the one given.
	walk []plan.Visit
	// stop ends the search once the effort is spent. begun counts its nodes.
	effort Effort
	begun  int
	stop   context.CancelFunc
}

// part is a node of the tree.
type part struct {
	decisions *decision
	// pinned has a bit for each variable that a better tour keeps at its lower bound.
	pinned []uint64
	// binding lists the cuts that held up the parent's bound.
	binding []*fence
}

// decision is a link in the chain from a part to the root. It has a fence, or else narrows a variable.
type decision struct {
	parent   *decision
	fence    *fence
	variable int
	within   span
}

// search looks for a walk that costs less than best, and returns the best that it found or nil.
func (g *graph) search(ctx context.Context, lp *highs.Solver, best int64, effort Effort) ([]plan.Visit, branch.Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	t := &tree{
		relaxation: newRelaxation(g, lp, best), gains: map[string]*gain{}, effort: effort, stop: stop,
		cuts: separator{graph: g, rng: rand.New(rand.NewPCG(1, 1)), known: map[string]*fence{}, neighbour: make([][]link, len(g.nodes))},
	}
	for i, n := range g.nodes {
		t.widest = append(t.widest, span{int32(min(g.leastVisits(i), manyVisits)), int32(n.most)})
	}
	for _, e := range g.edges {
		t.widest = append(t.widest, span{0, int32(g.mostUses(e))})
	}
	t.addEdges(g.shortEdges())
	root := part{pinned: make([]uint64, (len(t.widest)+63)/64)}
	result, err := branch.Search(ctx, branch.Node[part]{State: root}, best, t.expand)
	result.Nodes = t.begun
	return t.walk, result, err
}

func (t *tree) expand(ctx context.Context, node branch.Node[part], best int64) (branch.Step[part], error) {
	if e := t.effort; e.Solves > 0 && t.solves >= e.Solves || e.Enough != nil && e.Enough(t.begun, best) {
		t.stop()
		return branch.Step[part]{}, nil
	}
	t.begun++
	if !t.enter(node.State) {
		return branch.Step[part]{Bound: branch.None}, nil
	}
	solved, err := t.tighten(ctx, best, node.State.decisions == nil)
	step := branch.Step[part]{Bound: solved.bound}
	if err != nil || !solved.done || solved.bound >= best {
		return step, err
	}
	parent := part{decisions: node.State.decisions, pinned: t.pin(node.State.pinned, float64(best-1)-solved.value)}
	for _, row := range t.rows {
		if !row.local && row.idle == 0 {
			parent.binding = append(parent.binding, row.fence)
		}
	}
	if !solved.whole() {
		step.Children, err = t.divide(ctx, parent, solved, best)
		return step, err
	}
	if solved.slack {
		return step, nil
	}
	r := newRealiser(ctx, t.graph, solved.uses)
	switch r.realise() {
	case possible:
		cost := int64(0)
		for _, u := range solved.uses {
			cost += int64(math.Round(u.value)) * t.edges[u.edge].cost
		}
		if cost < best {
			t.walk, step.Found = r.walk, &cost
		}
		if solved.bound < min(cost, best) { // rounding left the bound short
			step.Children = t.exclude(parent, solved.point, slices.Repeat([]bool{true}, len(t.nodes)))
		}
	case impossible:
		step.Children = t.exclude(parent, solved.point, r.core())
	}
	return step, nil
}

// enter makes the LP that of a part, and reports whether its bounds leave any room.
func (t *tree) enter(p part) bool {
	limits := slices.Clone(t.widest)
	var fences []*fence
	for d := p.decisions; d != nil; d = d.parent {
		if d.fence != nil {
			fences = append(fences, d.fence)
			continue
		}
		s := &limits[d.variable]
		s.lower, s.upper = max(s.lower, d.within.lower), min(s.upper, d.within.upper)
	}
	for variable, s := range limits {
		if s.lower > s.upper {
			return false
		}
		if p.pinned[variable/64]>>(variable%64)&1 == 1 {
			s.upper = s.lower
		}
		t.limit(variable, s)
	}
	for _, row := range t.rows {
		if row.local && !slices.Contains(fences, row.fence) {
			t.lift(row.fence, true)
		}
	}
	t.impose(append(fences, p.binding...)...)
	return true
}

// pin marks the variables whose reduced cost for one more unit exceeds the room below the best tour.
func (t *tree) pin(pinned []uint64, room float64) []uint64 {
	pinned = slices.Clone(pinned)
	for variable, cost := range t.reduced {
		if cost > max(room, 0)+1e-4*t.scale {
			pinned[variable/64] |= 1 << (variable % 64)
			t.limit(variable, span{t.limits[variable].lower, t.limits[variable].lower})
		}
	}
	return pinned
}

// relaxed is what the LP says of a part. Only bound holds unless it is done.
type relaxed struct {
	point
	bound int64
	value float64
	done  bool
}

// tighten adds edges and cuts until there are none to add, or cuts stop paying.
func (t *tree) tighten(ctx context.Context, best int64, root bool) (relaxed, error) {
	var now relaxed
	stalls, allowed := 0, 8 // a stall is a round that closes under a hundredth of the gap
	if root {
		allowed = 20
	}
	for {
		solution, err := t.solve(ctx, highs.Limits{})
		if solution.Status == highs.Infeasible {
			now.bound = branch.None
		}
		if err != nil || solution.Status != highs.Optimal {
			return now, err
		}
		before := now.value
		now.point, now.value = t.read(solution), t.price(solution.Duals)
		if now.bound = max(now.bound, branch.Ceil(now.value)); now.bound >= best {
			return now, nil
		}
		edges := t.wanted()
		if len(edges) == 0 && now.value-before < (float64(best)-now.value)/100 {
			stalls++
		}
		var cuts []*fence
		if stalls < allowed || now.whole() {
			cuts = t.cuts.separate(now.point)
		}
		t.purge(solution)
		if len(edges) == 0 && len(cuts) == 0 {
			now.done = true
			return now, nil
		}
		t.addEdges(edges)
		t.impose(cuts...)
	}
}

func fractional(value float64) bool { return math.Abs(value-math.Round(value)) > 10*whisker }

func (at point) whole() bool {
	return !slices.ContainsFunc(at.visits, fractional) && !slices.ContainsFunc(at.uses, func(u weighted) bool { return fractional(u.value) })
}
