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

// Lanes holds one Lane for each thread of a search.
type Lanes []*Lane

// Lane paces one thread. It is not safe for concurrent use.
type Lane struct {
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
func Start(ctx context.Context, opts solvers.Options) Lanes {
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
	lanes := make(Lanes, threads)
	for i := range lanes {
		lanes[i] = &Lane{stop: ctx.Done(), began: began, limit: limit, iterations: opts.Iterations}
		if i < len(opts.Replay) {
			lanes[i].replay = make([]uint32, steps)
			copy(lanes[i].replay, opts.Replay[i])
		}
	}
	return lanes
}

// Trace returns the readings so far. No lane may be in use.
func (ls Lanes) Trace() solvers.Trace {
	trace := make(solvers.Trace, len(ls))
	for i, l := range ls {
		trace[i] = append([]uint32{}, l.batches[:min(l.step+1, steps)]...)
	}
	return trace
}

// Done returns the last reading: the share of the budget spent, 1 when it is time to stop.
func (l *Lane) Done() float64 { return float64(l.step) / steps }

// Tick reports a batch of iterations, and returns a new reading. It costs about
// 50 ns. Call it at least every few milliseconds; set-up work reports zero iterations.
func (l *Lane) Tick(iterations int64) float64 {
	if l.step < steps {
		l.batches[l.step]++
		l.spent += iterations
		l.step = min(max(l.step, l.read()), steps)
	}
	return l.Done()
}

func (l *Lane) read() int {
	select {
	case <-l.stop:
		return steps
	default:
	}
	if l.replay != nil {
		step := l.step
		for step < steps && l.batches[step] >= l.replay[step] {
			step++
		}
		return step
	}
	elapsed := time.Since(l.began)
	switch {
	case l.limit > 0 && elapsed >= l.limit:
		return steps
	case l.iterations > 0:
		return int(min(float64(l.spent)/float64(l.iterations), 1) * steps)
	}
	return int(float64(elapsed) / float64(l.limit) * steps)
}
