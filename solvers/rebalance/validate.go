package rebalance

import (
	"fmt"
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

func impossible(remedy, format string, args ...any) error {
	return &plan.InputError{Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}

// validate returns the cause if counting alone shows that the problem has no answer.
func validate(p *plan.Rebalance) error {
	if len(p.Vehicles) == 0 {
		return impossible("add at least one vehicle", "there are no vehicles")
	}
	if p.Circuit && (len(p.Vehicles) > 1 || len(p.Stations) == 0) {
		return impossible("give it one vehicle and a depot",
			"a circuit has %d vehicles and %d stations", len(p.Vehicles), len(p.Stations))
	}
	var largest plan.Load
	for _, v := range p.Vehicles {
		largest = max(largest, plan.Load(v.Capacity.Room))
		if err := validateUnderway(p, &v); err != nil {
			return err
		}
	}
	if load := p.StartLoad; p.Circuit && load != nil && (*load < 0 || *load > min(largest, maxBikes)) {
		return impossible("give a starting load that the vehicle can hold",
			"the starting load is %d, and the capacity %d", *load, largest)
	}
	for i, s := range p.Stations {
		if most := max(s.Bikes, s.Usable, s.Low, s.Broken); most > maxBikes {
			return impossible("count in larger units",
				"%s has a quantity of %d, and the most is %d", label(p, i), most, maxBikes)
		}
	}
	if err := validateObjective(p); err != nil || !p.Complete {
		return err
	}
	for i := range p.Stations {
		if err := validateStation(p, i, largest); err != nil {
			return err
		}
	}
	return validateTotals(p)
}

func validateObjective(p *plan.Rebalance) error {
	switch {
	case (p.Curves != nil || p.TimeCost != 0) && (p.Complete || p.VisitAll):
		return impossible("allow partial service", "curves and a time cost do not go with serving every station")
	case !(p.TimeCost >= 0) || math.IsInf(p.TimeCost, 1):
		return impossible("give a cost of zero or more", "the time cost is %v", p.TimeCost)
	case p.Allowed != nil && len(p.Allowed) != len(p.Stations):
		return impossible("give each station an entry", "the allowed vans are listed for %d stations of %d",
			len(p.Allowed), len(p.Stations))
	case p.Allowed != nil && p.Circuit:
		return impossible("leave out the stations that it may not call at", "a circuit's van has no zone")
	case p.Curves != nil && (len(p.Curves.ByStation) != len(p.Stations) || p.Curves.Unit < 1):
		return impossible("give each station an entry, and a unit of 1 or more",
			"there are %d curves for %d stations, with a unit of %d",
			len(p.Curves.ByStation), len(p.Stations), p.Curves.Unit)
	}
	return nil
}

func validateUnderway(p *plan.Rebalance, v *plan.Vehicle) error {
	switch u := v.Underway; {
	case u == nil:
	case p.Circuit:
		return impossible("plan it as a fleet that works from depots", "the van of a circuit cannot be under way")
	case u.Left > v.Shift.Open:
		return impossible("open its shift at the moment from which to plan", "%s left after its shift opens", v.Name)
	case min(u.Bikes, u.Broken) < 0 || u.Bikes+u.Broken > min(plan.Load(v.Capacity.Room), maxBikes):
		return impossible("correct what it has on board",
			"%s has %d sound and %d broken bikes on board, and holds %d", v.Name, u.Bikes, u.Broken, v.Capacity.Room)
	}
	return nil
}

func label(p *plan.Rebalance, station int) string {
	return fmt.Sprintf("%q", p.Places[p.Stations[station].Place].ID)
}

// outside is the number of bikes by which a level misses the station's band: positive above it, negative below.
func outside(s *plan.Station, level plan.Load) plan.Load {
	return level - min(max(level, s.Low), s.High)
}

func validateStation(p *plan.Rebalance, station int, capacity plan.Load) error {
	s := &p.Stations[station]
	need, most := outside(s, s.Bikes), s.Bikes-s.Low
	if need < 0 {
		need, most = -need, s.High-s.Bikes
	}
	if need == 0 {
		return nil
	}
	if capacity <= 0 {
		return impossible("give a vehicle some capacity",
			"%s has a demand of %d, and no vehicle holds anything", label(p, station), need)
	}
	visits := (need + capacity - 1) / capacity
	if p.MaxVisits > 0 && visits > plan.Load(p.MaxVisits) {
		return impossible("allow more visits, a larger capacity or partial service",
			"%s has a demand of %d, which takes %d visits with a capacity of %d, and the visit limit is %d",
			label(p, station), need, visits, capacity, p.MaxVisits)
	}
	if least := p.LeastMove(station); least > capacity || visits*least > most && !p.Preemption {
		return impossible("lower the least quantity a visit moves",
			"the demand of %d at %s cannot be made up of visits that each move %d to %d",
			need, label(p, station), least, capacity)
	}
	return nil
}

// validateTotals compares what all stations must give or take with what the others and the depots can.
func validateTotals(p *plan.Rebalance) error {
	var surplus, deficit plan.Load // beyond what the stations can settle among themselves
	for _, s := range p.Stations {
		surplus, deficit = surplus+s.Bikes-s.High, deficit+s.Low-s.Bikes
	}
	var fleet, spare, room plan.Load
	if !p.Circuit {
		for _, v := range p.Vehicles {
			fleet = min(fleet+plan.Load(v.Capacity.Room), plan.Unlimited)
			if v.Underway != nil {
				surplus, deficit = surplus+v.Underway.Bikes, deficit-v.Underway.Bikes
			}
		}
		for _, d := range p.Depots {
			spare, room = min(spare+d.Spare, plan.Unlimited), min(room+d.Room, plan.Unlimited)
		}
	}
	switch {
	case surplus > room:
		return impossible("correct the demands, or allow partial service",
			"the demands do not sum to zero: %d more must be picked up than can be dropped off", surplus-room)
	case deficit > spare:
		return impossible("correct the demands, or allow partial service",
			"the demands do not sum to zero: %d more must be dropped off than can be picked up", deficit-spare)
	case max(surplus, deficit) > fleet:
		return impossible("allow more vehicles, a larger capacity or partial service",
			"%d must be carried to or from the depot, and the vehicles together hold %d", max(surplus, deficit), fleet)
	}
	return nil
}
