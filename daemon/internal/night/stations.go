package night

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// edgePenalty is the extra shortfall of an empty or full station, which turns riders away.
const edgePenalty = 3

func (n *Night) prepareRebalance(ctx context.Context) error {
	var active []record.Station
	var resting []plan.Place
	for _, s := range n.spec.Inputs.Stations {
		place := plan.Place{ID: s.ID, Name: cmp.Or(s.Name, s.ID), Position: *s.Position}
		if valueOr(s.Active, true) {
			active, n.places = append(active, s), append(n.places, place)
		} else if n.namesDepot(s.ID) {
			resting = append(resting, place)
		}
	}
	if err := n.requireStations(len(active)); err != nil {
		return err
	}
	if err := n.prepareFleet(append(resting, n.places...)); err != nil {
		return err
	}
	if err := n.openRoads(ctx); err != nil {
		return err
	}
	for i, block := range n.fleet.blocks {
		n.fleet.vehicles[i].Capacity.Room = int64(block.Capacity)
	}
	settings := n.spec.Job.Rebalance
	n.Rebalance = &plan.Rebalance{
		Places: n.places, Travel: n.roads.Travel, Vehicles: n.fleet.vehicles, Depots: n.fleet.depots,
		StopTime: seconds(settings.StopTime), TimePerBike: seconds(settings.TimePerBike), EdgePenalty: edgePenalty,
		MaxVisits: settings.MaxVisits, MinMove: settings.MinMove, Preemption: settings.Preemption,
	}
	fill := valueOr(settings.TargetFill, systemFill(active))
	for i, s := range active {
		station := plan.Station{
			Place:    i,
			Bikes:    *s.Bikes,
			Usable:   usable(s),
			Priority: valueOr(s.Priority, 1),
			Open:     n.clock.hours(s.Opens, s.Closes),
		}
		station.Low, station.High = band(s, fill, settings.Tolerance)
		if settings.CollectBroken {
			station.Broken = valueOr(s.Broken, 0)
		}
		n.Rebalance.Stations = append(n.Rebalance.Stations, station)
	}
	return nil
}

func (n *Night) namesDepot(id string) bool {
	for _, block := range n.spec.Job.Vehicles {
		if id != "" && (block.Depot.Site == id || block.EndDepot.Site == id) {
			return true
		}
	}
	return false
}

func (n *Night) requireStations(active int) error {
	job := n.spec.Job
	switch {
	case len(n.spec.Inputs.Stations) == 0:
		return &plan.InputError{
			Cause: fmt.Sprintf("job %q has no inventory yet", job.Name),
			Remedy: "drop a GBFS pair, or a table of id,name,lat,lon,bikes,capacity, into " + cmp.Or(job.Inbox,
				"its inbox"),
		}
	case active == 0:
		return &plan.InputError{
			Cause: fmt.Sprintf("none of the %d stations of job %q is in service", len(n.spec.Inputs.Stations),
				job.Name),
			Remedy: "check the inventory's active or is_installed column with `nighthaul inspect`",
		}
	}
	return nil
}

func valueOr[T any](value *T, absent T) T {
	if value == nil {
		return absent
	}
	return *value
}

func usable(s record.Station) plan.Load {
	if s.Docks != nil {
		return *s.Bikes + *s.Docks
	}
	return max(valueOr(s.Capacity, 0)-valueOr(s.Broken, 0), 0)
}

func systemFill(stations []record.Station) float64 {
	var bikes, docks plan.Load
	for _, s := range stations {
		bikes, docks = bikes+*s.Bikes, docks+usable(s)
	}
	return float64(bikes) / float64(max(docks, 1))
}

// band returns the counts between which a station should end the night.
func band(s record.Station, fill, tolerance float64) (low, high plan.Load) {
	docks := usable(s)
	least, most := plan.Load(0), docks
	switch {
	case s.Min != nil || s.Max != nil:
		low, high = valueOr(s.Min, 0), valueOr(s.Max, docks)
	case s.Target != nil:
		low, high = *s.Target, *s.Target
	default:
		const noise = 1e-9 // (0.3 - 0.1) * 10 is 2, whatever floating point says
		low = plan.Load(math.Floor((fill-tolerance)*float64(docks) + noise))
		high = plan.Load(math.Ceil((fill+tolerance)*float64(docks) - noise))
		if docks >= 4 {
			least, most = 1, docks-1
		}
	}
	low = min(max(low, least), most)
	return low, min(max(high, low), most)
}
