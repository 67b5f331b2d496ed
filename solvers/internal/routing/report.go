package routing

import (
	"time"

	"github.com/nighthaul/nighthaul/solvers"
)

// Reporter passes on a search's progress a few times a second. Its clock has no bearing on the search.
type Reporter struct {
	progress func(solvers.Progress)
	last     time.Time
}

// NewReporter returns a reporter for the function, which may be nil.
func NewReporter(progress func(solvers.Progress)) *Reporter {
	return &Reporter{progress: progress}
}

// Report tells of the best plan so far, unless it has no routes yet or the last report is recent.
func (r *Reporter) Report(done float64, m *Model, best *Snapshot) {
	const interval = 200 * time.Millisecond
	if r.progress == nil || best.Used == 0 || time.Since(r.last) < interval {
		return
	}
	r.last = time.Now()
	cost := best.Cost
	for k := range m.Kinds {
		cost += m.Kinds[k].homeCost
	}
	undone := float64(m.WorthLeft(best.Routes)) / m.WorthOfPriority
	r.progress(solvers.Progress{Done: done, Undone: undone, Cost: int64(cost)})
}
