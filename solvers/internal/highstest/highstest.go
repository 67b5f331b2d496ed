// Package highstest prepares tests that need HiGHS.
package highstest

import (
	"context"
	"sync"
	"testing"

	"github.com/nighthaul/nighthaul/solvers/highs"
)

// resident is never closed, so that a test binary compiles HiGHS once.
var resident = sync.OnceValues(func() (*highs.Solver, error) { return highs.Open(context.Background()) })

// Require skips the test in a build without HiGHS. Otherwise it returns once HiGHS is loaded.
func Require(t testing.TB) {
	t.Helper()
	if !highs.Available() {
		t.Skip("HiGHS is not embedded: run `make` first")
	}
	if _, err := resident(); err != nil {
		t.Fatal(err)
	}
}

// Open is Require, and returns a Solver that is closed when the test ends.
func Open(t testing.TB) *highs.Solver {
	t.Helper()
	Require(t)
	s, err := highs.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}
