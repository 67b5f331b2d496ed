package rebalance

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/shortfall"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// rank is the checker's view of a plan: its objective, then its working time.
type rank struct {
	objective float64
	time      plan.Duration
}

func rankOf(p *plan.Rebalance, o *plan.Outcome) rank {
	return rank{p.Objective(o.Score), o.Score.Duration}
}

func optimum(p *plan.Rebalance) rank {
	if best := tiny.BestTours(p); best != nil {
		return rankOf(p, best)
	}
	return rank{objective: math.Inf(1)}
}

func tinyProblem(seed uint64) *plan.Rebalance {
	r := rand.New(rand.NewPCG(seed, 2))
	var p *plan.Rebalance
	switch seed % 4 {
	case 0:
		p = randomDemands(r, 4, 2)
		p.Vehicles, p.MaxVisits = p.Vehicles[:1], 1
	case 1:
		p = asCircuit(r, randomNight(r, 4, 1, 3))
		p.MaxVisits = 1
	case 2:
		p = randomNight(r, 3, 1, 3)
		p.MaxVisits = 2
	default:
		p = randomNight(r, 4, 2, 3)
		p.MaxVisits = 1
	}
	return p
}

func TestTinyProblemsEqualBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		p := tinyProblem(seed)
		tours, outcome := solve(t, p, solvers.Options{Seed: seed, Iterations: 60_000, Threads: 1})
		if got, want := rankOf(p, outcome), optimum(p); got != want {
			t.Errorf("seed %d: got %+v with %v, and the best is %+v", seed, got, tours, want)
		}
	}
}

func TestTinyShiftsEqualBruteForce(t *testing.T) {
	const problems = 90
	possible := 0
	for seed := range uint64(problems) {
		p := tinyProblem(seed/2*4 + 2 + seed%2) // the two kinds of night
		p = withShiftRules(rand.New(rand.NewPCG(seed, 4)), p)
		want := optimum(p)
		result, err := Solve(t.Context(), p, solvers.Options{Seed: seed, Iterations: 120_000, Threads: 1})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if math.IsInf(want.objective, 1) {
			if len(result.Warnings) != 1 {
				t.Errorf("seed %d has no valid plan, yet the warnings are %q", seed, result.Warnings)
			}
			continue
		}
		possible++
		if outcome, err := p.Check(result.Routes); err != nil || rankOf(p, outcome) != want {
			t.Errorf("seed %d: got %+v (%v) with %v, and the best is %+v",
				seed, rankOf(p, outcome), err, result.Routes, want)
		}
		if bound := shortfall.Bound(t.Context(), p); float64(bound) > want.objective {
			t.Errorf("seed %d: the shortfall bound is %d, and a plan leaves %v", seed, bound, want.objective)
		}
	}
	if possible < problems/2 || possible == problems {
		t.Errorf("%d of %d problems have a valid plan, which tests one side too little", possible, problems)
	}
}

func TestTinyNightsWithCurvesZonesAndATimeCostEqualBruteForce(t *testing.T) {
	const problems = 120
	working := 0
	for seed := range uint64(problems) {
		p := withCurvesZonesOrTimeCost(rand.New(rand.NewPCG(seed, 5)), tinyProblem(seed/2*4+2+seed%2))
		tours, outcome := solve(t, p, solvers.Options{Seed: seed, Iterations: 60_000, Threads: 1})
		if got, want := rankOf(p, outcome), optimum(p); got != want {
			t.Errorf("seed %d: got %+v with %v, and the best is %+v", seed, got, tours, want)
		}
		if bound := shortfall.Bound(t.Context(), p); bound > p.TotalLoss(outcome.Score) {
			t.Errorf("seed %d: the bound is %d, and a plan leaves %d", seed, bound, p.TotalLoss(outcome.Score))
		}
		working += min(len(tours), 1)
	}
	if working < problems/4 {
		t.Errorf("only %d of %d plans have any work", working, problems)
	}
}
