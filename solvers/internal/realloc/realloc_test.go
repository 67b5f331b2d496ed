package realloc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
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
	if features&(tiny.OnBoard|tiny.Warehouses) != 0 {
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
	tiny.Warehouses | tiny.Optional, tiny.Warehouses | tiny.Mixed | tiny.Shared | tiny.Handling | tiny.MultiPickup,
}

// problem is tiny.Problem, but with a single warehouse where that has warehouses.
func problem(seed uint64, requests int, features tiny.Feature) *plan.Transfer {
	p := tiny.Problem(seed, requests, features)
	for _, r := range p.Requests {
		for i := range r.Lines {
			if features&tiny.Warehouses != 0 {
				r.Lines[i].From = 0
			}
		}
	}
	return p
}

// Every step, whatever its noise, gives routes that the checker passes at the cost that the model has for them.
func TestStepsKeepTheRules(t *testing.T) {
	lp := highstest.Open(t)
	for seed, features := range append(variants, variants...) {
		p := problem(uint64(seed), 12, features|tiny.Optional)
		method := methodFor(features, seed < len(variants))
		n := newNetwork(p, &method.params)
		w := newWorker(n, n.start(t.Context(), nil), 1, 0)
		w.noiseFrom = 0
		moved := 0
		for step := range 16 {
			next, err := w.step(t.Context(), []*highs.Solver{lp, nil}[step%2], 0)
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
		p := problem(uint64(seed), 8, features|tiny.Optional)
		trips := sisr.Construct(t.Context(), p)
		for i := range p.Sites {
			p.Sites[i].TimePerUnit = plan.Duration(1 + i%3)
		}
		for i := range p.Vehicles {
			v := &p.Vehicles[i]
			v.PerDuration, v.Shift.Close, v.MaxDuration = 1, plan.Unlimited, 0
		}
		n := newNetwork(p, new(methodFor(features, true).params))
		got := n.fromTrips(trips).cost
		outcome, err := p.Check(n.trips(n.fromTrips(trips)))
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
		p := problem(uint64(seed), requests, features)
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

func TestWarnsWithoutHiGHS(t *testing.T) {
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

// matchBruteForce runs the method with HiGHS, and with the beam search alone.
func matchBruteForce(t *testing.T, name string, method Method, p *plan.Transfer) {
	t.Helper()
	want, exists := tiny.Best(p, tiny.Scores(p))
	for _, withHiGHS := range []bool{true, false} {
		result, failure := method.improve(t.Context(), p, solvers.Options{Iterations: 60, Threads: 1}, withHiGHS)
		outcome, err := p.Check(result.Routes)
		if failure != nil || exists && (err != nil || tiny.Compare(p, outcome.Score, want) != 0) {
			t.Errorf("%s, HiGHS %v: got %+v, %v, %v; want %+v", name, withHiGHS, outcome.Score, err, failure, want)
		}
	}
}

var published = map[tiny.Feature][]Method{
	0: {RMPD(), RMPDSimple()}, tiny.OnBoard: {SERR()}, tiny.Warehouses: {SERR()},
}

func TestKeepsTheRankingWithMoreWorkThanFits(t *testing.T) {
	highstest.Require(t)
	for features, methods := range published {
		for seed := range uint64(6) {
			p := problem(seed, 4, features|tiny.Optional)
			p.Vehicles = p.Vehicles[:1]
			p.Vehicles[0].Shift.Close, p.Vehicles[0].Capacity.Room = 130, 4
			for i := range p.Requests {
				p.Requests[i].Priority = []int64{0, 1, 1, []int64{3, 1e9}[seed%2]}[i]
			}
			for _, method := range methods {
				matchBruteForce(t, fmt.Sprint(method.Declared.Name, features, " seed ", seed), method, p)
			}
		}
	}
}

func TestGivesEveryVehicleWork(t *testing.T) {
	highstest.Require(t)
	for features, methods := range published {
		for seed := range uint64(3) {
			p := problem(seed, 4, features)
			p.EveryVehicle = true
			for _, method := range methods {
				matchBruteForce(t, fmt.Sprint(method.Declared.Name, features, " seed ", seed), method, p)
			}
		}
	}
}

// cheapest tries every choice of a column or none for each point from this one on, and lets the checker judge it.
func cheapest(m *model, current solution, point int, chosen choice, covered uint64) float64 {
	least := math.Inf(1)
	if point == len(m.points) {
		if next, _ := m.rebuild(current, slices.Clone(chosen.columns)); covered == m.all() {
			if _, err := m.Check(m.trips(next)); err == nil {
				least = chosen.cost
			}
		}
		return least
	}
	for _, c := range m.columns {
		if c.point == point && c.nodes&covered == 0 {
			more := choice{append(slices.Clip(chosen.columns), c), chosen.cost + c.extra.cost}
			least = min(least, cheapest(m, current, point+1, more, covered|c.nodes))
		}
	}
	return min(least, cheapest(m, current, point+1, chosen, covered))
}

// HiGHS starts from the present plan here, so that it has to find the better one without the beam search.
func TestTheIntegerProgramFindsTheBestChoiceOfColumns(t *testing.T) {
	solver, improved := highstest.Open(t), 0
	for features, methods := range published {
		for seed := range uint64(6) {
			method := methods[int(seed)%len(methods)]
			method.params.integerColumns, method.params.integerNodes = math.MaxInt, 0 // no limits
			p := problem(seed, 7, features)
			n := newNetwork(p, &method.params)
			n.soft = false
			current := n.start(t.Context(), nil)
			if len(current.waiting) > 0 {
				continue
			}
			m := &model{
				extraction: n.extract(current, []int{1, 3, 4}), unit: 20, noise: 0.8, noiseSeed: seed,
				prices: make([]float64, len(n.nodes)),
			}
			m.begin(nil)
			duals, err := m.recombine(t.Context(), newLP(m, solver), nil)
			if duals == nil {
				t.Fatal(err)
			}
			got, err := m.solveInteger(t.Context(), solver, duals, m.present)
			if want := cheapest(m, current, 0, choice{}, 0); err != nil || math.Abs(got.cost-want) > 1e-4 {
				t.Errorf("%s, seed %d: got %v, %v; want %v", method.Declared.Name, seed, got.cost, err, want)
			}
			if got.cost < m.present.cost {
				improved++
			}
		}
	}
	if improved < 5 {
		t.Errorf("only %d models had a better choice", improved)
	}
}

func TestRefinesTheGivenStart(t *testing.T) {
	highstest.Require(t)
	for features, methods := range published {
		p := problem(2, 30, features|tiny.Optional)
		start := sisr.Search(t.Context(), p, solvers.Options{Iterations: 3000, Threads: 1}, sisr.Hooks{}).Routes
		given, _ := p.Check(start)
		result, _ := methods[0].Solve(t.Context(), p, solvers.Options{Iterations: 2, Threads: 1, Start: start})
		if got, err := p.Check(result.Routes); err != nil || tiny.Compare(p, got.Score, given.Score) > 0 {
			t.Errorf("%s: from %+v to %+v, %v", methods[0].Declared.Name, given.Score, got.Score, err)
		}
	}
}

func TestRefusesByName(t *testing.T) {
	for want, c := range map[string]struct{ problem, method tiny.Feature }{
		"time windows": {tiny.Windows, 0}, "breaks": {tiny.Breaks, 0}, "split loads": {tiny.Split, 0},
		"fewest vehicles": {tiny.Fewest, 0},
		"start on board":  {tiny.OnBoard, 0}, "more than one site": {0, tiny.OnBoard},
	} {
		_, err := methodFor(c.method, false).Solve(t.Context(), tiny.Problem(1, 10, c.problem), solvers.Options{})
		if _, ok := errors.AsType[*plan.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error about %s", err, want)
		}
	}
}
