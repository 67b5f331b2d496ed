package night

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// openingHours says when a stop may start at a station or site. Any field may be nil.
type openingHours struct {
	opens, closes *record.Clock
	week          *record.Week
	closedOn      *record.Days
}

// closedTonight is the window of a place at which no stop may start.
var closedTonight = plan.Window{Open: 1, Close: 0}

const (
	// The days around the night's date whose hours can touch its shifts.
	firstDay, lastDay = -1, 2
	// shortGap is the longest closing that is ignored: systems write 00:00-23:59 or 00:02-23:58 for "always".
	shortGap plan.Duration = 10 * 60
)

// openWindows returns tonight's window for each of the first places, and the spells of those that have several.
func (n *Night) openWindows(hours []openingHours) (windows []plan.Window, several [][]plan.Window) {
	windows, several = make([]plan.Window, len(hours)), make([][]plan.Window, len(hours))
	for i, h := range hours {
		var spells int
		windows[i], spells = n.clock.hours(h)
		if spells > 1 {
			several[i] = n.clock.withoutDays(n.clock.spells(h), h.closedOn)
		}
	}
	return windows, several
}

// siteWindows is openWindows for sites, of which those that are not active stay closed.
func (n *Night) siteWindows(sites []record.Site) (windows []plan.Window, several [][]plan.Window) {
	hours := make([]openingHours, len(sites))
	var inactive []string
	for i, s := range sites {
		hours[i] = openingHours{opens: s.Opens, closes: s.Closes, week: s.Hours, closedOn: s.ClosedOn}
		if !valueOr(s.Active, true) {
			hours[i], inactive = openingHours{week: &record.Week{}}, append(inactive, n.places[i].Name)
		}
	}
	if inactive != nil {
		n.warn("No vehicle calls at a site that is not active: %s.", some(inactive))
	}
	return n.openWindows(hours)
}

// some names the first of a list, and counts the rest.
func some(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
}

// hours returns the longest spell for which a place is open during the shifts, and how many spells there are.
func (c clock) hours(h openingHours) (longest plan.Window, spells int) {
	longest = closedTonight
	length := func(w plan.Window) plan.Duration { return min(w.Close, c.span.Close) - max(w.Open, c.span.Open) }
	most := plan.Duration(-1)
	for _, w := range c.withoutDays(c.spells(h), h.closedOn) {
		if length(w) > 0 {
			spells++
		}
		if length(w) > most {
			longest, most = w, length(w)
		}
	}
	return longest, spells
}

// spells returns the times at which a place is open in the days around the night, in order.
func (c clock) spells(h openingHours) []plan.Window {
	always := plan.Always()
	switch {
	case h.week != nil, h.opens != nil && h.closes != nil:
	case h.opens != nil:
		return []plan.Window{{Open: c.nearest(*h.opens), Close: always.Close}}
	case h.closes != nil:
		return []plan.Window{{Open: always.Open, Close: c.deadline(*h.closes)}}
	default:
		return []plan.Window{always}
	}
	var all, joined []plan.Window
	for day := firstDay; day <= lastDay; day++ {
		if h.week == nil {
			all = append(all, c.spanOn(day, configs.Span{From: *h.opens, To: *h.closes}))
			continue
		}
		for _, span := range h.week[c.noon.AddDate(0, 0, day).Weekday()] {
			all = append(all, c.spanOn(day, configs.Span{From: span.From, To: span.To}))
		}
	}
	slices.SortFunc(all, func(a, b plan.Window) int { return cmp.Compare(a.Open, b.Open) })
	for _, w := range all {
		if last := len(joined) - 1; last >= 0 && w.Open <= joined[last].Close+shortGap {
			joined[last].Close = max(joined[last].Close, w.Close)
		} else {
			joined = append(joined, w)
		}
	}
	if h.week == nil && len(joined) == 1 {
		return []plan.Window{always}
	}
	return joined
}

// withoutDays cuts the calendar days on which a place is closed out of its spells.
func (c clock) withoutDays(spells []plan.Window, closed *record.Days) []plan.Window {
	for day := firstDay; closed != nil && day <= lastDay; day++ {
		if !closed.Has(c.noon.AddDate(0, 0, day)) {
			continue
		}
		var rest []plan.Window
		for _, w := range spells {
			before := plan.Window{Open: w.Open, Close: min(w.Close, c.on(day, 0)-1)}
			after := plan.Window{Open: max(w.Open, c.on(day+1, 0)), Close: w.Close}
			rest = append(rest, slices.DeleteFunc([]plan.Window{before, after}, plan.Window.Empty)...)
		}
		spells = rest
	}
	return spells
}
