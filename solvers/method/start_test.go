package method

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func TestAStartIsRefinedOrRefused(t *testing.T) {
	p := tiny.Problem(1, 70, tiny.Optional)
	long, _ := Transfer(t.Context(), Auto, p, solvers.Options{Iterations: 3000, Threads: 1})
	given, _ := p.Check(long.Routes)
	opts := solvers.Options{Iterations: 1, Threads: 1, Start: long.Routes}
	for _, name := range []string{Auto, "exact"} {
		result, err := Transfer(t.Context(), name, p, opts)
		if got, faults := p.Check(result.Routes); errors.Join(err, faults) != nil ||
			tiny.Compare(p, got.Score, given.Score) > 0 {
			t.Errorf("%s: from %+v to %+v, %v, %v", name, given.Score, got.Score, err, faults)
		}
	}
	if _, err := Transfer(t.Context(), "ils", p, opts); err == nil || !strings.Contains(err.Error(), "cannot refine") {
		t.Errorf("ils: got %v", err)
	}
	slices.Reverse(opts.Start[0].Actions)
	_, err := Transfer(t.Context(), Auto, p, opts)
	if _, ok := errors.AsType[*plan.InputError](err); !ok {
		t.Errorf("a start that delivers before it collects: got %v", err)
	}
}

func TestAutoGivesEveryVehicleWork(t *testing.T) {
	for seed := range uint64(24) {
		p := tiny.Problem(seed, 4, []tiny.Feature{0, tiny.OnBoard, tiny.Rough, tiny.Windows}[seed%4])
		p.EveryVehicle = true
		want, exists := tiny.Best(p, tiny.Scores(p))
		result, _ := Transfer(t.Context(), Auto, p, solvers.Options{Iterations: 2000, Threads: 1})
		if got, err := p.Check(result.Routes); exists && (err != nil || tiny.Compare(p, got.Score, want) != 0) {
			t.Errorf("seed %d: got %+v, %v; want %+v", seed, got.Score, err, want)
		}
	}
}

func TestAutoGivesEveryVehicleOfAMixedFleetWork(t *testing.T) {
	for seed := range uint64(12) {
		p := tiny.Problem(seed, 4, tiny.Mixed)
		p.EveryVehicle = true
		_, exists := tiny.Best(p, tiny.Scores(p))
		result, _ := Transfer(t.Context(), Auto, p, solvers.Options{Iterations: 2000, Threads: 1})
		if _, err := p.Check(result.Routes); exists != (err == nil) {
			t.Errorf("seed %d: a plan exists: %v, but the checker says %v", seed, exists, err)
		}
	}
}
