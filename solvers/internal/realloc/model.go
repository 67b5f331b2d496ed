package realloc

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// model is the reallocation model of one extraction. Its rows cover each
// extracted node once, give each point at most one sequence, and then keep the
// rules. Those that come in numbers join the LP when they are first broken.
type model struct {
	*extraction
	lp *highs.Solver
	// Costs are counted in unit, and each arc's is changed by up to noise, in a way that noiseSeed fixes.
	unit, noise float64
	noiseSeed   uint64
	// excessPenalty is the cost of a unit of excess room.
	excessPenalty float64
	// prices holds a guess at each node's dual, which the model reads and then updates.
	prices []float64

	// firstColumn is the LP's index of columns[0]. Those before it are the routes' excess.
	firstColumn int
	columns     []*column
	known       map[columnKey]bool
	families    [][]rule
	rules       []rule
	// currentCost is the cost of putting everything back where it was.
	currentCost float64
	// waitingRoom is what the extracted requests that are on no route take.
	waitingRoom int64
}

type columnKey struct {
	point    int
	sequence string
}

// noisyArc returns an arc in the model's costs. An arc and its reverse get the same noise.
func (m *model) noisyArc(v *plan.Vehicle, from, to int) totals {
	w := m.arc(v, from, to)
	w.cost /= m.unit
	if from != to {
		hash := (uint64(min(from, to)+1)<<32 | uint64(max(from, to)+1)) ^ m.noiseSeed
		for range 2 {
			hash = (hash ^ hash>>31) * 0x9e3779b97f4a7c15
		}
		w.cost += m.noise * (float64(hash>>11)/(1<<52) - 1)
	}
	return w
}

// begin sets up the rows, and the columns that give the current solution back.
func (m *model) begin(waiting []int) {
	m.lp.Reset()
	m.known, m.families = map[columnKey]bool{}, m.extraction.families(m.params.strengthened)
	m.lp.AddRows(slices.Repeat([]highs.Row{{Lower: 1, Upper: 1}}, len(m.out))...)
	m.lp.AddRows(slices.Repeat([]highs.Row{{Lower: -highs.Inf, Upper: 1}}, len(m.points))...)
	for _, family := range m.families {
		if len(family) == 1 && family[0].kind != orderRule {
			m.rules = append(m.rules, family[0])
			row := m.lp.AddRows(highs.Row{Lower: -highs.Inf, Upper: family[0].limit})
			if m.soft && family[0].kind == carryRule && family[0].dimension == 0 {
				m.lp.AddColumns(highs.Column{
					Cost: m.excessPenalty * family[0].scale, Upper: highs.Inf,
					Terms: []highs.Term{{Index: row, Value: -1}},
				})
				m.firstColumn++
			}
		}
	}
	var basic []*column
	for _, r := range m.rest {
		var load plan.Size
		for point := r.first; point < r.end; point++ {
			if pivot := m.points[point].pivot; len(pivot) > 0 {
				c := m.newColumn(point, pivot)
				basic, load, m.currentCost = append(basic, c), load.Plus(c.net), m.currentCost+c.extra.cost
			}
		}
		m.currentCost += m.excessPenalty * m.excess(&r, load)
	}
	for _, o := range m.out {
		if o.after != 0 || m.Complete && len(waiting) == 0 {
			continue
		}
		request := m.nodes[o.id].request
		c := &column{point: len(m.points), nodes: o.request, extra: totals{cost: m.penalty[request] / m.unit}}
		basic = append(basic, c)
		if slices.Contains(waiting, request) {
			m.currentCost, m.waitingRoom = m.currentCost+c.extra.cost, m.waitingRoom+o.change.Room
		}
	}
	m.addColumns(basic)
}

// newColumn returns the column, or nil if it has been made before.
func (m *model) newColumn(point int, sequence []uint8) *column {
	key := columnKey{point, string(sequence)}
	if m.known[key] {
		return nil
	}
	m.known[key] = true
	v, at := m.vehicleAt(point), &m.points[point]
	c := &column{point: point, sequence: slices.Clone(sequence), extra: totals{}.minus(m.noisyArc(v, at.from, at.to))}
	from := at.from
	for _, i := range sequence {
		o := &m.out[i]
		c.nodes, c.net = c.nodes|1<<i, c.net.Plus(o.change)
		c.extra, from = c.extra.plus(m.noisyArc(v, from, o.id)), o.id
		c.needs |= o.before &^ c.nodes
		c.peak = plan.Size{
			Room: max(c.peak.Room, c.net.Room), Weight: max(c.peak.Weight, c.net.Weight),
			Volume: max(c.peak.Volume, c.net.Volume),
		}
	}
	c.extra = c.extra.plus(m.noisyArc(v, from, at.to))
	return c
}

func (m *model) firstRule() int { return len(m.out) + len(m.points) }

func (m *model) addColumns(columns []*column) {
	batch := make([]highs.Column, len(columns))
	for k, c := range columns {
		var terms []highs.Term
		for i := range relax.Members(c.nodes) {
			terms = append(terms, highs.Term{Index: i, Value: 1})
		}
		if c.point < len(m.points) {
			terms = append(terms, highs.Term{Index: len(m.out) + c.point, Value: 1})
		}
		for i := range m.rules {
			if weight := m.rules[i].weight(c); weight != 0 {
				terms = append(terms, highs.Term{Index: m.firstRule() + i, Value: weight})
			}
		}
		batch[k] = highs.Column{Cost: c.extra.cost, Upper: highs.Inf, Terms: terms}
	}
	m.lp.AddColumns(batch...)
	m.columns = append(m.columns, columns...)
}

// separate adds the rules that the LP's values break, and reports whether there were any.
func (m *model) separate(values []float64) bool {
	var uses []use
	for index, value := range values[m.firstColumn:] {
		if value > tolerance {
			uses = append(uses, use{m.columns[index], value})
		}
	}
	found := broken(m.families, uses)
	if !m.params.strengthened {
		found = append(found, m.conflicts(uses)...)
	}
	var rows []highs.Row
	for _, r := range found {
		if slices.Contains(m.rules, r) {
			continue
		}
		row := highs.Row{Lower: -highs.Inf, Upper: r.limit}
		for index, c := range m.columns {
			if weight := r.weight(c); weight != 0 {
				row.Terms = append(row.Terms, highs.Term{Index: m.firstColumn + index, Value: weight})
			}
		}
		rows, m.rules = append(rows, row), append(m.rules, r)
	}
	m.lp.AddRows(rows...)
	return len(rows) > 0
}

// recombine prices sequences from the LP's duals, round after round, and at last adds
// those that could be part of a better solution, also from the pool. It returns
// the last duals, or nil if the LP has none.
func (m *model) recombine(ctx context.Context, pool [][]uint8) ([]float64, error) {
	p := newPricer(m)
	guess := make([]float64, m.firstRule())
	for i, o := range m.out {
		guess[i] = m.prices[o.id]
	}
	m.addColumns(p.price(guess, 1, m.params.firstColumns))
	for round := 0; ; round++ {
		solution, err := m.lp.Solve(ctx, highs.Limits{})
		if solution.Status != highs.Optimal || solution.Values == nil || solution.Duals == nil {
			return nil, err
		}
		if round < m.params.pricingRounds {
			cut := m.separate(solution.Values)
			fresh := p.price(solution.Duals, -0.01, m.params.roundColumns)
			m.addColumns(fresh)
			if cut || len(fresh) > 0 {
				continue
			}
		}
		for i, o := range m.out {
			// A degenerate LP's duals stray far, so the next guess stays within a few arcs.
			m.prices[o.id] = min(max((m.prices[o.id]+solution.Duals[i])/2, 0), 3)
		}
		p.pool = append(p.pool, pool...)
		gap := min(m.currentCost-solution.Objective, m.params.maxGap)
		m.columns = append(m.columns, p.price(solution.Duals, gap, m.params.lastColumns)...)
		return solution.Duals, nil
	}
}
