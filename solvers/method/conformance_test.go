package method

import (
	"cmp"
	"errors"
	"fmt"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
)

// example is a problem small enough for brute force.
type example[P feature.Problem, R plan.Tour | plan.Trip] struct {
	name    string
	problem P
	// judge returns the rules that the routes break, and how they rank below the best plan.
	judge func(routes []R) (faults, worse error)
	// beyondProof marks a larger problem, whose best plan is known from a small equivalent. No proof of it is quick.
	beyondProof bool
}

// conform holds every method of a table to one standard. Given an example, its own Solve refuses by name a feature
// that it does not declare, or else finds a plan that keeps the rules and ranks with the best.
// The budget grows tenfold up to so many iterations, since an iteration is a different amount of work in each method.
func conform[P feature.Problem, R plan.Tour | plan.Trip](
	t *testing.T, methods table[P, R], examples []example[P, R], iterations int64,
) {
	highstest.Require(t)
	for _, m := range methods {
		t.Run(m.Name, func(t *testing.T) {
			var kept, refused feature.Feature
			for _, e := range examples {
				has := feature.Of(e.problem)
				var err error
				if lacking := has &^ m.Honours; lacking != 0 {
					refused, err = refused|lacking, m.refuses(t, e.problem, lacking)
				} else if !e.beyondProof || m.Name != "exact" {
					kept, err = kept|has, m.reachesTheBest(t, e, iterations)
				}
				if err != nil {
					t.Errorf("%s: %v", e.name, err)
				}
			}
			for f, name := range feature.Names[P]() {
				if (kept|refused)&f == 0 {
					t.Errorf("no example tries the method with %s", name)
				}
			}
		})
	}
}

func (s solver[P, R]) refuses(t *testing.T, p P, lacking feature.Feature) error {
	_, err := s.solve(t.Context(), p, solvers.Options{Iterations: 1, Threads: 1})
	if refusal, ok := errors.AsType[*plan.InputError](err); ok && refusal.Remedy != "" {
		for f, name := range feature.Names[P]() {
			if lacking&f != 0 && refusal.Cause == fmt.Sprintf("method %s cannot plan with %s", s.Name, name) {
				return nil
			}
		}
	}
	return errors.Join(errors.New("no refusal names a feature that the method lacks"), err)
}

func (s solver[P, R]) reachesTheBest(t *testing.T, e example[P, R], iterations int64) error {
	for budget := int64(3); ; budget *= 10 {
		result, err := s.solve(t.Context(), e.problem, solvers.Options{Iterations: budget, Threads: 1, Seed: 1})
		if err != nil {
			return err
		}
		faults, worse := e.judge(result.Routes)
		if faults != nil || worse == nil || result.Optimal || budget >= iterations {
			return cmp.Or(faults, worse)
		}
	}
}

// brokenRules returns the checker's faults. That a plan is incomplete is a matter of rank, and is left out.
func brokenRules(err error) error {
	faults, _ := errors.AsType[plan.Faults](err)
	for _, fault := range faults {
		if fault.Rule != plan.RuleComplete {
			return err
		}
	}
	return nil
}
