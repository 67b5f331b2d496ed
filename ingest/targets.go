package ingest

import (
	"cmp"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// dayColumns has the days for which columns such as weekend_min hold.
var dayColumns = []struct {
	prefix   string
	weekdays [7]bool
}{
	{"weekday_", [7]bool{false, true, true, true, true, true, false}},
	{"weekend_", [7]bool{time.Saturday: true, time.Sunday: true}},
}

var dayFields = []string{"weekday_target", "weekday_min", "weekday_max", "weekend_target", "weekend_min", "weekend_max"}

// withDays returns the row's station with the settings that hold on some days only moved to ByDay.
func (c *cursor) withDays(s record.Station) record.Station {
	var byDay record.DayTargets
	if cell, given := c.given("days"); given {
		days, ok := value.ParseDays(cell.Text, c.notation.order)
		if !ok || days.String() == "" {
			c.fail("days", `days is %s, which is not a list such as "Mon-Fri", "weekend" or "2026-12-25"`,
				quote(cell.Text))
		}
		c.variant = days.String()
		s, byDay = record.Station{ID: s.ID}, record.DayTargets{{Days: days, Target: s}}
	}
	for i := 0; i < len(dayColumns) && c.hasDayColumns; i++ {
		d := dayColumns[i]
		target := record.Station{
			ID:     s.ID,
			Target: c.count(d.prefix + "target"), Min: c.count(d.prefix + "min"), Max: c.count(d.prefix + "max"),
		}
		if hasBand(target) {
			c.checkRange(target.Min, target.Max)
			byDay = append(byDay, record.DayTarget{Days: record.Days{Weekdays: d.weekdays}, Target: target})
		}
	}
	if byDay != nil {
		s.ByDay = &byDay
	}
	return s
}

func hasBand(s record.Station) bool { return s.Target != nil || s.Min != nil || s.Max != nil }

// joinDays makes one record of a station's rows for different days.
func joinDays(rows []record.Station) []record.Station {
	places := map[string]int{}
	joined := rows[:0]
	for _, s := range rows {
		i, known := places[s.ID]
		if !known {
			places[s.ID], joined = len(joined), append(joined, s)
			continue
		}
		byDay := slices.Concat(dayTargets(joined[i]), dayTargets(s))
		joined[i] = overlay(joined[i], s)
		joined[i].ByDay = &byDay
	}
	return joined
}

func dayTargets(s record.Station) record.DayTargets {
	if s.ByDay == nil {
		return nil
	}
	return *s.ByDay
}

// withTarget lays a target over a station. It may take that out of service, but cannot put back one that is out.
func withTarget(s, target record.Station) record.Station {
	if !isInService(s) {
		target.Active = nil
	}
	return overlay(s, target)
}

// OnDay returns the stations with the targets that hold on a day. Of several, the one for the fewest days goes first.
func OnDay(stations []record.Station, day time.Time) []record.Station {
	breadth := func(t record.DayTarget) (days int) {
		if !t.Days.Weekdays[day.Weekday()] {
			return 0 // it names the date
		}
		for _, holds := range t.Days.Weekdays {
			if holds {
				days++
			}
		}
		return days
	}
	stations = slices.Clone(stations)
	for i, s := range stations {
		holding := slices.DeleteFunc(slices.Clone(dayTargets(s)),
			func(t record.DayTarget) bool { return !t.Days.Has(day) })
		slices.SortStableFunc(holding, func(a, b record.DayTarget) int { return cmp.Compare(breadth(b), breadth(a)) })
		var target record.Station
		for _, t := range holding {
			target = overlay(target, t.Target)
		}
		stations[i] = withTarget(s, target)
	}
	return stations
}
