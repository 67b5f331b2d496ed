package circuit

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/highs"
)

// The relaxation's variables are numbered: the visits to each node, then the uses of each edge.
//
// Its LP has a column for each node's visits, a costly slack column for each
// node, and columns for the edges that pricing has called for. Its rows are a
// degree equation for each node, then cuts. Thanks to the slacks, a missing
// edge never makes it infeasible.
type relaxation struct {
	*graph
	lp *highs.Solver
	// scale is the LP's unit of cost.
	scale float64
	// limits bounds each variable in the current branch.
	limits []span
	// columns lists the edges in the LP, and column gives each variable's index there, or -1.
	columns []edgeColumn
	column  []int32
	rows    []cutRow
	solves  int

	reduced []float64 // for each variable, after price
	inside  []float64 // for each pair of nodes, during price
}

type span struct{ lower, upper int32 }

type edgeColumn struct{ edge, idle int }

type cutRow struct {
	*cut
	idle int
	// disabled marks a row of another branch. It has no bounds, and goes at the next purge.
	disabled bool
}

// weighted is an edge and its value in a solution.
type weighted struct {
	edge  int
	value float64
}

// point is a solution of the LP.
type point struct {
	visits []float64
	uses   []weighted
	slack  bool
}

func newRelaxation(g *graph, lp *highs.Solver, best int64) *relaxation {
	n := len(g.nodes)
	r := &relaxation{
		graph: g, lp: lp, scale: max(float64(best)/1e4, 1), limits: make([]span, n+len(g.edges)),
		column: slices.Repeat([]int32{-1}, n+len(g.edges)), reduced: make([]float64, n+len(g.edges)),
		inside: make([]float64, n*n),
	}
	lp.Reset()
	lp.AddRows(make([]highs.Row, n)...)
	columns := make([]highs.Column, 2*n)
	for i := range n {
		r.column[i] = int32(i)
		columns[i] = highs.Column{Terms: []highs.Term{{Index: i, Value: -2}}}
		columns[n+i] = highs.Column{
			Cost: (float64(best) + 1) / r.scale, Upper: highs.Inf, Terms: []highs.Term{{Index: i, Value: 1}},
		}
	}
	lp.AddColumns(columns...)
	return r
}

func (s span) bounds() (lower, upper float64) {
	if s.upper >= manyVisits {
		return float64(s.lower), highs.Inf
	}
	return float64(s.lower), float64(s.upper)
}

// limit sets a variable's bounds.
func (r *relaxation) limit(variable int, s span) {
	if r.limits[variable] == s {
		return
	}
	r.limits[variable] = s
	if column := r.column[variable]; column >= 0 {
		lower, upper := s.bounds()
		r.lp.SetColumnBounds(int(column), lower, upper)
	} else if s.lower > 0 {
		r.addEdges([]int{variable - len(r.nodes)})
	}
}

func (r *relaxation) addEdges(edges []int) {
	n := len(r.nodes)
	columns := make([]highs.Column, len(edges))
	for k, id := range edges {
		e, c := r.edges[id], &columns[k]
		c.Cost = float64(e.cost) / r.scale
		c.Lower, c.Upper = r.limits[n+id].bounds()
		c.Terms = []highs.Term{{Index: int(e.a), Value: 1}, {Index: int(e.b), Value: 1}}
		for row, cut := range r.rows {
			if cut.counts(e) {
				c.Terms = append(c.Terms, highs.Term{Index: n + row, Value: 1})
			}
		}
		r.column[n+id], r.columns = int32(2*n+len(r.columns)), append(r.columns, edgeColumn{edge: id})
	}
	r.lp.AddColumns(columns...)
}

// enable puts cuts in force.
func (r *relaxation) enable(cuts ...*cut) {
	n := len(r.nodes)
	var rows []highs.Row
	for _, cut := range cuts {
		if cut.row > 0 {
			r.setDisabled(cut, false)
			continue
		}
		row := highs.Row{Lower: -highs.Inf, Upper: cut.limit()}
		if !cut.atMost {
			for _, i := range slices.Sorted(slices.Values(cut.visitTerms())) {
				if last := len(row.Terms) - 1; last >= 0 && row.Terms[last].Index == int(i) {
					row.Terms[last].Value--
				} else {
					row.Terms = append(row.Terms, highs.Term{Index: int(i), Value: -1})
				}
			}
		}
		for k, c := range r.columns {
			if cut.counts(r.edges[c.edge]) {
				row.Terms = append(row.Terms, highs.Term{Index: 2*n + k, Value: 1})
			}
		}
		cut.row = n + len(r.rows)
		rows, r.rows = append(rows, row), append(r.rows, cutRow{cut: cut})
	}
	r.lp.AddRows(rows...)
}

// setDisabled takes a cut that has a row out of force, or puts it back. The row stays, and so does the basis.
func (r *relaxation) setDisabled(cut *cut, disabled bool) {
	row := &r.rows[cut.row-len(r.nodes)]
	row.idle = 0
	if row.disabled == disabled {
		return
	}
	upper := cut.limit()
	row.disabled = disabled
	if disabled {
		upper = highs.Inf
	}
	r.lp.SetRowBounds(cut.row, -highs.Inf, upper)
}

func (r *relaxation) solve(ctx context.Context, limits highs.Limits) (highs.Solution, error) {
	r.solves++
	return r.lp.Solve(ctx, limits)
}

// read returns an optimal solution's point, and ages the rows and columns that it does not use.
func (r *relaxation) read(s highs.Solution) point {
	n := len(r.nodes)
	at := point{visits: s.Values[:n], slack: slices.Max(s.Values[n:2*n]) > epsilon}
	for k := range r.columns {
		c, value := &r.columns[k], s.Values[2*n+k]
		c.idle++
		if value > epsilon {
			at.uses = append(at.uses, weighted{c.edge, value})
		}
		if value > epsilon || math.Abs(s.ReducedCosts[2*n+k]) < epsilon {
			c.idle = 0
		}
	}
	for k := range r.rows {
		row := &r.rows[k]
		row.idle++
		if !row.disabled && s.Duals[n+k] < -epsilon {
			row.idle = 0
		}
	}
	return at
}

// purge keeps the LP small, which is what makes it quick. It follows read.
func (r *relaxation) purge(s highs.Solution) {
	n := len(r.nodes)
	var rows, columns []int
	keptRows, keptColumns := r.rows[:0], r.columns[:0]
	for k, row := range r.rows {
		row.row = 0
		if row.disabled || !row.local && row.idle > params.rowAge && s.Activities[n+k] < row.limit()-epsilon {
			rows = append(rows, n+k)
			continue
		}
		row.row, keptRows = n+len(keptRows), append(keptRows, row)
	}
	for k, c := range r.columns {
		r.column[n+c.edge] = -1
		if c.idle > params.columnAge && r.limits[n+c.edge].lower == 0 {
			columns = append(columns, 2*n+k)
			continue
		}
		r.column[n+c.edge], keptColumns = int32(2*n+len(keptColumns)), append(keptColumns, c)
	}
	r.rows, r.columns = keptRows, keptColumns
	if len(rows) > 0 {
		r.lp.DeleteRows(rows)
	}
	if len(columns) > 0 {
		r.lp.DeleteColumns(columns)
	}
}
