package ingest

import (
	"slices"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// hours returns when a place is open: as one daily span where that says all, else as a week.
func (c *cursor) hours() (opens, closes *record.Clock, week *record.Week) {
	opens = parsed(c, "opens", "a time of day", value.ParseClock)
	closes = parsed(c, "closes", "a time of day", value.ParseClock)
	text := c.cell(c.row, "hours").Text
	if opens != nil || closes != nil || value.Blank(text) || value.NotAvailable(text) {
		return opens, closes, nil
	}
	if opens, closes, ok := value.ParseHours(text); ok {
		return &opens, &closes, nil
	}
	days, holidays, ok := value.ParseWeek(text)
	if !ok {
		c.warnings.addUpTo(5, c.line, "%s: the hours %s cannot be read, so it counts as always open; "+
			`write them as "22:00-06:00" or "Mo-Fr 22:00-06:00; Sa 20:00-24:00"`, c.what(), quote(text))
		return nil, nil, nil
	}
	if holidays {
		c.warnings.addUpTo(1, c.line, "%s: the hours for holidays are not used; closed_on takes their dates", c.what())
	}
	monday := days[1]
	differs := func(day []record.Span) bool { return !slices.Equal(day, monday) }
	if len(monday) == 1 && !slices.ContainsFunc(days[:], differs) {
		return &monday[0].From, &monday[0].To, nil
	}
	return nil, nil, &days
}

// closedOn returns the days of closed_on, and the weekdays that open_days leaves out.
func (c *cursor) closedOn() *record.Days {
	var closed record.Days
	if days, ok := c.days("closed_on"); ok {
		closed = days
	}
	if open, ok := c.days("open_days"); ok {
		for day, isOpen := range open.Weekdays {
			closed.Weekdays[day] = closed.Weekdays[day] || !isOpen
		}
	}
	if closed.Dates == nil && closed.Weekdays == (record.Days{}).Weekdays {
		return nil
	}
	return new(closed)
}

// days reads a list of days. One that cannot be read costs a warning, and not the place.
func (c *cursor) days(field string) (record.Days, bool) {
	text := c.cell(c.row, field).Text
	if value.Blank(text) || value.NotAvailable(text) || value.NoDate(text) {
		return record.Days{}, false
	}
	days, ok := value.ParseDays(text, c.notation.order)
	if !ok || field == "open_days" && days.Dates != nil {
		c.warnings.addUpTo(5, c.line, "%s: %s is %s, which cannot be read and is ignored; write weekdays as "+
			`"Mon;Wed-Fri", and in closed_on dates as 2026-12-25`, c.what(), field, quote(text))
		return record.Days{}, false
	}
	return days, true
}
