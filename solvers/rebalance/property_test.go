package rebalance

import (
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

func solve(t *testing.T, p *plan.Rebalance, opts solvers.Options) ([]plan.Tour, *plan.Outcome) {
	t.Helper()
	result, err := Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatalf("seed %d: %v", opts.Seed, err)
	}
	outcome, err := p.Check(result.Routes)
	if err != nil {
		t.Fatalf("seed %d: %v\n%+v", opts.Seed, err, result.Routes)
	}
	return result.Routes, outcome
}

func TestEveryPlanPassesTheChecker(t *testing.T) {
	for seed := range uint64(200) {
		p := randomProblem(seed)
		tours, _ := solve(t, p, solvers.Options{Seed: seed, Iterations: 10_000, Threads: 1 + int(seed%3)})
		for _, tour := range tours {
			for step, v := range tour.Visits {
				if v.Change == 0 && v.Broken == 0 && !p.VisitAll && (!p.Circuit || step > 0) {
					t.Errorf("seed %d: the visit to %d does nothing", seed, v.Station)
				}
			}
		}
	}
}

func TestGreedyPassesTheChecker(t *testing.T) {
	for seed := range uint64(300) {
		p := randomProblem(seed)
		p.Complete, p.VisitAll = false, false
		if _, err := p.Check(Greedy(p)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
