package routing

import (
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// Reporter passes on a search's progress a few times a second. Its clock has no bearing on the search.
type Reporter struct {
	model    *Model
	progress func(solvers.Progress)
	last     time.Time
}

// NewReporter returns a reporter for the function, which may be nil.
func NewReporter(m *Model, progress func(solvers.Progress)) *Reporter {
	return &Reporter{model: m, progress: progress}
}

// Report tells of the best plan so far, unless it has no routes yet or the last report is recent.
func (r *Reporter) Report(done float64, best *Snapshot) {
	const interval = 200 * time.Millisecond
	if r.progress == nil || best.Used == 0 || time.Since(r.last) < interval {
		return
	}
	r.last = time.Now()
	m := r.model
	carried := make([]plan.Load, len(m.Jobs))
	for i := range best.Routes {
		m.eachDelivery(&best.Routes[i], func(job int32, units plan.Load) { carried[job] += units })
	}
	missed := int64(0)
	for job, units := range carried {
		missed += m.Jobs[job].worthOf(m.Jobs[job].Units - units)
	}
	r.progress(solvers.Progress{Done: done, Undone: float64(missed) / m.WorthOfPriority, Cost: int64(best.Cost)})
}
