package price

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// candidate is a set of arcs that the LP uses a fractional number of times.
type candidate struct {
	counts func(fleet, from, to int) bool
	value  float64
}

func fraction(value float64) float64 { return math.Abs(value - math.Round(value)) }

func (c candidate) sides() [2]row {
	return [2]row{
		{counts: c.counts, upper: math.Floor(c.value)},
		{counts: c.counts, lower: math.Ceil(c.value), upper: highs.Inf},
	}
}

func (n node) with(decision row) branch.Node[node] {
	n.decisions = append(slices.Clip(n.decisions), decision)
	return branch.Node[node]{State: n}
}

// flows returns how often the LP uses each arc.
func (m *master) flows(o optimum) [][]float64 {
	flows := make([][]float64, m.depot()+1)
	for from := range flows {
		flows[from] = make([]float64, len(flows))
	}
	for i, use := range o.uses {
		tasks := m.columns[i].tasks
		for k, to := range tasks[1:] {
			flows[tasks[k]][to] += use
		}
	}
	return flows
}

// divide branches on the number of routes if that is fractional, in all or in a fleet. Otherwise it tries the most
// fractional visits and arcs on the columns at hand, and takes those that raise both sides most.
// It returns nil if all are whole.
func (t *tree) divide(
	ctx context.Context, m *master, o optimum, flows [][]float64, parent node, best int64,
) ([]branch.Node[node], error) {
	const tolerance = 1e-4
	var visits, arcs []candidate
	for to := range flows {
		all := candidate{counts: into(to)}
		for from := range flows {
			all.value += flows[from][to]
			if fraction(flows[from][to]) > tolerance {
				arcs = append(arcs, candidate{func(_, a, b int) bool { return a == from && b == to }, flows[from][to]})
			}
		}
		switch sides := all.sides(); {
		case fraction(all.value) <= tolerance:
		case to == t.depot():
			fewer := parent.with(sides[0])
			fewer.State.routes = sides[0].upper
			return []branch.Node[node]{fewer, parent.with(sides[1])}, nil
		case to%2 == 0:
			visits = append(visits, all)
		}
	}
	for fleet := range t.Fleets {
		if c := (candidate{t.rows[fleet].counts, m.activity(&t.rows[fleet], o)}); fraction(c.value) > tolerance {
			return []branch.Node[node]{parent.with(c.sides()[0]), parent.with(c.sides()[1])}, nil
		}
	}
	var children []branch.Node[node]
	gap, highest := float64(best)-o.value, math.Inf(-1)
	for _, c := range slices.Concat(mostFractional(visits), mostFractional(arcs)) {
		score, sides := 1.0, c.sides()
		for _, side := range sides {
			m.addRow(side)
			probed, err := m.solve(ctx)
			if err != nil {
				return nil, err
			}
			m.dropRow()
			score *= max(min(probed.value-o.value, gap), gap/1000)
		}
		if score > highest {
			children, highest = []branch.Node[node]{parent.with(sides[0]), parent.with(sides[1])}, score
		}
	}
	return children, nil
}

func mostFractional(candidates []candidate) []candidate {
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Compare(fraction(b.value), fraction(a.value))
	})
	return candidates[:min(len(candidates), params.probes/2)]
}
