package gvns

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
)

func cost(t *testing.T, p *plan.Rebalance, tours ...plan.Tour) int64 {
	t.Helper()
	outcome, err := p.Check(tours)
	if err != nil {
		t.Fatalf("%+v: %v", tours, err)
	}
	return int64(outcome.Score.Duration)
}

func begin(t *testing.T, p *plan.Rebalance, seed uint64) *search {
	t.Helper()
	first, err := construct(t.Context(), p, solvers.Options{Seed: seed})
	if err != nil || first.Warnings != nil {
		t.Fatal(err, first.Warnings)
	}
	budget := pace.Start(t.Context(), solvers.Options{Iterations: 1, Threads: 1})[0]
	return newSearch(newModel(p), budget, rand.New(rand.NewPCG(seed, 0)), first.Routes[0].Visits)
}

func TestMovesKeepTheTourValid(t *testing.T) {
	for seed := range uint64(24) {
		p := circuittest.Scattered(seed, 8+int(seed))
		p.MaxVisits = int(seed % 4)
		p.Vehicles[0].Capacity.Room += int64(seed % 3 * 4)
		if seed%5 == 0 {
			p.StartLoad, p.MaxVisits = new(plan.Load(4)), 2
		}
		s, changed := begin(t, p, seed), 0
		for range 200 {
			before := slices.Clone(s.trial.visits)
			s.shake()
			shaken := cost(t, p, circuit.Tour(p, s.trial.visits))
			if !slices.Equal(before, s.trial.visits) {
				changed++
			}
			s.descend()
			if got := cost(t, p, circuit.Tour(p, s.trial.visits)); got != s.trial.cost || got > shaken {
				t.Fatalf("seed %d: the descent went from %d to %d, and thinks it is at %d", seed, shaken, got,
					s.trial.cost)
			}
		}
		if changed < 20 {
			t.Errorf("seed %d: only %d shakes changed the tour", seed, changed)
		}
	}
}

func TestMILPImprovesAPoorTour(t *testing.T) {
	highstest.Require(t)
	p := circuittest.Scattered(1, 30)
	p.Preemption = true
	s := begin(t, p, 1)
	defer s.milp.close()
	before := s.best.cost
	if !s.reroute(t.Context()) || cost(t, p, circuit.Tour(p, s.best.visits)) >= before {
		t.Errorf("from %d to %d: %v", before, s.best.cost, s.milp.err)
	}
}

func TestFindsMostTinyOptima(t *testing.T) {
	highstest.Require(t)
	tried, optimal := 0, 0
	for seed := range uint64(60) {
		p := circuittest.Tiny(seed)
		result, err := Solve(t.Context(), p, solvers.Options{Iterations: 500, Threads: 1})
		if err != nil || result.Warnings != nil {
			continue // it has no tour
		}
		tried++
		if cost(t, p, result.Routes...) == circuittest.BruteForce(p) {
			optimal++
		}
	}
	if tried < 40 || optimal < tried*9/10 {
		t.Errorf("%d of %d are optimal", optimal, tried)
	}
}

func TestSeedAndTraceFixTheAnswer(t *testing.T) {
	if highs.Available() {
		highstest.Require(t)
	}
	p := circuittest.Scattered(2, 25)
	solve := func(opts solvers.Options) solvers.Result[plan.Tour] {
		opts.Seed, opts.Threads = 7, 2
		result, err := Solve(t.Context(), p, opts)
		if err != nil {
			t.Fatal(err)
		}
		cost(t, p, result.Routes...)
		return result
	}
	counted := solve(solvers.Options{Iterations: 1500})
	if diff := cmp.Diff(counted, solve(solvers.Options{Iterations: 1500})); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(counted.Routes, solve(solvers.Options{Replay: counted.Trace}).Routes); diff != "" {
		t.Error(diff)
	}
	if warned := strings.Contains(strings.Join(counted.Warnings, ""), "make"); warned == highs.Available() {
		t.Errorf("warnings %q", counted.Warnings)
	}
	solve(solvers.Options{TimeLimit: 50 * time.Millisecond})
}

func TestFleetsAreRefused(t *testing.T) {
	p := circuittest.Scattered(1, 5)
	p.Circuit = false
	var refusal *plan.InputError
	if _, err := Solve(t.Context(), p, solvers.Options{}); !errors.As(err, &refusal) {
		t.Error(err)
	}
}
