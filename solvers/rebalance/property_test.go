package rebalance

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/shortfall"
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

// breaksOnlyDepotRoom reports whether the checker's error is nothing, or only a depot that gets too many bikes.
func breaksOnlyDepotRoom(err error) bool {
	faults, _ := errors.AsType[plan.Faults](err)
	return !slices.ContainsFunc(faults, func(f plan.Fault) bool { return !strings.Contains(f.Detail, "comes back") })
}

func TestShiftsPassTheCheckerOrWarn(t *testing.T) {
	const problems = 200
	valid := 0
	for seed := range uint64(problems) {
		p := randomShift(seed)
		p.Complete, p.VisitAll = false, false
		result, err := Solve(t.Context(), p, solvers.Options{Seed: seed, Iterations: 10_000, Threads: 1 + int(seed%3)})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		outcome, err := p.Check(result.Routes)
		if (err == nil) != (result.Warnings == nil) || !breaksOnlyDepotRoom(err) {
			t.Errorf("seed %d: %v, with the warnings %q", seed, err, result.Warnings)
		}
		if err == nil {
			valid++
			if bound := shortfall.Bound(t.Context(), p); bound > outcome.Score.Shortfall {
				t.Errorf("seed %d: the bound is %d, and a plan leaves %d", seed, bound, outcome.Score.Shortfall)
			}
		}
		if _, err := p.Check(Greedy(p)); !breaksOnlyDepotRoom(err) {
			t.Errorf("seed %d: Greedy: %v", seed, err)
		}
	}
	if valid < problems/2 {
		t.Errorf("only %d of %d plans are valid", valid, problems)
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

func TestIteratedLocalSearchShortensALargeCircuit(t *testing.T) {
	p := randomDemands(rand.New(rand.NewPCG(4, 4)), 90, 10)
	p.Places, p.Travel = town(rand.New(rand.NewPCG(4, 5)), 91, false)
	p.Circuit, p.VisitAll, p.Preemption, p.StartLoad, p.MaxVisits, p.MinMove = true, true, false, nil, 2, 0
	p.Vehicles, p.Depots = p.Vehicles[:1], nil
	p.Vehicles[0].Start, p.Vehicles[0].End = 0, 0
	s := newSearch(newModel(p), 1, 0)
	if s.model.params.ilsFrom == 0 {
		t.Fatal("the circuit gets no iterated local search")
	}
	s.builder.build()
	first := s.state.score.time
	for step := range 200 {
		s.ils.advance(float64(step) / 200)
		if err := audit(&s.state); err != nil {
			t.Fatalf("step %d: %v", step, err)
		}
	}
	if best := s.state.best.score; best.undone > 0 || best.time > first*2/3 {
		t.Errorf("went from %d to %+v", first, best)
	}
}
