package ingest

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

// orders lists the orders of day and month, as a stamp has them.
var orders = [2]value.Order{value.DayFirst, value.MonthFirst}

// stamp is a date and time in Unix seconds, in each of the orders. It is zero for an order in which there is none.
type stamp [2]int64

// timeReader reads the millions of times of a history. A streamed table may show the order of day and month
// only after twelve days of rows, so those wait until it does.
type timeReader struct {
	zone *time.Location
	// order is a place in orders, or unsettled. Fallback is for a table that never shows it.
	order, fallback int
	waiting         []func()
	// first and last are the earliest and the latest time in each order, while that is unsettled.
	first, last stamp
	hours       map[hourText]stamp
}

const unsettled = -1

// hourText is a time's text on either side of its minutes and seconds.
type hourText struct{ before, after string }

// Operators' own headers tell where they are: London writes the day first, and American systems the month.
var (
	dayFirstHeaders   = value.NewWords("rentalid totaldurationms")
	monthFirstHeaders = value.NewWords("tripduration membercasual subscribertype")
)

func newTimeReader(zone *time.Location, setting string, headers []string) *timeReader {
	order := value.Order(setting)
	if slices.ContainsFunc(headers, dayFirstHeaders.Has) {
		order = cmp.Or(order, value.DayFirst)
	} else if slices.ContainsFunc(headers, monthFirstHeaders.Has) {
		order = cmp.Or(order, value.MonthFirst)
	}
	return &timeReader{
		zone: zone, order: unsettled, fallback: slices.Index(orders[:], order), hours: map[hourText]stamp{},
		first: stamp{math.MaxInt64, math.MaxInt64},
	}
}

// read returns the zero stamp for text that is not a date with a time of day. It parses each hour once.
func (r *timeReader) read(text string) stamp {
	const remembered = 1 << 16
	hour, seconds, ok := cutMinutes(text)
	if !ok {
		return r.parse(text)
	}
	s, known := r.hours[hour]
	if !known {
		s = r.parse(hour.before + ":00:00" + hour.after)
		if len(r.hours) == remembered {
			clear(r.hours)
		}
		r.hours[hourText{strings.Clone(hour.before), strings.Clone(hour.after)}] = s
	}
	for i := range s {
		if s[i] != 0 {
			s[i] += seconds
		}
	}
	return s
}

// cutMinutes takes :MM, :MM:SS or :MM:SS.fraction out of a time.
func cutMinutes(text string) (hour hourText, seconds int64, ok bool) {
	sixtieths := func(text string) (int64, bool) {
		if len(text) < 3 || text[0] != ':' || text[1]-'0' > 5 || text[2]-'0' > 9 {
			return 0, false
		}
		return int64(text[1]-'0')*10 + int64(text[2]-'0'), true
	}
	colon := max(strings.IndexByte(text, ':'), 0)
	minutes, ok := sixtieths(text[colon:])
	if !ok || colon > len("Wednesday, 30 September 2026, 12") {
		return hour, 0, false
	}
	rest := text[colon+3:]
	seconds, ok = sixtieths(rest)
	if ok {
		rest = rest[3:]
		if fraction, found := strings.CutPrefix(rest, "."); found {
			rest = strings.TrimLeft(fraction, "0123456789")
		}
	}
	plain := rest == "" || rest[0]-'0' > 9 && len(rest) <= len(" GMT+01:00")
	return hourText{text[:colon], rest}, 60*minutes + seconds, plain
}

func (r *timeReader) parse(text string) (s stamp) {
	t, ok := value.ParseTime(text)
	if !ok || !t.HasDate() || t.DateOnly && !isNumber(text) { // a spreadsheet's midnight is a whole number
		return s
	}
	for i, order := range orders {
		if moment, exists := t.Moment(order); exists {
			at, _ := moment.In(r.zone)
			s[i] = at.Unix()
		}
	}
	return s
}

// isSettled reports whether at can tell the time of each stamp yet. A stamp that shows the order settles it.
func (r *timeReader) isSettled(stamps ...stamp) bool {
	if r.order != unsettled {
		return true
	}
	settled := len(r.waiting) == 0 // rows keep their order
	for _, s := range stamps {
		if (s[0] == 0) != (s[1] == 0) {
			r.settle(1 - slices.Index(s[:], 0))
			return true
		}
		settled = settled && s[0] == s[1]
		for i := 0; i < len(s) && s[i] != 0; i++ {
			r.first[i], r.last[i] = min(r.first[i], s[i]), max(r.last[i], s[i])
		}
	}
	return settled
}

// wait calls add once the order is settled.
func (r *timeReader) wait(add func()) { r.waiting = append(r.waiting, add) }

func (r *timeReader) settle(order int) {
	r.order = order
	for _, add := range r.waiting {
		add()
	}
	r.waiting = nil
}

// finish settles the order at the end of a table, and reports false if nothing does. Failing a setting or an
// operator's headers, dates that follow one another in one order and lie months apart in the other show it.
func (r *timeReader) finish() bool {
	const apart = 10
	switch dayFirst, monthFirst := r.last[0]-r.first[0], r.last[1]-r.first[1]; {
	case len(r.waiting) == 0:
	case r.fallback != unsettled:
		r.settle(r.fallback)
	case apart*dayFirst < monthFirst:
		r.settle(0)
	case apart*monthFirst < dayFirst:
		r.settle(1)
	default:
		return false
	}
	return true
}

// at returns the time of a settled stamp, which is zero if there is none.
func (r *timeReader) at(s stamp) time.Time {
	if seconds := s[max(r.order, 0)]; seconds != 0 {
		return time.Unix(seconds, 0).UTC()
	}
	return time.Time{}
}
