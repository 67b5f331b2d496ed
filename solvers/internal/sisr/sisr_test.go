package sisr_test

import (
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/sisr"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func score(t *testing.T, p *plan.Transfer, trips ...plan.Trip) plan.Score {
	t.Helper()
	outcome, err := p.Check(trips)
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Score
}

func TestSearchGoesOnFromGivenTrips(t *testing.T) {
	for seed, features := range []tiny.Feature{
		tiny.OnBoard, tiny.Windows | tiny.MultiPickup | tiny.Shared, tiny.Split | tiny.Mixed, tiny.Warehouses,
	} {
		p := tiny.Problem(uint64(seed), 14, features|tiny.Optional)
		hooks := sisr.Hooks{Start: sisr.Construct(t.Context(), p)}
		good := sisr.Search(t.Context(), p, solvers.Options{Iterations: 2000, Threads: 2}, hooks).Routes
		if tiny.Compare(p, score(t, p, good...), score(t, p, hooks.Start...)) >= 0 {
			t.Errorf("features %b: no gain on the first plan", features)
		}
		again := sisr.Search(t.Context(), p, solvers.Options{Iterations: 1, Threads: 1}, sisr.Hooks{Start: good}).Routes
		if tiny.Compare(p, score(t, p, again...), score(t, p, good...)) > 0 {
			t.Errorf("features %b: going on from good trips gave worse", features)
		}
	}
}
