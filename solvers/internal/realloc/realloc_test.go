package realloc

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/highs"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/internal/sisr"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func methodFor(features tiny.Feature, strengthened bool) Method {
	m := RMPD()
	if features&tiny.OnBoard != 0 {
		m = SERR()
	}
	p := &m.params
	p.schemes, p.scatter, p.region = []scheme{randomAlternate, scattered, neighbourhood}, 0.6, 12
	p.sequenceLength, p.pricingWidth, p.strengthened, p.firstNoise, p.restartSteps = 5, 6, strengthened, 0.5, 5
	return m
}

var variants = []tiny.Feature{
	tiny.OnBoard, tiny.OnBoard | tiny.Rough, tiny.OnBoard | tiny.Mixed | tiny.Shared | tiny.MultiPickup | tiny.Optional,
	0, tiny.Rough | tiny.Optional, tiny.Mixed | tiny.Shared | tiny.MultiPickup | tiny.Optional,
}

// Every step, whatever its noise, gives routes that the checker passes at the cost that the model has for them.
func TestStepsKeepTheRules(t *testing.T) {
	lp := highstest.Open(t)
	for seed, features := range append(variants, variants...) {
		p := tiny.Problem(uint64(seed), 12, features|tiny.Optional)
		method := methodFor(features, seed < len(variants))
		n := newNetwork(p, &method.params)
		w := newWorker(n, n.start(t.Context()), 1, 0)
		w.noiseFrom = 0
		moved := 0
		for range 10 {
			next, err := w.step(t.Context(), lp, 0)
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := p.Check(n.trips(next))
			if err != nil || float64(outcome.Score.Cost) != next.cost {
				t.Fatalf("seed %d: the model has %v, the checker %d and %v", seed, next.cost, outcome.Score.Cost, err)
			}
			if !reflect.DeepEqual(next.routes, w.current.routes) {
				moved++
			}
			w.accept(next, 0)
		}
		if moved == 0 {
			t.Errorf("seed %d: no step changed anything", seed)
		}
	}
}

func TestRouteCostsCountTheTimePerUnit(t *testing.T) {
	for seed, features := range variants {
		p := tiny.Problem(uint64(seed), 8, features|tiny.Optional)
		trips := sisr.Construct(t.Context(), p)
		for i := range p.Sites {
			p.Sites[i].TimePerUnit = plan.Duration(1 + i%3)
		}
		for i := range p.Vehicles {
			v := &p.Vehicles[i]
			v.PerDuration, v.Shift.Close, v.MaxDuration = 1, plan.Unlimited, 0
		}
		outcome, err := p.Check(trips)
		got := newNetwork(p, new(RMPD().params)).fromTrips(trips).cost
		if err != nil || got == 0 || got != float64(outcome.Score.Cost) {
			t.Errorf("seed %d: the model has %v, the checker %d and %v", seed, got, outcome.Score.Cost, err)
		}
	}
}

func TestReachesTheOptimumOfTinyProblems(t *testing.T) {
	highstest.Require(t)
	for seed, features := range append(variants, variants...) {
		requests := 3
		if features == tiny.OnBoard || features == tiny.OnBoard|tiny.Rough {
			requests = 6
		}
		p := tiny.Problem(uint64(seed), requests, features)
		want, exists := tiny.Best(p, tiny.Scores(p))
		result, err := methodFor(features, seed < len(variants)).Solve(t.Context(), p,
			solvers.Options{Iterations: 30, Threads: 1})
		if err != nil || len(result.Warnings) > 0 {
			t.Fatal(err, result.Warnings)
		}
		if outcome, err := p.Check(result.Routes); exists && (err != nil || tiny.Compare(p, outcome.Score, want) != 0) {
			t.Errorf("seed %d: got %+v, %v; want %+v", seed, outcome.Score, err, want)
		}
	}
}

func TestImprovesItsStartAndReplays(t *testing.T) {
	highstest.Require(t)
	p := tiny.Problem(1, 25, tiny.Optional)
	method, opts := methodFor(0, true), solvers.Options{Iterations: 12, Threads: 2, Seed: 3}
	result, _ := method.Solve(t.Context(), p, opts)
	start, _ := p.Check(sisr.Construct(t.Context(), p))
	if end, err := p.Check(result.Routes); err != nil || tiny.Compare(p, end.Score, start.Score) >= 0 {
		t.Errorf("from %+v to %+v, %v", start.Score, end.Score, err)
	}
	opts.Iterations, opts.TimeLimit = 0, 200*time.Millisecond
	result, _ = method.Solve(t.Context(), p, opts)
	opts.Replay = result.Trace
	if again, _ := method.Solve(t.Context(), p, opts); !reflect.DeepEqual(again.Routes, result.Routes) {
		t.Error("the replay differs")
	}
}

func TestFallsBackOnTheSearch(t *testing.T) {
	ctx, want := t.Context(), "no HiGHS"
	if highs.Available() {
		ended, cancel := context.WithCancel(ctx)
		cancel()
		ctx, want = ended, "time ran out"
	}
	p := tiny.Problem(1, 5, tiny.Optional)
	result, err := methodFor(0, true).Solve(ctx, p, solvers.Options{Iterations: 10, Threads: 1})
	_, faults := p.Check(result.Routes)
	if err != nil || faults != nil || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], want) {
		t.Errorf("got %+v, %v, %v", result, err, faults)
	}
}

func TestRefusesByName(t *testing.T) {
	for want, c := range map[string]struct{ problem, method tiny.Feature }{
		"time windows": {tiny.Windows, 0}, "breaks": {tiny.Breaks, 0}, "split loads": {tiny.Split, 0},
		"fewest vehicles": {tiny.Fewest, 0},
		"start on board":  {tiny.OnBoard, 0}, "pickups": {0, tiny.OnBoard},
	} {
		_, err := methodFor(c.method, false).Solve(t.Context(), tiny.Problem(1, 10, c.problem), solvers.Options{})
		if _, ok := errors.AsType[*plan.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error about %s", err, want)
		}
	}
}
