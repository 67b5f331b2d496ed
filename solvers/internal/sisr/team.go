package sisr

import (
	"sync"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// team is the threads of one search and what they share. They meet only at
// fixed readings of their own lanes, so that the readings decide the answer.
type team struct {
	model   *routing.Model
	workers []*worker
	// hopeless marks the jobs that no vehicle can do even alone. They are left out of every bank and score.
	hopeless []bool
	best     routing.Snapshot
	reporter *routing.Reporter
	// enough is the number of iterations after which a thread stops even if it has time left.
	enough float64
	// pooling is set while workers keep the routes that they meet.
	pooling bool

	meet    func(plan.Trip, plan.Cost)
	meeting sync.Mutex
	met     map[uint64]bool
}

// enoughPerSquare times the square of a problem's visits is far more iterations than it needs.
const enoughPerSquare = 1000

// newTeam builds the first solution.
func newTeam(m *routing.Model, lanes pace.Budgets, opts solvers.Options, hooks Hooks) *team {
	t := &team{
		model:    m,
		hopeless: make([]bool, len(m.Jobs)), reporter: routing.NewReporter(m, opts.Progress),
		enough: routing.Infinite, meet: hooks.Meet, met: map[uint64]bool{},
	}
	for i, lane := range lanes {
		t.workers = append(t.workers, newWorker(t, lane, opts.Seed, i))
	}
	first := t.workers[0]
	first.Adopt(hooks.Start)
	first.construct()
	t.best.Take(first.Score, first.Routes)
	first.load(&t.best)
	t.best.Score = first.Score
	visits := 0
	for route := range first.Routes {
		visits += len(first.Work(int32(route)))
	}
	size := float64(max(visits, len(m.Nodes)))
	t.enough = enoughPerSquare * size * size
	return t
}

// each runs the function for all workers side by side.
func (t *team) each(work func(*worker)) {
	threads.SideBySide(len(t.workers), func(i int) { work(t.workers[i]) })
}

// gather takes the best plan that any worker has met. They must have worked on the whole problem.
func (t *team) gather() {
	for _, w := range t.workers {
		t.offer(w.best.Score, w.best.Routes)
	}
}

func (t *team) offer(score routing.Score, routes []routing.Route) {
	if t.model.Better(score, t.best.Score) {
		t.best.Take(score, routes)
	}
}

// done is the share of the budget that the first worker has spent. Only it is asked, so that all follow one schedule.
func (t *team) done() float64 { return t.workers[0].done }

// show passes a route to the Meet hook, once.
func (t *team) show(vehicle int32, r *routing.Route) {
	t.meeting.Lock()
	defer t.meeting.Unlock()
	if !r.Idle() && !t.met[r.Hash] {
		t.met[r.Hash] = true
		t.meet(t.model.Trip(vehicle, r), plan.Cost(r.Cost))
	}
}
