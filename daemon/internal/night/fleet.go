package night

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
)

// millionths is the scale of a real job's costs and, in a transfer, its sizes.
const millionths = 1e6

// fleet is the night's vehicles, and the config block that each came from.
type fleet struct {
	vehicles []plan.Vehicle
	blocks   []*configs.Vehicle
	depots   []plan.Depot
}

func seconds(d time.Duration) plan.Duration { return plan.Duration(d.Round(time.Second) / time.Second) }

// prepareFleet makes the vehicles, and adds their depots to n.places. Known
// lists the stations or sites that a depot may be named after.
func (n *Night) prepareFleet(known []plan.Place) error {
	firstDepot := len(n.places)
	depotAt := func(d configs.Depot) (int, error) {
		place, err := n.locate(d, known)
		if err != nil {
			return 0, err
		}
		i := slices.IndexFunc(n.places[firstDepot:],
			func(p plan.Place) bool { return p.ID == place.ID && p.Position == place.Position })
		if i < 0 {
			i = len(n.fleet.depots)
			n.fleet.depots = append(n.fleet.depots, plan.Depot{Place: len(n.places)})
			n.places = append(n.places, place)
		}
		depot := &n.fleet.depots[i]
		depot.Spare, depot.Room = max(depot.Spare, d.SpareBikes), max(depot.Room, d.Room)
		return depot.Place, nil
	}
	group := 0
	for i := range n.spec.Job.Vehicles {
		block := &n.spec.Job.Vehicles[i]
		v := n.vehicle(block)
		if block.Count <= 0 || v.Shift.Close <= v.Shift.Open {
			continue
		}
		var err error
		v.Start, err = depotAt(block.Depot)
		if err != nil {
			return err
		}
		v.End, err = depotAt(cmp.Or(block.EndDepot, block.Depot))
		if err != nil {
			return err
		}
		first := len(n.fleet.vehicles)
		for i, name := range VehicleNames(*block) {
			if !block.IsOff(i+1, n.clock.noon) && !slices.Contains(n.spec.OutOfService, name) {
				v.Name, v.Group = name, group
				n.fleet.vehicles, n.fleet.blocks = append(n.fleet.vehicles, v), append(n.fleet.blocks, block)
			}
		}
		if len(n.fleet.vehicles) > first {
			group++
		}
	}
	switch {
	case n.clock.span.Open >= n.clock.span.Close:
		return &plan.InputError{Cause: "every shift of " + n.spec.Date + " is over", Remedy: "plan a later date"}
	case len(n.fleet.vehicles) == 0:
		n.warn("No vehicle is in service on this night.")
	}
	n.resumeFleet()
	return nil
}

// VehicleNames returns the names of a block's vehicles.
func VehicleNames(block configs.Vehicle) []string {
	var names []string
	for number := range block.Count {
		names = append(names, fmt.Sprintf("%s-%d", block.Name, number+1))
	}
	return names
}

// find returns the index of the vehicle of that name, or plan.Nowhere.
func (f *fleet) find(name string) int {
	return slices.IndexFunc(f.vehicles, func(v plan.Vehicle) bool { return strings.EqualFold(v.Name, name) })
}

// vehicle gives a block's times and costs. Its name, depots and capacity are set elsewhere.
func (n *Night) vehicle(block *configs.Vehicle) plan.Vehicle {
	shift := n.clock.shift(block.Shift)
	v := plan.Vehicle{
		Shift:       shift.Intersect(n.clock.span),
		MaxDuration: seconds(block.MaxDuration),
		MaxDistance: plan.Distance(math.Ceil(block.MaxKm*1000 - 1e-6)),
		FixedCost:   plan.Cost(math.Round(block.FixedCost * millionths)),
		PerDistance: plan.Cost(math.Round(block.CostPerKm * millionths / 1000)),
		PerDuration: plan.Cost(math.Round(block.CostPerHour * millionths / 3600)),
	}
	if block.Break != nil {
		v.Break = n.breakOf(block.Break, shift, v.Shift.Open)
	}
	return v
}

// separateVehicles makes the groups that the names tell apart, and warns of a name that is not in the fleet.
// asker says whose names they are.
func (n *Night) separateVehicles(names []string, asker string) {
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	n.fleet.separate(names)
	for _, name := range names {
		if !slices.Contains(n.fleet.allowed([]string{name}), true) {
			n.warn("%s asks for vehicle %q, which is not in tonight's fleet.", asker, name)
		}
	}
}

// separate puts each vehicle that one of the names singles out into a group of its own.
func (f *fleet) separate(names []string) {
	for _, name := range names {
		i := f.find(name)
		if i < 0 {
			continue
		}
		shares := func(v plan.Vehicle) bool { return v.Group == f.vehicles[i].Group && v.Name != f.vehicles[i].Name }
		if slices.ContainsFunc(f.vehicles, shares) {
			f.vehicles[i].Group = f.groups()
		}
	}
}

func (f *fleet) groups() int {
	if len(f.vehicles) == 0 {
		return 0
	}
	return 1 + slices.MaxFunc(f.vehicles, func(a, b plan.Vehicle) int { return a.Group - b.Group }).Group
}

// allowed returns the groups that a list of block and vehicle names admits.
func (f *fleet) allowed(names []string) plan.Groups {
	if len(names) == 0 {
		return nil
	}
	groups := make(plan.Groups, f.groups())
	for i, v := range f.vehicles {
		if slices.ContainsFunc(names, func(name string) bool {
			return strings.EqualFold(name, v.Name) || strings.EqualFold(name, f.blocks[i].Name)
		}) {
			groups[v.Group] = true
		}
	}
	return groups
}
