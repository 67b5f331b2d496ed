package plan

import (
	"cmp"
	"maps"
	"slices"
)

// Check recomputes the trips' loads, times and score. If they break any rule
// the error is a Faults, and the outcome shows them as they would run all the same.
func (p *Transfer) Check(trips []Trip) (*Outcome, error) {
	c := transferCheck{Transfer: p, delivered: map[lineKey]Load{}, handled: make([]handling, len(p.Requests))}
	c.outcome.Delivered = make([]Load, len(p.Requests))
	for _, v := range p.Vehicles {
		if v.Underway != nil {
			for _, request := range v.Underway.Requests {
				c.handled[request].underway = true
			}
		}
	}
	used := make([]bool, len(p.Vehicles))
	for route, trip := range trips {
		if len(trip.Actions) > 0 && c.validIndexes(route, trip) &&
			claim(used, p.Vehicles, route, trip.Vehicle, &c.faults) {
			c.trip(route, trip)
		}
	}
	for vehicle, v := range p.Vehicles {
		if v.Underway != nil && !used[vehicle] {
			c.trip(Nowhere, Trip{Vehicle: vehicle})
		}
		if p.EveryVehicle && !used[vehicle] {
			c.faults.add(RuleComplete, Nowhere, Nowhere, "%s has no work, and every vehicle must have some", v.Name)
		}
	}
	for request := range p.Requests {
		c.request(request)
	}
	return &c.outcome, c.faults.err()
}

type transferCheck struct {
	*Transfer
	outcome   Outcome
	faults    Faults
	delivered map[lineKey]Load
	handled   []handling
}

type lineKey struct{ request, line int }

// handling is what has happened to a request so far.
type handling struct {
	// route, stop and step locate its latest delivery, if it has had one.
	started           bool
	route, stop, step int
	// divided is set by a part of a line, a second delivery stop, or a pickup after a delivery.
	divided bool
	// underway says that it is on board a vehicle that has left.
	underway bool
}

func (c *transferCheck) validIndexes(route int, trip Trip) bool {
	for step, a := range trip.Actions {
		if a.Request < 0 || a.Request >= len(c.Requests) || a.Line < 0 || a.Line >= len(c.Requests[a.Request].Lines) ||
			a.Change == 0 || c.SiteOf(a) == OnBoard {
			c.faults.add(RuleReference, route, step, "action %+v makes no sense", a)
			return false
		}
		r := &c.Requests[a.Request]
		if asked := r.Lines[a.Line].Quantity; a.Change > asked || a.Change < -asked {
			c.faults.add(RuleQuantity, route, step, "request %q has %d to move here, not %d",
				r.ID, asked, max(a.Change, -a.Change))
			return false
		}
	}
	return true
}

func (c *transferCheck) trip(route int, trip Trip) {
	vehicle := &c.Vehicles[trip.Vehicle]
	halts := c.stops(trip)
	c.carry(route, trip)
	for stop, h := range halts {
		if !c.Sites[h.Place].Allowed.Allows(vehicle.Group) {
			c.faults.add(RuleAllowed, route, h.First, "%s may not call at %s", vehicle.Name, h.name)
		}
		for step := h.First; step < h.End; step++ {
			a := trip.Actions[step]
			if r := &c.Requests[a.Request]; !r.Allowed.Allows(vehicle.Group) {
				c.faults.add(RuleAllowed, route, step, "%s may not carry request %q", vehicle.Name, r.ID)
			}
			c.handle(route, stop, step, a)
		}
	}
	table := timeRoute(c.Travel, route, vehicle, halts, 0, 0, &c.faults)
	table.Vehicle = trip.Vehicle
	table.Cost = vehicle.FixedCost + vehicle.PerDistance*Cost(table.Distance) + vehicle.PerDuration*Cost(table.Duration)
	c.outcome.include(table)
}

// stops gathers the actions into stops, each as long as it can be.
func (c *transferCheck) stops(trip Trip) []halt {
	var halts []halt
	for step, a := range trip.Actions {
		place, r := c.SiteOf(a), &c.Requests[a.Request]
		site := &c.Sites[place]
		window := site.Open.Intersect(r.Window)
		if a.Change > 0 {
			window = site.Open.Intersect(r.Lines[a.Line].Window)
		}
		handling := timeFor(max(a.Change, -a.Change), site.TimePerUnit)
		if n := len(halts); n > 0 && halts[n-1].Place == place && !halts[n-1].Window.Intersect(window).Empty() {
			last := &halts[n-1]
			last.Window, last.End = last.Window.Intersect(window), step+1
			last.service = min(last.service+handling, Unlimited)
			continue
		}
		halts = append(halts, halt{
			Call: Call{Kind: VisitStop, Place: place, First: step, End: step + 1, Window: window},
			name: site.label(), service: site.Service + handling,
		})
	}
	return halts
}

// timeFor multiplies without overflow.
func timeFor(units Load, each Duration) Duration {
	if each > 0 && Duration(units) > Unlimited/each {
		return Unlimited
	}
	return Duration(units) * each
}

// carry follows what is on board.
func (c *transferCheck) carry(route int, trip Trip) {
	vehicle := &c.Vehicles[trip.Vehicle]
	var load Size
	aboard, loadedAt := map[lineKey]Load{}, map[lineKey]int{}
	put := func(step int, key lineKey, units Load) {
		aboard[key], loadedAt[key] = aboard[key]+units, step
		load = load.Plus(c.Requests[key.request].Lines[key.line].Unit.Times(units))
		if !load.Fits(vehicle.Capacity) {
			c.faults.add(RuleCapacity, route, step, "%s is over its %s once request %q is loaded",
				vehicle.Name, exceeded(load, vehicle.Capacity), c.Requests[key.request].ID)
		}
	}
	if vehicle.Underway != nil {
		for _, request := range vehicle.Underway.Requests {
			for line, goods := range c.Requests[request].Lines {
				put(Nowhere, lineKey{request, line}, goods.Quantity)
			}
		}
	}
	for step, a := range trip.Actions {
		onBoard := c.Requests[a.Request].Lines[a.Line].From == OnBoard
		if onBoard && vehicle.Underway == nil && !c.handled[a.Request].underway {
			put(step, lineKey{a.Request, a.Line}, -a.Change)
		}
	}
	for step, a := range trip.Actions {
		key, r := lineKey{a.Request, a.Line}, &c.Requests[a.Request]
		if a.Change > 0 {
			put(step, key, a.Change)
			continue
		}
		units := min(-a.Change, aboard[key])
		if units < -a.Change {
			c.faults.add(RulePrecedence, route, step, "%s delivers %d of request %q with only %d on board",
				vehicle.Name, -a.Change, r.ID, units)
		}
		load = load.Plus(r.Lines[a.Line].Unit.Times(-units))
		aboard[key] -= units
		if aboard[key] == 0 {
			delete(aboard, key)
		}
	}
	inLoadingOrder := func(a, b lineKey) int {
		return cmp.Or(loadedAt[a]-loadedAt[b], a.request-b.request, a.line-b.line)
	}
	for _, key := range slices.SortedFunc(maps.Keys(aboard), inLoadingOrder) {
		verb := "collects"
		if loadedAt[key] == Nowhere {
			verb = "has on board"
		}
		c.faults.add(RulePrecedence, route, loadedAt[key], "%s %s %d of request %q that it never delivers",
			vehicle.Name, verb, aboard[key], c.Requests[key.request].ID)
	}
}

func exceeded(load, limit Size) string {
	switch {
	case load.Room > limit.Room:
		return "capacity"
	case load.Weight > limit.Weight:
		return "weight limit"
	}
	return "volume limit"
}

func (c *transferCheck) handle(route, stop, step int, a Action) {
	r, h := &c.Requests[a.Request], &c.handled[a.Request]
	asked := r.Lines[a.Line].Quantity
	if max(a.Change, -a.Change) != asked || h.started && (a.Change > 0 || h.route != route || h.stop != stop) {
		h.divided = true
	}
	if a.Change > 0 {
		return
	}
	h.started, h.route, h.stop, h.step = true, route, stop, step
	key := lineKey{a.Request, a.Line}
	c.delivered[key] -= a.Change
	c.outcome.Delivered[a.Request] -= a.Change
	if c.delivered[key] > asked {
		c.faults.add(RuleQuantity, route, step, "request %q gets %d where it asked for %d",
			r.ID, c.delivered[key], asked)
	}
}

// request applies the rules that need all trips, and scores the request.
func (c *transferCheck) request(request int) {
	r, h := &c.Requests[request], c.handled[request]
	asked := r.Quantity()
	left := max(asked-c.outcome.Delivered[request], 0)
	if h.started && !r.Split && (h.divided || left > 0) {
		c.faults.add(RuleWhole, h.route, h.step,
			"request %q may not be split: one vehicle collects all of it, then delivers it in one stop", r.ID)
	}
	if left == 0 {
		return
	}
	c.outcome.Score.Missed += float64(r.Priority) * float64(left) / float64(asked)
	if c.Complete {
		c.faults.add(RuleComplete, Nowhere, Nowhere, "request %q lacks %d of %d", r.ID, left, asked)
	}
}
