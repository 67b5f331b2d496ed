package relax

import "github.com/nighthaul/nighthaul/plan"

// Clock sums up a route as far as the start of its latest task. Left at any time
// x up to Latest, the vehicle starts that task at max(Earliest, x+Busy).
type Clock struct {
	Distance               plan.Distance
	Earliest, Busy, Latest plan.Duration
}

// Leave returns the clock of a vehicle that is still at its depot.
func (f *Fleet) Leave() Clock { return Clock{Earliest: f.Shift.Open, Latest: f.Shift.Close} }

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
func (c Clock) Advance(leg plan.Leg, window plan.Window) (Clock, bool) {
	c.Distance += leg.Distance
	c.Busy += leg.Duration
	c.Earliest = max(c.Earliest+leg.Duration, window.Open)
	c.Latest = min(c.Latest, window.Close-c.Busy)
	return c, c.Earliest <= window.Close
}

// Finish returns the cost of the route if the leg takes it home, and whether it
// keeps the fleet's limits. A leg that understates the way home gives a lower bound.
func (f *Fleet) Finish(c Clock, home plan.Leg) (plan.Cost, bool) {
	c, ok := c.Advance(home, f.Shift)
	worked := max(c.Busy, c.Earliest-c.Latest)
	ok = ok && (f.MaxDuration == 0 || worked <= f.MaxDuration) && (f.MaxDistance == 0 || c.Distance <= f.MaxDistance)
	return f.FixedCost + f.PerDistance*plan.Cost(c.Distance) + f.PerDuration*plan.Cost(worked), ok
}

// Dominates reports whether every way on from b is open to a, at no greater cost.
func (f *Fleet) Dominates(a, b *Clock) bool {
	return a.Distance <= b.Distance && a.Earliest <= b.Earliest &&
		(f.PerDuration == 0 && f.MaxDuration == 0 || a.Busy <= b.Busy && a.Latest >= b.Latest)
}
