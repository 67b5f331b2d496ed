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

// fork is a way to divide a part: a fractional quantity is rounded down or up.
type fork struct {
	name  string
	value float64
	sides [2]decision
	score float64
}

// gain records how far each side of a fork has raised the LP's value, for each unit of rounding.
type gain struct {
	sum    [2]float64
	trials float64
}

func (f *fork) rounding(side int) float64 {
	return math.Abs(math.Floor(f.value) + float64(side) - f.value)
}

// divide picks a fork by strong branching: it tries the forks that have done best so far, and new ones.
func (t *tree) divide(ctx context.Context, parent part, solved relaxed, best int64) ([]branch.Node[part], error) {
	const mostTrials, mostFailures = 10, 4
	forks, gap := t.forks(solved.point), float64(best)-solved.value
	for i := range forks {
		f := &forks[i]
		rates := [2]float64{gap, gap}
		if g := t.gains[f.name]; g != nil {
			rates = [2]float64{g.sum[0] / g.trials, g.sum[1] / g.trials}
		}
		f.score = merit(rates[0]*f.rounding(0), rates[1]*f.rounding(1), gap)
	}
	slices.SortStableFunc(forks, func(a, b fork) int { return cmp.Compare(b.score, a.score) })

	var chosen []branch.Node[part]
	most, failures := -1.0, 0
	for _, f := range forks[:min(len(forks), mostTrials)] {
		var rises [2]float64
		children := make([]branch.Node[part], 2)
		g := cmp.Or(t.gains[f.name], &gain{})
		for side, d := range f.sides {
			value, bound, err := t.try(ctx, d)
			if err != nil {
				return nil, err
			}
			rises[side] = max(min(value-solved.value, gap), 0)
			g.sum[side] += rises[side] / f.rounding(side)
			children[side] = parent.with(d)
			children[side].Bound = bound
		}
		g.trials++
		t.gains[f.name] = g
		if rises[1] < rises[0] {
			slices.Reverse(children)
		}
		if max(children[0].Bound, children[1].Bound) >= best {
			return children, nil
		}
		if score := merit(rises[0], rises[1], gap); score > most {
			chosen, most, failures = children, score, 0
		} else if failures++; failures >= mostFailures {
			break
		}
	}
	return chosen, nil
}

func merit(down, up, gap float64) float64 { return max(down, gap/1000) * max(up, gap/1000) }

// try solves the LP under one more decision. It returns its value, and a bound that allows for the edges left out.
func (t *tree) try(ctx context.Context, d decision) (value float64, bound int64, err error) {
	if d.fence != nil {
		t.impose(d.fence)
		defer t.lift(d.fence, true)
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

// forks lists the fractional visits and edges, and sets that are entered a fractional number of times.
func (t *tree) forks(at point) []fork {
	var forks []fork
	onVariable := func(variable int, value float64) {
		if down := int32(value); fractional(value) {
			forks = append(forks, fork{name: "v" + strconv.Itoa(variable), value: value, sides: [2]decision{
				{variable: variable, within: span{0, down}}, {variable: variable, within: span{down + 1, math.MaxInt32}},
			}})
		}
	}
	for i, value := range at.visits {
		onVariable(i, value)
	}
	for _, f := range t.cuts.halfEntered(at) {
		value := t.entered(f, at)
		forks = append(forks, fork{name: "s" + f.key(), value: value, sides: [2]decision{
			{fence: f.decide(int(value), true)}, {fence: f.decide(int(value)+1, false)},
		}})
	}
	for _, u := range at.uses {
		onVariable(len(t.nodes)+u.edge, u.value)
	}
	return forks
}

// exclude divides a part so as to leave out every tour with the point's edges at
// the blamed nodes. Any other tour visits one of those nodes more often, or uses
// one of those edges less often. This is a combinatorial Benders cut, imposed by
// branching because over general integers it is not linear.
func (t *tree) exclude(parent part, at point, blamed []bool) []branch.Node[part] {
	var children []branch.Node[part]
	differ := func(variable int, other, same span) {
		if s := t.limits[variable]; max(s.lower, other.lower) > min(s.upper, other.upper) {
			return
		}
		children = append(children, parent.with(decision{variable: variable, within: other}))
		parent = parent.with(decision{variable: variable, within: same}).State
	}
	for i, value := range at.visits {
		if visits := int32(math.Round(value)); blamed[i] {
			differ(i, span{visits + 1, math.MaxInt32}, span{0, visits})
		}
	}
	for _, u := range at.uses {
		if e, uses := t.edges[u.edge], int32(math.Round(u.value)); blamed[e.a] || blamed[e.b] {
			differ(len(t.nodes)+u.edge, span{0, uses - 1}, span{uses, math.MaxInt32})
		}
	}
	if children == nil { // nothing else is left in the part
		return []branch.Node[part]{{Bound: branch.None}}
	}
	return children
}

func (p part) with(d decision) branch.Node[part] {
	d.parent, p.decisions = p.decisions, &d
	return branch.Node[part]{State: p}
}
