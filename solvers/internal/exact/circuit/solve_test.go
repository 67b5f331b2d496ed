package circuit_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
)

func duration(t *testing.T, p *plan.Rebalance, result solvers.Result[plan.Tour], err error) int64 {
	t.Helper()
	outcome, faults := p.Check(result.Routes)
	if err != nil || faults != nil {
		t.Fatal(err, faults)
	}
	return int64(outcome.Score.Duration)
}

func TestSolveMatchesBruteForce(t *testing.T) {
	highstest.Require(t)
	for seed := uint64(1000); seed < 1080; seed++ {
		p := circuittest.Tiny(seed)
		result, err := circuit.Solve(t.Context(), p, solvers.Options{Iterations: 100, Threads: 1})
		optimum := circuittest.BruteForce(p)
		if optimum == branch.None {
			if refusal := new(plan.InputError); !errors.As(err, &refusal) {
				t.Errorf("seed %d has no tour, but: %+v, %v", seed, result, err)
			}
		} else if duration(t, p, result, err) != optimum ||
			!result.Optimal || *result.Bound != optimum || result.Warnings != nil {
			t.Errorf("seed %d: %+v, and brute force gives %d", seed, result, optimum)
		}
	}
}

// These are too large for brute force, and large enough to need the tree.
func TestNoSearchBeatsAProof(t *testing.T) {
	highstest.Require(t)
	for seed := range uint64(8) {
		p := circuittest.Scattered(seed, 20)
		p.MaxVisits, p.Preemption = int(seed%4), seed >= 4
		opts := solvers.Options{Iterations: 100, Threads: 1}
		proved, err := circuit.Solve(t.Context(), p, opts)
		optimum := duration(t, p, proved, err)
		searched, err := rebalance.Solve(t.Context(), p, solvers.Options{Iterations: 300_000, Threads: 1})
		if known := duration(t, p, searched, err); !proved.Optimal || *proved.Bound != optimum || optimum > known {
			t.Errorf("seed %d: %+v costs %d, and the search found %d", seed, proved, optimum, known)
		}
		if seed == 2 {
			again, _ := circuit.Solve(t.Context(), p, solvers.Options{Replay: proved.Trace})
			if diff := cmp.Diff(proved.Routes, again.Routes); diff != "" {
				t.Error(diff)
			}
		}
	}
}

func TestWithoutAProofThereIsAPlanABoundAndAWarning(t *testing.T) {
	p := circuittest.Scattered(1, 150)
	p.MaxVisits = 0
	result, err := circuit.Solve(t.Context(), p, solvers.Options{TimeLimit: 100 * time.Millisecond, Threads: 1})
	remedy := "make"
	if highs.Available() {
		remedy = "time limit"
	}
	if cost := duration(t, p, result, err); result.Optimal || *result.Bound <= 0 || *result.Bound >= cost ||
		len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], remedy) {
		t.Errorf("cost %d, bound %d, warnings %q", cost, *result.Bound, result.Warnings)
	}
}
