package routing

// Probe answers whether jobs can be done at all.
type Probe struct {
	empty *Solution
	in    Insertion
}

// NewProbe returns a probe for the model's jobs.
func NewProbe(m *Model) *Probe { return &Probe{empty: NewSolution(m, 0, 0)} }

// Possible reports whether some vehicle with no other work can carry one unit of the job.
func (p *Probe) Possible(job int32) bool {
	p.in.Reset(job, 1, Infinite)
	p.empty.trySpares(&p.in)
	return p.in.Route != None
}
