package method

import (
	"testing"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

// A method that declares a rule and then ignores it gives plans that the checker rejects.
func TestEachTransferMethodKeepsTheRulesThatItDeclares(t *testing.T) {
	highstest.Require(t)
	taken := map[string]int{}
	for rule := tiny.Feature(1); rule < tiny.Everything; rule <<= 1 {
		for seed, base := range []tiny.Feature{tiny.Shared, tiny.OnBoard} {
			p := tiny.Problem(uint64(seed), 5, base|rule|tiny.Optional)
			for _, s := range transferMethods {
				if !s.Takes(p) {
					continue
				}
				result, err := Transfer(t.Context(), s.Name, p, solvers.Options{Iterations: 5, Threads: 1})
				if _, faults := p.Check(result.Routes); err != nil || faults != nil {
					t.Errorf("%s with the features %b: %v, %v", s.Name, base|rule, err, faults)
				}
				taken[s.Name] += len(result.Routes)
			}
		}
	}
	for _, s := range transferMethods {
		if taken[s.Name] == 0 {
			t.Errorf("%s planned no route", s.Name)
		}
	}
}
