package sisr

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// pooling says what the workers keep of the plans that they meet.
type pooling int

const (
	poolNothing pooling = iota
	poolRoutes
	// poolTrips is for plans in which vehicles make several trips. Trips combine far more often than whole routes do.
	poolTrips
)

// eachPiece calls visit for the route's work or for each of its trips, with its cost.
// That of a trip leaves out the vehicle's fixed cost, waiting and the break.
func (w *worker) eachPiece(route int32, visit func(work []routing.Visit, cost float64)) {
	work := w.Work(route)
	if w.team.pooling == poolRoutes {
		visit(work, w.Routes[route].Cost)
		return
	}
	w.starts = w.AppendBorders(w.starts[:0], route)
	for i := 1; i < len(w.starts); i++ {
		trip := work[w.starts[i-1]:w.starts[i]]
		visit(trip, w.TripCost(route, trip))
	}
}

// collect puts a route or its trips in the worker's pool, but none that has only a part of some job.
func (w *worker) collect(route int32) {
	if w.Routes[route].Overloaded() {
		return
	}
	w.eachPiece(route, func(work []routing.Visit, cost float64) {
		w.jobs, w.nodes = w.jobs[:0], w.nodes[:0]
		for i := range work {
			v := &work[i]
			w.nodes = append(w.nodes, v.Node)
			switch job := w.Nodes[v.Node].Job; {
			case job == routing.None:
			case v.Units != w.Jobs[job].Units:
				return
			case v.Node == w.Jobs[job].Drop:
				w.jobs = append(w.jobs, job)
			}
		}
		if len(w.jobs) > 0 {
			w.pool.Add(w.KindOf(route), cost, w.jobs, w.nodes)
		}
	})
}

// recombine looks, until the given reading at most, for a better plan among what any worker has pooled.
func (t *team) recombine(until float64) {
	// So many columns are priced in about the time of one iteration.
	const workPerIteration = 1000
	w := t.workers[0]
	for _, other := range t.workers[1:] {
		w.pool.Absorb(&other.pool)
	}
	w.load(&t.best)
	problem := recombine.Problem{
		Rows: len(w.Jobs), Skip: t.impossible, Cutoff: -0.5, Guess: make([]float64, len(w.Jobs)),
		Proceed: func(work int) bool {
			w.tick(int64(work / workPerIteration))
			return w.done < until
		},
	}
	for kind := range w.Kinds {
		limit := len(w.Kinds[kind].Members)
		if t.pooling == poolTrips {
			limit = len(w.Jobs)
		} else if w.Problem.FewestVehicles {
			limit = len(w.InUse(kind))
		}
		problem.Limits = append(problem.Limits, limit)
		for _, route := range w.InUse(kind) {
			w.collect(route)
			w.eachPiece(route, func(work []routing.Visit, cost float64) {
				problem.Cutoff += cost
				w.guess(route, work, cost, problem.Guess)
			})
		}
	}
	if columns := w.pool.Solve(problem); columns != nil {
		w.assemble(columns)
	}
}

// guess shares the cost of some work out among its jobs: each pays
// what its removal from the route would save, and an equal part of the rest.
func (w *worker) guess(route int32, work []routing.Visit, cost float64, costs []float64) {
	w.jobs = w.jobs[:0]
	for _, v := range work {
		if job := w.Nodes[v.Node].Job; job != routing.None && !slices.Contains(w.jobs, job) {
			w.jobs, costs[job] = append(w.jobs, job), max(w.Saving(route, job), 0)
			cost -= costs[job]
		}
	}
	for _, job := range w.jobs {
		costs[job] += cost / float64(len(w.jobs))
	}
}
