package split

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
)

// maxWeights bounds the table of every outline's weight in every row at about 160 MB.
const maxWeights = 80_000_000

// upperBoundInLP is what the upper bound costs in the LP's units,
// and violationCost what a row's unit of violation does.
const (
	upperBoundInLP = 1e4
	violationCost  = 100 * upperBoundInLP
)

// span is the range of a row or of an outline's count.
type span struct{ lower, upper float64 }

// limits holds the spans that a node has decided, by index.
type limits map[int]span

func (l limits) of(index int) span {
	if s, limited := l[index]; limited {
		return s
	}
	return span{0, highs.Inf}
}

// row keeps the weighted count of the chosen outlines, times scale, within its span.
type row struct {
	weights []uint16
	scale   float64
	// always holds at every node, and now at the current one.
	always, now span
}

// master is the LP that chooses outlines. It holds only those that pricing has
// brought in, and may break any row at a high cost, so it always has an optimum.
type master struct {
	lp       *highs.Solver
	outlines []outline
	// unit is the cost that counts as one in the LP, and vehicles limits the count of any outline.
	unit, vehicles float64
	rows           []row
	// column gives each outline's, or zero; entered lists the outlines that have one.
	column, entered []int
	// counts holds the outlines whose count the current node limits.
	counts  limits
	reduced []float64
}

// full reports whether there is no memory for another row.
func (m *master) full() bool { return (len(m.rows)+1)*(len(m.outlines)+1000) > maxWeights }

func (m *master) addRow(scale float64, always span, weight func(index int, o *outline) uint16) int {
	r := row{weights: make([]uint16, len(m.outlines)), scale: scale, always: always, now: always}
	for i := range m.outlines {
		r.weights[i] = weight(i, &m.outlines[i])
	}
	var terms []highs.Term
	for _, i := range m.entered {
		if r.weights[i] != 0 {
			terms = append(terms, highs.Term{Index: m.column[i], Value: scale * float64(r.weights[i])})
		}
	}
	index := m.lp.AddRows(highs.Row{Lower: always.lower, Upper: always.upper, Terms: terms})
	m.lp.AddColumns(
		highs.Column{Cost: violationCost, Upper: highs.Inf, Terms: []highs.Term{{Index: index, Value: 1}}},
		highs.Column{Cost: violationCost, Upper: highs.Inf, Terms: []highs.Term{{Index: index, Value: -1}}})
	m.rows = append(m.rows, r)
	return index
}

func (m *master) enter(outlines []int) {
	columns := make([]highs.Column, len(outlines))
	for k, i := range outlines {
		columns[k] = highs.Column{Cost: float64(m.outlines[i].cost) / m.unit, Upper: highs.Inf}
		for index, r := range m.rows {
			if r.weights[i] != 0 {
				columns[k].Terms = append(columns[k].Terms, highs.Term{
					Index: index, Value: r.scale * float64(r.weights[i]),
				})
			}
		}
	}
	first := m.lp.AddColumns(columns...)
	for k, i := range outlines {
		m.column[i] = first + k
	}
	m.entered = append(m.entered, outlines...)
}

// restrict puts the LP under a node's decisions, and no others.
func (m *master) restrict(node *decision) {
	rows, counts := limits{}, limits{}
	for d := node; d != nil; d = d.earlier {
		spans := rows
		if d.outline {
			spans = counts
		}
		if _, later := spans[d.index]; !later {
			spans[d.index] = d.span
		}
	}
	for index := range m.rows {
		r := &m.rows[index]
		want, decided := rows[index]
		if !decided {
			want = r.always
		}
		if want != r.now {
			r.now = want
			m.lp.SetRowBounds(index, want.lower, want.upper)
		}
	}
	before := m.counts
	m.counts = counts
	for _, i := range m.entered {
		if want := counts.of(i); want != before.of(i) {
			m.lp.SetColumnBounds(m.column[i], want.lower, want.upper)
		}
	}
}

// optimise solves the LP over all outlines, or until its bound reaches best. It
// returns the bound even with an error.
func (m *master) optimise(ctx context.Context, best int64) (int64, []use, error) {
	var bound int64
	for {
		solution, err := m.lp.Solve(ctx, highs.Limits{})
		err = cmp.Or(err, ctx.Err())
		if err == nil && solution.Status != highs.Optimal {
			err = fmt.Errorf("%w: it found no optimum of an LP that has one", highs.ErrFailed)
		}
		if err != nil {
			return bound, nil, err
		}
		bound = max(bound, m.price(solution.Duals))
		var wanted []int
		for i, reduced := range m.reduced {
			if reduced < -1e-7 && m.column[i] == 0 {
				wanted = append(wanted, i)
			}
		}
		if bound >= best || len(wanted) == 0 {
			return bound, m.uses(solution.Values), nil
		}
		slices.SortFunc(wanted, func(a, b int) int { return cmp.Compare(m.reduced[a], m.reduced[b]) })
		m.enter(wanted[:min(len(wanted), params.columnsPerRound)])
	}
}

// price sets the reduced costs, and returns the Lagrangian bound of the duals. That
// holds for any duals whatever, so the proof does not rest on the LP's tolerances.
func (m *master) price(duals []float64) int64 {
	for i := range m.outlines {
		m.reduced[i] = float64(m.outlines[i].cost) / m.unit
	}
	var bound, size float64
	for index, r := range m.rows {
		dual, side := duals[index], r.now.lower
		if dual < 0 {
			side = r.now.upper
		}
		if dual == 0 || math.IsInf(side, 0) {
			continue
		}
		bound, size = bound+dual*side, size+math.Abs(dual)*(math.Abs(side)+m.vehicles)
		for i, weight := range r.weights {
			m.reduced[i] -= dual * r.scale * float64(weight)
		}
	}
	var least float64
	for i, reduced := range m.reduced {
		if reduced < least && m.counts.of(i).upper == highs.Inf {
			least = reduced
		}
	}
	bound += least * m.vehicles
	for _, i := range m.entered {
		if s, limited := m.counts[i]; limited && m.reduced[i] > 0 {
			bound += m.reduced[i] * s.lower
		} else if limited && s.upper != highs.Inf {
			bound += m.reduced[i] * s.upper
		}
	}
	return int64(math.Ceil(min(max((bound-1e-14*size)*m.unit*(1-1e-13), 0), plan.Unlimited)))
}

func (m *master) uses(values []float64) []use {
	var uses []use
	for _, i := range m.entered {
		if value := values[m.column[i]]; value > 1e-6 {
			uses = append(uses, use{outline: &m.outlines[i], index: i, value: value})
		}
	}
	return uses
}
