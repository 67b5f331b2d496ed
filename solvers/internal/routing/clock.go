package routing

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// never is the duration of a route that cannot be driven.
const never = math.MaxInt64

// span sums up a stretch of a route. Begun at any t up to latestStart, it ends
// at the later of t + busy and earliestEnd.
type span struct{ busy, earliestEnd, latestStart int64 }

func halt(window plan.Window, length int64) span {
	return span{busy: length, earliestEnd: int64(window.Open) + length, latestStart: int64(window.Close)}
}

func (a span) precedes(b span) bool { return a.earliestEnd <= b.latestStart }

// then joins two spans, of which the first must precede the second.
func (a span) then(b span) span {
	return span{
		busy:        a.busy + b.busy,
		earliestEnd: max(a.earliestEnd+b.busy, b.earliestEnd),
		latestStart: min(a.latestStart, b.latestStart-a.busy),
	}
}

// after returns the span with a drive in front of it.
func (a span) after(drive int64) span {
	return span{busy: a.busy + drive, earliestEnd: a.earliestEnd, latestStart: a.latestStart - drive}
}

func (a span) duration() int64 { return max(a.busy, a.earliestEnd-a.latestStart) }

// clock times routes in full. It holds only scratch space.
type clock struct {
	// stops holds each stop with the drive to it, and heads the route up to the end of each.
	stops, heads []span
}

// shortest returns the route's least working time, or never, and how much of
// it is a break that the route cannot avoid.
func (c *clock) shortest(m *Model, r *Route) (duration, rest int64) {
	if !c.gather(m, r.Visits) {
		return never, 0
	}
	whole, pause := c.heads[len(c.heads)-1], r.Kind.Break
	if pause.Length <= 0 {
		return whole.duration(), 0
	}
	duration = never
	if home := halt(plan.Window{Open: -plan.Unlimited, Close: pause.Start.Close}, 0); whole.precedes(home) {
		duration = whole.then(home).duration()
	}
	if rested := halt(plan.Window{Open: pause.Start.Open + pause.Length, Close: plan.Unlimited}, 0); rested.precedes(whole) {
		duration = min(duration, rested.then(whole).duration())
	}
	if duration == never {
		rest = int64(pause.Length)
	}
	return min(duration, c.withBreak(pause)), rest
}

// gather groups the visits into stops, each as long as it can be, and reports whether they can all be on time.
func (c *clock) gather(m *Model, visits []Visit) bool {
	head := halt(m.Nodes[visits[0].Node].window, 0)
	c.stops, c.heads = append(c.stops[:0], head), append(c.heads[:0], head)
	for i := 1; i < len(visits); {
		node := &m.Nodes[visits[i].Node]
		window, drive := node.window, max(visits[i-1].drive, 0)
		for i++; i < len(visits) && visits[i].Site == node.Site; i++ {
			shared := window.Intersect(m.Nodes[visits[i].Node].window)
			if shared.Empty() {
				break
			}
			window = shared
		}
		stop := halt(window, node.service).after(drive)
		if !head.precedes(stop) {
			return false
		}
		head = head.then(stop)
		c.stops, c.heads = append(c.stops, stop), append(c.heads, head)
	}
	return true
}

// withBreak returns the least working time with the break after any stop, or never.
func (c *clock) withBreak(pause plan.Break) int64 {
	best := int64(never)
	if pause.Start.Empty() {
		return best
	}
	rest, last := halt(pause.Start, int64(pause.Length)), len(c.stops)-1
	// tail is the route from the end of stop i on. Once the break cannot precede it, no earlier one can.
	for i, tail := last-1, c.stops[last]; i >= 0 && rest.precedes(tail); i-- {
		if head := c.heads[i]; head.precedes(rest) {
			if head = head.then(rest); head.precedes(tail) {
				best = min(best, head.then(tail).duration())
			}
		}
		tail = c.stops[i].then(tail)
	}
	return best
}
