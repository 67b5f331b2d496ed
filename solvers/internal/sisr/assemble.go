package sisr

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// assemble offers the plan that pooled routes or trips make.
//
// Trips were chosen with no regard to the fleet, so they may need several attempts
// to fit it. Those that found no vehicle in one attempt go first in the next.
func (w *worker) assemble(columns []*recombine.Column) {
	columns = slices.Clone(columns)
	slices.SortStableFunc(columns, func(a, b *recombine.Column) int { return len(b.Nodes) - len(a.Nodes) })
	before := w.team.best.Score
	for attempt := 0; attempt < params.Schedule.AssembleAttempts && w.team.best.Score == before; attempt++ {
		w.load(&routing.Snapshot{})
		var left, fitted []*recombine.Column
		for _, column := range columns {
			if w.schedule(column) {
				fitted = append(fitted, column)
			} else {
				left = append(left, column)
			}
		}
		w.Commit()
		w.team.offer(w.Score, w.Routes)
		columns = append(left, fitted...)
		w.tick(0)
		if w.team.pooling == poolRoutes || w.done >= 1 {
			return
		}
	}
}

// schedule gives a pooled route to an idle vehicle, or puts a pooled
// trip where it costs least among the routes of its kind. It reports whether it fits.
func (w *worker) schedule(column *recombine.Column) bool {
	visits := make([]routing.Visit, len(column.Nodes))
	for i, node := range column.Nodes {
		var units plan.Load
		if job := w.Nodes[node].Job; job != routing.None {
			units = w.Jobs[job].Units
		}
		visits[i] = w.Visit(node, units)
	}
	w.routes = w.routes[:0]
	if w.team.pooling == poolTrips {
		w.routes = append(w.routes, w.InUse(int(column.Kind))...)
		w.Rand.Shuffle(w.routes)
	}
	if spare := w.Spare(int(column.Kind)); spare != routing.None {
		w.routes = append(w.routes, spare)
	}
	return w.addTrip(visits, w.routes)
}

// addTrip puts a trip whose jobs are in the bank where it costs least among the routes. It reports whether it fits.
func (w *worker) addTrip(visits []routing.Visit, routes []int32) bool {
	var best []routing.Visit
	least, target := routing.Infinite, int32(routing.None)
	for _, route := range routes {
		w.starts = w.AppendBorders(w.starts[:0], route)
		for _, at := range w.starts {
			work := slices.Concat(w.Work(route)[:at], visits, w.Work(route)[at:])
			if cost := w.Price(route, work) - w.Routes[route].Cost; cost < least {
				least, target, best = cost, route, work
			}
		}
	}
	if target != routing.None {
		w.Assign(target, best)
	}
	return target != routing.None
}
