package demand

import (
	"iter"
	"slices"
	"time"
)

const (
	secondsPerSlot = 15 * 60
	slotLength     = secondsPerSlot * time.Second
	slotsPerHour   = 4
	slotsPerDay    = 24 * slotsPerHour
	secondsPerDay  = slotsPerDay * secondsPerSlot
	// dawn and dusk are the hours between which most people ride.
	dawn, dusk = 6, 21
)

// timeline lists the days that a model holds, in UTC and counted from 1970. Their slots are numbered in that order.
type timeline []int64

func (t timeline) slots() int { return len(t) * slotsPerDay }

// slotAt returns the slot of a moment, and whether the timeline has its day. If not, the slot is the next that it has.
func (t timeline) slotAt(at time.Time) (int, bool) {
	day, found := slices.BinarySearch(t, at.Unix()/secondsPerDay)
	if !found {
		return day * slotsPerDay, false
	}
	return day*slotsPerDay + int(at.Unix()%secondsPerDay/secondsPerSlot), true
}

// unix returns when a slot begins.
func (t timeline) unix(slot int) int64 {
	return t[slot/slotsPerDay]*secondsPerDay + int64(slot%slotsPerDay)*secondsPerSlot
}

// runs yields the start and the end of each run of days without a gap.
func (t timeline) runs() iter.Seq2[time.Time, time.Time] {
	return func(yield func(from, to time.Time) bool) {
		first := 0
		for i, day := range t {
			if i+1 < len(t) && t[i+1] == day+1 {
				continue
			}
			if !yield(time.Unix(t[first]*secondsPerDay, 0), time.Unix((day+1)*secondsPerDay, 0)) {
				return
			}
			first = i + 1
		}
	}
}

// slotsWithTrips says for which slots the history has the trips, given the whole system's rents in each. It has not
// in a pause that would usually hold most of a day's rents. Nor does a day with next to no rents count: the system
// was shut, or a month's file has strays from the month before.
func (t timeline) slotsWithTrips(rents []int, zone *time.Location) []bool {
	const usualOverStray, mostOfADay = 20, 0.75
	totals, quarters := make([]int, len(t)), make([]quarter, len(rents))
	var byType [dayTypes]int
	var byQuarter [dayTypes][slotsPerDay]int
	for slot, n := range rents {
		q := quarterAt(time.Unix(t.unix(slot), 0).In(zone))
		quarters[slot] = q
		totals[slot/slotsPerDay] += n
		byType[q.kind] += n
		byQuarter[q.kind][q.ofDay] += n
	}
	busy := slices.DeleteFunc(slices.Sorted(slices.Values(totals)), func(n int) bool { return n == 0 })
	covered := make([]bool, len(rents))
	last, missed := noSlot, 0.0
	for slot, n := range rents {
		if q := quarters[slot]; n == 0 || totals[slot/slotsPerDay]*usualOverStray < busy[len(busy)/2] {
			missed += float64(byQuarter[q.kind][q.ofDay]) / float64(max(byType[q.kind], 1))
			continue
		}
		if last == noSlot || missed > mostOfADay || t.unix(slot)-t.unix(last) > int64(slot-last)*secondsPerSlot {
			last = slot
		}
		for ; last < slot; last++ {
			covered[last] = true
		}
		covered[slot], missed = true, 0
	}
	return covered
}

// daytime says which slots of a day in UTC are between 06:00 and 21:00 by the zone's clock, on the last day.
func (t timeline) daytime(zone *time.Location) (byDay [slotsPerDay]bool) {
	for i := 0; i < slotsPerDay && len(t) > 0; i++ {
		hour := time.Unix(t.unix(t.slots()-slotsPerDay+i), 0).In(zone).Hour()
		byDay[i] = dawn <= hour && hour < dusk
	}
	return byDay
}

// dayType is a set of days on which riders behave alike.
type dayType int

const (
	weekday dayType = iota
	weekend
	dayTypes
)

func typeOf(day time.Weekday) dayType {
	if day == time.Saturday || day == time.Sunday {
		return weekend
	}
	return weekday
}

// quarter is a quarter hour by the wall clock.
type quarter struct {
	kind  dayType
	ofDay int
}

func quarterAt(t time.Time) quarter {
	return quarter{typeOf(t.Weekday()), t.Hour()*slotsPerHour + t.Minute()*60/secondsPerSlot}
}

// pastDay is a day by the wall clock.
type pastDay struct {
	// noon is in the zone.
	noon time.Time
	// slots has the timeline's slot for each quarter hour, or noSlot. Of an hour that came twice it has the first.
	slots [slotsPerDay]int
}

const noSlot = -1

// days returns the timeline's days by the zone's clock, by type and oldest first.
func (t timeline) days(zone *time.Location) (days [dayTypes][]pastDay) {
	for slot := range t.slots() {
		at := time.Unix(t.unix(slot), 0).In(zone)
		noon := time.Date(at.Year(), at.Month(), at.Day(), 12, 0, 0, 0, zone)
		list := &days[typeOf(at.Weekday())]
		if len(*list) == 0 || !(*list)[len(*list)-1].noon.Equal(noon) {
			*list = append(*list, pastDay{noon, [slotsPerDay]int(slices.Repeat([]int{noSlot}, slotsPerDay))})
		}
		if cell := &(*list)[len(*list)-1].slots[quarterAt(at).ofDay]; *cell == noSlot {
			*cell = slot
		}
	}
	return days
}
