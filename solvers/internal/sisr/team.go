package sisr

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
)

// team is the threads of one stage of a search, and what they share. They meet
// only at fixed readings of their own budgets, so that the readings decide the answer.
type team struct {
	search  *search
	model   *routing.Model
	workers []*worker
	// impossible marks the jobs that no vehicle can do even alone. They are left out of every bank and score.
	impossible []bool
	best       routing.Snapshot
	// enough is the number of iterations after which a thread stops even if it has time left.
	enough  float64
	pooling pooling
}

// newTeam builds a first plan for the loads, from the given trips.
func (s *search) newTeam(loads []routing.Load, start []plan.Trip) *team {
	m := s.network.Compile(loads)
	t := &team{search: s, model: m, impossible: make([]bool, len(m.Jobs)), enough: routing.Infinite}
	for i := range s.budgets {
		t.workers = append(t.workers, newWorker(t, i))
	}
	first := t.workers[0]
	first.Adopt(start)
	first.construct()
	t.best.Take(first.Score, first.Routes)
	first.load(&t.best)
	t.best.Score = first.Score
	visits := 0
	for route := range first.Routes {
		visits += len(first.Work(int32(route)))
	}
	size := float64(max(visits, len(m.Nodes)))
	t.enough = params.Stages.EnoughPerSquare * size * size
	return t
}

func (t *team) trips() []plan.Trip { return t.model.Trips(t.best.Routes) }

// worthLeft is the worth of all that the best plan leaves undone, impossible jobs included.
func (t *team) worthLeft() int64 { return t.model.WorthLeft(t.best.Routes) }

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

// done is the share of the stage that the first worker has spent. Only it is asked, so that all follow one schedule.
func (t *team) done() float64 { return t.workers[0].done }
