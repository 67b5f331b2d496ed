package method

import (
	"math/bits"
	"testing"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// without runs the test while the method lacks one of the problem's features. So it would on the day a rule is added.
func without[P feature.Problem](m *feature.Method[P], p P, test func()) {
	declared := m.Honours
	defer func() { m.Honours = declared }()
	m.Honours &^= 1 << bits.TrailingZeros64(uint64(feature.Of(p)))
	test()
}

func TestNoBoundIsGivenWithAnUndeclaredFeature(t *testing.T) {
	night := circuittest.Scattered(1, 5)
	night.Complete, night.Vehicles[0].Shift.Close = false, 0
	if ShortfallBound(t.Context(), night) == 0 {
		t.Fatal("the night has no shortfall bound to begin with")
	}
	without(&feature.ShortfallBound, night, func() {
		if bound := ShortfallBound(t.Context(), night); bound != 0 {
			t.Errorf("got a shortfall bound of %d", bound)
		}
	})

	p := tiny.Problem(1, 3, tiny.Optional)
	result, err := Transfer(t.Context(), Auto, p, solvers.Options{Iterations: 10, Threads: 1})
	if _, ok := CostBound(t.Context(), p, result.Routes); err != nil || !ok {
		t.Fatal("the problem has no cost bound to begin with:", err)
	}
	without(&feature.CostBound, p, func() {
		if bound, ok := CostBound(t.Context(), p, result.Routes); ok {
			t.Errorf("got a cost bound of %d", bound)
		}
	})
}
