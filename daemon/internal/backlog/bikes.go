package backlog

import (
	"iter"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// BikesLoaded yields each of a van's stops with the sound bikes that it adds to the van: what was
// reported or, without a report, as much of what was planned as the van has on board.
func BikesLoaded(stops []plan.Stop) iter.Seq2[plan.Stop, plan.Load] {
	return func(yield func(plan.Stop, plan.Load) bool) {
		var onBoard plan.Load
		for _, stop := range stops {
			change := stop.Or(stop.Pickup + stop.Dropoff)
			if stop.Pickup == 0 {
				change = -min(change, onBoard)
			}
			onBoard += change
			if !yield(stop, change) {
				return
			}
		}
	}
}

// EarlierStops returns what the vans of the dates before date have done at stations between two moments.
func EarlierStops(job storage.Job, date string, counted, now time.Time) []record.StationChange {
	if counted.IsZero() {
		return nil
	}
	type timed struct {
		at time.Time
		record.StationChange
	}
	var stops []timed
	for other, inForce := range job.Nights().From(counted.AddDate(0, 0, -longestNight).Format(time.DateOnly)) {
		if other >= date {
			break
		}
		for _, route := range DrivenRoutes(job, other) {
			for stop, loaded := range BikesLoaded(route.Stops) {
				// A plan that was made after its night was not driven, unless a report says so.
				made := stop.Actual != nil || stop.Start.Before(now) && (stop.Kept || stop.Start.After(inForce.Read))
				if stop.Kind == plan.VisitStop && len(stop.Items) == 0 && made && stop.Start.After(counted) {
					change := record.StationChange{ID: stop.Site, Bikes: -loaded, Broken: -stop.BrokenPickup}
					stops = append(stops, timed{stop.Start, change})
				}
			}
		}
	}
	slices.SortStableFunc(stops, func(a, b timed) int { return a.at.Compare(b.at) })
	var changes []record.StationChange
	for _, stop := range stops {
		changes = append(changes, stop.StationChange)
	}
	return changes
}
