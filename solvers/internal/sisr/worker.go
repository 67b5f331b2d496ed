package sisr

import (
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// worker is one thread of the search.
type worker struct {
	*routing.Solution
	team   *team
	index  int
	budget *pace.Budget
	// best is the best plan since the last load.
	best routing.Snapshot
	pool recombine.Pool
	// iterations counts all of this stage, and done is the share of the stage that is spent.
	iterations int64
	done       float64
	// fleetChance is the chance that an iteration changes the fleet in use, not just a few strings.
	fleetChance float64
	// bankChance is the chance that it starts from a job in the bank.
	bankChance float64
	// partial is set while the worker has only its share of the routes.
	partial bool
	// penalty is what the search pays for leaving all of a job in the bank.
	penalty []float64
	scale   scale
	// fewestLeft is the smallest that the bank has been in this round of reduce.
	fewestLeft int

	// queue holds the jobs that this iteration is to insert, and
	// queued each job's place in it, from 1, before it is sorted.
	queue  []waiting
	queued []int32
	// ruins counts the ruins so far, and ruined holds the last that took a string from each job's trip.
	ruins  int64
	ruined []int64
	// sweep is where the range of nextJob begins.
	sweep int
	// The rest is scratch space.
	jobs, routes, nodes []int32
	starts              []int
	listed              []bool
}

func newWorker(t *team, index int) *worker {
	jobs := len(t.model.Jobs)
	w := &worker{
		Solution: routing.NewSolution(t.model, t.search.seed, index),
		team:     t, index: index, budget: t.search.budgets[index],
		penalty: make([]float64, jobs), queued: make([]int32, jobs), ruined: make([]int64, jobs),
		listed: make([]bool, len(t.model.Problem.Vehicles)),
	}
	w.PreferSpares = !t.model.Problem.FewestVehicles
	return w
}

// load starts the worker afresh from a snapshot of the whole problem.
func (w *worker) load(p *routing.Snapshot) {
	all := func(int32) bool { return true }
	w.loadPart(p, all, all)
}

func (w *worker) loadPart(p *routing.Snapshot, ownsRoute, ownsJob func(int32) bool) {
	w.LoadPart(p, ownsRoute, func(job int32) bool { return !w.team.impossible[job] && ownsJob(job) })
	w.best.Take(w.Score, w.Routes)
	w.MostRoutes = len(w.Routes)
	if w.Problem.FewestVehicles && w.team.best.Missed == 0 {
		w.MostRoutes = w.Used
	}
}

// tick reports iterations to the budget, and reads how much of the stage is spent.
func (w *worker) tick(iterations int64) {
	t, reading := w.team, w.budget.Tick(iterations)
	w.iterations += iterations
	w.done = min(max(reading, float64(w.iterations)/t.enough), 1)
	if w.index == 0 {
		best := &t.best
		if !w.partial && w.Better(w.best.Score, best.Score) {
			best = &w.best
		}
		s := t.search
		s.reporter.Report(s.from+w.done*(s.to-s.from), t.model, best)
	}
}
