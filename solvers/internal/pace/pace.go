// Package pace tells a search how much of its budget is spent.
//
// It is a search's only view of the clock. Every reading is recorded, so a
// search that depends on nothing else but its seed can be repeated exactly.
package pace

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/solvers"
)

// steps is the resolution of a reading.
const steps = 1000

// Budgets holds one Budget for each thread of a search.
type Budgets []*Budget

// Budget is one thread's time or iterations. It is not safe for concurrent use.
type Budget struct {
	stop       <-chan struct{}
	began      time.Time
	limit      time.Duration
	iterations int64
	// reserve is the part of the limit that is kept for a later stage.
	reserve time.Duration
	// replay holds the trace to follow, from this stage on, and earlier the trace of the stages before it.
	replay, earlier []uint32

	spent   int64
	step    int
	batches [steps]uint32
}

// Start starts the clock. Call it before any set-up work.
func Start(ctx context.Context, opts solvers.Options) Budgets {
	threads := opts.Threads
	if opts.Replay != nil {
		threads = len(opts.Replay)
	}
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	began, limit := time.Now(), opts.TimeLimit
	if deadline, ok := ctx.Deadline(); ok && (limit == 0 || deadline.Sub(began) < limit) {
		limit = max(deadline.Sub(began), 1)
	}
	if limit == 0 && opts.Iterations == 0 {
		limit = 10 * time.Second
	}
	budgets := make(Budgets, threads)
	for i := range budgets {
		budgets[i] = &Budget{stop: ctx.Done(), began: began, limit: limit, iterations: opts.Iterations}
		if i < len(opts.Replay) {
			budgets[i].replay = padded(opts.Replay[i])
		}
	}
	return budgets
}

// padded returns a copy of the trace that is at least one stage long.
func padded(trace []uint32) []uint32 {
	return append(slices.Clone(trace), make([]uint32, max(steps-len(trace), 0))...)
}

// Reserve keeps a share of the time back for Next. A budget of iterations
// stays whole, so that what a stage finds does not depend on whether another follows.
func (bs Budgets) Reserve(share float64) {
	for _, b := range bs {
		b.reserve = time.Duration(share * float64(b.limit))
	}
}

// Next ends a stage, and returns the budgets of another: all the
// time that is left, or this share of the iterations. No budget may be in use.
func (bs Budgets) Next(share float64) Budgets {
	next, now := make(Budgets, len(bs)), time.Now()
	for i, b := range bs {
		next[i] = &Budget{
			stop: b.stop, began: now, iterations: int64(math.Ceil(share * float64(b.iterations))),
			earlier: slices.Concat(b.earlier, padded(b.trace())),
		}
		if b.limit > 0 {
			next[i].limit = max(b.limit-now.Sub(b.began), 1)
		}
		if b.replay != nil {
			next[i].replay = padded(b.replay[steps:])
		}
	}
	return next
}

// Trace returns the readings so far, of all stages. No budget may be in use.
func (bs Budgets) Trace() solvers.Trace {
	trace := make(solvers.Trace, len(bs))
	for i, b := range bs {
		trace[i] = slices.Concat(b.earlier, b.trace())
	}
	return trace
}

func (b *Budget) trace() []uint32 {
	trace := slices.Clone(b.batches[:min(b.step+1, steps)])
	if b.step < steps {
		trace[b.step]++ // the step was not over, so a replay must not take its last batch for its end
	}
	return trace
}

// Done returns the last reading: the share of the budget spent, 1 when it is time to stop.
func (b *Budget) Done() float64 { return float64(b.step) / steps }

// Tick reports a batch of iterations, and returns a new reading. It costs about
// 50 ns. Call it at least every few milliseconds; set-up work reports zero iterations.
func (b *Budget) Tick(iterations int64) float64 {
	if b.step < steps {
		b.batches[b.step]++
		b.spent += iterations
		b.step = min(max(b.step, b.read()), steps)
	}
	return b.Done()
}

func (b *Budget) read() int {
	select {
	case <-b.stop:
		return steps
	default:
	}
	if b.replay != nil {
		step := b.step
		for step < steps && b.batches[step] >= b.replay[step] {
			step++
		}
		return step
	}
	elapsed := time.Since(b.began)
	switch {
	case b.limit > 0 && elapsed >= b.limit:
		return steps
	case b.iterations > 0:
		return int(min(float64(b.spent)/float64(b.iterations), 1) * steps)
	}
	return int(float64(elapsed) / float64(max(b.limit-b.reserve, 1)) * steps)
}
