package record

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Span is a part of a day. It ends on the next day if To is not after From.
type Span struct{ From, To Clock }

// Week holds, for each time.Weekday, the opening hours that begin on it. A day without any is closed.
type Week [7][]Span

var weekdayNames = []string{"Su", "Mo", "Tu", "We", "Th", "Fr", "Sa"}

// String writes the week from Monday on, as in "Mo 08:00-12:00,14:00-18:00; Sa 22:00-06:00", or "off".
func (w Week) String() string {
	var days []string
	for i := range w {
		day := (i + 1) % len(w)
		var spans []string
		for _, span := range w[day] {
			spans = append(spans, span.From.String()+"-"+span.To.String())
		}
		if spans != nil {
			days = append(days, weekdayNames[day]+" "+strings.Join(spans, ","))
		}
	}
	if days == nil {
		return "off"
	}
	return strings.Join(days, "; ")
}

// MarshalText writes what String returns.
func (w Week) MarshalText() ([]byte, error) { return []byte(w.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (w *Week) UnmarshalText(text []byte) error {
	*w = Week{}
	if string(text) == "off" {
		return nil
	}
	for rule := range strings.SplitSeq(string(text), "; ") {
		name, spans, _ := strings.Cut(rule, " ")
		day := slices.Index(weekdayNames, name)
		for both := range strings.SplitSeq(spans, ",") {
			var span Span
			from, to, _ := strings.Cut(both, "-")
			if day < 0 || span.From.UnmarshalText([]byte(from)) != nil || span.To.UnmarshalText([]byte(to)) != nil {
				return fmt.Errorf("%q is not a week's hours", text)
			}
			w[day] = append(w[day], span)
		}
	}
	return nil
}

// Days is a set of calendar days.
type Days struct {
	// Weekdays is indexed by time.Weekday.
	Weekdays [7]bool
	Dates    []DateRange
}

// DateRange runs from First to Last inclusive. Both are written as 2006-01-02.
type DateRange struct{ First, Last string }

// Has reports whether the day on which t falls, in t's zone, is in the set.
func (d Days) Has(t time.Time) bool {
	date := t.Format(time.DateOnly)
	return d.Weekdays[t.Weekday()] ||
		slices.ContainsFunc(d.Dates, func(r DateRange) bool { return r.First <= date && date <= r.Last })
}

// String writes the set as in "Su,2027-01-01,2027-03-05..2027-03-09".
func (d Days) String() string {
	var items []string
	for i := range d.Weekdays {
		if day := (i + 1) % len(d.Weekdays); d.Weekdays[day] {
			items = append(items, weekdayNames[day])
		}
	}
	for _, r := range d.Dates {
		items = append(items, strings.TrimSuffix(r.First+".."+r.Last, ".."+r.First))
	}
	return strings.Join(items, ",")
}

// MarshalText writes what String returns.
func (d Days) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (d *Days) UnmarshalText(text []byte) error {
	*d = Days{}
	for item := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' }) {
		if day := slices.Index(weekdayNames, item); day >= 0 {
			d.Weekdays[day] = true
			continue
		}
		dates := strings.Split(item, "..")
		for _, date := range dates {
			if _, err := time.Parse(time.DateOnly, date); err != nil {
				return fmt.Errorf("%q is not a weekday or a date", item)
			}
		}
		d.Dates = append(d.Dates, DateRange{First: dates[0], Last: dates[len(dates)-1]})
	}
	return nil
}
