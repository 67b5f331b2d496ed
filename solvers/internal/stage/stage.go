// Package stage shares one time limit between a search and the work that follows
// it, and keeps such a method repeatable.
//
// The later work goes in deterministic steps. Their number is kept as a last entry
// of the trace, so that a replay can stop where the first run did.
package stage

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/solvers"
)

// All is the number of steps of work that ran to its end.
const All = math.MaxUint32

// defaultLimit applies when the options set no budget at all.
const defaultLimit = 10 * time.Second

// Run is one call of a method.
type Run struct {
	// End releases the context that Begin returned.
	End context.CancelFunc

	opts  solvers.Options
	began time.Time
	// limit is zero in a replay, and where only iterations count.
	limit time.Duration
	steps uint32
}

// Begin starts the clock, and returns a context that ends with the time limit.
func Begin(ctx context.Context, opts solvers.Options) (context.Context, *Run) {
	r := &Run{opts: opts, began: time.Now(), limit: opts.TimeLimit, steps: All}
	if deadline, ok := ctx.Deadline(); ok && (r.limit == 0 || deadline.Sub(r.began) < r.limit) {
		r.limit = max(deadline.Sub(r.began), 1)
	}
	if r.limit == 0 && opts.Iterations == 0 {
		r.limit = defaultLimit
	}
	if last := len(opts.Replay) - 1; last > 0 && len(opts.Replay[last]) == 1 {
		r.opts.Replay, r.steps, r.limit = opts.Replay[:last], opts.Replay[last][0], 0
	}
	if report := opts.Progress; report != nil && r.Timed() {
		// A search knows only its own share of the time.
		r.opts.Progress = func(p solvers.Progress) {
			p.Done = min(float64(time.Since(r.began))/float64(r.limit), 1)
			report(p)
		}
	}
	ctx, r.End = r.Until(ctx, 1)
	return ctx, r
}

// Until returns a context that ends once the share of the time limit is spent.
func (r *Run) Until(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if r.limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, r.began.Add(time.Duration(share*float64(r.limit))))
}

// Share returns options for a search that takes the share of the time limit, or its iterations.
func (r *Run) Share(share float64) solvers.Options {
	opts := r.opts
	if r.limit > 0 && opts.Iterations == 0 {
		opts.TimeLimit = max(time.Duration(share*float64(r.limit)), 1)
	}
	return opts
}

// Timed reports whether searches follow the clock, not iterations or a trace.
func (r *Run) Timed() bool { return r.limit > 0 && r.opts.Iterations == 0 }

// Rest returns options for a search that takes the time that is left, or its
// iterations. It reports whether the run is timed and has any time left.
func (r *Run) Rest() (solvers.Options, bool) {
	opts, left := r.opts, r.limit-time.Since(r.began)
	if r.Timed() {
		opts.TimeLimit = max(left, 1)
	}
	return opts, r.Timed() && left > 0
}

// Repeated reports whether this is a replay that has made all the first run's steps.
func (r *Run) Repeated(steps uint32) bool { return steps >= r.steps }

// Record returns the trace of a search that was followed by so many steps.
func Record(search solvers.Trace, steps uint32) solvers.Trace {
	return append(slices.Clip(search), []uint32{steps})
}
