// Package eval is how every solver times a route: time segments, a stop's
// service, the driver's break, who may carry what, and tables of legs.
//
// The checker in package plan states the same rules separately, on purpose, and tests hold the two together.
package eval

import "github.com/nighthaul/nighthaul/plan"

// Segment sums up consecutive stops and drives, so that two stretches of a route can be joined in constant time.
// Begun at any t up to LatestStart, it ends at the later of t + Busy and EarliestEnd.
type Segment struct {
	// Busy is the time spent driving and in service, without any waiting.
	Busy        plan.Duration
	EarliestEnd plan.Duration
	LatestStart plan.Duration
}

// Stop returns the segment of one stop that must start within the window. The window must not be empty.
func Stop(window plan.Window, service plan.Duration) Segment {
	return Segment{Busy: service, EarliestEnd: window.Open + service, LatestStart: window.Close}
}

// Departure returns the segment with which the vehicle's route begins, if it
// first loads for so long. For a vehicle under way it is all the time since it left.
func Departure(v *plan.Vehicle, loading plan.Duration) Segment {
	if u := v.Underway; u != nil {
		return Stop(plan.Window{Open: u.Left, Close: u.Left}, v.Shift.Open-u.Left)
	}
	return Stop(v.Shift.Intersect(plan.Always()), loading)
}

// Precedes reports whether b can be on time after a.
func (a Segment) Precedes(b Segment) bool { return a.EarliestEnd <= b.LatestStart }

// Then joins two segments, of which the first must precede the second.
func (a Segment) Then(b Segment) Segment {
	return Segment{
		Busy:        a.Busy + b.Busy,
		EarliestEnd: max(a.EarliestEnd+b.Busy, b.EarliestEnd),
		LatestStart: min(a.LatestStart, b.LatestStart-a.Busy),
	}
}

// After returns the segment with a drive in front of it.
func (a Segment) After(drive plan.Duration) Segment {
	return Segment{Busy: a.Busy + drive, EarliestEnd: a.EarliestEnd, LatestStart: a.LatestStart - drive}
}

// Duration is the least time from start to end, with the waiting that cannot be avoided.
func (a Segment) Duration() plan.Duration { return max(a.Busy, a.EarliestEnd-a.LatestStart) }
