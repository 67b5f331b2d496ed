package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/recombine"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// worker is one thread of the search.
type worker struct {
	*routing.Solution
	team  *team
	index int
	lane  *pace.Lane
	// best is the best plan since the last load.
	best routing.Snapshot
	pool recombine.Pool
	// iterations counts all so far, and done is the share of the budget that is spent.
	iterations int64
	done       float64
	// grand is the chance that an iteration changes the fleet in use, not just a few strings.
	grand float64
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

// waiting is a job in the queue.
type waiting struct {
	job int32
	// banked is how many of its units were in the bank before this iteration.
	banked plan.Load
	key    float64
}

func newWorker(t *team, lane *pace.Lane, seed uint64, stream int) *worker {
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

// iterate ruins and recreates once, and keeps the result if annealing at the temperature accepts it.
func (w *worker) iterate(temperature float64) {
	// slack is how much the jobs that are still queued may cost, on a route or in the bank.
	slack := w.value() - temperature*math.Log(1-w.Rand.Float())
	fresh := false
	if w.Rand.Chance(w.grand) {
		fresh = w.changeFleet()
	} else {
		w.ruin()
		if w.OnBoard && len(w.Touched) > 1 && w.Rand.Chance(K[48]) {
			w.Cross(w.Touched[0], w.Touched[1])
		}
	}
	w.enqueueRemoved()
	slack -= w.value()
	for _, q := range w.queue {
		slack += w.priceOf(q.job, q.banked)
	}
	slack = w.recreate(slack, fresh)
	for _, q := range w.queue {
		w.queued[q.job] = 0
	}
	w.queue = w.queue[:0]
	if slack < 0 {
		w.Undo()
		return
	}
	pooling := w.team.pooling && w.Cost < w.team.best.Cost*(1+K[44]*float64(len(w.Nodes))/float64(len(w.Jobs)))
	for _, route := range w.Touched {
		if w.Changed(route) && w.polishes {
			w.Polish(route)
		}
		if w.Changed(route) && pooling {
			w.collect(route)
		}
	}
	w.accept()
}

func (w *worker) accept() {
	w.routes = append(w.routes[:0], w.Touched...)
	w.Commit()
	for i := 0; i < len(w.routes) && w.team.meet != nil; i++ {
		w.team.show(w.routes[i], &w.Routes[w.routes[i]])
	}
	if w.Better(w.Score, w.best.Score) {
		w.best.Take(w.Score, w.Routes)
	}
}

func (w *worker) priceOf(job int32, units plan.Load) float64 {
	if units == 0 {
		return 0
	}
	return w.price[job] * float64(units) / float64(w.Jobs[job].Units)
}

// batch is how many iterations go between two readings of the lane.
const batch = 4

// tick reports iterations to the lane, and reads how much of the budget is spent.
func (w *worker) tick(iterations int64) {
	Iters.Add(iterations)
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

func (w *worker) value() float64 { return w.Cost + w.Overload*float64(w.Excess) }
