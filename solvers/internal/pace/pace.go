// Package pace tells a search how much of its budget is spent.
//
// It is a search's only view of the clock. Every reading is recorded, so a
// search that depends on nothing else but its seed can be repeated exactly.
package pace

import (
	"context"
	"runtime"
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
	replay     []uint32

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
			budgets[i].replay = make([]uint32, steps)
			copy(budgets[i].replay, opts.Replay[i])
		}
	}
	return budgets
}

// Trace returns the readings so far. No budget may be in use.
func (bs Budgets) Trace() solvers.Trace {
	trace := make(solvers.Trace, len(bs))
	for i, b := range bs {
		trace[i] = append([]uint32{}, b.batches[:min(b.step+1, steps)]...)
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
	return int(float64(elapsed) / float64(b.limit) * steps)
}
