package night

import (
	"cmp"
	"time"

	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// selectInventory leaves the stations as tonight's job sees them: with its types of vehicle, and the day's targets.
func (n *Night) selectInventory() error {
	in := &n.spec.Inputs
	stations, warning, err := ingest.OfTypes(in.Stations, in.VehicleTypes, n.spec.Job.Rebalance.VehicleTypes.List())
	if err != nil {
		return err
	}
	if warning != "" {
		n.warn("Types of vehicle: %s.", warning)
	}
	in.Stations = ingest.OnDay(stations, n.servedDay())
	n.applyEarlierStops()
	return nil
}

// servedDay is the day whose riders the night prepares for: that on which the shifts end, or after an evening's
// shifts the next.
func (n *Night) servedDay() time.Time {
	const evening = 4 * time.Hour
	return n.clock.time(n.clock.span.Close).Add(evening)
}

// zones returns the vans that may call at each station, or nil if all may call everywhere.
func (n *Night) zones(stations []record.Station) []plan.Groups {
	var names []string
	for _, s := range stations {
		names = append(names, s.Vehicles.List()...)
	}
	if names == nil {
		return nil
	}
	n.separateVehicles(names, "A station")
	allowed := make([]plan.Groups, len(stations))
	for i, s := range stations {
		allowed[i] = n.fleet.allowed(s.Vehicles.List())
	}
	return allowed
}

// warnOfRemote names the stations that lie far from most others, unless a depot shows that the job has that city.
func (n *Night) warnOfRemote(stations []record.Station) {
	const reach = 50_000 // metres
	var depots []plan.Place
	for _, block := range n.spec.Job.Vehicles {
		for _, depot := range []*plan.Position{block.Depot.Position, block.EndDepot.Position} {
			if depot != nil { // also that of vans which stay at home tonight
				depots = append(depots, plan.Place{Position: *depot})
			}
		}
	}
	for _, depot := range n.fleet.depots {
		depots = append(depots, n.places[depot.Place])
	}
	var remote []string
	for _, s := range stations {
		if s.Remote && within(depots, *s.Position, reach) == nil {
			remote = append(remote, cmp.Or(s.Name, s.ID))
		}
	}
	if remote != nil {
		n.warn("Far from most stations and from every depot, so in another city or with a wrong position: %s.",
			some(remote))
	}
}
