package routing

import "github.com/nighthaul/nighthaul/plan"

// Probe answers whether jobs can be done at all.
type Probe struct {
	empty *Solution
	in    Insertion
}

// NewProbe returns a probe for the model's jobs.
func NewProbe(m *Model) *Probe { return &Probe{empty: NewSolution(m, 0, 0)} }

// Sketch builds a model that is quick to make and slow to search, which suits a Probe.
func Sketch(p *plan.Transfer) *Model { return compileJobs(p) }

// Possible reports whether some vehicle with no other work can carry one unit of the job.
func (p *Probe) Possible(job int32) bool {
	p.in.Reset(job, 1, Infinite)
	p.empty.TrySpares(&p.in)
	return p.in.Route != None
}
