package night

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// lineRef is a line of the problem.
type lineRef struct{ request, line int }

// progress is how much of one line the rows so far have loaded and delivered.
type progress struct{ loaded, delivered plan.Load }

// lineFinder turns rows of stops into actions. A request that is partly on board is several in the problem.
type lineFinder struct {
	*Night
	requests map[string][]int
	done     map[lineRef]progress
}

func (n *Night) newLineFinder() lineFinder {
	f := lineFinder{n, map[string][]int{}, map[lineRef]progress{}}
	for i, r := range slices.Backward(n.Transfer.Requests) { // those on board are last, and are to come first
		f.requests[r.ID] = append(f.requests[r.ID], i)
		for j, line := range r.Lines {
			if line.From == plan.OnBoard {
				f.done[lineRef{i, j}] = progress{loaded: line.Quantity}
			}
		}
	}
	return f
}

// linesMeant returns the lines that a vehicle's row can be about.
func (f lineFinder) linesMeant(vehicle int, row record.StopRow, change plan.Load) []lineRef {
	var lines []lineRef
	underway := f.Transfer.Vehicles[vehicle].Underway
	for _, request := range f.requests[row.Request] {
		for i, line := range f.Transfer.Requests[request].Lines {
			if line.From == plan.OnBoard &&
				(change > 0 || underway == nil || !slices.Contains(underway.Requests, request)) {
				continue
			}
			site := f.Transfer.SiteOf(plan.Action{Request: request, Line: i, Change: change})
			if f.places[site].ID == row.Site && (row.Item == "" || row.Item == line.Item) &&
				(row.From == "" || row.From == f.sourceOf(request, i)) {
				lines = append(lines, lineRef{request, i})
			}
		}
	}
	return lines
}

// open returns how much of a line is left to load or, for a negative change, to deliver.
func (f lineFinder) open(ref lineRef, change plan.Load) plan.Load {
	if change > 0 {
		return f.Transfer.Requests[ref.request].Lines[ref.line].Quantity - f.done[ref].loaded
	}
	return f.done[ref].loaded - f.done[ref].delivered
}

// actions shares a quantity out over lines. Whatever is too much goes to the last of them, for the checker to name.
func (f lineFinder) actions(lines []lineRef, change plan.Load) []plan.Action {
	units := max(change, -change)
	if exact := slices.IndexFunc(lines, func(ref lineRef) bool { return f.open(ref, change) == units }); exact >= 0 {
		lines = lines[exact : exact+1]
	}
	var actions []plan.Action
	for i, ref := range lines {
		part, done := units, f.done[ref]
		if i < len(lines)-1 {
			part = min(units, f.open(ref, change))
		}
		if part <= 0 {
			continue
		}
		units -= part
		if change > 0 {
			done.loaded += part
		} else {
			done.delivered += part
			part = -part
		}
		f.done[ref] = done
		actions = append(actions, plan.Action{Request: ref.request, Line: ref.line, Change: part})
	}
	return actions
}

// formerTrips returns what is left of the plan in force, as far as its goods are still to be carried.
func (n *Night) formerTrips() []plan.Trip {
	finder := n.newLineFinder()
	var trips []plan.Trip
	for _, r := range n.begun {
		if r.vehicle == plan.Nowhere {
			continue
		}
		trip := plan.Trip{Vehicle: r.vehicle}
		for _, stop := range r.todo() {
			for _, item := range stop.Items {
				row := record.StopRow{Site: stop.Site, Request: item.Request, Item: item.Item, From: item.From}
				change := item.Pickup - item.Dropoff
				lines := finder.linesMeant(r.vehicle, row, change)
				var open plan.Load
				for _, ref := range lines {
					open += finder.open(ref, change)
				}
				trip.Actions = append(trip.Actions, finder.actions(lines, min(max(change, -open), open))...)
			}
		}
		trips = append(trips, trip)
	}
	return trips
}

func (e *edit) transferPlan() plan.Plan {
	finder := e.newLineFinder()
	trips := make([]plan.Trip, len(e.routes))
	for i := range e.routes {
		route := &e.routes[i]
		trips[i].Vehicle = route.vehicle
		for _, row := range route.visits {
			if finder.requests[row.Request] == nil {
				e.refuse(row.Row, plan.RuleReference, e.whyUnknown(row.Request))
				continue
			}
			for _, change := range []plan.Load{-row.Dropoff, row.Pickup} {
				lines := finder.linesMeant(route.vehicle, row, change)
				if change != 0 && lines == nil {
					e.refuseGoods(row, change)
				}
				for _, action := range finder.actions(lines, change) {
					trips[i].Actions, route.stepRows = append(trips[i].Actions, action), append(route.stepRows, row.Row)
				}
			}
		}
	}
	outcome, faults := e.checkInAnySpell(trips)
	if !e.passed(faults) {
		return plan.Plan{}
	}
	return e.transferDocument(trips, outcome)
}

func (e *edit) whyUnknown(id string) string {
	if id == "" {
		return "the stop names no request; fill in its request column"
	}
	if i := slices.IndexFunc(e.setAside, func(u plan.Unserved) bool { return u.ID == id }); i >= 0 {
		return fmt.Sprintf("request %q cannot be served on this night. %s", id, e.setAside[i].Detail)
	}
	if date := e.PlannedFor[id]; date != "" {
		return fmt.Sprintf("request %q is not open on this night: the plan for %s has it", id, date)
	}
	return fmt.Sprintf("there is no open request %q on this night", id)
}

func (e *edit) refuseGoods(row record.StopRow, change plan.Load) {
	verb := "delivered at"
	if change > 0 {
		verb = "collected at"
	}
	e.refuse(row.Row, plan.RuleReference, fmt.Sprintf(
		"request %q has no such goods to be %s site %q; check the row's site, item and from", row.Request, verb,
		row.Site))
}
