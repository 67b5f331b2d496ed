// Package highs solves linear and mixed-integer programs with HiGHS (Huangfu and
// Hall 2018), compiled to WebAssembly and run by wazero.
//
// The binary stays free of cgo, and a fault in the solver costs one Solver, not
// the process. The price is speed: HiGHS here re-solves an LP from a warm basis
// quickly but branches slowly, so give it small MIPs and branch in Go. Solver's
// methods are the whole interface; a native binding could take their place.
package highs

import (
	"context"
	"errors"
	"math"
)

var (
	// ErrAbsent is what Open returns in a build without HiGHS.
	ErrAbsent = errors.New("this build has no HiGHS")
	// ErrMemory means that a model outgrew the memory that one Solver may use.
	ErrMemory = errors.New("HiGHS ran out of memory")
	// ErrFailed means that HiGHS refused a model, gave up on it or crashed.
	ErrFailed = errors.New("HiGHS failed")
)

// Warning words an error of this package for a user whose plan comes from the
// search alone: what happened, and the remedy.
func Warning(err error) string {
	cause, remedy := err.Error(), "use --method auto, and report the input as a bug"
	switch {
	case errors.Is(err, ErrAbsent):
		remedy = "build with `make`, or install a release package"
	case errors.Is(err, ErrMemory):
		remedy = "use --method auto for a job of this size"
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		cause, remedy = "time ran out before HiGHS finished", "allow a longer time limit"
	}
	return cause + ", so the plan is the best that the search found; " + remedy
}

// Inf is the bound of a row or column that has none. Negate it for a lower bound.
var Inf = math.Inf(1)

// Term is a coefficient: in a Row, of column Index; in a Column, in row Index.
// One row or column may not hold the same Index twice.
type Term struct {
	Index int
	Value float64
}

// Column is a variable. Every model minimises the sum of Cost times value.
type Column struct {
	Cost, Lower, Upper float64
	Integer            bool
	// Terms places the column in rows that exist already.
	Terms []Term
}

// Row keeps the sum of its terms between Lower and Upper.
type Row struct {
	Lower, Upper float64
	Terms        []Term
}

// Limits ends a solve early. The zero value sets none.
type Limits struct {
	// Iterations limits the simplex iterations of an LP, and Nodes the tree of a MIP.
	// Unlike a deadline, they give the same answer on every machine.
	Iterations, Nodes int
	// Cutoff, if not nil, is an objective value above which no solution is wanted.
	Cutoff *float64
	// Plain leaves out presolve, restarts and the primal heuristics. They take
	// most of the time on a small MIP that has a good start.
	Plain bool
}

// Status is how a solve ended.
type Status int

const (
	// Stopped means that the context or a limit ended the solve.
	Stopped Status = iota
	// Optimal holds within HiGHS's tolerances: 1e-7 for an LP, 1e-6 for a MIP, with no relative gap.
	Optimal
	// Infeasible means that there is no solution, or none within Limits.Cutoff.
	Infeasible
	// Unbounded means that the objective has no finite minimum. Such a MIP may also be infeasible.
	Unbounded
)

// Solution is the result of a solve. Its slices belong to the caller.
type Solution struct {
	Status Status
	// Objective is the cost of Values. For an LP that Limits stopped it is an estimate of the optimum.
	Objective float64
	// Bound is a value below which there is no solution, within the tolerances: -Inf if none is known.
	Bound float64
	// Values has an entry for each column, and Activities for each row. They are
	// nil unless a feasible point is known, which for a Stopped MIP is its best so far.
	Values, Activities []float64
	// Duals has an entry for each row of an LP, and ReducedCosts for each column: its
	// cost less the sum of its terms times their rows' duals. A row held at its lower
	// bound has a dual >= 0. Unless Status is Optimal they are the last iterate's, or nil.
	Duals, ReducedCosts []float64
}

// Basis is a simplex basis, from which a similar LP solves quickly.
type Basis struct{ columns, rows []byte }
