package transfer_test

import (
	"context"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/alns"
	"github.com/nighthaul/nighthaul/solvers/ils"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// methods holds the engine and the two searches that are built on its routes.
var methods = []struct {
	name     string
	solve    func(context.Context, *plan.Transfer, solvers.Options) (solvers.Result[plan.Trip], error)
	features tiny.Feature
	// iterations is enough for a tiny problem.
	iterations int64
}{
	{"auto", transfer.Solve, tiny.Everything, 3000},
	{"alns", alns.Solve, tiny.Everything, 200},
	{"ils", ils.Solve, tiny.Everything &^ (tiny.OnBoard | tiny.Underway | tiny.MultiPickup), 20},
}

func mix(seed uint64, features tiny.Feature) tiny.Feature {
	return tiny.Feature(rand.New(rand.NewPCG(seed, 0)).Uint32()) & features
}

// check returns the outcome of trips that may break no rule but that of completeness.
func check(t *testing.T, p *plan.Transfer, trips []plan.Trip) *plan.Outcome {
	t.Helper()
	lenient := *p
	lenient.Complete = false
	outcome, err := lenient.Check(trips)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func TestEveryPlanPassesTheCheckerAndAccountsForEveryUnit(t *testing.T) {
	for _, m := range methods {
		t.Run(m.name, func(t *testing.T) {
			for seed := range uint64(60) {
				t.Log("seed", seed)
				p := tiny.Problem(seed, 5+int(seed%20), mix(seed, m.features))
				result, err := m.solve(
					t.Context(),
					p,
					solvers.Options{Iterations: m.iterations / 8, Seed: seed, Threads: 1 + int(seed%3)},
				)
				if err != nil {
					t.Fatal(err)
				}
				left := map[string]plan.Load{}
				for _, u := range transfer.Reasons(p, result.Routes) {
					left[u.ID] += u.Quantity
				}
				for i, delivered := range check(t, p, result.Routes).Delivered {
					if r := &p.Requests[i]; delivered+left[r.ID] != r.Quantity() {
						t.Fatalf("%s: %d delivered and %d unserved of %d", r.ID, delivered, left[r.ID], r.Quantity())
					}
				}
			}
		})
	}
}

func TestTinyProblemsMatchBruteForce(t *testing.T) {
	for seed := range uint64(80) {
		features := mix(seed, tiny.Everything&^tiny.Rough) | tiny.Optional
		requests := 3
		if features&tiny.Split != 0 {
			features, requests = features&^tiny.MultiPickup, 2
		} else if features&tiny.MultiPickup != 0 {
			requests = 2
		}
		p := tiny.Problem(seed, requests, features)
		want, _ := tiny.Best(p, tiny.Scores(p))
		got := check(t, p, solve(t, p)).Score
		if tiny.Compare(p, got, want) != 0 {
			t.Errorf("seed %d, features %b: got %+v, want %+v", seed, features, got, want)
		}
	}
}

func TestThePapersSearchesMatchBruteForceOnTheirOwnProblems(t *testing.T) {
	own := map[string]tiny.Feature{"alns": tiny.Windows | tiny.MultiPickup, "ils": tiny.Split}
	for _, m := range methods[1:] {
		for seed := range uint64(6) {
			p := tiny.Problem(seed, 2, own[m.name]|tiny.Optional)
			want, _ := tiny.Best(p, tiny.Scores(p))
			result, err := m.solve(t.Context(), p, solvers.Options{Iterations: m.iterations, Threads: 1})
			if got := check(t, p, result.Routes).Score; err != nil || tiny.Compare(p, got, want) != 0 {
				t.Errorf("%s, seed %d: got %+v, want %+v (%v)", m.name, seed, got, want, err)
			}
		}
	}
}

func TestSeedAndTraceFixTheAnswer(t *testing.T) {
	for _, m := range methods {
		p := tiny.Problem(1, 30, tiny.Windows|tiny.Split|tiny.Mixed|tiny.Optional)
		run := func(opts solvers.Options) solvers.Result[plan.Trip] {
			result, err := m.solve(t.Context(), p, opts)
			if err != nil {
				t.Fatal(err)
			}
			return result
		}
		counted := solvers.Options{Iterations: m.iterations / 4, Seed: 7, Threads: 3}
		if !reflect.DeepEqual(run(counted).Routes, run(counted).Routes) {
			t.Errorf("%s: the same seed and iterations gave different routes", m.name)
		}
		timed := run(solvers.Options{TimeLimit: 60 * time.Millisecond, Seed: 7, Threads: 2})
		if !reflect.DeepEqual(timed.Routes, run(solvers.Options{Seed: 7, Replay: timed.Trace}).Routes) {
			t.Errorf("%s: the replay gave different routes", m.name)
		}
	}
}

func TestACancelledSearchStillReturnsAPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := tiny.Problem(2, 12, tiny.Optional)
	for _, m := range methods {
		result, err := m.solve(ctx, p, solvers.Options{TimeLimit: time.Hour})
		if err != nil || check(t, p, result.Routes).Score.Vehicles == 0 {
			t.Errorf("%s: %d routes, error %v", m.name, len(result.Routes), err)
		}
	}
}

func TestProgressTellsOfTheBestPlan(t *testing.T) {
	p := tiny.Problem(3, 12, tiny.Optional)
	for _, m := range methods {
		var last solvers.Progress
		opts := solvers.Options{
			Iterations: m.iterations,
			Threads:    2,
			Progress:   func(now solvers.Progress) { last = now },
		}
		result, err := m.solve(t.Context(), p, opts)
		if score := check(t, p, result.Routes).Score; err != nil || last.Cost == 0 || last.Undone < score.Missed-1e-6 {
			t.Errorf("%s: last report %+v for a plan of %+v (%v)", m.name, last, score, err)
		}
	}
}
