package method

import (
	"errors"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func TestEachPaperRefusesTheOthersProblem(t *testing.T) {
	for name, features := range map[string]tiny.Feature{"serr": 0, "rmpd": tiny.OnBoard, "rmpd-simple": tiny.OnBoard} {
		_, err := Transfer(t.Context(), name, tiny.Problem(1, 3, features), solvers.Options{})
		if _, ok := errors.AsType[*plan.InputError](err); !ok || !strings.Contains(err.Error(), "method "+name+" cannot") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
