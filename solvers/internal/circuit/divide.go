package circuit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/branch"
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
	forks, gap := t.forks(solved.point), float64(best)-solved.value
	for i := range forks {
		f := &forks[i]
		rates := [2]float64{gap * Novel, gap * Novel}
		if g := t.gains[f.name]; g != nil {
			rates = [2]float64{g.sum[0] / g.trials, g.sum[1] / g.trials}
		}
		f.score = merit(rates[0]*f.rounding(0), rates[1]*f.rounding(1), gap)
	}
	slices.SortStableFunc(forks, func(a, b fork) int { return cmp.Compare(b.score, a.score) })

	var chosen []branch.Node[part]
	most, failures := -1.0, 0
	for _, f := range forks[:min(len(forks), Trials)] {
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
		} else if failures++; failures >= Look {
			break
		}
	}
	return chosen, nil
}

func merit(down, up, gap float64) float64 { return max(down, gap/1000) * max(up, gap/1000) }

// try solves the LP under one more decision. It returns an estimate of its value, and a bound.
func (t *tree) try(ctx context.Context, d decision) (value float64, bound int64, err error) {
	if d.fence != nil {
		t.impose(d.fence)
		defer t.lift(d.fence, true)
	} else {
		s := t.limits[d.variable]
		t.limit(d.variable, span{max(s.lower, d.within.lower), min(s.upper, d.within.upper)})
		defer t.limit(d.variable, s)
	}
	solution, err := t.solve(ctx, highs.Limits{Iterations: Iter})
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

// halfEntered grows a set from each node along the heaviest edges, and keeps those entered about k + 1/2 times.
func (s *separator) halfEntered(at point) []*fence {
	if Sets == 0 || at.slack {
		return nil
	}
	s.load(at)
	n := len(s.nodes)
	var sets []*fence
	seen := map[string]bool{}
	for seed := range n {
		r := region{inside: make([]bool, n), tie: make([]float64, n), frozen: make([]int, n)}
		s.toggle(&r, int32(seed))
		var best []bool
		least := 0.3
		for size := 2; size <= min(n/2, Sets); size++ {
			choice := int32(-1)
			for _, i := range r.frontier {
				if !r.inside[i] && (choice < 0 || r.tie[i]-at.visits[i] > r.tie[choice]-at.visits[choice]) {
					choice = i
				}
			}
			if choice < 0 {
				break
			}
			s.toggle(&r, choice)
			if off := math.Abs(r.entered - float64(s.entries(r.demand, r.required)) - 0.5); off < least+Big && off < 0.3 {
				least, best = off, append(best[:0], r.inside...)
			}
		}
		if best != nil {
			if f := s.cut(best); !seen[f.key()] {
				seen[f.key()], sets = true, append(sets, f)
			}
		}
	}
	return sets
}
