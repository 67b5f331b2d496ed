package realloc

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// extraction is a solution with some requests taken out, and the points at which they may go back.
// The extracted nodes are numbered from zero, and sets of them are bit masks.
type extraction struct {
	*network
	out []outNode
	// rest holds the restricted routes that have points.
	rest   []restricted
	points []point
}

type outNode struct {
	// id is the node's number in the network.
	id     int
	change plan.Size
	// request holds the nodes of its request, and before and after those that it must follow and precede.
	request, before, after uint64
}

type restricted struct {
	vehicle int
	nodes   []int
	// spare is what the vehicle's limits leave, and allowed the extracted nodes that it may serve.
	spare   totals
	allowed uint64
	// first and end are the range of its points.
	first, end int
	// softRoom is the part of its points' room that has a penalty.
	softRoom int64
	// laterRoom is the room that the routes after it have free.
	laterRoom int64
	// needsWork says that it has no nodes left, and may not stay so.
	needsWork bool
}

// point is an arc of a restricted route. Points are in order of route and position.
type point struct {
	route, position int
	from, to        int
	// pivot is the basic sequence: the nodes that were taken out here.
	pivot []uint8
	// room is the capacity free on the arc, and least its minimum since the point before.
	// With goods on board, both are what the whole trip has free.
	room, least plan.Size
	// opensTrip marks the first point of the route, and the first after each reload.
	opensTrip bool
}

func (n *network) extract(current solution, requests []int) *extraction {
	e := &extraction{network: n}
	number := map[int]uint8{}
	for _, request := range requests {
		first, size := len(e.out), n.first[request+1]-n.first[request]
		all, delivery := (uint64(1)<<size-1)<<first, uint64(1)<<(first+size-1)
		for _, v := range n.nodesOf(request) {
			number[v] = uint8(len(e.out))
			e.out = append(e.out, outNode{id: v, change: n.nodes[v].change, request: all, after: delivery})
		}
		e.out[len(e.out)-1].before, e.out[len(e.out)-1].after = all&^delivery, 0
	}
	// One idle vehicle of a group stands for all.
	var routes []restricted
	var arcs []point
	idle := map[int]bool{}
	for vehicle, route := range current.routes {
		if group := n.Vehicles[vehicle].Group; len(route) == 0 {
			if idle[group] {
				continue
			}
			idle[group] = true
		}
		r, at := restricted{vehicle: vehicle}, point{route: len(routes), from: depot}
		if n.reload != none && len(route) > 0 {
			route = slices.Concat([]int{n.reload}, route) // an empty trip, which costs nothing until it is filled
		}
		for _, v := range append(slices.Clip(route), depot) {
			if index, taken := number[v]; taken {
				at.pivot = append(at.pivot, index)
				continue
			}
			at.to = v
			arcs, r.nodes = append(arcs, at), append(r.nodes, v)
			at = point{route: at.route, position: at.position + 1, from: v}
		}
		r.nodes = r.nodes[:len(r.nodes)-1]
		r.needsWork = n.EveryVehicle && len(route) > 0 &&
			!slices.ContainsFunc(r.nodes, func(id int) bool { return id != n.reload })
		routes = append(routes, r)
	}
	e.keep(routes, arcs, e.promising(routes, arcs))
	return e
}

// promising marks the pivots, and the arcs that are among the cheapest for some extracted node.
func (e *extraction) promising(routes []restricted, arcs []point) []bool {
	marks, order := make([]bool, len(arcs)), make([]int, len(arcs))
	direct, detour := make([]float64, len(arcs)), make([]float64, len(arcs))
	for i, at := range arcs {
		marks[i], order[i] = len(at.pivot) > 0 || at.from == depot && (at.to == depot || at.to == e.reload), i
		direct[i] = e.arc(&e.Vehicles[routes[at.route].vehicle], at.from, at.to).cost
	}
	for _, o := range e.out {
		for i, at := range arcs {
			v := &e.Vehicles[routes[at.route].vehicle]
			detour[i] = e.arc(v, at.from, o.id).cost + e.arc(v, o.id, at.to).cost - direct[i]
			if !e.allows(v, e.nodes[o.id].request) {
				detour[i] = plan.Unlimited
			}
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(detour[a], detour[b]), a-b) })
		for _, i := range order[:min(e.params.nearPoints, len(order))] {
			marks[i] = true
		}
	}
	return marks
}

// keep makes points of the marked arcs.
func (e *extraction) keep(routes []restricted, arcs []point, marks []bool) {
	for _, r := range routes {
		v, count := &e.Vehicles[r.vehicle], len(r.nodes)+1
		r.first = len(e.points)
		if e.soft {
			r.softRoom = v.Capacity.Room / 5
		}
		var room, least plan.Size
		var opensTrip bool
		for i, at := range arcs[:count] {
			if at.from == depot || at.from == e.reload {
				room = v.Capacity.Plus(plan.Size{Room: r.softRoom}).Plus(e.tripLoad(r.nodes[i:]).Times(-1))
				least, opensTrip = room, true
			} else if !e.onBoard {
				room = room.Plus(e.nodes[at.from].change.Times(-1))
			}
			least = plan.Size{
				Room: min(least.Room, room.Room), Weight: min(least.Weight, room.Weight),
				Volume: min(least.Volume, room.Volume),
			}
			if marks[i] {
				at.route, at.room, at.least, at.opensTrip = len(e.rest), room, least, opensTrip
				e.points, least, opensTrip = append(e.points, at), room, false
			}
		}
		arcs, marks = arcs[count:], marks[count:]
		r.end = len(e.points)
		if r.end == r.first {
			continue
		}
		r.spare = limitsOf(v).minus(e.measure(v, r.nodes))
		for i, o := range e.out {
			if e.allows(v, e.nodes[o.id].request) {
				r.allowed |= 1 << i
			}
		}
		for i := range e.rest {
			e.rest[i].laterRoom = min(e.rest[i].laterRoom+room.Room, plan.Unlimited)
		}
		e.rest = append(e.rest, r)
	}
}

// tripLoad returns what is on board when the first trip of the route begins.
func (n *network) tripLoad(route []int) (load plan.Size) {
	for _, id := range route {
		if !n.onBoard || id == n.reload {
			break
		}
		load = load.Plus(n.nodes[id].change)
	}
	return load
}

// excess returns the room that a route takes beyond its vehicle's once the load is added to it.
func (e *extraction) excess(r *restricted, load plan.Size) float64 {
	if !e.soft {
		return 0
	}
	return float64(max(load.Room+r.softRoom-e.points[r.first].room.Room, 0))
}

func (e *extraction) vehicleAt(point int) *plan.Vehicle {
	return &e.Vehicles[e.rest[e.points[point].route].vehicle]
}

// rebuild returns the solution in which the columns' sequences are put in, and reports whether it keeps every limit.
// It may not, by a MIP solver's tolerance, or where a way home is shorter through the warehouse.
func (e *extraction) rebuild(current solution, chosen []*column) (solution, bool) {
	routes := slices.Clone(current.routes)
	for _, r := range e.rest {
		routes[r.vehicle] = slices.Clone(r.nodes)
	}
	slices.SortFunc(chosen, func(a, b *column) int { return b.point - a.point })
	for _, c := range chosen {
		if c.point == len(e.points) {
			continue
		}
		at := &e.points[c.point]
		vehicle := e.rest[at.route].vehicle
		for i, index := range c.sequence {
			routes[vehicle] = slices.Insert(routes[vehicle], at.position+i, e.out[index].id)
		}
	}
	kept := true
	for _, r := range e.rest {
		routes[r.vehicle] = e.withoutEmptyTrips(routes[r.vehicle])
		kept = kept && e.keepsLimits(&e.Vehicles[r.vehicle], routes[r.vehicle])
	}
	next := e.solution(routes)
	return next, kept && next.idle <= current.idle
}
