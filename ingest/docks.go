package ingest

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	// noLimit is the least count of docks that, in a feed, stands for "as many as you like".
	noLimit = 999
	// miscount is how far bikes and free docks may exceed a capacity without a warning. Large feeds always have some.
	miscount = 2
)

// checkDocks drops the counts of docks that say nothing, marks the stations that are left
// without any as dockless, and warns of counts that contradict a capacity.
func checkDocks(stations []record.Station, w *warnings) {
	uncounted := noFreeDocks(stations)
	if uncounted {
		w.add(0, "no station has a free dock, so the system is taken not to count them: "+
			"a station's capacity is its limit, and without one it has none")
	}
	for i := range stations {
		s := &stations[i]
		if s.Dockless || uncounted {
			if !hasCapacity(*s) || s.Dockless && *s.Capacity >= noLimit {
				s.Capacity = nil
			}
			if isZero(s.Docks) && !isFull(*s) {
				s.Docks = nil
			}
		}
		if s.Capacity == nil && s.Docks != nil && (*s.Docks == noLimit || s.Dockless && *s.Docks > noLimit) {
			s.Docks = nil
		}
		s.Dockless = s.Capacity == nil && s.Docks == nil
		switch {
		case s.Capacity == nil:
		case *s.Bikes > *s.Capacity:
			w.addUpTo(10, s.Row, "station %s has %d bikes, above its capacity of %d", label(s.ID), *s.Bikes,
				*s.Capacity)
		case hasCapacity(*s) && s.Docks != nil && *s.Bikes+*s.Docks > *s.Capacity+miscount && isInService(*s):
			w.addUpTo(3, s.Row, "station %s has %d bikes and %d free docks, more than its capacity of %d, "+
				"which is taken as its limit", label(s.ID), *s.Bikes, *s.Docks, *s.Capacity)
		}
	}
}

// hasCapacity is false for a capacity of 0, which feeds give where they do not know it.
func hasCapacity(s record.Station) bool { return s.Capacity != nil && *s.Capacity > 0 }

func isFull(s record.Station) bool {
	var broken plan.Load
	if s.Broken != nil {
		broken = *s.Broken
	}
	return hasCapacity(s) && *s.Bikes+broken >= *s.Capacity
}

// noFreeDocks reports whether several stations are in service, none has a free dock, and not all of them are full.
func noFreeDocks(stations []record.Station) bool {
	hasRoom := func(s record.Station) bool { return isInService(s) && s.Docks != nil && *s.Docks > 0 }
	if slices.ContainsFunc(stations, hasRoom) {
		return false
	}
	counted, unexplained := 0, false
	for _, s := range stations {
		if isInService(s) && s.Docks != nil {
			counted++
			unexplained = unexplained || !isFull(s) && !s.Dockless
		}
	}
	return counted > 1 && unexplained
}
