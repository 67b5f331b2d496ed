package night

import (
	"cmp"
	"context"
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

// EditOptions holds what an edit is checked with, besides its rows.
type EditOptions struct {
	// Original is the plan that the table came from.
	Original plan.Plan
	// Force lets stops be late and routes run over their shift.
	Force bool
	// PlannedFor gives the date whose plan has a request, for those that are not open.
	PlannedFor map[string]string
}

// Edit re-times and checks the routes in a dispatcher's table of stops. Breaks and times are worked out afresh.
func (n *Night) Edit(ctx context.Context, source string, rows []record.StopRow, o EditOptions) (plan.Plan, error) {
	e := edit{Night: n, EditOptions: o}
	rows = e.withoutKept(inOrder(rows, o.Original))
	if len(e.violations) > 0 {
		return plan.Plan{}, slices.Compact(e.violations)
	}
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
		if left.Reason == plan.NoTime || left.Reason == plan.NotWorth || left.Reason == plan.FleetFull {
			p.Unserved[i].Reason, p.Unserved[i].Detail = plan.Edited, "The edited routes leave this undone."
		}
	}
	e.announceForced(&p)
	if n.Rebalance != nil {
		n.rebalanceBounds(ctx, 0).addTo(&p.Summary)
	}
	p.Warnings = append(p.Warnings,
		fmt.Sprintf("These routes were edited in %s, then checked and timed again.", source))
	if n.spec.Job.Travel.OSRM != "" || n.spec.Job.Travel.OSM != "" {
		n.tracePaths(ctx, &p, forPaths.most)
	}
	return p, nil
}

type edit struct {
	*Night
	EditOptions
	routes     []editedRoute
	violations Violations
	// forced holds the faults that Force has let pass.
	forced plan.Faults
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
			e.refuse(row.Row, plan.RuleReference,
				fmt.Sprintf("there is no vehicle %q in this night's fleet", row.Vehicle))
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
func (e *edit) passed(faults plan.Faults) bool {
	for _, f := range faults {
		switch isLate := f.Rule == plan.RuleWindow || f.Rule == plan.RuleShift; {
		case isLate && e.Force:
			e.forced = append(e.forced, f)
			continue
		case isLate:
			f.Detail += "; --force accepts that"
		case f.Rule == plan.RuleWhole:
			f.Detail += "; a results file records a short delivery"
		}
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

// announceForced tells the dispatcher and each driver concerned which rules the plan breaks.
func (e *edit) announceForced(p *plan.Plan) {
	var warnings []string
	for _, f := range e.forced {
		text := fmt.Sprintf("Accepted by the dispatcher with --force: %s.", f.Detail)
		v := e.fleet.vehicles[e.routes[f.Route].vehicle]
		route := &p.Routes[slices.IndexFunc(p.Routes, func(r plan.Route) bool { return r.Vehicle == v.Name })]
		if v.Break.Length > 0 && !strings.Contains(route.Change, "no break") {
			text += " The route has no break in it, so take one as the rules require."
		}
		route.Change, warnings = strings.TrimSpace(route.Change+" "+text), append(warnings, text)
	}
	p.Warnings = append(warnings, p.Warnings...)
}

func (e *edit) rebalancePlan() plan.Plan {
	stations := e.stationIndex()
	tours := make([]plan.Tour, len(e.routes))
	for i := range e.routes {
		route := &e.routes[i]
		tours[i] = plan.Tour{Vehicle: route.vehicle, StartLoad: route.startLoad}
		if u := e.Rebalance.Vehicles[route.vehicle].Underway; u != nil {
			tours[i].StartLoad = u.Bikes
		}
		for _, row := range route.visits {
			station, known := stations[row.Site]
			switch {
			case !known:
				e.refuse(row.Row, plan.RuleReference, fmt.Sprintf("there is no station %q in service", row.Site))
			case row.Pickup > 0 && row.Dropoff > 0:
				e.refuse(row.Row, plan.RuleDirection, "the stop both picks up and drops off; give one of the two")
			default:
				tours[i].Visits = append(tours[i].Visits,
					plan.Visit{Station: station, Change: row.Pickup - row.Dropoff, Broken: row.BrokenPickup})
				route.stepRows = append(route.stepRows, row.Row)
			}
		}
	}
	outcome, faults := e.checkToursInAnySpell(tours)
	if !e.passed(faults) {
		return plan.Plan{}
	}
	return e.rebalanceDocument(tours, outcome)
}
