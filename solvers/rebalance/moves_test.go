package rebalance

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// audit compares all that a search keeps track of with a fresh count, and its score with the checker's.
func audit(s *state) error {
	m := s.model
	fresh := newState(m)
	fresh.set(s.current(), nil)
	if fresh.score != s.score || fresh.excess != s.excess || fresh.driving != s.driving ||
		fresh.visits.count() != s.visits.count() || len(fresh.unserved) != len(s.unserved) {
		return fmt.Errorf("has %+v, over by %d; counted afresh %+v, over by %d",
			s.score, s.excess, fresh.score, fresh.excess)
	}
	for i, r := range s.routes {
		for position := 1; position < len(r.stops); position++ {
			st, prior := r.stops[position], r.stops[position-1]
			if st.leg != m.leg(prior.site, st.site) || st.arrivalLoad() != prior.load ||
				st.brokenLoad != prior.brokenLoad+st.broken {
				return fmt.Errorf("%+v cannot follow %+v", st, prior)
			}
			if position == int(r.last()) {
				break
			}
			if v := s.visits.byID[st.id]; v.route != int32(i) || v.position != int32(position) {
				return fmt.Errorf("stop %d of route %d is indexed as %+v", position, i, v)
			}
		}
	}
	outcome, err := m.Check(m.tours(m.openedAtDepot(s.current())))
	var faults plan.Faults
	errors.As(err, &faults)
	overflows := slices.ContainsFunc(s.sites[len(m.Stations):], func(depot site) bool { return depot.need() > 0 })
	faults = slices.DeleteFunc(faults, func(f plan.Fault) bool {
		priced := f.Rule == plan.RuleComplete || f.Rule == plan.RuleVisits && f.Route == plan.Nowhere ||
			overflows && f.Rule == plan.RuleDepot
		return priced ||
			s.excess > 0 && (f.Rule == plan.RuleShift || f.Rule == plan.RuleLength || f.Rule == plan.RuleBreak)
	})
	switch {
	case len(faults) > 0:
		return faults
	case s.excess > 0 && err == nil:
		return fmt.Errorf("is over by %d, yet passes the checker", s.excess)
	case overflows && err == nil:
		return errors.New("overfills a depot, yet passes the checker")
	case s.excess == 0 && int64(outcome.Score.Duration) != s.score.time:
		return fmt.Errorf("takes %d, and by the checker %d", s.score.time, outcome.Score.Duration)
	case err == nil && scoreOf(outcome) != s.score:
		return fmt.Errorf("has %+v, and the checker %+v", s.score, scoreOf(outcome))
	}
	return nil
}

func (s *search) totalCost() float64 {
	total := s.penalties.undone * float64(s.state.score.undone)
	for _, r := range s.state.routes {
		total += s.penalties.routeCost(&r, r.timing)
	}
	return total
}

func TestMovesEqualRecomputation(t *testing.T) {
	for seed := range uint64(240) {
		p := randomProblem(seed)
		if seed >= 120 {
			p = randomShift(seed)
		}
		m := newModel(p)
		s := newSearch(m, seed, 0)
		s.builder.build()
		s.annealer.undonePrice = 1
		s.annealer.update(0.3)
		for step := range 600 {
			was, before := s.state.score, s.totalCost()
			stops := slices.Concat(s.state.current()...)
			threshold := s.annealer.temperature * s.random.exponential()
			s.acceptor.threshold = threshold
			s.try(s.drawMove())
			if rise := s.totalCost() - before; rise > threshold+1e-3 {
				t.Fatalf("seed %d, move %d: cost rose by %g, past the threshold %g", seed, step, rise, threshold)
			}
			if was == s.state.score && slices.Equal(stops, slices.Concat(s.state.current()...)) && step%50 > 0 {
				continue
			}
			if err := audit(&s.state); err != nil {
				t.Fatalf("seed %d, move %d: %v", seed, step, err)
			}
		}
	}
}
