package relax

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// Prefix sums up a route as far as the start of its latest task.
type Prefix struct {
	Distance plan.Distance
	Time     eval.Segment
}

// Leave returns the prefix of a vehicle that is still at its depot.
func (f *Fleet) Leave() Prefix { return Prefix{Time: eval.Departure(f.Vehicle, 0)} }

// Between returns the way from the start of one task to the start of the next:
// nothing within a stop, and otherwise the first one's service and the drive.
func (l Legs) Between(from, to *Task) plan.Leg {
	leg := l[from.Row][to.Row]
	if from.Row != to.Row || to.depot {
		leg.Duration += from.Service
	}
	return leg
}

// Advance moves on to a task, and reports whether it starts within its window.
func (p Prefix) Advance(leg plan.Leg, window plan.Window) (Prefix, bool) {
	task := eval.Stop(window, 0).After(leg.Duration)
	return Prefix{p.Distance + leg.Distance, p.Time.Then(task)}, p.Time.Precedes(task) && !window.Empty()
}

// Finish returns the cost of the route if the leg takes it home, and whether it
// keeps the fleet's limits. A leg that understates the way home gives a lower bound.
func (f *Fleet) Finish(p Prefix, home plan.Leg) (plan.Cost, bool) {
	p, ok := p.Advance(home, f.Shift)
	worked := p.Time.Duration()
	return eval.Cost(f.Vehicle, p.Distance, worked), ok && eval.WithinLimits(f.Vehicle, p.Distance, worked)
}

// Dominates reports whether every way on from b is open to a, at no greater cost.
func (f *Fleet) Dominates(a, b *Prefix) bool {
	timeIsFree := f.PerDuration == 0 && f.MaxDuration == 0
	return a.Distance <= b.Distance && a.Time.EarliestEnd <= b.Time.EarliestEnd &&
		(timeIsFree || a.Time.Busy <= b.Time.Busy && a.Time.LatestStart >= b.Time.LatestStart)
}
