package eval

import "github.com/nighthaul/nighthaul/plan"

// WithinLimits reports whether a route keeps the vehicle's longest distance and duration.
func WithinLimits(v *plan.Vehicle, distance plan.Distance, duration plan.Duration) bool {
	return (v.MaxDuration == 0 || duration <= v.MaxDuration) && (v.MaxDistance == 0 || distance <= v.MaxDistance)
}

// Worked returns the working time that the vehicle has behind it when its shift opens: none, unless it is under way.
func Worked(v *plan.Vehicle) plan.Duration { return Departure(v, 0).Busy }

// LongestBusy returns a time that no route of the vehicle can exceed in driving and service, from when its shift
// opens. Unloading is the most that the route does once it is home.
func LongestBusy(v *plan.Vehicle, unloading plan.Duration) plan.Duration {
	longest, rule, worked := Longest(v), v.Break, Worked(v)
	withoutBreak := rule.After
	if rule.After == 0 { // it must be home early, or leave late
		early := rule.Start.Close + unloading - (v.Shift.Open - worked)
		late := v.Shift.Close - rule.Start.Open - rule.Length
		withoutBreak = max(early, late)
	}
	return max(longest-rule.Length, min(longest, withoutBreak)) - worked
}

// Overwork estimates how far the route is from keeping a break by time worked, for a search that prices that
// instead of forbidding it. It is by how much the longer spell of work exceeds rule.After, with the break in its best
// place or left out, and at least 1. Call it once Finish has reported false.
func (t *Timer) Overwork(rule plan.Break) plan.Duration {
	last := len(t.stops) - 1
	spell := t.heads[last].Duration()
	for i, tail := last-1, t.stops[last]; i >= 0; i, tail = i-1, t.stops[i].Then(tail) {
		head := t.heads[i]
		// Reaching the break after its window has closed is as bad as so much more work.
		tooLate := max(head.EarliestEnd-rule.Start.Close, 0)
		spell = min(spell, max(head.Duration(), tail.Duration(), rule.After+tooLate))
	}
	return max(spell-rule.After, 1)
}
