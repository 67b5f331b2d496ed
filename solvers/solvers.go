// Package solvers holds what every method shares: its options and its result.
// The methods are in the packages below it, and package method picks one by name.
//
// A solver reads no files and writes no logs. When its context ends it returns
// the best routes found so far, not an error.
package solvers

import (
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Options says how long and on how many threads to search.
type Options struct {
	// TimeLimit covers everything from the call to its return. Zero means none.
	TimeLimit time.Duration
	// Iterations, if not zero, is each thread's budget. The search then follows
	// it instead of the clock, so that Seed and Threads fix the answer.
	Iterations int64
	Seed       uint64
	// Threads is the number of searches run side by side. Zero means one for each core.
	Threads int
	// Replay, if set, repeats the search that left this trace, whatever the time it takes.
	Replay Trace
	// Start, if not nil, is a plan for a transfer problem that the method refines instead of making its own.
	// It must pass the checker. The answer is then no worse.
	Start []plan.Trip
	// Progress, if set, is called a few times a second, never concurrently.
	Progress func(Progress)
}

// Progress is a report from a running search.
type Progress struct {
	// Done runs from 0 to 1.
	Done float64
	// Undone is the shortfall or missed priority of the best plan so far, and
	// Cost its working time (rebalance) or cost (transfer).
	Undone float64
	Cost   int64
}

// Trace records, for each thread, how many batches of iterations it ran in
// each thousandth of its budget, stage after stage. With the seed, it fixes a timed search's answer.
type Trace [][]uint32

// Result is a solver's answer.
type Result[R plan.Tour | plan.Trip] struct {
	Routes []R
	Trace  Trace
	// Optimal is set only with a proof.
	Optimal bool
	// Bound, if not nil, is a value below which no plan can be: the working time
	// of a Complete Rebalance, the shortfall of any other, and for a Transfer
	// the cost of any plan that is as good as Routes in the terms ranked above cost.
	Bound *int64
	// Warnings says what the method could not do.
	Warnings []string
}
