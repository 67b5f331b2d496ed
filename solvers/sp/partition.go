package sp

import (
	"cmp"
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
	"github.com/nighthaul/nighthaul/solvers/internal/stage"
)

// planInLP is what the search's plan costs in the model's units.
const planInLP = 1e4

// model is set partitioning over some of a pool's routes, among plans that are as
// good as the best one in the terms ranked above cost.
type model struct {
	*pool
	solver *highs.Solver
	best   *relax.Proof
	unit   float64
	// firstRoute is the column of routes[0]. Those before it leave a row undelivered.
	firstRoute, vehiclesRow int
	routes                  []*route
}

// partition improves the best plan, and returns the number of MIPs that it solved.
// One that the context cuts short is not used, so that a replay can stop at the same point.
func partition(
	ctx context.Context, solver *highs.Solver, p *pool, best *relax.Proof, run *stage.Run,
) (rounds uint32, err error) {
	if best.Score == nil || best.Score.Cost == 0 || run.Repeated(0) {
		return 0, nil
	}
	m := &model{pool: p, solver: solver, best: best, unit: float64(best.Score.Cost) / planInLP}
	bestRoutes := m.bestRoutes()
	all := p.sorted()
	bound, err := m.price(ctx, bestRoutes, all)
	if err != nil {
		return 0, err
	}
	slices.SortStableFunc(all, func(a, b *route) int { return cmp.Compare(a.reduced, b.reduced) })
	for size := params.firstRoutes; size <= params.maxRoutes && !run.Repeated(rounds); size *= 2 {
		cutoff := (float64(best.Score.Cost) - 0.5) / m.unit
		useful, _ := slices.BinarySearchFunc(all, cutoff-bound,
			func(r *route, gap float64) int { return cmp.Compare(r.reduced, gap) })
		if useful == 0 {
			break
		}
		chosen := slices.Clone(all[:min(size, useful)])
		for _, r := range m.bestRoutes() {
			if !slices.Contains(chosen, r) {
				chosen = append(chosen, r)
			}
		}
		m.begin()
		m.enter(chosen, true)
		solution, err := solver.Solve(ctx, highs.Limits{Nodes: params.mipNodes, Cutoff: &cutoff})
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return rounds, err
		}
		rounds++
		if solution.Values != nil {
			best.Offer(p.Transfer, m.trips(solution.Values))
		}
		if size >= useful {
			break
		}
	}
	return rounds, nil
}

// bestRoutes returns the best plan's routes, and sees to it that the pool has them.
func (m *model) bestRoutes() []*route {
	outcome, _ := m.Check(m.best.Trips) // it has passed before
	var routes []*route
	for _, t := range outcome.Timetables {
		trip := plan.Trip{Vehicle: t.Vehicle} // a vehicle under way that only drives home
		if t.Route != plan.Nowhere {
			trip = m.best.Trips[t.Route]
		}
		m.add(trip, t.Cost)
		routes = append(routes, m.pool.routes[m.keyOf(trip)])
	}
	return routes
}

// zeroPriorityWeight is the weight of a request of no priority.
// The search serves those where it can, and they are not to be given up.
const zeroPriorityWeight = 1e-3

func (m *model) missed() (sum float64) {
	outcome, _ := m.Check(m.best.Trips)
	for request, r := range m.Requests {
		weight := max(float64(r.Priority), zeroPriorityWeight)
		sum += weight * float64(r.Quantity()-outcome.Delivered[request]) / float64(r.Quantity())
	}
	return sum
}

// begin sets up the rows, and the columns for what may go undelivered.
func (m *model) begin() {
	m.solver.Reset()
	m.routes = nil
	rows := slices.Repeat([]highs.Row{{Lower: 1, Upper: 1}}, m.firstRow[len(m.Requests)])
	for _, v := range m.Vehicles {
		row := m.firstRow[len(m.Requests)] + v.Group
		for len(rows) <= row {
			rows = append(rows, highs.Row{})
		}
		rows[row].Upper++
		if v.Underway != nil { // it has a route in every plan
			rows[row].Lower++
		}
	}
	vehicles := highs.Row{Upper: float64(len(m.Vehicles))}
	if m.FewestVehicles {
		vehicles.Upper = float64(m.best.Score.Vehicles)
	}
	missed := m.missed()
	m.vehiclesRow = len(rows)
	m.solver.AddRows(append(rows, vehicles, highs.Row{Upper: missed})...)
	var undelivered []highs.Column
	for request, r := range m.Requests {
		for row := m.firstRow[request]; row < m.firstRow[request+1] && missed > 0; row++ {
			weight := max(float64(r.Priority), zeroPriorityWeight)
			if r.Split {
				weight *= float64(r.Lines[row-m.firstRow[request]].Quantity) / float64(r.Quantity())
			}
			undelivered = append(undelivered, highs.Column{
				Upper: 1, Terms: []highs.Term{{Index: row, Value: 1}, {Index: m.vehiclesRow + 1, Value: weight}},
			})
		}
	}
	m.solver.AddColumns(undelivered...)
	m.firstRoute = len(undelivered)
}

func (m *model) enter(routes []*route, integer bool) {
	columns := make([]highs.Column, len(routes))
	for i, r := range routes {
		terms := m.terms(nil, r.trip)
		slices.SortFunc(terms, func(a, b highs.Term) int { return a.Index - b.Index })
		merged := terms[:1]
		for _, t := range terms[1:] {
			if last := &merged[len(merged)-1]; last.Index == t.Index {
				last.Value += t.Value
			} else {
				merged = append(merged, t)
			}
		}
		merged = append(merged, highs.Term{Index: m.vehiclesRow, Value: 1})
		columns[i] = highs.Column{Cost: float64(r.cost) / m.unit, Upper: highs.Inf, Integer: integer, Terms: merged}
		r.entered = true
	}
	m.solver.AddColumns(columns...)
	m.routes = append(m.routes, routes...)
}

// price solves the LP over all routes, starting with those of the best plan, and sets their reduced costs.
func (m *model) price(ctx context.Context, bestRoutes, all []*route) (bound float64, err error) {
	m.begin()
	m.enter(bestRoutes, false)
	var terms []highs.Term
	for {
		solution, err := m.solver.Solve(ctx, highs.Limits{})
		err = cmp.Or(err, ctx.Err())
		if err != nil || solution.Status != highs.Optimal {
			return 0, cmp.Or(err, highs.ErrFailed)
		}
		var wanted []*route
		for _, r := range all {
			r.reduced = float64(r.cost)/m.unit - solution.Duals[m.vehiclesRow]
			terms = m.terms(terms[:0], r.trip)
			for _, t := range terms {
				r.reduced -= solution.Duals[t.Index] * t.Value
			}
			if r.reduced < -1e-4 && !r.entered {
				wanted = append(wanted, r)
			}
		}
		if len(wanted) == 0 {
			return solution.Objective, nil
		}
		slices.SortStableFunc(wanted, func(a, b *route) int { return cmp.Compare(a.reduced, b.reduced) })
		m.enter(wanted[:min(len(wanted), m.vehiclesRow)], false)
	}
}

func (m *model) trips(values []float64) []plan.Trip {
	idle := map[int][]int{}
	for index, v := range m.Vehicles {
		idle[v.Group] = append(idle[v.Group], index)
	}
	var trips []plan.Trip
	for i, r := range m.routes {
		group := m.Vehicles[r.trip.Vehicle].Group
		for copies := values[m.firstRoute+i]; copies > 0.5 && len(idle[group]) > 0; copies-- {
			trips = append(trips, plan.Trip{Vehicle: idle[group][0], Actions: r.trip.Actions})
			idle[group] = idle[group][1:]
		}
	}
	return slices.DeleteFunc(trips, func(t plan.Trip) bool { return len(t.Actions) == 0 })
}
