package price

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
)

// column is a route with its quantities.
type column struct {
	fleet int
	cost  plan.Cost
	// tasks begins and ends with the depot.
	tasks  []uint8
	rounds []round
}

// round is a pickup of a load with the delivery that follows it.
type round struct{ load, amount int32 }

func (c *column) key() string {
	key := append([]byte{byte(c.fleet), byte(c.fleet >> 8)}, c.tasks...)
	for _, r := range c.rounds {
		key = append(key, byte(r.amount))
	}
	return string(key)
}

type rowKind int

const (
	// arcRow counts the uses of some arcs.
	arcRow rowKind = iota
	// shareRow adds up the shares of a load that are carried. It is the paper's row.
	shareRow
	// roundsRow counts a round of the whole load as 1, and any other as a half:
	// a load travels in one piece, or in at least two.
	roundsRow
	// routesRow counts the routes that carry a load, however often each does.
	routesRow
)

// row keeps a weighted count of the chosen columns between two values.
type row struct {
	kind         rowKind
	load         int
	counts       func(fleet, from, to int) bool
	lower, upper float64
}

func (p *Problem) weight(r *row, c *column) (sum float64) {
	if r.kind == arcRow {
		for i, to := range c.tasks[1:] {
			if r.counts(c.fleet, int(c.tasks[i]), int(to)) {
				sum++
			}
		}
		return sum
	}
	for _, round := range c.rounds {
		switch l := &p.Loads[r.load]; {
		case int(round.load) != r.load:
		case r.kind == shareRow:
			sum += l.share(int64(round.amount))
		case r.kind == routesRow:
			return 1
		case int64(round.amount) == l.Size:
			sum++
		default:
			sum += 0.5
		}
	}
	return sum
}

// upperBoundInLP is what the first upper bound costs in the LP's units.
const upperBoundInLP = 1e3

// master is the LP of one node. It may break any row at a high cost, so it always has an optimum.
type master struct {
	*Problem
	lp *highs.Solver
	// unit is the cost that counts as one in the LP.
	unit float64
	rows []row
	// columns are those in the LP, and index gives their places there.
	columns []*column
	index   []int
	entered map[*column]bool
}

// optimum is a solution of the LP, in units of cost.
type optimum struct {
	value float64
	duals []float64
	// uses has an entry for each of the master's columns. broken says that they leave some row unmet.
	uses   []float64
	broken bool
}

func newMaster(p *Problem, lp *highs.Solver, unit float64, rows []row) *master {
	m := &master{Problem: p, lp: lp, unit: unit, entered: map[*column]bool{}}
	lp.Reset()
	for _, r := range rows {
		m.addRow(r)
	}
	return m
}

// addRow adds the row, and a costly column that meets its lower bound. No column is needed to meet an upper one.
func (m *master) addRow(r row) {
	var terms []highs.Term
	for i, c := range m.columns {
		if weight := m.weight(&r, c); weight != 0 {
			terms = append(terms, highs.Term{Index: m.index[i], Value: weight})
		}
	}
	index := m.lp.AddRows(highs.Row{Lower: r.lower, Upper: r.upper, Terms: terms})
	m.lp.AddColumns(highs.Column{
		Cost: 10 * upperBoundInLP, Upper: highs.Inf, Terms: []highs.Term{{Index: index, Value: 1}},
	})
	m.rows = append(m.rows, r)
}

// dropRow undoes addRow, if no column has entered since.
func (m *master) dropRow() {
	columns, rows := m.lp.Size()
	m.lp.DeleteColumns([]int{columns - 1})
	m.lp.DeleteRows([]int{rows - 1})
	m.rows = m.rows[:rows-1]
}

// enter adds those of the columns that the LP lacks, and returns their number.
func (m *master) enter(columns []*column) int {
	var batch []highs.Column
	first, _ := m.lp.Size()
	for _, c := range columns {
		if m.entered[c] {
			continue
		}
		entry := highs.Column{Cost: float64(c.cost) / m.unit, Upper: highs.Inf}
		for i := range m.rows {
			if weight := m.weight(&m.rows[i], c); weight != 0 {
				entry.Terms = append(entry.Terms, highs.Term{Index: i, Value: weight})
			}
		}
		m.entered[c], m.columns, m.index = true, append(m.columns, c), append(m.index, first+len(batch))
		batch = append(batch, entry)
	}
	m.lp.AddColumns(batch...)
	return len(batch)
}

func (m *master) solve(ctx context.Context) (optimum, error) {
	solution, err := m.lp.Solve(ctx, highs.Limits{Plain: true})
	err = cmp.Or(err, ctx.Err())
	if err == nil && (solution.Status != highs.Optimal || solution.Values == nil || solution.Duals == nil) {
		err = fmt.Errorf("%w: it found no optimum of an LP that has one", highs.ErrFailed)
	}
	if err != nil {
		return optimum{}, err
	}
	o := optimum{value: solution.Objective * m.unit}
	for i, dual := range solution.Duals {
		if dual < 0 && m.rows[i].upper == highs.Inf {
			dual = 0
		}
		o.duals = append(o.duals, dual*m.unit)
	}
	for _, index := range m.index {
		o.uses, solution.Values[index] = append(o.uses, solution.Values[index]), 0
	}
	o.broken = slices.Max(solution.Values) > 1e-6
	return o, nil
}

// lagrangian returns the bound that any duals give, if no column's reduced cost is below least.
// It does not rest on the LP's tolerances.
func (m *master) lagrangian(duals []float64, least, routes float64) int64 {
	bound, size := min(least, 0)*routes, 0.0
	for i, dual := range duals {
		side := m.rows[i].lower
		if dual < 0 {
			side = m.rows[i].upper
		}
		bound, size = bound+dual*side, size+math.Abs(dual)*(side+routes)
	}
	return int64(math.Ceil(min(max(bound-1e-11*size, 0), plan.Unlimited)))
}

// rewards turns the duals into what each fleet's routes earn.
func (m *master) rewards(duals []float64) []*rewards {
	var all []*rewards
	for fleet := range m.Fleets {
		loads, tasks := len(m.Loads), m.depot()+1
		r := &rewards{perStep: make([]float64, loads), full: make([]float64, loads), once: make([]float64, loads)}
		for range tasks {
			r.arcs = append(r.arcs, make([]float64, tasks))
		}
		for i, dual := range duals {
			if dual != 0 {
				m.reward(r, fleet, &m.rows[i], dual)
			}
		}
		all = append(all, r)
	}
	return all
}

func (m *master) reward(r *rewards, fleet int, row *row, dual float64) {
	switch size := m.Loads[row.load].Size; {
	case row.kind == arcRow:
		for from, arcs := range r.arcs {
			for to := range arcs {
				if row.counts(fleet, from, to) {
					arcs[to] += dual
				}
			}
		}
	case row.kind == roundsRow:
		r.full[row.load] += dual / 2
		for _, arcs := range r.arcs {
			arcs[2*row.load] += dual / 2
		}
	case row.kind == routesRow:
		r.once[row.load], r.counted = r.once[row.load]+dual, r.counted|1<<row.load
	case size == 0:
		r.full[row.load] += dual
	default:
		r.perStep[row.load] += dual / float64(size)
	}
}

func (p *Problem) reducedCost(c *column, all []*rewards) float64 {
	r, reduced := all[c.fleet], float64(c.cost)
	for i, to := range c.tasks[1:] {
		reduced -= r.arcs[c.tasks[i]][to]
	}
	var loads uint64
	for _, round := range c.rounds {
		reduced -= r.round(&p.Loads[round.load], int(round.load), int64(round.amount))
		loads |= 1 << round.load
	}
	return reduced - r.onceFor(loads)
}

// cheapest returns up to count of the columns whose reduced cost is below the threshold, lowest first.
func (p *Problem) cheapest(columns []*column, all []*rewards, threshold float64, count int) []*column {
	type priced struct {
		*column
		reduced float64
	}
	var below []priced
	for _, c := range columns {
		if reduced := p.reducedCost(c, all); reduced < threshold {
			below = append(below, priced{c, reduced})
		}
	}
	slices.SortStableFunc(below, func(a, b priced) int { return cmp.Compare(a.reduced, b.reduced) })
	var cheapest []*column
	for _, c := range below[:min(len(below), count)] {
		cheapest = append(cheapest, c.column)
	}
	return cheapest
}
