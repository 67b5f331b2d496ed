package rebalance

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// audit compares all that a search keeps track of with a fresh count, and its score with the checker's.
func audit(s *search) error {
	fresh := newSearch(s.model, 0, 0)
	fresh.adopt(s.current(), nil)
	if fresh.score != s.score || fresh.excess != s.excess || fresh.driving != s.driving || len(fresh.live) != len(s.live) || len(fresh.needy) != len(s.needy) {
		return fmt.Errorf("has %+v, over by %d; counted afresh %+v, over by %d", s.score, s.excess, fresh.score, fresh.excess)
	}
	for i, r := range s.routes {
		for position := 1; position < len(r.stops); position++ {
			st, prior := r.stops[position], r.stops[position-1]
			if st.leg != s.leg(prior.site, st.site) || st.arrival() != prior.load || st.held != prior.held+st.broken {
				return fmt.Errorf("%+v cannot follow %+v", st, prior)
			}
			if position < int(r.last()) && (s.visits[st.id].route != int32(i) || s.visits[st.id].position != int32(position)) {
				return fmt.Errorf("stop %d of route %d is indexed as %+v", position, i, s.visits[st.id])
			}
		}
	}
	outcome, err := s.Check(s.tours(s.opened(s.current())))
	var faults plan.Faults
	errors.As(err, &faults)
	faults = slices.DeleteFunc(faults, func(f plan.Fault) bool {
		priced := f.Rule == plan.RuleComplete || f.Rule == plan.RuleVisits && f.Route == plan.Nowhere
		return priced || s.excess > 0 && (f.Rule == plan.RuleShift || f.Rule == plan.RuleLength || f.Rule == plan.RuleBreak)
	})
	switch {
	case len(faults) > 0:
		return faults
	case s.excess > 0 && err == nil:
		return fmt.Errorf("is over by %d, yet passes the checker", s.excess)
	case err == nil && scoreOf(outcome) != s.score:
		return fmt.Errorf("has %+v, and the checker %+v", s.score, scoreOf(outcome))
	}
	return nil
}

func (s *search) totalCost() float64 {
	total := s.worth * float64(s.undone)
	for _, r := range s.routes {
		total += s.cost(&r, r.timing)
	}
	return total
}

func TestMovesEqualRecomputation(t *testing.T) {
	for seed := range uint64(120) {
		m := newModel(randomProblem(seed))
		s := newSearch(m, seed, 0)
		s.start()
		s.zeal = 1
		s.steer(0.3)
		for step := range 600 {
			was, before := s.score, s.totalCost()
			stops := slices.Concat(s.current()...)
			s.threshold = s.temperature * s.exponential()
			if s.move(); s.totalCost()-before > s.threshold+1e-3 {
				t.Fatalf("seed %d, move %d: cost rose from %g to %g, past the threshold %g", seed, step, before, s.totalCost(), s.threshold)
			}
			if was == s.score && slices.Equal(stops, slices.Concat(s.current()...)) && step%50 > 0 {
				continue
			}
			if err := audit(s); err != nil {
				t.Fatalf("seed %d, move %d: %v", seed, step, err)
			}
		}
	}
}
