package night

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// fewDocks is the size from which a station should end the night neither empty nor full.
const fewDocks = 4

// usable returns the count at which a station with docks is full. Its capacity, if known, is the most.
func usable(s record.Station) plan.Load {
	capacity := valueOr(s.Capacity, 0)
	if s.Docks != nil && (capacity == 0 || *s.Bikes+*s.Docks <= capacity) {
		return *s.Bikes + *s.Docks
	}
	return max(capacity-valueOr(s.Broken, 0), 0)
}

// nominalDocks returns the size that a station without docks is given, so that it has a band: the mean
// size of the others where those are at least half, else the size that its mean count of bikes half fills.
func nominalDocks(stations []record.Station) plan.Load {
	var docked, docks, dockless, bikes float64
	for _, s := range stations {
		if s.Dockless {
			dockless, bikes = dockless+1, bikes+float64(*s.Bikes)
		} else {
			docked, docks = docked+1, docks+float64(usable(s))
		}
	}
	if docked >= dockless {
		return max(plan.Load(math.Round(docks/docked)), fewDocks)
	}
	return max(plan.Load(math.Round(2*bikes/dockless)), fewDocks)
}

// systemFill returns the share of all docks that the bikes would fill.
func systemFill(stations []record.Station, nominal plan.Load) float64 {
	var bikes, docks plan.Load
	for _, s := range stations {
		bikes += *s.Bikes
		if s.Dockless {
			docks += nominal
		} else {
			docks += usable(s)
		}
	}
	return float64(bikes) / float64(max(docks, 1))
}

// levels returns the count at which a station is full, and its band.
func levels(s record.Station, nominal plan.Load, fill, tolerance float64) (full, low, high plan.Load) {
	switch own := max(valueOr(s.Target, 0), valueOr(s.Min, 0), valueOr(s.Max, 0)); {
	case !s.Dockless:
		full = usable(s)
		low, high = band(s, full, fill, tolerance)
	case hasOwnBand(s):
		full = max(*s.Bikes, own) + nominal
		low, high = band(s, full, fill, tolerance)
	default:
		low, high = band(s, nominal, fill, tolerance)
		full = max(*s.Bikes, high) + nominal // so it is never full
	}
	if s.NotRenting {
		// Nobody could rent a bike that is left here, so the station may give some and takes none.
		full = min(full, *s.Bikes)
		low, high = 0, min(high, full)
	}
	return full, low, high
}

func hasOwnBand(s record.Station) bool { return s.Target != nil || s.Min != nil || s.Max != nil }

// band returns the counts between which a station with so many docks should end the night.
func band(s record.Station, docks plan.Load, fill, tolerance float64) (low, high plan.Load) {
	least, most := plan.Load(0), docks
	switch {
	case s.Min != nil || s.Max != nil:
		low, high = valueOr(s.Min, 0), valueOr(s.Max, docks)
	case s.Target != nil:
		low, high = *s.Target, *s.Target
	default:
		const epsilon = 1e-9 // (0.3 - 0.1) * 10 is 2, whatever floating point says
		low = plan.Load(math.Floor((fill-tolerance)*float64(docks) + epsilon))
		high = plan.Load(math.Ceil((fill+tolerance)*float64(docks) - epsilon))
		if docks >= fewDocks {
			least, most = 1, docks-1
		}
	}
	low = min(max(low, least), most)
	return low, min(max(high, low), most)
}

// warnOfDockless says what band the stations that have neither docks nor a band of their own were given.
func (n *Night) warnOfDockless(stations []record.Station, nominal plan.Load, fill float64) {
	count := 0
	for _, s := range stations {
		if s.Dockless && !hasOwnBand(s) {
			count++
		}
	}
	if count > 0 {
		low, high := band(record.Station{}, nominal, fill, n.spec.Job.Rebalance.Tolerance)
		n.warn("Stations without docks (%d of %d) aim at %d to %d bikes each. A table of targets sets other numbers.",
			count, len(stations), low, high)
	}
}
