package eval

import "github.com/nighthaul/nighthaul/plan"

// Timer times whole routes, with the driver's break in its best place. Call Begin, then Add
// for each stop and for the return to the depot, then Finish. The zero value is ready, and reuses its memory.
type Timer struct {
	// stops holds each stop with the drive to it, and heads the route up to the end of each.
	stops, heads []Segment
	lastService  plan.Duration
}

// Timing is a route's best timetable in brief.
type Timing struct {
	// Duration is the working time, from leaving to finishing.
	Duration plan.Duration
	// Late is how long after the deadline the route finishes.
	Late plan.Duration
	// Rest is the length of the break if no timetable can do without one, and otherwise zero.
	Rest plan.Duration
}

// Begin starts a route. See Departure.
func (t *Timer) Begin(departure Segment) {
	t.stops, t.heads = append(t.stops[:0], departure), append(t.heads[:0], departure)
}

// Add appends a drive and the stop after it. It reports whether the stop can start within its window.
func (t *Timer) Add(drive plan.Duration, window plan.Window, service plan.Duration) bool {
	head, stop := t.heads[len(t.heads)-1], Stop(window, service).After(drive)
	t.stops, t.heads, t.lastService = append(t.stops, stop), append(t.heads, head.Then(stop)), service
	return head.Precedes(stop) && !window.Empty()
}

// Finish returns the timing that is least late for the deadline and, among those,
// shortest. It reports false if the break fits nowhere. Every Add must have reported true.
func (t *Timer) Finish(rule plan.Break, deadline plan.Duration) (Timing, bool) {
	best := choice{deadline: deadline}
	whole := t.heads[len(t.heads)-1]
	switch {
	case rule.Length <= 0 || rule.After > 0 && whole.Duration() <= rule.After:
		best.consider(whole)
		return best.Timing, true
	case rule.After == 0:
		t.avoidBreak(rule, &best)
	}
	if !best.found {
		best.Rest = rule.Length
	}
	t.placeBreak(rule, &best)
	return best.Timing, best.found
}

// avoidBreak considers being home before a break at a fixed time is due, and leaving after one could have ended.
func (t *Timer) avoidBreak(rule plan.Break, best *choice) {
	whole := t.heads[len(t.heads)-1]
	home := Stop(plan.Window{Open: -plan.Unlimited, Close: rule.Start.Close + t.lastService}, 0)
	if whole.Precedes(home) {
		best.consider(whole.Then(home))
	}
	rested := Stop(plan.Window{Open: rule.Start.Open + rule.Length, Close: plan.Unlimited}, 0)
	if rested.Precedes(whole) {
		best.consider(rested.Then(whole))
	}
}

// placeBreak considers the break after each stop, from the last to the first.
func (t *Timer) placeBreak(rule plan.Break, best *choice) {
	last := len(t.stops) - 1
	// tail is the route from the end of stop i on. What it rules out for one break, it rules out for all earlier ones.
	for i, tail := last-1, t.stops[last]; i >= 0; i, tail = i-1, t.stops[i].Then(tail) {
		head, window := t.heads[i], rule.Start
		if window.Open+rule.Length > tail.LatestStart || rule.After > 0 && tail.Duration() > rule.After {
			return
		}
		if rule.After > 0 {
			if head.Busy > rule.After {
				continue
			}
			// The break may be no later than the work before it allows, and no earlier than the work after it does.
			window = window.Intersect(plan.Window{
				Open: tail.EarliestEnd - rule.After - rule.Length, Close: head.LatestStart + rule.After,
			})
		}
		rest := Stop(window, rule.Length)
		if window.Empty() || !head.Precedes(rest) {
			continue
		}
		if rested := head.Then(rest); rested.Precedes(tail) {
			best.consider(rested.Then(tail))
		}
	}
}

// choice keeps the best of the timetables considered.
type choice struct {
	Timing
	deadline plan.Duration
	found    bool
}

func (c *choice) consider(route Segment) {
	late, duration := max(route.EarliestEnd-c.deadline, 0), route.Duration()
	if !c.found || late < c.Late || late == c.Late && duration < c.Duration {
		c.Late, c.Duration, c.found = late, duration, true
	}
}

// Longest returns a working time that no route of the vehicle can exceed.
func Longest(v *plan.Vehicle) plan.Duration {
	departure := Departure(v, 0)
	longest := min(v.Shift.Close, plan.Unlimited) - (departure.EarliestEnd - departure.Busy)
	if v.MaxDuration > 0 {
		longest = min(longest, v.MaxDuration)
	}
	if v.Break.Length > 0 && v.Break.After > 0 {
		longest = min(longest, 2*v.Break.After+v.Break.Length)
	}
	return longest
}
