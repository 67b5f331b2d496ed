package night

import (
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Date returns the date that a run at the given moment plans: that day's,
// unless its shifts are more than half over, and then the next day's.
func Date(job configs.Job, zone *time.Location, at time.Time) string {
	y, m, d := at.In(zone).Date()
	day := time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
	if start, end, err := Shifts(job, zone, day.Format(time.DateOnly)); err == nil &&
		!at.Before(start.Add(end.Sub(start)/2)) {
		day = day.AddDate(0, 0, 1)
	}
	return day.Format(time.DateOnly)
}

// nextDate returns the first date after a given one that the job's schedule plans. Without one that is the next day.
func nextDate(job configs.Job, zone *time.Location, date string) string {
	const mostSlots = 5000 // three days of a schedule that fires every minute
	day, _ := time.Parse(time.DateOnly, date)
	next := day.AddDate(0, 0, 1).Format(time.DateOnly)
	start, _, _ := Shifts(job, zone, date)
	if times, err := schedule.Parse(job.Schedule, zone); err == nil {
		slot := times.Next(start)
		for i := 0; i < mostSlots && !slot.IsZero() && Date(job, zone, slot) < next; i++ {
			slot = times.Next(slot)
		}
		if !slot.IsZero() {
			next = max(next, Date(job, zone, slot))
		}
	}
	return next
}

// Shifts returns when the date's first shift starts and its last one ends.
func Shifts(job configs.Job, zone *time.Location, date string) (start, end time.Time, err error) {
	c, err := newClock(job, zone, date)
	if err != nil {
		return time.Time{}, time.Time{}, err
	}
	return c.time(c.span.Open), c.time(c.span.Close), nil
}

// LastEnded returns the last date whose shifts are over at the given moment.
func LastEnded(job configs.Job, zone *time.Location, at time.Time) string {
	y, m, d := at.In(zone).Date()
	for ; ; d-- {
		date := time.Date(y, m, d, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		if _, end, _ := Shifts(job, zone, date); !end.After(at) {
			return date
		}
	}
}

// UnderWay returns the date whose shifts have begun and are not over at the given moment, or "".
func UnderWay(job configs.Job, zone *time.Location, at time.Time) string {
	y, m, d := at.In(zone).Date()
	for back := range 3 {
		date := time.Date(y, m, d-back, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		if start, end, _ := Shifts(job, zone, date); !at.Before(start) && at.Before(end) {
			return date
		}
	}
	return ""
}

// clock converts between wall clocks and a problem's seconds. Those are real
// seconds, so a shift across a clock change is an hour shorter or longer.
type clock struct {
	// noon is on the night's date. Unlike midnight, it exists on every day in every zone.
	noon time.Time
	// first is the time of day at which the earliest shift starts, and zero is that moment in Unix time.
	first record.Clock
	zero  int64
	// span runs from the start of the earliest shift to the end of the last.
	span plan.Window
}

func newClock(job configs.Job, zone *time.Location, date string) (clock, error) {
	day, err := time.Parse(time.DateOnly, date)
	if err != nil {
		return clock{}, &plan.InputError{Cause: fmt.Sprintf("%q is not a date", date), Remedy: "write it as 2026-12-21"}
	}
	vehicles := 0
	for _, block := range job.Vehicles {
		vehicles += max(block.Count, 0)
	}
	if vehicles == 0 {
		return clock{}, &plan.InputError{
			Cause: fmt.Sprintf("job %q has no vehicles",
				job.Name), Remedy: "add a [[job.vehicle]] block with a count of 1 or more, or give --vehicles",
		}
	}
	c := clock{noon: time.Date(day.Year(), day.Month(), day.Day(), 12, 0, 0, 0, zone), first: firstStart(job.Vehicles)}
	c.zero = c.first.On(c.noon).Unix()
	for _, block := range job.Vehicles {
		if block.Count > 0 {
			c.span.Close = max(c.span.Close, c.shift(block.Shift).Close)
		}
	}
	return c, nil
}

// firstStart picks the shift that opens the night: the one from which all the
// others start soonest. So 22:00 comes before 01:00, and 06:00 before 14:00.
func firstStart(blocks []configs.Vehicle) record.Clock {
	first, least := record.Midnight, record.Midnight
	for _, a := range blocks {
		from, spread := a.Shift.From%record.Midnight, record.Clock(0)
		for _, b := range blocks {
			if b.Count > 0 {
				spread = max(spread, (b.Shift.From-from+record.Midnight)%record.Midnight)
			}
		}
		if a.Count > 0 && (spread < least || spread == least && from < first) {
			first, least = from, spread
		}
	}
	return first
}

func (c clock) offset(t time.Time) plan.Duration { return plan.Duration(t.Unix() - c.zero) }

func (c clock) time(d plan.Duration) time.Time {
	return time.Unix(c.zero+int64(d), 0).In(c.noon.Location())
}

// on returns a time of day, so many days after the night's date.
func (c clock) on(days int, at record.Clock) plan.Duration {
	return c.offset(at.On(c.noon.AddDate(0, 0, days)))
}

// spanOn returns the span that begins so many days after the night's date.
func (c clock) spanOn(days int, s configs.Span) plan.Window {
	from, ends := s.From%record.Midnight, days
	if s.To <= from {
		ends++
	}
	return plan.Window{Open: c.on(days, from), Close: c.on(ends, s.To)}
}

func (c clock) shift(s configs.Span) plan.Window {
	if s.From%record.Midnight < c.first {
		return c.spanOn(1, s)
	}
	return c.spanOn(0, s)
}

// overlapping returns the occurrence of a daily span that shares most with
// within or, if none shares anything, the nearest.
func (c clock) overlapping(s configs.Span, within plan.Window) plan.Window {
	return c.best(within, func(days int) plan.Window { return c.spanOn(days, s) })
}

// nearest returns the occurrence of a time of day that is on the shifts, or nearest to them.
func (c clock) nearest(at record.Clock) plan.Duration {
	return c.best(c.span,
		func(days int) plan.Window { return plan.Window{Open: c.on(days, at), Close: c.on(days, at)} }).Open
}

func (c clock) best(within plan.Window, occurrence func(days int) plan.Window) plan.Window {
	shared := func(w plan.Window) plan.Duration { return min(w.Close, within.Close) - max(w.Open, within.Open) }
	best := occurrence(-1)
	for days := range 3 {
		if w := occurrence(days); shared(w) > shared(best) {
			best = w
		}
	}
	return best
}

// deadline is nearest for a time by which something is due. On shifts that
// fill the whole day, their first minute is also their last, and this means the last.
func (c clock) deadline(at record.Clock) plan.Duration {
	due := c.nearest(at)
	if next := c.on(1, at); due <= 0 && next > 0 && next <= c.span.Close {
		return next
	}
	return due
}

// isBefore reports whether the night comes before a request's date, which may be empty. With
// a time of day, the date also belongs to the night before if that night's shifts reach the time.
func (c clock) isBefore(date string, at *record.Clock) bool {
	if date <= c.noon.Format(time.DateOnly) {
		return false
	}
	return at == nil || date != c.noon.AddDate(0, 0, 1).Format(time.DateOnly) || c.on(1, *at) >= c.span.Close
}

// window places a request's pair of times, of which either may be nil.
func (c clock) window(after, before *record.Moment) plan.Window {
	place := func(m *record.Moment, absent plan.Duration, onShift func(record.Clock) plan.Duration) plan.Duration {
		if m == nil {
			return absent
		}
		if t, dated := m.In(c.noon.Location()); dated {
			return c.offset(t)
		}
		return onShift(*m.Clock)
	}
	w := plan.Window{Open: place(after, -plan.Unlimited, c.nearest), Close: place(before, plan.Unlimited, c.deadline)}
	if w.Empty() && after.Clock != nil && before.Clock != nil && (w.Open > c.span.Close || w.Close < 0) {
		return c.overlapping(configs.Span{From: *after.Clock, To: *before.Clock}, c.span)
	}
	return w
}
