package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// worker is one thread of the search.
type worker struct {
	*routing.Solution
	team *team
	lane *pace.Lane
	best routing.Snapshot
	// price is what the search pays for leaving all of a job in the bank.
	price []float64
	// stopCost and jobCost are the cost of a typical stop and job, without fixed costs; jobsPerRoute is the mean.
	stopCost, jobCost, jobsPerRoute float64

	// queue holds the jobs that this iteration is to insert, and queued marks them.
	queue  []waiting
	queued []bool
	in     routing.Insertion
	// jobs, routes, starts and listed are scratch space.
	jobs, routes []int32
	starts       []int
	listed       []bool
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
		Solution: routing.NewSolution(t.model, seed, stream), team: t, lane: lane,
		price: make([]float64, jobs), queued: make([]bool, jobs), listed: make([]bool, len(t.model.Problem.Vehicles)),
	}
}

func (w *worker) load(p *routing.Snapshot) {
	w.LoadPart(p, func(int32) bool { return true }, func(job int32) bool { return !w.team.hopeless[job] })
}

// measure sets the scales of temperatures and prices from the routes as they are.
func (w *worker) measure() {
	cost, stops, jobs := 0.0, 0, 0
	for kind := range w.Kinds {
		for _, route := range w.InUse(kind) {
			cost += w.Routes[route].Cost - float64(w.Kinds[kind].FixedCost)
			stops += w.findStops(route) + 1
			w.jobs = w.JobsOn(route, w.jobs[:0])
			jobs += len(w.jobs)
		}
	}
	cost = max(cost, 1)
	w.stopCost, w.jobCost = cost/float64(max(stops, 1)), cost/float64(max(jobs, 1))
	w.jobsPerRoute = float64(max(jobs, 1)) / float64(max(w.Used, 1))
}

// iterate ruins and recreates once, and keeps the result if annealing at the temperature accepts it.
func (w *worker) iterate(temperature float64) bool {
	// slack is how much the jobs that are still queued may cost, on a route or in the bank.
	slack := w.Cost - temperature*math.Log(1-w.Rand.Float())
	w.ruin()
	slack -= w.Cost
	for _, q := range w.queue {
		slack += w.priceOf(q.job, q.banked)
	}
	margin := K[10] * w.stopCost
	slack = w.recreate(slack+margin) - margin
	for _, q := range w.queue {
		w.queued[q.job] = false
	}
	w.queue = w.queue[:0]
	if slack >= -margin && K[11] > 0 {
		slack += w.Cost
		for _, route := range w.Touched {
			w.Polish(route)
		}
		slack -= w.Cost
	}
	if slack < 0 {
		w.Undo()
		return false
	}
	w.accept()
	return true
}

func (w *worker) accept() {
	if w.team.meet != nil {
		for _, route := range w.Touched {
			w.team.show(route, &w.Routes[route])
		}
	}
	w.Commit()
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
const batch = 16

// tick reports a batch, and returns the share of the budget that is spent.
func (w *worker) tick() float64 {
	Iters.Add(batch)
	done := w.lane.Tick(batch)
	if w == w.team.workers[0] {
		w.team.reporter.Report(done, &w.best)
	}
	return done
}
