package pace_test

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/pace"
)

// run ticks until the budget is spent, with batches that take the given time, and returns the readings.
func run(budget *pace.Budget, batch func(n int) time.Duration) []float64 {
	var readings []float64
	for budget.Done() < 1 {
		time.Sleep(batch(len(readings)))
		readings = append(readings, budget.Tick(10))
	}
	return readings
}

func uneven(n int) time.Duration { return time.Duration(n%7*n%11) * 300 * time.Microsecond }
func steady(int) time.Duration   { return time.Millisecond }

func TestReplayRepeatsTheReadingsAtAnySpeed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		budgets := pace.Start(t.Context(), solvers.Options{TimeLimit: time.Second, Threads: 1})
		first := run(budgets[0], uneven)
		if took := time.Since(began); took < time.Second || took > 1004*time.Millisecond {
			t.Errorf("a limit of 1 s ended after %v on a fake clock", took)
		}
		again := pace.Start(t.Context(), solvers.Options{TimeLimit: time.Millisecond, Replay: budgets.Trace()})
		if !slices.Equal(first, run(again[0], steady)) {
			t.Error("the replay's readings differ")
		}
	})
}

func TestIterationsIgnoreTheClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budgets := pace.Start(t.Context(), solvers.Options{Iterations: 5000, TimeLimit: time.Hour, Threads: 2})
		if a, b := run(budgets[0], uneven), run(budgets[1], steady); len(a) != 500 || !slices.Equal(a, b) {
			t.Errorf("got %d and %d readings, want the same 500", len(a), len(b))
		}
	})
}

func TestCancellingEndsTheBudget(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	budget := pace.Start(ctx, solvers.Options{TimeLimit: time.Hour})[0]
	before := budget.Tick(1)
	cancel()
	if after := budget.Tick(1); before == 1 || after != 1 {
		t.Errorf("readings are %g before cancelling and %g after", before, after)
	}
}

func TestStagesShareTheTimeAndReplayAlike(t *testing.T) {
	// The first stage stops before its budget is spent.
	search := func(opts solvers.Options, batch func(int) time.Duration) ([]float64, solvers.Trace) {
		first := pace.Start(context.WithoutCancel(t.Context()), opts)
		first.Reserve(0.75)
		var readings []float64
		for len(readings) < 50 {
			time.Sleep(batch(len(readings)))
			readings = append(readings, first[0].Tick(10))
		}
		second := first.Next(1)
		return append(readings, run(second[0], batch)...), second.Trace()
	}
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		readings, trace := search(solvers.Options{TimeLimit: time.Second, Threads: 1}, steady)
		if took := time.Since(began); readings[49] != 0.2 || took != time.Second {
			t.Errorf("50 ms of a stage of 250 ms read %v, and both stages took %v", readings[49], took)
		}
		if again, _ := search(solvers.Options{Replay: trace}, uneven); !slices.Equal(readings, again) {
			t.Error("the replay's readings differ")
		}
	})
}
