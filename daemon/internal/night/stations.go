package night

import (
	"cmp"
	"context"
	"fmt"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// edgePenalty is the extra shortfall of an empty or full station, which turns riders away.
const edgePenalty = 3

func (n *Night) prepareRebalance(ctx context.Context) error {
	if err := n.selectInventory(); err != nil {
		return err
	}
	var active []record.Station
	var outOfService []plan.Place
	for _, s := range n.spec.Inputs.Stations {
		place := plan.Place{ID: s.ID, Name: cmp.Or(s.Name, s.ID), Position: *s.Position}
		if valueOr(s.Active, true) {
			active, n.places = append(active, s), append(n.places, place)
		} else if n.namesDepot(s.ID) {
			outOfService = append(outOfService, place)
		}
	}
	if err := n.requireStations(len(active)); err != nil {
		return err
	}
	if err := n.prepareFleet(append(outOfService, n.places...)); err != nil {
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
	n.Rebalance.Allowed = n.zones(active)
	n.warnOfRemote(active)
	nominal := nominalDocks(active)
	fill := valueOr(settings.TargetFill, systemFill(active, nominal))
	n.warnOfDockless(active, nominal, fill)
	hours := make([]openingHours, len(active))
	for i, s := range active {
		hours[i] = openingHours{opens: s.Opens, closes: s.Closes, week: s.Hours, closedOn: s.ClosedOn}
	}
	windows, several := n.openWindows(hours)
	for i, open := range windows {
		s := active[i]
		station := plan.Station{Place: i, Bikes: *s.Bikes, Priority: valueOr(s.Priority, 1), Open: open}
		station.Usable, station.Low, station.High = levels(s, nominal, fill, settings.Tolerance)
		if settings.CollectBroken {
			station.Broken = valueOr(s.Broken, 0)
		}
		n.Rebalance.Stations = append(n.Rebalance.Stations, station)
	}
	for i, spells := range several {
		if spells != nil {
			n.Rebalance.Stations[i].Open = plan.Always()
			n.offerSpells(&n.Rebalance.Stations[i].Open, spells, i)
		}
	}
	n.resumeRebalance()
	n.setObjective(active)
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
			Remedy: "drop a GBFS pair, or a table of id,name,lat,lon,bikes,capacity, into " +
				cmp.Or(job.Inbox, "its inbox"),
		}
	case active == 0:
		return &plan.InputError{
			Cause: fmt.Sprintf("none of the %d stations of job %q is in service", len(n.spec.Inputs.Stations),
				job.Name),
			Remedy: "`nighthaul inspect` shows which columns say so, such as active, status or is_installed; " +
				`a setting such as columns = { installed = "" } leaves one unread`,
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
