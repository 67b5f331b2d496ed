package highs_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
)

func terms(values ...float64) (list []highs.Term) {
	for i, v := range values {
		list = append(list, highs.Term{Index: i, Value: v})
	}
	return list
}

// diet is: minimise 2x + 3y with x + y >= 4 and x + 3y >= 7.
func diet(s *highs.Solver, integer bool) {
	s.AddColumns(highs.Column{Cost: 2, Upper: 10, Integer: integer}, highs.Column{Cost: 3, Upper: 10, Integer: integer})
	s.AddRows(
		highs.Row{Lower: 4, Upper: highs.Inf, Terms: terms(1, 1)},
		highs.Row{Lower: 7, Upper: highs.Inf, Terms: terms(1, 3)})
}

// marketSplit is a MIP whose solutions are easy to find and very hard to prove optimal.
func marketSplit(s *highs.Solver) {
	const rows, columns = 6, 50
	rng := rand.New(rand.NewPCG(1, 2))
	for range columns {
		s.AddColumns(highs.Column{Upper: 1, Integer: true})
	}
	for range rows {
		weights, sum := make([]float64, columns), 0
		for i := range weights {
			w := 1 + rng.IntN(99)
			weights[i], sum = float64(w), sum+w
		}
		row := s.AddRows(highs.Row{Lower: float64(sum / 2), Upper: float64(sum / 2), Terms: terms(weights...)})
		s.AddColumns(highs.Column{Cost: 1, Upper: highs.Inf, Terms: []highs.Term{{Index: row, Value: 1}}})
	}
}

func solve(t *testing.T, s *highs.Solver, limits highs.Limits, want highs.Status) highs.Solution {
	t.Helper()
	got, err := s.Solve(t.Context(), limits)
	if err != nil || got.Status != want {
		t.Fatalf("Solve = %+v, %v; want status %d", got, err, want)
	}
	return got
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-6)); diff != "" {
		t.Error(diff)
	}
}

func TestLinearProgramThroughItsChanges(t *testing.T) {
	s := highstest.Open(t)
	diet(s, false)
	same(t, solve(t, s, highs.Limits{}, highs.Optimal), highs.Solution{
		Status: highs.Optimal, Objective: 9.5, Bound: 9.5, Values: []float64{2.5, 1.5},
		Activities: []float64{4, 7}, Duals: []float64{1.5, 0.5}, ReducedCosts: []float64{0, 0},
	})
	objective := func() float64 { return solve(t, s, highs.Limits{}, highs.Optimal).Objective }
	cut := s.AddRows(highs.Row{Lower: -highs.Inf, Upper: 1, Terms: terms(1)})
	same(t, objective(), 11)
	s.SetRowBounds(cut, -highs.Inf, 2)
	same(t, objective(), 10)
	s.DeleteRows([]int{cut})
	same(t, objective(), 9.5)
	cheap := s.AddColumns(highs.Column{Cost: 1, Upper: highs.Inf, Terms: terms(1, 1)})
	same(t, objective(), 7)
	s.SetCost(cheap, -1)
	solve(t, s, highs.Limits{}, highs.Unbounded)
	s.DeleteColumns([]int{cheap})
	s.SetColumnBounds(0, 0, 0)
	s.SetColumnBounds(1, 0, 3)
	solve(t, s, highs.Limits{}, highs.Infeasible)
}

func TestBasisIsAWarmStart(t *testing.T) {
	s := highstest.Open(t)
	rng := rand.New(rand.NewPCG(3, 4))
	const size = 30
	for range size {
		s.AddColumns(highs.Column{Cost: 1 + rng.Float64(), Upper: 100})
	}
	for range size {
		weights := make([]float64, size)
		for i := range weights {
			weights[i] = 0.01 + rng.Float64()
		}
		s.AddRows(highs.Row{Lower: 10, Upper: highs.Inf, Terms: terms(weights...)})
	}
	oneStep := highs.Limits{Iterations: 1}
	solve(t, s, oneStep, highs.Stopped)
	want, basis := solve(t, s, highs.Limits{}, highs.Optimal), s.Basis()
	s.SetColumnBounds(0, 100, 100)
	solve(t, s, highs.Limits{}, highs.Optimal)
	s.SetColumnBounds(0, 0, 100)
	s.AddRows(highs.Row{Upper: 1000, Terms: terms(1, 1)})
	s.SetBasis(basis)
	same(t, solve(t, s, oneStep, highs.Optimal).Objective, want.Objective)
}

func TestCutoff(t *testing.T) {
	s := highstest.Open(t)
	for integer, optimum := range map[bool]float64{false: 9.5, true: 10} {
		s.Reset()
		diet(s, integer)
		same(t, solve(t, s, highs.Limits{Cutoff: new(9.25)}, highs.Infeasible).Bound, 9.25)
		same(t, solve(t, s, highs.Limits{Cutoff: new(10.5)}, highs.Optimal).Objective, optimum)
	}
}

func TestModelWithoutColumns(t *testing.T) {
	s := highstest.Open(t)
	solve(t, s, highs.Limits{}, highs.Optimal)
	s.AddRows(highs.Row{Upper: 1})
	solve(t, s, highs.Limits{}, highs.Optimal)
	s.AddRows(highs.Row{Lower: 1, Upper: 1})
	solve(t, s, highs.Limits{}, highs.Infeasible)
}

func TestLimitsKeepTheBestSolution(t *testing.T) {
	s := highstest.Open(t)
	marketSplit(s)
	first := solve(t, s, highs.Limits{Nodes: 1}, highs.Stopped)
	if first.Values == nil || first.Bound >= first.Objective {
		t.Fatalf("after one node: %+v", first)
	}
	s.Reset()
	marketSplit(s)
	s.SetStart(first.Values)
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	got, err := s.Solve(ctx, highs.Limits{})
	if errors.Is(err, context.DeadlineExceeded) {
		t.Skip("the machine is too busy for HiGHS to stop in good order")
	}
	if err != nil || got.Status != highs.Stopped || got.Values != nil && got.Objective > first.Objective+1e-6 {
		t.Fatalf("at the deadline: %+v, %v", got, err)
	}
	s.Reset()
	diet(s, true)
	same(t, solve(t, s, highs.Limits{}, highs.Optimal).Values, []float64{2, 2})
}

func TestErrorsAreKept(t *testing.T) {
	for name, spoil := range map[string]func(*highs.Solver){
		"unknown column": func(s *highs.Solver) { s.AddRows(highs.Row{Terms: terms(1, 1, 1)}) },
		"short start":    func(s *highs.Solver) { s.SetStart([]float64{1}) },
		"closed":         (*highs.Solver).Close,
	} {
		s := highstest.Open(t)
		diet(s, false)
		spoil(s)
		s.SetCost(0, 1)
		if _, err := s.Solve(t.Context(), highs.Limits{}); !errors.Is(err, highs.ErrFailed) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

func TestWarningNamesTheRemedy(t *testing.T) {
	for err, remedy := range map[error]string{
		highs.ErrAbsent: "make", highs.ErrMemory: "--method auto", highs.ErrFailed: "report",
		context.DeadlineExceeded: "time limit",
	} {
		if got := highs.Warning(err); !strings.Contains(got, remedy) {
			t.Errorf("Warning(%v) = %q", err, got)
		}
	}
}
