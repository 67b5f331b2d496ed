package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// Kind is a group of vehicles that differ only in name.
type Kind struct {
	plan.Vehicle
	// Members indexes the problem's vehicles, and so a solution's routes.
	Members []int32

	start, end int32 // nodes
	// homeCost is what a vehicle under way costs with no work. A route's cost, and so fixed, leaves it out.
	homeCost                     float64
	fixed, perDistance, perTime  float64
	timePerCost, distancePerCost float64
	maxDistance, maxBusy         int64
	// inexact is set where the quick check is only a filter, and needsTimer where even a refreshed route's times do not
	// give its working time. With distanceOnly, the shortest detour is the cheapest and only totals can rule it out.
	inexact, needsTimer, distanceOnly bool
	// loadsAtStart says that it may carry some job whose source is AtStart.
	loadsAtStart bool
	// based holds the warehouses at which its routes both start and end.
	based sourceSet
}

func (k *Kind) weigh(dist, busy int64) float64 {
	return k.perDistance*float64(dist) + k.perTime*float64(busy)
}

// listGroups finds the groups, and what those under way have on board.
func (n *Network) listGroups() {
	n.carrier = slices.Repeat([]int{None}, len(n.Problem.Requests))
	known := map[int]bool{}
	for i := range n.Problem.Vehicles {
		v := &n.Problem.Vehicles[i]
		if !known[v.Group] {
			known[v.Group], n.groups = true, append(n.groups, v)
		}
		if v.Underway != nil {
			for _, request := range v.Underway.Requests {
				n.carrier[request] = v.Group
			}
		}
	}
}

func (n *Network) mayCarry(v *plan.Vehicle, lines []LineRef) bool {
	return !slices.ContainsFunc(lines, func(ref LineRef) bool {
		carrier := n.carrier[ref.Request]
		elsewhere := n.line(ref).From == plan.OnBoard && carrier != v.Group && (carrier != None || v.Underway != nil)
		return elsewhere || !eval.MayCarry(n.Problem, v.Group, ref.Request, ref.Line)
	})
}

func (m *Model) addKinds() {
	kindOf := map[int]int{}
	for _, v := range m.groups {
		kindOf[v.Group], m.Kinds = len(m.Kinds), append(m.Kinds, m.newKind(*v))
	}
	for index, v := range m.Problem.Vehicles {
		kind := &m.Kinds[kindOf[v.Group]]
		kind.Members = append(kind.Members, int32(index))
	}
}

func (m *Model) newKind(v plan.Vehicle) Kind {
	v.Shift = v.Shift.Intersect(plan.Always())
	departure := eval.Departure(&v, 0)
	leaves := plan.Window{Open: departure.EarliestEnd - departure.Busy, Close: departure.LatestStart}
	k := Kind{
		Vehicle: v, perDistance: float64(v.PerDistance), perTime: float64(v.PerDuration),
		start:           m.addNode(m.depotAt[v.Start], leaves, departure.Busy, AtStart),
		end:             m.addNode(m.depotAt[v.End], v.Shift, 0, None),
		timePerCost:     1 / max(float64(v.PerDuration), 1e-9),
		distancePerCost: 1 / max(float64(v.PerDistance), 1e-9),
		maxDistance:     plan.Unlimited,
		maxBusy:         int64(eval.Longest(&v)),
	}
	if v.MaxDistance > 0 {
		k.maxDistance = min(int64(v.MaxDistance), plan.Unlimited)
	}
	if v.Underway != nil {
		k.homeCost = float64(m.costOfDrivingHome(&v))
	}
	k.fixed = float64(v.FixedCost) - k.homeCost
	k.loadsAtStart = slices.ContainsFunc(m.Jobs, func(j Job) bool { return j.Source == AtStart && j.Allows(&k) })
	for index := int32(AtStart + 1); int(index) < len(m.sources); index++ {
		place, travel := m.sources[index].place, m.Problem.Travel
		if travel.Leg(v.Start, place) == (plan.Leg{}) && travel.Leg(place, v.End) == (plan.Leg{}) {
			k.based |= only(index)
		}
	}
	return k
}

// costOfDrivingHome counts the break only if it fits, as the checker does.
func (m *Model) costOfDrivingHome(v *plan.Vehicle) plan.Cost {
	leg, departure := m.Problem.Travel.Leg(v.Start, v.End), eval.Departure(v, 0)
	duration := departure.Busy + leg.Duration
	var timer eval.Timer
	timer.Begin(departure)
	if timer.Add(leg.Duration, v.Shift, 0) {
		if timing, ok := timer.Finish(v.Break, plan.Unlimited); ok {
			duration = timing.Duration
		}
	}
	return eval.Cost(v, leg.Distance, duration)
}
