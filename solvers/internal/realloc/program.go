package realloc

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// program is the model in HiGHS, as an LP or in whole numbers.
type program struct {
	*model
	solver  *highs.Solver
	integer bool
	// priced lists the rules that may be broken at a penalty. HiGHS has a column for each, and then those entered.
	priced  []rule
	entered []*column
	rows    []rule
	// uses is the last solution.
	uses []use
}

// newProgram makes the rows: those of the nodes, of the points, and of the rules.
func newProgram(m *model, solver *highs.Solver, rules []rule, integer bool) *program {
	p := &program{model: m, solver: solver, integer: integer}
	solver.Reset()
	solver.AddRows(slices.Repeat([]highs.Row{{Lower: 1, Upper: 1}}, len(m.out))...)
	solver.AddRows(slices.Repeat([]highs.Row{{Lower: -highs.Inf, Upper: 1}}, len(m.points))...)
	p.addRules(rules)
	for i, r := range rules {
		if m.soft && r.kind == carryRule && r.dimension == 0 {
			most := highs.Inf
			if integer {
				most = float64(m.rest[m.points[r.first].route].softRoom) / r.scale
			}
			terms := []highs.Term{{Index: m.firstRule() + i, Value: -1}}
			solver.AddColumns(highs.Column{Cost: m.excessPenalty * r.scale, Upper: most, Terms: terms})
			p.priced = append(p.priced, r)
		}
	}
	return p
}

// newLP returns the model's LP, which begins with the rules that are alone in their families.
func newLP(m *model, solver *highs.Solver) *program {
	for _, family := range m.families {
		if len(family) == 1 && family[0].kind != orderRule {
			m.rules = append(m.rules, family[0])
		}
	}
	return newProgram(m, solver, m.rules, false)
}

func (p *program) addRules(rules []rule) {
	rows := make([]highs.Row, len(rules))
	for i := range rules {
		rows[i] = highs.Row{Lower: -highs.Inf, Upper: rules[i].limit}
		for index, c := range p.entered {
			if weight := rules[i].weight(c); weight != 0 {
				rows[i].Terms = append(rows[i].Terms, highs.Term{Index: len(p.priced) + index, Value: weight})
			}
		}
	}
	p.solver.AddRows(rows...)
	p.rows = append(p.rows, rules...)
}

func (p *program) enter(columns []*column) {
	batch := make([]highs.Column, len(columns))
	for k, c := range columns {
		var terms []highs.Term
		for i := range relax.Members(c.nodes) {
			terms = append(terms, highs.Term{Index: i, Value: 1})
		}
		if c.point < len(p.points) {
			terms = append(terms, highs.Term{Index: len(p.out) + c.point, Value: 1})
		}
		for i := range p.rows {
			if weight := p.rows[i].weight(c); weight != 0 {
				terms = append(terms, highs.Term{Index: p.firstRule() + i, Value: weight})
			}
		}
		batch[k] = highs.Column{Cost: c.extra.cost, Upper: highs.Inf, Integer: p.integer, Terms: terms}
		if p.integer {
			batch[k].Upper = 1
		}
	}
	p.solver.AddColumns(batch...)
	p.entered = append(p.entered, columns...)
}

func (p *program) read(values []float64) {
	p.uses = p.uses[:0]
	for index, value := range values[len(p.priced):] {
		if value > tolerance {
			p.uses = append(p.uses, use{p.entered[index], value})
		}
	}
}

func (p *program) solve(ctx context.Context) ([]float64, float64, error) {
	p.enter(p.columns[len(p.entered):])
	solution, err := p.solver.Solve(ctx, highs.Limits{Plain: true})
	if solution.Status != highs.Optimal || solution.Values == nil {
		return nil, 0, err
	}
	p.read(solution.Values)
	return solution.Duals, solution.Objective, nil
}

func (p *program) tighten() bool {
	found := broken(p.families, p.uses)
	if !p.params.strengthened {
		found = append(found, p.conflicts(p.uses)...)
	}
	found = slices.DeleteFunc(found, func(r rule) bool { return slices.Contains(p.rows, r) })
	p.addRules(found)
	p.rules = p.rows
	return len(found) > 0
}
