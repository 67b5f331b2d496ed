package realloc

import (
	"cmp"
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/highs"
)

// solveInteger has HiGHS solve the model in whole numbers, from a start and within a limit on nodes, as the papers
// have their MIP solver do. It returns the start if nothing is cheaper.
func (m *model) solveInteger(ctx context.Context, solver *highs.Solver, duals []float64, start choice) (choice, error) {
	columns := m.contenders(duals, start)
	if columns == nil {
		return start, nil
	}
	p := newProgram(m, solver, m.rulesOver(columns), true)
	p.enter(columns)
	values := make([]float64, len(p.priced), len(p.priced)+len(columns))
	for i, r := range p.priced {
		values[i] = -r.limit
		for _, c := range start.columns {
			values[i] += r.weight(c)
		}
		values[i] = max(values[i], 0)
	}
	values = append(values, slices.Repeat([]float64{1}, len(start.columns))...)
	solver.SetStart(append(values, make([]float64, len(columns)-len(start.columns))...))
	solution, err := solver.Solve(ctx, highs.Limits{Nodes: m.params.integerNodes, Plain: true})
	if solution.Values == nil || solution.Objective > start.cost-10*tolerance {
		return start, err
	}
	p.read(solution.Values)
	best := choice{cost: solution.Objective}
	for _, u := range p.uses {
		if u.value > 0.5 {
			best.columns = append(best.columns, u.column)
		}
	}
	return best, err
}

// contenders returns the start's columns, and then those whose reduced costs let them be part of a cheaper solution,
// up to integerColumns of the lowest. It returns nil if the duals prove that there is no cheaper one.
func (m *model) contenders(duals []float64, start choice) []*column {
	bound := m.paid(duals, m.all())
	for i, dual := range duals[m.firstRule():] {
		if m.rules[i].kind != conflictRule {
			bound += dual * m.rules[i].limit
		}
	}
	// At best, each point takes its column of least reduced cost, and a request waits if that pays.
	least := make([]float64, len(m.points)+1)
	for _, c := range m.columns {
		if c.point == len(m.points) {
			bound += min(c.reducedCost, 0)
		} else {
			least[c.point] = min(least[c.point], c.reducedCost)
		}
	}
	for _, reduced := range least {
		bound += reduced
	}
	gap := start.cost - bound - 10*tolerance
	if gap <= 0 {
		return nil
	}
	rise := func(c *column) float64 { return c.reducedCost - least[c.point] }
	others := slices.DeleteFunc(slices.Clone(m.columns), func(c *column) bool {
		return rise(c) >= gap || slices.Contains(start.columns, c)
	})
	slices.SortStableFunc(others, func(a, b *column) int { return cmp.Compare(rise(a), rise(b)) })
	return slices.Concat(start.columns, others[:min(len(others), m.params.integerColumns)])
}

// rulesOver returns every rule that some choice among the columns could break.
func (m *model) rulesOver(columns []*column) []rule {
	var rules []rule
	highest := make([]float64, len(m.points)+1)
	for _, family := range m.families {
		for _, r := range family {
			clear(highest)
			for _, c := range columns {
				highest[c.point] = max(highest[c.point], r.weight(c))
			}
			var most float64
			for _, weight := range highest {
				most += weight
			}
			// Without a pickup at its first point, an order rule follows from the next.
			if most > r.limit && (r.kind != orderRule || highest[r.first] > 0) {
				rules = append(rules, r)
			}
		}
	}
	if !m.params.strengthened {
		all := make([]use, len(columns))
		for i, c := range columns {
			all[i] = use{c, 1}
		}
		rules = append(rules, m.conflicts(all)...)
	}
	return rules
}
