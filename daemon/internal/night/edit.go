package night

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Violation is one rule that an edited table of stops breaks. Row is zero if no row stands for it.
type Violation struct {
	Row    int       `json:"row"`
	Rule   plan.Rule `json:"rule"`
	Detail string    `json:"detail"`
}

// Violations is the error that Edit returns, in the order of the rows.
type Violations []Violation

func (v Violations) Error() string {
	lines := make([]string, len(v))
	for i, violation := range v {
		lines[i] = record.Warning{Row: violation.Row, Text: violation.Detail}.String()
	}
	return strings.Join(lines, "\n")
}

// Edit re-times and checks the routes in a dispatcher's table of stops. Each
// vehicle's rows count in the order given. Breaks and times are worked out afresh.
func (n *Night) Edit(ctx context.Context, source string, rows []record.StopRow) (plan.Plan, error) {
	e := edit{Night: n}
	e.gather(rows)
	check := e.transferPlan
	if n.Rebalance != nil {
		check = e.rebalancePlan
	}
	p := check()
	if len(e.violations) > 0 {
		slices.SortStableFunc(e.violations, func(a, b Violation) int { return a.Row - b.Row })
		return plan.Plan{}, slices.Compact(e.violations)
	}
	for i, left := range p.Unserved {
		if left.Reason == plan.NoTime || left.Reason == plan.FleetFull {
			p.Unserved[i].Reason, p.Unserved[i].Detail = plan.Edited, "The edited routes leave this undone."
		}
	}
	if n.Rebalance != nil {
		setShortfallBound(&p.Summary, n.shortfallBound(ctx, 0))
	}
	p.Warnings = append(p.Warnings, fmt.Sprintf("These routes were edited in %s, then checked and timed again.", source))
	if n.spec.Job.Travel.OSRM != "" || n.spec.Job.Travel.OSM != "" {
		n.tracePaths(ctx, &p, forPaths.most)
	}
	return p, nil
}

type edit struct {
	*Night
	routes     []editedRoute
	violations Violations
}

// editedRoute is one vehicle's rows.
type editedRoute struct {
	vehicle   int
	startLoad plan.Load
	visits    []record.StopRow
	// stepRows gives the row of each visit or action that was made from them.
	stepRows []int
	lastRow  int
}

func (e *edit) refuse(row int, rule plan.Rule, detail string) {
	e.violations = append(e.violations, Violation{Row: row, Rule: rule, Detail: detail})
}

func (e *edit) gather(rows []record.StopRow) {
	vehicles, routeOf := map[string]int{}, map[int]int{}
	for i, v := range e.fleet.vehicles {
		vehicles[strings.ToLower(v.Name)] = i
	}
	for _, row := range rows {
		vehicle, known := vehicles[strings.ToLower(row.Vehicle)]
		if !known {
			e.refuse(row.Row, plan.RuleReference, fmt.Sprintf("there is no vehicle %q in this night's fleet", row.Vehicle))
			continue
		}
		if _, seen := routeOf[vehicle]; !seen {
			routeOf[vehicle], e.routes = len(e.routes), append(e.routes, editedRoute{vehicle: vehicle})
		}
		route := &e.routes[routeOf[vehicle]]
		route.lastRow = row.Row
		switch kind := plan.StopKind(strings.ToLower(cmp.Or(row.Kind, string(plan.VisitStop)))); {
		case kind == plan.VisitStop:
			route.visits = append(route.visits, row)
		case kind == plan.DepotStop && e.Rebalance != nil:
			route.startLoad += row.Pickup // what is unloaded at the end follows from the rest
		case kind != plan.DepotStop && kind != plan.BreakStop:
			e.refuse(row.Row, plan.RuleReference, fmt.Sprintf("the kind is %q, not visit, depot or break", row.Kind))
		case row.Pickup != 0 || row.Dropoff != 0:
			e.refuse(row.Row, plan.RuleReference, fmt.Sprintf("a %s row cannot load or unload; make it a visit", kind))
		}
	}
}

// passed reports whether the edit is valid, and notes the checker's faults against their rows.
func (e *edit) passed(checked error) bool {
	faults, _ := errors.AsType[plan.Faults](checked)
	for _, f := range faults {
		row := 0
		switch {
		case f.Step != plan.Nowhere:
			row = e.routes[f.Route].stepRows[f.Step]
		case f.Route != plan.Nowhere:
			row = e.routes[f.Route].lastRow
		}
		e.refuse(row, f.Rule, f.Detail)
	}
	return len(e.violations) == 0
}

func (e *edit) rebalancePlan() plan.Plan {
	stations := map[string]int{}
	for i, s := range e.Rebalance.Stations {
		stations[e.places[s.Place].ID] = i
	}
	tours := make([]plan.Tour, len(e.routes))
	for i := range e.routes {
		route := &e.routes[i]
		tours[i] = plan.Tour{Vehicle: route.vehicle, StartLoad: route.startLoad}
		for _, row := range route.visits {
			station, known := stations[row.Site]
			switch {
			case !known:
				e.refuse(row.Row, plan.RuleReference, fmt.Sprintf("there is no station %q in service", row.Site))
			case row.Pickup > 0 && row.Dropoff > 0:
				e.refuse(row.Row, plan.RuleDirection, "the stop both picks up and drops off; give one of the two")
			default:
				tours[i].Visits = append(tours[i].Visits, plan.Visit{Station: station, Change: row.Pickup - row.Dropoff, Broken: row.BrokenPickup})
				route.stepRows = append(route.stepRows, row.Row)
			}
		}
	}
	outcome, err := e.Rebalance.Check(tours)
	if !e.passed(err) {
		return plan.Plan{}
	}
	return e.rebalanceDocument(tours, outcome)
}
