package gvns

import (
	"context"
	"math/rand/v2"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
)

// search is one thread's work.
type search struct {
	*model
	budget   *pace.Budget
	rng      *rand.Rand
	progress func(solvers.Progress)
	reported float64
	milp     rerouter

	// trial is the tour being changed, current the one that shakes start from, and best the answer.
	trial         tour
	current, best snapshot
	// queue lists the stations whose surroundings have changed, and queued marks them.
	queue  []int
	queued []bool
}

type snapshot struct {
	visits []plan.Visit
	cost   int64
}

func (s *snapshot) take(visits []plan.Visit, cost int64) {
	s.visits, s.cost = append(s.visits[:0], visits...), cost
}

func newSearch(m *model, budget *pace.Budget, rng *rand.Rand, visits []plan.Visit) *search {
	s := &search{model: m, budget: budget, rng: rng, trial: newTour(m), queued: make([]bool, len(m.Stations))}
	if !highs.Available() {
		s.milp.err = highs.ErrAbsent
	}
	s.trial.set(visits)
	s.current.take(visits, s.trial.cost)
	s.best.take(visits, s.trial.cost)
	return s
}

// run alternates the two phases until neither helps. The thesis stops there; with
// time left, this starts again from a long shake of the best tour.
func (s *search) run(ctx context.Context) {
	defer s.milp.close()
	for s.budget.Done() < 1 {
		s.shakeAndDescend()
		if s.current.cost > s.best.cost || !s.reroute(ctx) {
			s.trial.set(s.best.visits)
			for range params.restartShakes {
				s.shake()
			}
			s.descend()
			if s.trial.levelsHold() {
				s.accept()
			}
		}
	}
}

// shakeAndDescend is the variable neighbourhood search. It ends once it has stalled.
func (s *search) shakeAndDescend() {
	strength := 1
	for idle := 0; idle < params.stallShakes*len(s.Stations) && s.tick(1); idle++ {
		s.trial.set(s.current.visits)
		for range strength {
			s.shake()
		}
		s.descend()
		strength = strength%params.maxShake + 1
		if s.trial.cost <= s.current.cost && s.trial.levelsHold() {
			if s.trial.cost < s.current.cost {
				idle, strength = 0, 1
			}
			s.accept()
		}
	}
}

func (s *search) accept() {
	s.current.take(s.trial.visits, s.trial.cost)
	if s.trial.cost < s.best.cost {
		s.best.take(s.trial.visits, s.trial.cost)
	}
}

// tick counts iterations, and reports whether there is budget left.
func (s *search) tick(iterations int64) bool {
	const reports = 200
	done := s.budget.Tick(iterations)
	if s.progress != nil && done >= s.reported+1.0/reports {
		s.reported = done
		s.progress(solvers.Progress{Done: done, Cost: s.best.cost})
	}
	return done < 1
}

func (s *search) enqueue(positions ...int) {
	for _, at := range positions {
		if station := s.trial.station(at); !s.queued[station] {
			s.queued[station], s.queue = true, append(s.queue, station)
		}
	}
}
