package circuit

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// tree is one run of branch-and-cut.
type tree struct {
	*relaxation
	cuts *separator
	// rootLimits bounds each variable at the root.
	rootLimits  []span
	pseudocosts map[string]*pseudocost
	// walk is the best tour found, if any beat the one given.
	walk []plan.Visit
	// stop ends the search once the effort is spent. begun counts its nodes.
	effort Effort
	begun  int
	stop   context.CancelFunc
}

// subproblem is a node of the tree.
type subproblem struct {
	decisions *decision
	// fixed has a bit for each variable that a better tour keeps at its lower bound.
	fixed []uint64
	// binding lists the cuts that held up the parent's bound.
	binding []*cut
}

// decision is a link in the chain from a subproblem to the root. It has a cut, or else narrows a variable.
type decision struct {
	parent   *decision
	cut      *cut
	variable int
	within   span
}

// search looks for a walk that costs less than best, and returns the best that it found or nil.
func (g *graph) search(
	ctx context.Context, lp *highs.Solver, best int64, effort Effort,
) ([]plan.Visit, branch.Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	t := &tree{
		relaxation: newRelaxation(g, lp, best), pseudocosts: map[string]*pseudocost{}, effort: effort, stop: stop,
		cuts: newSeparator(g, g.matchingsPay()),
	}
	for i, n := range g.nodes {
		t.rootLimits = append(t.rootLimits, span{int32(min(g.fewestVisits(i), manyVisits)), int32(n.maxVisits)})
	}
	for _, e := range g.edges {
		t.rootLimits = append(t.rootLimits, span{0, int32(g.maxUses(e))})
	}
	t.addEdges(g.shortEdges())
	root := subproblem{fixed: make([]uint64, (len(t.rootLimits)+63)/64)}
	result, err := branch.Search(ctx, branch.Node[subproblem]{State: root}, best, t.expand)
	result.Nodes = t.begun
	return t.walk, result, err
}

func (t *tree) expand(ctx context.Context, node branch.Node[subproblem], best int64) (branch.Step[subproblem], error) {
	if e := t.effort; e.Solves > 0 && t.solves >= e.Solves || e.Enough != nil && e.Enough(t.begun, best) {
		t.stop()
		return branch.Step[subproblem]{}, nil
	}
	t.begun++
	if !t.enter(node.State) {
		return branch.Step[subproblem]{Bound: branch.None}, nil
	}
	solved, err := t.priceAndCut(ctx, best, node.State.decisions == nil)
	step := branch.Step[subproblem]{Bound: solved.bound}
	if err != nil || !solved.done || solved.bound >= best {
		return step, err
	}
	parent := subproblem{
		decisions: node.State.decisions, fixed: t.fixByReducedCost(node.State.fixed, float64(best-1)-solved.value),
	}
	for _, row := range t.rows {
		if !row.local && row.idle == 0 {
			parent.binding = append(parent.binding, row.cut)
		}
	}
	if !solved.whole() {
		step.Children, err = t.branchOn(ctx, parent, solved, best)
		return step, err
	}
	if solved.slack {
		return step, nil
	}
	r := newTourFinder(ctx, t.graph, solved.uses)
	switch r.find() {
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

// enter makes the LP that of a subproblem, and reports whether its bounds leave any room.
func (t *tree) enter(p subproblem) bool {
	limits := slices.Clone(t.rootLimits)
	var cuts []*cut
	for d := p.decisions; d != nil; d = d.parent {
		if d.cut != nil {
			cuts = append(cuts, d.cut)
			continue
		}
		s := &limits[d.variable]
		s.lower, s.upper = max(s.lower, d.within.lower), min(s.upper, d.within.upper)
	}
	for variable, s := range limits {
		if s.lower > s.upper {
			return false
		}
		if p.fixed[variable/64]>>(variable%64)&1 == 1 {
			s.upper = s.lower
		}
		t.limit(variable, s)
	}
	for _, row := range t.rows {
		if row.local && !slices.Contains(cuts, row.cut) {
			t.setDisabled(row.cut, true)
		}
	}
	t.enable(append(cuts, p.binding...)...)
	return true
}

// fixByReducedCost marks the variables whose reduced cost for one more unit exceeds the room below the best tour.
func (t *tree) fixByReducedCost(fixed []uint64, room float64) []uint64 {
	fixed = slices.Clone(fixed)
	for variable, cost := range t.reduced {
		if cost > max(room, 0)+1e-4*t.scale {
			fixed[variable/64] |= 1 << (variable % 64)
			t.limit(variable, span{t.limits[variable].lower, t.limits[variable].lower})
		}
	}
	return fixed
}

// relaxed is what the LP says of a subproblem. Only bound holds unless it is done.
type relaxed struct {
	point
	bound int64
	value float64
	done  bool
}

// priceAndCut adds edges and cuts until there are none to add, or cuts stop paying.
func (t *tree) priceAndCut(ctx context.Context, best int64, root bool) (relaxed, error) {
	var now relaxed
	stalls, allowed := 0, params.nodeStalls
	if root {
		allowed = params.rootStalls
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
		now.bound = max(now.bound, branch.Ceil(now.value))
		if now.bound >= best {
			return now, nil
		}
		edges := t.improvingEdges()
		if len(edges) == 0 && now.value-before < (float64(best)-now.value)/100 {
			stalls++
		}
		var cuts []*cut
		if stalls < allowed || now.whole() {
			cuts = t.cuts.separate(now.point)
		}
		t.purge(solution)
		if len(edges) == 0 && len(cuts) == 0 {
			now.done = true
			return now, nil
		}
		t.addEdges(edges)
		t.enable(cuts...)
	}
}

func fractional(value float64) bool { return math.Abs(value-math.Round(value)) > 10*epsilon }

func (at point) whole() bool {
	return !slices.ContainsFunc(at.visits, fractional) &&
		!slices.ContainsFunc(at.uses, func(u weighted) bool { return fractional(u.value) })
}
