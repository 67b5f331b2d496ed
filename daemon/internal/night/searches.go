package night

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// searches shares a run's time limit between the searches that it makes one after another.
type searches struct {
	options solvers.Options
	began   time.Time
	// fallback is the time limit for a search that is replayed and left no trace.
	fallback time.Duration
	// trace holds the traces so far, with endOfSearch between them.
	trace solvers.Trace
	made  int
}

// endOfSearch is no thread's trace, and separates those of two searches.
var endOfSearch = []uint32{math.MaxUint32}

func isEndOfSearch(thread []uint32) bool { return slices.Equal(thread, endOfSearch) }

// search runs the job's method with its share of the time, if so many searches may be left, this one included.
func search[P *plan.Rebalance | *plan.Transfer, R plan.Tour | plan.Trip](
	ctx context.Context, s *searches, left int, name string, p P,
	solve func(context.Context, string, P, solvers.Options) (solvers.Result[R], error),
) (solvers.Result[R], error) {
	opts := s.options
	if opts.TimeLimit > 0 {
		opts.TimeLimit = max(opts.TimeLimit-time.Since(s.began), opts.TimeLimit/10) / time.Duration(left)
	}
	if opts.Replay != nil {
		end := slices.IndexFunc(opts.Replay, isEndOfSearch)
		s.options.Replay = solvers.Trace{}
		if end >= 0 {
			opts.Replay, s.options.Replay = opts.Replay[:end], opts.Replay[end+1:]
		}
		if len(opts.Replay) == 0 {
			opts.Replay, opts.TimeLimit = nil, s.fallback
		}
	}
	result, err := byMethod(ctx, name, p, opts, solve)
	if s.made > 0 {
		s.trace = append(s.trace, endOfSearch)
	}
	s.trace, s.made = append(s.trace, result.Trace...), s.made+1
	return result, err
}
