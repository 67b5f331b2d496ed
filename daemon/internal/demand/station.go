package demand

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan/record"
)

// stationHistory is one station's slots along the timeline.
type stationHistory struct {
	// slots holds the changes between counts, and after merge the best of both sources. It is nil if there are none.
	slots []slot
	// trips holds the changes by trips until merge, and events their number on each day.
	trips  []slot
	events []int
	// last is the latest count, and lastAt its time in Unix seconds.
	last   record.Count
	lastAt int64
}

// addTrips takes in the trips of the day that begins with the slot first.
func (h *stationHistory) addTrips(t timeline, first int, rents, returns []int32) {
	if len(rents)+len(returns) == 0 {
		return
	}
	if h.trips == nil {
		h.trips, h.events = make([]slot, t.slots()), make([]int, len(t))
	}
	h.events[first/slotsPerDay] = len(rents) + len(returns)
	for len(rents)+len(returns) > 0 {
		if len(returns) == 0 || len(rents) > 0 && rents[0] <= returns[0] {
			h.trips[first+int(rents[0])/secondsPerSlot].add(-1)
			rents = rents[1:]
		} else {
			h.trips[first+int(returns[0])/secondsPerSlot].add(1)
			returns = returns[1:]
		}
	}
}

// addCounts takes in the counts of the day that begins with the slot first. The change between two counts falls in
// the slot midway between them. Counts that are far apart leave a gap, or a longer one if they are equal.
func (h *stationHistory) addCounts(t timeline, first int, counts []record.Count) {
	const longestStep, longestRest = 2*60*60 + secondsPerSlot, 6 * 60 * 60
	if len(counts) > 0 && h.slots == nil {
		h.slots = make([]slot, t.slots())
	}
	midnight := t.unix(first)
	// The day before is the timeline's too, if a count from it is near enough to be used.
	slotOf := func(second int64) int { return first - slotsPerDay + int(second+secondsPerDay)/secondsPerSlot }
	for _, c := range counts {
		from, to, change := h.lastAt-midnight, int64(c.Second), int(c.Bikes)-int(h.last.Bikes)
		was := h.last
		h.last, h.lastAt = c, midnight+to
		if to-from > longestRest || to-from > longestStep && change != 0 {
			continue
		}
		middle := slotOf((from + to - 1) / 2)
		for i := slotOf(from); i <= slotOf(to-1); i++ {
			h.slots[i].flags |= known
			if i >= middle || change == 0 {
				h.slots[i].flags = known | limitsOf(was, c)
			}
		}
		h.slots[middle].add(change)
	}
}

func limitsOf(was, c record.Count) flags {
	switch {
	case c.Bikes == 0 && c.Docks == 0: // out of order
		return 0
	case c.Bikes == 0:
		return empty
	case c.Docks == 0:
		return full
	case was.Bikes == 0:
		return wasEmpty
	case was.Docks == 0:
		return wasFull
	}
	return 0
}

// merge puts the trips in place of the counts' changes, for the slots that have trips. A station is not known from
// trips before its first, nor on a day without any if it usually has many: it was not there, or was shut.
func (h *stationHistory) merge(withTrips []bool) {
	const manyPerDay = 12
	if h.trips == nil {
		return
	}
	if h.slots == nil {
		h.slots = make([]slot, len(h.trips))
	}
	events, days := 0, 0
	for _, n := range h.events {
		events, days = events+n, days+min(n, 1)
	}
	opened := slices.IndexFunc(h.trips, func(s slot) bool { return s != slot{} })
	if opened < slices.Index(withTrips, true)+slotsPerDay {
		opened = 0
	}
	for i := opened; i < len(h.trips); i++ {
		if withTrips[i] && (h.events[i/slotsPerDay] > 0 || events < manyPerDay*days) {
			h.trips[i].flags = h.slots[i].flags | known | fromTrips
			h.slots[i] = h.trips[i]
		}
	}
	h.trips, h.events = nil, nil
}
