package realloc

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// model is the reallocation model of one extraction. Its rows cover each
// extracted node once, give each point at most one sequence, and then keep the
// rules. Those that come in numbers join the LP when they are first broken.
type model struct {
	*extraction
	// Costs are counted in unit, and each arc's is changed by up to noise, in a way that noiseSeed fixes.
	unit, noise float64
	noiseSeed   uint64
	// excessPenalty is the cost of a unit of excess room.
	excessPenalty float64
	// prices holds a guess at each node's dual, which the model reads and then updates.
	prices []float64

	columns  []*column
	known    map[columnKey]bool
	families [][]rule
	// rules are those that have a dual.
	rules []rule
	// present puts everything back where it was.
	present choice
	// waitingRoom is what the extracted requests that are on no route take.
	waitingRoom int64
}

// choice is a solution of the model in whole numbers.
type choice struct {
	columns []*column
	cost    float64
}

// relaxation gives the duals that guide pricing.
type relaxation interface {
	// solve takes in the columns that the model has gained. It returns a dual for each row, or nil if it has none,
	// and the relaxation's value.
	solve(ctx context.Context) (duals []float64, value float64, err error)
	// tighten adds the rules that the last solution breaks, and reports whether there were any.
	tighten() bool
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

// begin makes the columns that give the current solution back, and those that leave a request waiting.
func (m *model) begin(waiting []int) {
	m.known, m.families = map[columnKey]bool{}, m.extraction.families(m.params.strengthened)
	keep := func(c *column) { m.present = choice{append(m.present.columns, c), m.present.cost + c.extra.cost} }
	for _, r := range m.rest {
		var load plan.Size
		for point := r.first; point < r.end; point++ {
			if pivot := m.points[point].pivot; len(pivot) > 0 {
				c := m.newColumn(point, pivot)
				m.columns, load = append(m.columns, c), load.Plus(c.net)
				keep(c)
			}
		}
		m.present.cost += m.excessPenalty * m.excess(&r, load)
	}
	for _, o := range m.out {
		if o.after != 0 || m.Complete && len(waiting) == 0 {
			continue
		}
		request := m.nodes[o.id].request
		c := &column{point: len(m.points), nodes: o.request, extra: totals{cost: m.penalty[request] / m.unit}}
		m.columns = append(m.columns, c)
		if slices.Contains(waiting, request) {
			m.waitingRoom += o.change.Room
			keep(c)
		}
	}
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
		c.peak = larger(c.peak, c.net)
	}
	c.extra = c.extra.plus(m.noisyArc(v, from, at.to))
	return c
}

func (m *model) firstRule() int { return len(m.out) + len(m.points) }

// recombine prices sequences from the relaxation's duals, round after round, and at last adds
// those that could be part of a better solution, also from the pool. It returns
// the last duals, or nil if there are none.
func (m *model) recombine(ctx context.Context, relaxed relaxation, pool [][]uint8) ([]float64, error) {
	p := newPricer(m)
	guess := make([]float64, m.firstRule())
	for i, o := range m.out {
		guess[i] = m.prices[o.id]
	}
	m.columns = append(m.columns, p.price(guess, 1, m.params.firstColumns)...)
	for round := 0; ; round++ {
		duals, value, err := relaxed.solve(ctx)
		if duals == nil {
			return nil, err
		}
		if round < m.params.pricingRounds {
			cut := relaxed.tighten()
			fresh := p.price(duals, -0.01, m.params.roundColumns)
			m.columns = append(m.columns, fresh...)
			if cut || len(fresh) > 0 {
				continue
			}
		}
		for i, o := range m.out {
			// A degenerate LP's duals stray far, so the next guess stays within a few arcs.
			m.prices[o.id] = min(max((m.prices[o.id]+duals[i])/2, 0), 3)
		}
		p.pool = append(p.pool, pool...)
		gap := min(m.present.cost-value, m.params.maxGap)
		m.columns = append(m.columns, p.price(duals, gap, m.params.lastColumns)...)
		m.setReducedCosts(duals)
		return duals, nil
	}
}

func (m *model) setReducedCosts(duals []float64) {
	for _, c := range m.columns {
		c.reducedCost = c.extra.cost - m.paid(duals, c.nodes)
		for index, dual := range duals[m.firstRule():] {
			if dual != 0 && m.rules[index].kind != conflictRule {
				c.reducedCost -= dual * m.rules[index].weight(c)
			}
		}
	}
}
