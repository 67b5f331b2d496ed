package sisr

import (
	"sync"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// team is the threads of one search and what they share. They meet only at
// fixed readings of their own lanes, so that the readings decide the answer.
type team struct {
	model   *routing.Model
	workers []*worker
	// neighbours lists the nearest sites of each site.
	neighbours [][]int32
	// hopeless marks the jobs that no vehicle can do even alone. They are left out of every bank and score.
	hopeless []bool
	best     routing.Snapshot
	reporter *routing.Reporter

	meet    func(plan.Trip, plan.Cost)
	meeting sync.Mutex
	met     map[uint64]bool
}

const neighbourCount = 64

// newTeam builds the first solution.
func newTeam(m *routing.Model, lanes pace.Lanes, opts solvers.Options, hooks Hooks) *team {
	t := &team{
		model: m, neighbours: near.Lists(m.Problem.Travel, m.Places[:m.Stops], neighbourCount),
		hopeless: make([]bool, len(m.Jobs)), reporter: routing.NewReporter(m, opts.Progress),
		meet: hooks.Meet, met: map[uint64]bool{},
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
	return t
}

func (t *team) run() {
	if t.best.Used == 0 {
		return
	}
	t.each(func(w *worker) {
		w.load(&t.best)
		w.best.Take(w.Score, w.Routes)
		w.solve()
	})
	for _, w := range t.workers {
		if t.model.Better(w.best.Score, t.best.Score) {
			t.best.Take(w.best.Score, w.best.Routes)
		}
	}
}

// show passes a route to the Meet hook, once.
func (t *team) show(vehicle int32, r *routing.Route) {
	t.meeting.Lock()
	defer t.meeting.Unlock()
	if !r.Idle() && !t.met[r.Hash] {
		t.met[r.Hash] = true
		t.meet(t.model.Trip(vehicle, r), plan.Cost(r.Cost))
	}
}
