// Package schedule says when a cron schedule fires, also across clock changes.
//
// robfig/cron alone skips a time that the spring change leaves out, and fires
// twice at one that the autumn change repeats. Here it is asked only about the
// wall clock, and each reading is turned into the first moment at which
// the clock shows that time or later.
package schedule

import (
	"fmt"
	"iter"
	"strings"
	"time"
	_ "time/tzdata" // zones must work on a machine without them

	"github.com/robfig/cron/v3"
)

// OnTime is how long after its slot a run still counts as on time, and not as a catch-up.
const OnTime = time.Minute

// Schedule is a series of moments, called slots.
type Schedule struct {
	cron cron.Schedule
	zone *time.Location
	// byWallClock is set if cron is to be given clock readings, held as if in UTC.
	byWallClock bool
}

// Parse reads a cron line. Its times are in zone, unless it begins with CRON_TZ=.
func Parse(spec string, zone *time.Location) (Schedule, error) {
	spec = strings.Join(strings.Fields(spec), " ")
	if !strings.Contains(spec, " ") && strings.Contains(spec, "TZ=") {
		return Schedule{}, fmt.Errorf("schedule %q has a zone and no times", spec) // the library would panic
	}
	parsed, err := cron.ParseStandard(spec)
	if err != nil {
		return Schedule{}, fmt.Errorf("schedule %q: %w", spec, err)
	}
	s := Schedule{cron: parsed, zone: zone}
	if fields, ok := parsed.(*cron.SpecSchedule); ok {
		requireBothDays(fields, strings.Fields(spec))
		if fields.Location != time.Local {
			s.zone = fields.Location
		}
		// A schedule for every hour is an interval, and goes on through the hour that comes twice.
		const everyHour = 1<<24 - 1
		fields.Location = s.zone
		s.byWallClock = fields.Hour&everyHour != everyHour
		if s.byWallClock {
			fields.Location = time.UTC
		}
	}
	if s.Next(time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)).IsZero() {
		return Schedule{}, fmt.Errorf("schedule %q never fires", spec)
	}
	return s, nil
}

// requireBothDays follows cron(8): the day of the month and the weekday must both match
// if either field begins with a star. The library forgets the star of a step such as */2.
func requireBothDays(schedule *cron.SpecSchedule, fields []string) {
	const star = 1 << 63 // the library's mark for a field that is a star
	if n := len(fields); n >= 5 && (fields[n-3][0] == '*' || fields[n-1][0] == '*') {
		schedule.Dom |= star
	}
}

// Next returns the first slot after t, or zero if there is none within five years.
func (s Schedule) Next(t time.Time) time.Time {
	if !s.byWallClock {
		return s.cron.Next(t)
	}
	for reading := s.cron.Next(wallClock(t.In(s.zone))); !reading.IsZero(); reading = s.cron.Next(reading) {
		if slot := firstMomentAt(reading, s.zone); slot.After(t) {
			return slot.In(t.Location())
		}
	}
	return time.Time{}
}

// After is Next for a series that has had the slot last, from which an interval counts. last may be zero.
func (s Schedule) After(last, t time.Time) time.Time {
	if last.After(t) {
		return s.Next(last)
	}
	if interval, ok := s.cron.(cron.ConstantDelaySchedule); ok && !last.IsZero() {
		t = last.Add(t.Sub(last).Truncate(interval.Delay))
	}
	return s.Next(t)
}

// Between yields the slots that follow the slot last, from earliest to now.
// It costs nothing for those before earliest.
func (s Schedule) Between(last, earliest, now time.Time) iter.Seq[time.Time] {
	return func(yield func(time.Time) bool) {
		for slot := s.After(last, earliest); !slot.IsZero() && !slot.After(now) && yield(slot); {
			slot = s.Next(slot)
		}
	}
}

// wallClock returns what the clock shows at t, as if in UTC.
func wallClock(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// firstMomentAt returns the first moment at which clocks in zone show reading or later.
func firstMomentAt(reading time.Time, zone *time.Location) time.Time {
	// No zone is a day ahead of UTC, so the clock shows less than reading here.
	t := reading.Add(-24 * time.Hour).In(zone)
	for {
		reached := t.Add(max(reading.Sub(wallClock(t)), 0))
		if _, change := t.ZoneBounds(); change.After(t) && !reached.Before(change) {
			t = change
			continue
		}
		return reached
	}
}
