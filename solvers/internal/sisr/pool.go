package sisr

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// collect puts a route in the worker's pool, unless it has only a part of some job.
func (w *worker) collect(route int32) {
	if w.Routes[route].Overloaded() {
		return
	}
	w.jobs, w.nodes = w.jobs[:0], w.nodes[:0]
	for _, v := range w.Work(route) {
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
		w.pool.Add(w.KindOf(route), w.Routes[route].Cost, w.jobs, w.nodes)
	}
}

// recombine looks, until the given reading at most, for a better plan among the routes that any worker has met.
func (t *team) recombine(until float64) {
	// So many columns are priced in about the time of one iteration.
	const workPerIteration = 1000
	w := t.workers[0]
	for _, other := range t.workers[1:] {
		w.pool.Absorb(&other.pool)
	}
	w.load(&t.best)
	problem := recombine.Problem{
		Rows: len(w.Jobs), Skip: t.impossible, Cutoff: w.Cost - 0.5, Guess: make([]float64, len(w.Jobs)),
		Proceed: func(work int) bool {
			w.tick(int64(work / workPerIteration))
			return w.done < until
		},
	}
	for kind := range w.Kinds {
		limit := len(w.Kinds[kind].Members)
		if w.Problem.FewestVehicles {
			limit = len(w.InUse(kind))
		}
		problem.Limits = append(problem.Limits, limit)
		for _, route := range w.InUse(kind) {
			w.collect(route)
			w.guess(route, problem.Guess)
		}
	}
	columns := w.pool.Solve(problem)
	if columns == nil {
		return
	}
	w.load(&routing.Snapshot{})
	for _, column := range columns {
		var work []routing.Visit
		for _, node := range column.Nodes {
			var units plan.Load
			if job := w.Nodes[node].Job; job != routing.None {
				units = w.Jobs[job].Units
			}
			work = append(work, w.Visit(node, units))
		}
		w.Assign(w.Spare(int(column.Kind)), work)
	}
	w.Commit()
	t.offer(w.Score, w.Routes)
}

// guess shares a route's cost out among its jobs: each pays what its removal would save, and an equal part of the rest.
func (w *worker) guess(route int32, costs []float64) {
	w.jobs = w.JobsOn(route, w.jobs[:0])
	rest := w.Routes[route].Cost
	for _, job := range w.jobs {
		costs[job] = max(w.Saving(route, job), 0)
		rest -= costs[job]
	}
	for _, job := range w.jobs {
		costs[job] += rest / float64(len(w.jobs))
	}
}
