package instance

import (
	"strconv"

	"github.com/nighthaul/nighthaul/plan"
)

// parkingStock is the stock that a node holds, besides its demand, under
// preemption. It has room for twice as much.
const parkingStock = 10

func place(node int) plan.Place { return plan.Place{ID: "node " + strconv.Itoa(node)} }

func (f *file) fleet(v plan.Vehicle) []plan.Vehicle {
	v.Start, v.End, v.PerDistance = f.depot, f.depot, 1
	v.Capacity = plan.Size{Room: plan.Unlimited, Weight: plan.Unlimited, Volume: plan.Unlimited}
	if f.capacity > 0 {
		v.Capacity.Room = f.capacity
	}
	count := f.routesAtMost()
	if f.vehicles > 0 {
		count = min(count, f.vehicles)
	}
	vehicles := make([]plan.Vehicle, count)
	for i := range vehicles {
		vehicles[i] = v
		vehicles[i].Name = "vehicle " + strconv.Itoa(i+1)
	}
	return vehicles
}

func (f *file) rebalance(in *Instance, o Overrides) *plan.Rebalance {
	p := &plan.Rebalance{
		Travel: in.roads.travel(),
		Vehicles: f.fleet(
			plan.Vehicle{
				Shift:       plan.Window{Close: plan.Unlimited},
				MaxDistance: plan.Distance(in.roads.atMost(f.maxLength)),
			},
		),
		MaxVisits: f.maxVisits, MinMove: plan.Load(o.MinMove), MinMovePercent: o.MinMovePercent,
		Preemption: o.Preemption, Complete: !o.Partial, VisitAll: !o.Optional && !o.Partial,
		Circuit: f.circuit, StartLoad: (*plan.Load)(o.StartLoad),
	}
	if f.takesBack {
		p.Depots = []plan.Depot{{Place: f.depot, Spare: plan.Unlimited, Room: plan.Unlimited}}
	} else if !f.circuit {
		p.Depots = []plan.Depot{{Place: f.depot, Spare: plan.Unlimited}}
	}
	for i, n := range f.nodes {
		p.Places = append(p.Places, place(i))
		target, usable := max(-n.demand, 0), max(n.demand, -n.demand)
		if o.Preemption {
			target = max(parkingStock, usable)
			usable = 2 * target
		}
		if i != f.depot || f.circuit {
			p.Stations = append(p.Stations, plan.Station{
				Place: i, Bikes: target + n.demand, Usable: usable, Low: target, High: target, Priority: 1,
				Open: plan.Always(),
			})
		}
	}
	return p
}

func (f *file) transfer(in *Instance) *plan.Transfer {
	window := func(n node) plan.Window {
		if !f.timed {
			return plan.Always()
		}
		return plan.Window{Open: in.roads.atLeast(n.early), Close: in.roads.atMost(n.late)}
	}
	shift := window(f.nodes[f.depot]).Intersect(plan.Window{Close: plan.Unlimited})
	shift.Open += in.roads.atLeast(f.nodes[f.depot].service)
	if f.maxLength > 0 {
		shift.Close = min(shift.Close, in.roads.atMost(f.maxLength))
	}
	p := &plan.Transfer{
		Travel:         in.roads.travel(),
		Vehicles:       f.fleet(plan.Vehicle{Shift: shift}),
		Complete:       true,
		FewestVehicles: f.fewestVehicles,
		EveryVehicle:   f.everyVehicle,
	}
	for i, n := range f.nodes {
		p.Sites = append(p.Sites, plan.Site{Place: place(i), Open: plan.Always(), Service: in.roads.atLeast(n.service)})
	}
	for _, r := range f.requests {
		to := f.nodes[r.delivery]
		request := plan.Request{
			ID:       "to " + place(r.delivery).ID,
			To:       r.delivery,
			Window:   window(to),
			Priority: 1,
			Split:    f.maxVisits != 1,
		}
		for _, from := range r.pickups {
			request.Lines = append(request.Lines, line(from, window(f.nodes[from]), f.nodes[from].demand))
		}
		if len(r.pickups) == 0 {
			request.Lines = []plan.Line{line(plan.OnBoard, plan.Always(), -to.demand)}
		}
		p.Requests = append(p.Requests, request)
	}
	return p
}

// line makes a node without demand into one unit that takes no room, since it must still be visited.
func line(from int, window plan.Window, demand plan.Load) plan.Line {
	return plan.Line{From: from, Window: window, Quantity: max(demand, 1), Unit: plan.Size{Room: int64(min(demand, 1))}}
}
