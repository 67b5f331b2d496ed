package price

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

// Settle looks for a plan that costs less than best and uses only the arcs. It returns the cost of the
// best plan known then, and whether it is proved that no plan on those arcs costs less.
type Settle func(ctx context.Context, arcs Arcs) (best int64, proved bool, err error)

// tree is the state of the search.
type tree struct {
	*Problem
	lp      *highs.Solver
	unit    float64
	settle  Settle
	pricers []*pricer
	// rows hold at every node. The first count the routes of each fleet.
	rows []row
	// pool holds the columns priced so far, and known finds them by key.
	pool  []*column
	known map[string]*column
}

// node is a subproblem: the rows of its decisions, and the columns to start its LP with.
type node struct {
	decisions []row
	columns   []*column
	// routes is the most routes that it allows.
	routes float64
}

// Search looks for plans that cost less than best, which must be the cost of a plan. No plan costs less than bound.
func Search(
	ctx context.Context, lp *highs.Solver, problem Problem, bound, best int64, settle Settle,
) (branch.Result, error) {
	t := &tree{
		Problem: problem.inSteps(), lp: lp, unit: float64(max(best, 1)) / upperBoundInLP, settle: settle,
		known: map[string]*column{},
	}
	for fleet, f := range t.Fleets {
		t.pricers = append(t.pricers, newPricer(t.Problem, fleet, plan.Cost(best)))
		t.rows = append(t.rows, row{
			counts: func(other, from, _ int) bool { return other == fleet && from == t.depot() },
			upper:  float64(len(f.Members)),
		})
	}
	largest := max(slices.Max(problem.Capacities), 1)
	for load, l := range problem.Loads {
		t.rows = append(t.rows, row{kind: shareRow, load: load, lower: 1, upper: highs.Inf})
		if visits := (l.Size + largest - 1) / largest; visits > 2 {
			t.rows = append(t.rows, row{counts: into(2 * load), lower: float64(visits), upper: highs.Inf})
		} else if !l.Whole {
			t.rows = append(t.rows, row{kind: roundsRow, load: load, lower: 1, upper: highs.Inf})
		}
	}
	root := branch.Node[node]{State: node{routes: float64(len(t.Vehicles))}, Bound: bound}
	return branch.Search(ctx, root, best, t.expand)
}

func into(task int) func(fleet, from, to int) bool {
	return func(_, _, to int) bool { return to == task }
}

func (t *tree) expand(ctx context.Context, n branch.Node[node], best int64) (branch.Step[node], error) {
	m := newMaster(t.Problem, t.lp, t.unit, slices.Concat(t.rows, n.State.decisions))
	m.enter(n.State.columns)
	step := branch.Step[node]{Bound: n.Bound, NoDive: true}
	o, err := t.generate(ctx, m, n.State.routes, best, &step.Bound)
	if err != nil || step.Bound >= best {
		return step, err
	}
	parent := n.State
	parent.columns = t.cheapest(m.columns, m.rewards(o.duals), math.Inf(1), params.inherited)
	flows := m.flows(o)
	step.Children, err = t.divide(ctx, m, o, flows, parent, best)
	if err != nil || step.Children != nil || o.broken {
		return step, err
	}

	arcs := make(Arcs, len(flows))
	for from, row := range flows {
		for _, flow := range row {
			arcs[from] = append(arcs[from], flow > 0.5)
		}
	}
	found, proved, err := t.settle(ctx, arcs)
	step.Found = &found
	if proved {
		step.Children = []branch.Node[node]{parent.with(row{
			counts: func(_, from, to int) bool { return !arcs[from][to] }, lower: 1, upper: highs.Inf,
		})}
	}
	return step, err
}

// generate adds columns and rows until the LP is solved over all routes, or until more could not raise the bound.
func (t *tree) generate(ctx context.Context, m *master, routes float64, best int64, bound *int64) (optimum, error) {
	var smooth []float64
	for threshold := -1e-6 * t.unit; ; {
		o, err := m.solve(ctx)
		if err != nil {
			return o, err
		}
		now := m.rewards(o.duals)
		if m.enter(t.cheapest(t.pool, now, threshold, params.columnsPerRound)) > 0 || t.addRoutesRows(m, o) {
			continue
		}
		if branch.Ceil(o.value) <= *bound {
			return o, nil
		}
		// Duals that swing less need fewer rounds. Those of the LP itself are tried if they give no column.
		if len(smooth) == len(o.duals) {
			for i, dual := range o.duals {
				smooth[i] = params.smoothing*smooth[i] + (1-params.smoothing)*dual
			}
			columns, _, err := t.price(ctx, m.rewards(smooth), params.widths[0], threshold)
			if err != nil {
				return o, err
			}
			if m.enter(t.cheapest(columns, now, threshold, len(columns))) > 0 {
				continue
			}
		}
		smooth = slices.Clone(o.duals)
		for _, width := range append(slices.Clip(params.widths), 0) {
			columns, least, err := t.price(ctx, now, width, threshold)
			if err != nil {
				return o, err
			}
			if width == 0 {
				*bound = max(*bound, m.lagrangian(o.duals, least, routes))
			}
			if *bound < best && m.enter(columns) > 0 {
				break
			}
			if width == 0 {
				return o, nil
			}
		}
	}
}

// price solves every fleet's pricing problem, and pools the columns.
func (t *tree) price(ctx context.Context, all []*rewards, width int, threshold float64) ([]*column, float64, error) {
	var found []*column
	least := threshold
	if len(t.pool) > maxColumns {
		t.pool, t.known = nil, map[string]*column{}
	}
	for fleet, p := range t.pricers {
		columns, reduced, err := p.price(ctx, all[fleet], width, threshold)
		if err != nil {
			return nil, 0, err
		}
		least = min(least, reduced)
		for _, c := range columns {
			key := c.key()
			if t.known[key] == nil {
				t.known[key], t.pool = c, append(t.pool, c)
			}
			found = append(found, t.known[key])
		}
	}
	return found, least, nil
}

// addRoutesRows adds the row of each load that less than one route carries, and reports whether there was one.
// These rows wait until they are broken, since each of their duals makes dominance weaker.
func (t *tree) addRoutesRows(m *master, o optimum) bool {
	added := false
	for load := range t.Loads {
		r := row{kind: routesRow, load: load, lower: 1, upper: highs.Inf}
		present := slices.ContainsFunc(t.rows, func(o row) bool { return o.kind == routesRow && o.load == load })
		if !present && !o.broken && m.activity(&r, o) < 0.99 {
			m.addRow(r)
			t.rows, added = append(t.rows, r), true
		}
	}
	return added
}

func (m *master) activity(r *row, o optimum) (sum float64) {
	for i, use := range o.uses {
		if use > 0 {
			sum += use * m.weight(r, m.columns[i])
		}
	}
	return sum
}
