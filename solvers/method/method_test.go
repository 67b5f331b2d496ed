package method

import (
	"context"
	"errors"
	"math/bits"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/feature"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func TestEachPaperRefusesTheOthersProblem(t *testing.T) {
	for name, features := range map[string]tiny.Feature{"serr": 0, "rmpd": tiny.OnBoard, "rmpd-simple": tiny.OnBoard} {
		_, err := Transfer(t.Context(), name, tiny.Problem(1, 3, features), solvers.Options{})
		if !refuses(err, name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func refuses(err error, name string) bool {
	refusal, ok := errors.AsType[*plan.InputError](err)
	return ok && strings.HasPrefix(refusal.Cause, "method "+name+" cannot plan with ") && refusal.Remedy != ""
}

// without runs the test while the method lacks one of the problem's features. So it would on the day a rule is added.
func without[P feature.Problem](m *feature.Method[P], p P, test func()) {
	declared := m.Honours
	defer func() { m.Honours = declared }()
	m.Honours &^= 1 << bits.TrailingZeros64(uint64(feature.Of(p)))
	test()
}

// solveOf returns the function that a program gets if it imports the method's own package.
func solveOf[P feature.Problem, R plan.Tour | plan.Trip](
	methods table[P, R], name string,
) func(context.Context, P, solvers.Options) (solvers.Result[R], error) {
	for _, s := range methods {
		if s.Name == name {
			return s.solve
		}
	}
	return nil
}

func TestEachSolveFunctionRefusesAnUndeclaredFeature(t *testing.T) {
	opts := solvers.Options{Iterations: 1, Threads: 1}
	circuit := circuittest.Scattered(1, 5)
	circuit.MaxVisits = 2
	forRebalance := []*feature.Method[*plan.Rebalance]{&feature.RebalanceAuto, &feature.RebalanceExact, &feature.GVNS}
	for _, m := range forRebalance {
		without(m, circuit, func() {
			if _, err := solveOf(rebalanceMethods, m.Name)(t.Context(), circuit, opts); !refuses(err, m.Name) {
				t.Errorf("%s: got %v", m.Name, err)
			}
		})
	}
	forTransfer := map[*feature.Method[*plan.Transfer]]tiny.Feature{
		&feature.TransferAuto: 0, &feature.TransferExact: 0, &feature.ALNS: 0, &feature.ILS: 0, &feature.SP: 0,
		&feature.SERR: tiny.OnBoard, &feature.RMPD: 0, &feature.RMPDSimple: 0,
	}
	for m, features := range forTransfer {
		p := tiny.Problem(1, 3, features)
		if !m.Takes(p) {
			t.Fatalf("%s does not take the problem to begin with", m.Name)
		}
		without(m, p, func() {
			if _, err := solveOf(transferMethods, m.Name)(t.Context(), p, opts); !refuses(err, m.Name) {
				t.Errorf("%s: got %v", m.Name, err)
			}
		})
	}
	if len(forRebalance) != len(rebalanceMethods) || len(forTransfer) != len(transferMethods) {
		t.Error("a method of the table is missing from this test")
	}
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
