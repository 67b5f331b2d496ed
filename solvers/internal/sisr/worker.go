package sisr

import (
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// worker is one thread of the search.
type worker struct {
	*routing.Solution
	team  *team
	index int
	lane  *pace.Budget
	// best is the best plan since the last load.
	best routing.Snapshot
	pool recombine.Pool
	// iterations counts all so far, and done is the share of the budget that is spent.
	iterations int64
	done       float64
	// fleetChance is the chance that an iteration changes the fleet in use, not just a few strings.
	fleetChance float64
	// focus is the chance that it starts from a job in the bank.
	focus float64
	// partial is set while the worker has only its share of the routes.
	partial bool
	// price is what the search pays for leaving all of a job in the bank.
	price []float64
	scale
	// fewestLeft is the smallest that the bank has been in this round of a squeeze.
	fewestLeft int

	// queue holds the jobs that this iteration is to insert, and queued each job's place in it, from 1, before it is sorted.
	queue  []waiting
	queued []int32
	// The rest is scratch space.
	jobs, routes, nodes []int32
	starts              []int
	listed              []bool
}

func newWorker(t *team, lane *pace.Budget, seed uint64, stream int) *worker {
	jobs := len(t.model.Jobs)
	return &worker{
		Solution: routing.NewSolution(t.model, seed, stream), team: t, index: stream, lane: lane,
		price: make([]float64, jobs), queued: make([]int32, jobs), listed: make([]bool, len(t.model.Problem.Vehicles)),
	}
}

// load starts the worker afresh from a snapshot of the whole problem.
func (w *worker) load(p *routing.Snapshot) {
	all := func(int32) bool { return true }
	w.loadPart(p, all, all)
}

func (w *worker) loadPart(p *routing.Snapshot, ownsRoute, ownsJob func(int32) bool) {
	w.LoadPart(p, ownsRoute, func(job int32) bool { return !w.team.hopeless[job] && ownsJob(job) })
	w.best.Take(w.Score, w.Routes)
	w.MostRoutes = len(w.Routes)
	if w.Problem.FewestVehicles && w.team.best.Missed == 0 {
		w.MostRoutes = w.Used
	}
}

// tick reports iterations to the lane, and reads how much of the budget is spent.
func (w *worker) tick(iterations int64) {
	w.iterations += iterations
	w.done = min(max(w.lane.Tick(iterations), float64(w.iterations)/w.team.enough), 1)
	if w == w.team.workers[0] {
		best := &w.team.best
		if !w.partial && w.Better(w.best.Score, best.Score) {
			best = &w.best
		}
		w.team.reporter.Report(w.done, best)
	}
}
