package night

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// progress is how much of one line the rows so far have loaded and delivered.
type progress struct{ loaded, delivered plan.Load }

func (e *edit) transferPlan() plan.Plan {
	requests, done := map[string]int{}, make([][]progress, len(e.Transfer.Requests))
	for i, r := range e.Transfer.Requests {
		requests[r.ID], done[i] = i, make([]progress, len(r.Lines))
	}
	trips := make([]plan.Trip, len(e.routes))
	for i := range e.routes {
		route := &e.routes[i]
		trips[i].Vehicle = route.vehicle
		for _, row := range route.visits {
			request, known := requests[row.Request]
			if !known {
				e.refuse(row.Row, plan.RuleReference, e.whyUnknown(row.Request))
				continue
			}
			for _, change := range []plan.Load{-row.Dropoff, row.Pickup} {
				for _, action := range e.actions(row, request, change, done[request]) {
					trips[i].Actions, route.stepRows = append(trips[i].Actions, action), append(route.stepRows, row.Row)
				}
			}
		}
	}
	outcome, err := e.Transfer.Check(trips)
	if !e.passed(err) {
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
	return fmt.Sprintf("there is no open request %q on this night", id)
}

// actions shares a row's quantity out over the request's lines that it can
// mean. Whatever is too much goes to the last of them, for the checker to name.
func (e *edit) actions(row record.StopRow, request int, change plan.Load, done []progress) []plan.Action {
	if change == 0 {
		return nil
	}
	r := &e.Transfer.Requests[request]
	open := func(line int) plan.Load {
		if change > 0 {
			return r.Lines[line].Quantity - done[line].loaded
		}
		return done[line].loaded - done[line].delivered
	}
	lines := e.linesMeant(row, request, change)
	units := max(change, -change)
	if exact := slices.IndexFunc(lines, func(line int) bool { return open(line) == units }); exact >= 0 {
		lines = lines[exact : exact+1]
	}
	var actions []plan.Action
	for i, line := range lines {
		part := units
		if i < len(lines)-1 {
			part = min(units, open(line))
		}
		if part <= 0 {
			continue
		}
		units -= part
		if change > 0 {
			done[line].loaded += part
		} else {
			done[line].delivered += part
			part = -part
		}
		actions = append(actions, plan.Action{Request: request, Line: line, Change: part})
	}
	return actions
}

func (e *edit) linesMeant(row record.StopRow, request int, change plan.Load) []int {
	r := &e.Transfer.Requests[request]
	var lines []int
	for i, line := range r.Lines {
		site := e.Transfer.SiteOf(plan.Action{Request: request, Line: i, Change: change})
		if e.places[site].ID == row.Site && (row.Item == "" || row.Item == line.Item) && (row.From == "" || row.From == e.places[line.From].ID) {
			lines = append(lines, i)
		}
	}
	if len(lines) == 0 {
		verb := "delivered at"
		if change > 0 {
			verb = "collected at"
		}
		e.refuse(row.Row, plan.RuleReference, fmt.Sprintf("request %q has no such goods to be %s site %q; check the row's site, item and from", r.ID, verb, row.Site))
	}
	return lines
}
