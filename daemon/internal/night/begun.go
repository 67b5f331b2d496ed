package night

import (
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/plan"
)

// begunRoute is a route of Spec.Before, cut at the present.
type begunRoute struct {
	plan.Route
	// kept counts the stops that stay as they are. It is zero for a vehicle that has not left.
	kept int
	// vehicle is its index in the fleet, or plan.Nowhere if it does no more work.
	vehicle int
	// here is the place of its last kept stop, and home that of its end depot.
	here, home int

	cargo backlog.Cargo
	// bikes and broken are on board, and so are the units that are returning: they go home undelivered.
	bikes, broken plan.Load
	returning     []plan.Item
}

func (r *begunRoute) done() []plan.Stop { return r.Stops[:r.kept] }
func (r *begunRoute) todo() []plan.Stop { return r.Stops[r.kept:] }
func (r *begunRoute) isHome() bool      { return r.kept > 0 && r.Stops[r.kept-1].Kind == plan.DepotStop }

// present is the moment from which the night is planned.
func (n *Night) present() time.Time {
	if n.clock.span.Open > 0 {
		return n.clock.time(n.clock.span.Open)
	}
	return n.spec.Now
}

// resumeFleet cuts the routes of the plan in force, and starts each vehicle that has left from where it is.
func (n *Night) resumeFleet() {
	if n.spec.Before == nil {
		return
	}
	for _, route := range n.spec.Before.Routes {
		r := &begunRoute{Route: route, vehicle: n.fleet.find(route.Vehicle)}
		block := n.blockOf(route.Vehicle)
		switch stopped := slices.Contains(n.spec.OutOfService, route.Vehicle); {
		case r.vehicle != plan.Nowhere:
			r.kept = stopsToKeep(route.Stops, n.present(), true)
			n.fleet.separate([]string{route.Vehicle})
		case slices.Contains(n.spec.Before.OutOfService, route.Vehicle),
			!stopped && block != nil && n.clock.shift(block.Shift).Close <= n.clock.span.Open:
			r.kept = len(route.Stops)
		default:
			r.kept = stopsToKeep(route.Stops, n.spec.Now.Add(time.Second), false)
		}
		n.begun = append(n.begun, r)
		if r.kept == 0 {
			continue
		}
		r.here, r.home = n.addPlace(route.Stops[r.kept-1]), n.addPlace(route.Stops[len(route.Stops)-1])
		r.cargo = backlog.CargoAfter(r.done())
		if r.vehicle != plan.Nowhere {
			n.resumeVehicle(r)
		}
	}
}

// stopsToKeep counts the stops that begin before the moment and, with the leg, the one that is being driven to.
// Results correct that: a stop with a count has been made, and the later ones that are marked as not done have not.
func stopsToKeep(stops []plan.Stop, moment time.Time, withLeg bool) int {
	wasMade := func(r plan.Report) bool { return r.Actual != nil && r.Reason != plan.NotDone }
	byClock, reported, notDone := 0, 0, len(stops)
	for i, stop := range stops {
		driven := withLeg && i > 0 && stops[i-1].Depart.Before(moment) && stop.Kind != plan.BreakStop
		if stop.Start.Before(moment) || driven {
			byClock = i + 1
		}
		reports := []plan.Report{stop.Report}
		for _, item := range stop.Items {
			reports = append(reports, item.Report)
		}
		switch {
		case slices.ContainsFunc(reports, wasMade):
			reported, notDone = i+1, len(stops)
		case slices.ContainsFunc(reports, func(r plan.Report) bool { return r.Actual != nil }):
			notDone = min(notDone, i)
		}
	}
	kept := max(min(byClock, notDone), reported)
	if !slices.ContainsFunc(stops[:kept], func(s plan.Stop) bool { return s.Kind == plan.VisitStop }) {
		return 0
	}
	return kept
}

func (n *Night) addPlace(stop plan.Stop) int {
	n.places = append(n.places, plan.Place{ID: stop.Site, Name: stop.Name, Position: stop.Position})
	return len(n.places) - 1
}

// resumeVehicle takes what a vehicle has done off its limits.
func (n *Night) resumeVehicle(r *begunRoute) {
	v, last := &n.fleet.vehicles[r.vehicle], r.Stops[r.kept-1]
	v.Start, v.FixedCost = r.here, 0
	v.Shift.Open = max(v.Shift.Open, n.clock.offset(last.Depart))
	v.Underway = &plan.Underway{Left: n.clock.offset(r.Stops[0].Start)}
	if v.MaxDistance > 0 {
		v.MaxDistance = max(v.MaxDistance-lengthOf(r.done()), 1)
	}
	rested := func(until plan.Duration) {
		if rule := n.fleet.blocks[r.vehicle].Break; rule != nil && rule.After > 0 {
			v.Shift.Close = min(n.clock.shift(n.fleet.blocks[r.vehicle].Shift).Close, until+seconds(rule.After))
		}
		v.Break = plan.Break{}
	}
	length := v.Break.Length
	for i, stop := range r.done() {
		next := v.Shift.Open
		if i+1 < r.kept {
			next = n.clock.offset(r.Stops[i+1].Arrive)
		}
		// Standing at the depot for as long as a break is one.
		switch waited := next - n.clock.offset(stop.Depart); {
		case stop.Kind == plan.BreakStop:
			rested(n.clock.offset(stop.Depart))
		case stop.Kind == plan.DepotStop && i > 0 && length > 0 && waited >= length:
			rested(next)
		}
	}
	v.Shift.Close = max(v.Shift.Close, v.Shift.Open)
}

func lengthOf(stops []plan.Stop) (metres plan.Distance) {
	for _, stop := range stops {
		metres += stop.DistanceM
	}
	return metres
}

// begunBy returns the route that a vehicle of the fleet had in the plan in force, or nil.
func (n *Night) begunBy(vehicle int) *begunRoute {
	for _, r := range n.begun {
		if r.vehicle == vehicle {
			return r
		}
	}
	return nil
}

// blockOf returns the block of the config that a vehicle belongs to, or nil.
func (n *Night) blockOf(vehicle string) *configs.Vehicle {
	for i, block := range n.spec.Job.Vehicles {
		if slices.Contains(VehicleNames(block), vehicle) {
			return &n.spec.Job.Vehicles[i]
		}
	}
	return nil
}
