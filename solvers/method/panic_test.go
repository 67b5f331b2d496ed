package method

import (
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit/circuittest"
	"github.com/nighthaul/nighthaul/solvers/internal/highstest"
	"github.com/nighthaul/nighthaul/solvers/internal/threads"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func failingProgress(solvers.Progress) { panic("out of order") }

// These methods report progress from one of their threads.
func TestAPanicOnASolversThreadKeepsItsStack(t *testing.T) {
	highstest.Require(t)
	opts := solvers.Options{Iterations: 5, Threads: 2, Progress: failingProgress}
	for name, solve := range map[string]func(){
		"gvns": func() { _, _ = Rebalance(t.Context(), "gvns", circuittest.Scattered(1, 10), opts) },
		"serr": func() { _, _ = Transfer(t.Context(), "serr", tiny.Problem(1, 5, tiny.OnBoard), opts) },
		"rmpd": func() { _, _ = Transfer(t.Context(), "rmpd", tiny.Problem(1, 5, 0), opts) },
	} {
		if err := threads.Catch(solve); err == nil || !strings.Contains(err.Error(), "failingProgress") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
