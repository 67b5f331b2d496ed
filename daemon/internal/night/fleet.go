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
		i := slices.IndexFunc(n.places[firstDepot:], func(p plan.Place) bool { return p.ID == place.ID && p.Position == place.Position })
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
		if v.Start, err = depotAt(block.Depot); err != nil {
			return err
		}
		if v.End, err = depotAt(cmp.Or(block.EndDepot, block.Depot)); err != nil {
			return err
		}
		for number := range block.Count {
			if block.IsOff(number+1, n.clock.noon) {
				continue
			}
			v.Name, v.Group = fmt.Sprintf("%s-%d", block.Name, number+1), group
			n.fleet.vehicles, n.fleet.blocks = append(n.fleet.vehicles, v), append(n.fleet.blocks, block)
		}
		group++
	}
	if len(n.fleet.vehicles) == 0 {
		return &plan.InputError{Cause: "every shift of " + n.spec.Date + " is over", Remedy: "plan a later date"}
	}
	return nil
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

// separate puts each vehicle that one of the names singles out into a group of its own.
func (f *fleet) separate(names []string) {
	for _, name := range names {
		i := slices.IndexFunc(f.vehicles, func(v plan.Vehicle) bool { return strings.EqualFold(v.Name, name) })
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
