package night

import (
	"slices"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/plan/record"
)

// applyEarlierStops brings the inventory up to date with the nights since it was counted.
func (n *Night) applyEarlierStops() {
	if len(n.spec.EarlierStops) == 0 {
		return
	}
	stations, byID := slices.Clone(n.spec.Inputs.Stations), map[string]*record.Station{}
	for i := range stations {
		byID[stations[i].ID] = &stations[i]
	}
	for _, stop := range n.spec.EarlierStops {
		s := byID[stop.ID]
		if s == nil || s.Bikes == nil {
			continue
		}
		bikes, broken := max(stop.Bikes, -*s.Bikes), max(stop.Broken, -valueOr(s.Broken, 0))
		s.Bikes = new(*s.Bikes + bikes)
		if s.Broken != nil {
			s.Broken = new(*s.Broken + broken)
		}
		if s.Docks != nil {
			s.Docks = new(max(*s.Docks-bikes-broken, 0))
		}
	}
	n.spec.Inputs.Stations = stations
	n.warn("The inventory is older than %s of earlier nights, so it has been brought up to date with them.",
		phrase.Count(len(n.spec.EarlierStops), "stop"))
}

// resumeRebalance puts the bikes where the vans have taken them: on board, and
// at the stations if the snapshot is older than the stop.
func (n *Night) resumeRebalance() {
	stations := map[string]*plan.Station{}
	for i, s := range n.Rebalance.Stations {
		stations[n.places[s.Place].ID] = &n.Rebalance.Stations[i]
	}
	n.alreadyBrought = map[string]plan.Load{}
	applied := 0
	for _, r := range n.begun {
		for stop, change := range backlog.BikesLoaded(r.done()) {
			r.bikes, r.broken = r.bikes+change, r.broken+stop.BrokenPickup-stop.BrokenDropoff
			switch s := stations[stop.Site]; {
			case stop.Kind == plan.DepotStop:
				n.useDepot(stop)
			case stop.Kind == plan.VisitStop && s != nil:
				n.alreadyBrought[stop.Site] -= change
				if stop.Start.After(n.spec.Inputs.Counted) {
					s.Bikes = min(max(s.Bikes-change, 0), max(s.Usable, s.Bikes))
					s.Broken = max(s.Broken-stop.BrokenPickup, 0)
					applied++
				}
			}
		}
		if r.isHome() {
			r.bikes, r.broken = 0, 0
		}
		if r.kept > 0 && r.vehicle != plan.Nowhere {
			van := &n.Rebalance.Vehicles[r.vehicle]
			van.Underway.Bikes, van.Underway.Broken = r.bikes, r.broken
			van.Capacity.Room = max(van.Capacity.Room, int64(r.bikes+r.broken))
		}
	}
	if applied > 0 {
		n.warn("The inventory is older than %d of the vans' stops, so those have been applied to it.", applied)
	}
}

// useDepot takes what a stop has loaded or unloaded off its depot's spare bikes and room.
func (n *Night) useDepot(stop plan.Stop) {
	for i, d := range n.Rebalance.Depots {
		if place := n.places[d.Place]; place.ID == stop.Site && place.Position == stop.Position {
			depot := &n.Rebalance.Depots[i]
			depot.Spare, depot.Room = max(d.Spare-stop.Pickup, 0), max(d.Room-stop.Dropoff, 0)
		}
	}
}

// makeRoomAtDepots lets each van bring home the bikes that it has on board.
func (n *Night) makeRoomAtDepots() {
	for _, van := range n.Rebalance.Vehicles {
		for i, d := range n.Rebalance.Depots {
			if van.Underway != nil && d.Place == van.End {
				n.Rebalance.Depots[i].Room += van.Underway.Bikes
			}
		}
	}
	n.warn("Some bikes on board fit no station in the time that is left, so they go to the depot.")
}

// formerTours returns what is left of the plan in force, without the stations that are out of service.
func (n *Night) formerTours() []plan.Tour {
	stations := n.stationIndex()
	var tours []plan.Tour
	for _, r := range n.begun {
		if r.vehicle == plan.Nowhere {
			continue
		}
		tour := plan.Tour{Vehicle: r.vehicle, StartLoad: r.bikes}
		if r.kept == 0 {
			tour.StartLoad = r.Stops[0].Pickup
		}
		for _, stop := range r.todo() {
			if station, known := stations[stop.Site]; known && stop.Kind == plan.VisitStop {
				visit := plan.Visit{Station: station, Change: stop.Pickup - stop.Dropoff, Broken: stop.BrokenPickup}
				tour.Visits = append(tour.Visits, visit)
			}
		}
		tours = append(tours, tour)
	}
	return tours
}

func (n *Night) stationIndex() map[string]int {
	stations := map[string]int{}
	for i, s := range n.Rebalance.Stations {
		stations[n.places[s.Place].ID] = i
	}
	return stations
}
