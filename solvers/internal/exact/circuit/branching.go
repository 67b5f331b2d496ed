package circuit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// candidate is a way to divide a subproblem: a fractional quantity is rounded down or up.
type candidate struct {
	name  string
	value float64
	sides [2]decision
	score float64
}

// pseudocost records how far each side of a candidate has raised the LP's value, for each unit of rounding.
type pseudocost struct {
	sum    [2]float64
	trials float64
}

func (c *candidate) rounding(side int) float64 {
	return math.Abs(math.Floor(c.value) + float64(side) - c.value)
}

// branchOn picks a candidate by strong branching: it tries the candidates that have done best so far, and new ones.
func (t *tree) branchOn(
	ctx context.Context, parent subproblem, solved relaxed, best int64,
) ([]branch.Node[subproblem], error) {
	candidates, gap := t.candidates(solved.point), float64(best)-solved.value
	for i := range candidates {
		c := &candidates[i]
		rates := [2]float64{gap, gap}
		if g := t.pseudocosts[c.name]; g != nil {
			rates = [2]float64{g.sum[0] / g.trials, g.sum[1] / g.trials}
		}
		c.score = productScore(rates[0]*c.rounding(0), rates[1]*c.rounding(1), gap)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })

	var chosen []branch.Node[subproblem]
	most, failures := -1.0, 0
	for _, c := range candidates[:min(len(candidates), params.strongBranchings)] {
		var rises [2]float64
		children := make([]branch.Node[subproblem], 2)
		g := cmp.Or(t.pseudocosts[c.name], &pseudocost{})
		for side, d := range c.sides {
			value, bound, err := t.probe(ctx, d)
			if err != nil {
				return nil, err
			}
			rises[side] = max(min(value-solved.value, gap), 0)
			g.sum[side] += rises[side] / c.rounding(side)
			children[side] = parent.with(d)
			children[side].Bound = bound
		}
		g.trials++
		t.pseudocosts[c.name] = g
		if rises[1] < rises[0] {
			slices.Reverse(children)
		}
		if max(children[0].Bound, children[1].Bound) >= best {
			return children, nil
		}
		if score := productScore(rises[0], rises[1], gap); score > most {
			chosen, most, failures = children, score, 0
			continue
		}
		failures++
		if failures >= params.lookahead {
			break
		}
	}
	return chosen, nil
}

func productScore(down, up, gap float64) float64 { return max(down, gap/1000) * max(up, gap/1000) }

// probe solves the LP under one more decision. It returns its value, and a bound that allows for the edges left out.
func (t *tree) probe(ctx context.Context, d decision) (value float64, bound int64, err error) {
	if d.cut != nil {
		t.enable(d.cut)
		defer t.setDisabled(d.cut, true)
	} else {
		s := t.limits[d.variable]
		t.limit(d.variable, span{max(s.lower, d.within.lower), min(s.upper, d.within.upper)})
		defer t.limit(d.variable, s)
	}
	solution, err := t.solve(ctx, highs.Limits{})
	if solution.Status == highs.Infeasible {
		return math.Inf(1), branch.None, err
	}
	if err != nil || solution.Duals == nil {
		return 0, 0, err
	}
	return solution.Objective * t.scale, branch.Ceil(t.price(solution.Duals)), nil
}

// candidates lists the fractional visits and edges, and sets that are entered a fractional number of times.
func (t *tree) candidates(at point) []candidate {
	var candidates []candidate
	onVariable := func(variable int, value float64) {
		if down := int32(value); fractional(value) {
			sides := [2]decision{
				{variable: variable, within: span{0, down}},
				{variable: variable, within: span{down + 1, math.MaxInt32}},
			}
			candidates = append(candidates, candidate{name: "v" + strconv.Itoa(variable), value: value, sides: sides})
		}
	}
	for i, value := range at.visits {
		onVariable(i, value)
	}
	for _, c := range t.cuts.fractionalSets(at) {
		value := t.entered(c, at)
		candidates = append(candidates, candidate{name: "s" + c.key(), value: value, sides: [2]decision{
			{cut: c.decide(int(value), true)}, {cut: c.decide(int(value)+1, false)},
		}})
	}
	for _, u := range at.uses {
		onVariable(len(t.nodes)+u.edge, u.value)
	}
	return candidates
}

// exclude divides a subproblem so as to leave out every tour with the point's edges at
// the nodes of the core. Any other tour visits one of those nodes more often, or uses
// one of those edges less often. It takes branching, since over general
// integers no linear cut says that.
func (t *tree) exclude(parent subproblem, at point, inCore []bool) []branch.Node[subproblem] {
	var children []branch.Node[subproblem]
	differ := func(variable int, other, same span) {
		if s := t.limits[variable]; max(s.lower, other.lower) > min(s.upper, other.upper) {
			return
		}
		children = append(children, parent.with(decision{variable: variable, within: other}))
		parent = parent.with(decision{variable: variable, within: same}).State
	}
	for i, value := range at.visits {
		if visits := int32(math.Round(value)); inCore[i] {
			differ(i, span{visits + 1, math.MaxInt32}, span{0, visits})
		}
	}
	for _, u := range at.uses {
		if e, uses := t.edges[u.edge], int32(math.Round(u.value)); inCore[e.a] || inCore[e.b] {
			differ(len(t.nodes)+u.edge, span{0, uses - 1}, span{uses, math.MaxInt32})
		}
	}
	if children == nil { // nothing else is left in the subproblem
		return []branch.Node[subproblem]{{Bound: branch.None}}
	}
	return children
}

func (p subproblem) with(d decision) branch.Node[subproblem] {
	d.parent, p.decisions = p.decisions, &d
	return branch.Node[subproblem]{State: p}
}
