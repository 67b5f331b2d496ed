package backlog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// AddResults corrects the plans in force, and the ledger, by a table of results.
// It warns of each row that it leaves out. Times without a zone are in the one given.
func AddResults(job storage.Job, part record.Part, zone *time.Location) []record.Warning {
	r := resultTable{job: job, source: part.Source, nights: map[string]*drivenNight{}}
	type total struct{ date, request, item string }
	var order []total
	totals := map[total][]record.Result{}
	for _, row := range part.Results {
		if row.Vehicle != "" {
			r.addStop(row, zone)
			continue
		}
		key := total{row.Date, row.Request, row.Item}
		if totals[key] == nil {
			order = append(order, key)
		}
		totals[key] = append(totals[key], row)
	}
	for _, key := range order {
		r.addTotal(totals[key])
	}
	for _, date := range slices.Sorted(maps.Keys(r.nights)) {
		if n := r.nights[date]; n != nil && n.changed {
			settle(job, n.Night, n.plan, storage.Event{At: part.Received, File: part.Source})
		}
	}
	if more := r.faults - len(r.warnings); more > 0 {
		r.warnings[len(r.warnings)-1].Text += fmt.Sprintf(" (and %d more)", more)
	}
	return r.warnings
}

// resultTable is a table of results while it is taken in.
type resultTable struct {
	job      storage.Job
	source   string
	nights   map[string]*drivenNight
	warnings []record.Warning
	faults   int
}

// drivenNight is a plan in force with its reports.
type drivenNight struct {
	storage.Night
	plan plan.Plan
	// dropoffs lists each request's deliveries, and taken the moves that a row of stops has been about.
	dropoffs map[string][]move
	taken    map[*plan.Report]bool
	changed  bool
}

// night returns nil for a date that has no plan.
func (r *resultTable) night(date string) *drivenNight {
	if n, loaded := r.nights[date]; loaded {
		return n
	}
	r.nights[date] = nil
	if p, found := Driven(r.job, date); found {
		n := &drivenNight{plan: p, dropoffs: map[string][]move{}, taken: map[*plan.Report]bool{}}
		n.Night, _ = r.job.Nights().Get(date)
		for m := range movesOf(p) {
			if m.item.Request != "" && m.item.Dropoff > 0 {
				n.dropoffs[m.item.Request] = append(n.dropoffs[m.item.Request], m)
			}
		}
		r.nights[date] = n
	}
	return r.nights[date]
}

func (n *drivenNight) report(m move, count plan.Load, reason string) {
	if count >= m.planned() {
		reason = ""
	}
	if old := m.report; old.Actual != nil && *old.Actual == count && (reason == "" || reason == old.Reason) {
		return
	}
	*m.report = plan.Report{Actual: &count, Reason: reason}
	n.Reports, n.changed = append(n.Reports, m.stored()), true
}

func (r *resultTable) warn(row record.Result, format string, args ...any) {
	const shown = 50
	r.faults++
	if len(r.warnings) < shown {
		text := fmt.Sprintf(format, args...)
		r.warnings = append(r.warnings, record.Warning{Source: r.source, Row: row.Row, Text: text})
	}
}

// addStop takes a row of a table of stops.
func (r *resultTable) addStop(row record.Result, zone *time.Location) {
	n := r.night(cmp.Or(row.Date, r.dateOf(row, zone)))
	if n == nil {
		r.warn(row, "a result is left out: there is no plan for its date")
		return
	}
	moves := findMoves(n.plan, storage.Report{
		Vehicle: row.Vehicle, Seq: row.Seq, Site: row.Site,
		Request: row.Request, Item: row.Item, From: row.From, Pickup: row.Pickup,
	})
	if len(moves) == 0 {
		r.warn(row, "a result is left out: the plan for %s has no such stop of %s at %s",
			n.plan.Date, row.Vehicle, row.Site)
		return
	}
	// Two rows at one stop are two lines of it. Beyond that, a row is a repeat.
	m := moves[0]
	if i := slices.IndexFunc(moves, func(o move) bool { return !n.taken[o.report] && o.seq == m.seq }); i >= 0 {
		m = moves[i]
	}
	n.taken[m.report] = true
	count, most := m.planned(), m.planned()
	switch {
	case row.Count != nil:
		count = *row.Count
	case !row.Pickup:
		count = n.expected(m)
	}
	if n.plan.Kind == plan.KindRebalance { // a driver may find more bikes to move than the plan did
		i := slices.IndexFunc(n.plan.Routes, func(route plan.Route) bool { return route.Vehicle == m.vehicle })
		most = n.plan.Routes[i].Capacity
	}
	switch {
	case count > most:
		r.warn(row, "a result is left out: %s carried at most %d at %s, not %d", row.Vehicle, most, row.Site, count)
	case row.Reason == plan.NotDone && m.report.Actual != nil: // it is from before the stop was made
	default:
		n.report(m, count, row.Reason)
	}
}

// expected returns what a dropoff delivers if it goes well, given what was loaded.
func (n *drivenNight) expected(m move) plan.Load {
	reported := *m.report
	*m.report = plan.Report{}
	defer func() { *m.report = reported }()
	routes := slices.DeleteFunc(slices.Clone(n.plan.Routes), func(r plan.Route) bool { return r.Vehicle != m.vehicle })
	for d := range Deliveries(plan.Plan{Routes: routes}) {
		if d.Stop == m.stop && d.Item == m.stop.Items[m.line] {
			return d.Units
		}
	}
	return m.planned()
}

// dateOf returns the date of the plan in which the row's vehicle has a stop nearest to the row's time.
func (r *resultTable) dateOf(row record.Result, zone *time.Location) (date string) {
	if row.Start == nil {
		return ""
	}
	start, _ := row.Start.In(zone)
	nearest := 12 * time.Hour
	for back := range 3 {
		if n := r.night(start.In(zone).AddDate(0, 0, -back).Format(time.DateOnly)); n != nil {
			for _, route := range n.plan.Routes {
				for _, stop := range route.Stops {
					if gap := stop.Start.Sub(start).Abs(); gap < nearest {
						date, nearest = n.plan.Date, gap
					}
				}
			}
		}
	}
	return date
}

// addTotal takes the rows that give what was delivered of one request, or of one item of it, on one date.
func (r *resultTable) addTotal(rows []record.Result) {
	row := rows[len(rows)-1]
	n := r.night(row.Date)
	if n == nil {
		r.warn(row, "a result is left out: there is no plan for %s", row.Date)
		return
	}
	moves := slices.DeleteFunc(slices.Clone(n.dropoffs[row.Request]), func(m move) bool {
		return row.Item != "" && m.item.Item != row.Item
	})
	if len(moves) == 0 {
		r.warn(row, "a result is left out: the plan for %s delivers no %s of request %s",
			row.Date, cmp.Or(row.Item, "part"), row.Request)
		return
	}
	slices.SortStableFunc(moves, func(a, b move) int { return a.stop.Start.Compare(b.stop.Start) })
	var carried, reported, sum plan.Load
	var unreported []move
	for _, m := range moves {
		carried, reported = carried+m.planned(), reported+m.report.Or(0)
		if m.report.Actual == nil {
			unreported = append(unreported, m)
		}
	}
	for _, each := range rows {
		sum += *each.Count
	}
	// Goods that came in several loads may have a row for each. Otherwise the last row counts.
	count := *row.Count
	if len(rows) <= len(moves) && sum <= carried {
		count = sum
	}
	switch {
	case count > carried:
		r.warn(row, "a result is left out: request %s had %d on the plan for %s, so %d cannot have been delivered",
			row.Request, carried, row.Date, count)
		return
	case len(unreported) < len(moves) && count == reported:
		return // it is known already, and says nothing of what was planned since
	case len(unreported) > 0 && count > reported && count-reported <= plannedBy(unreported):
		moves, count = unreported, count-reported
	}
	otherItem := func(m move) bool { return m.item.Item != moves[0].item.Item }
	if count > 0 && count < plannedBy(moves) && slices.ContainsFunc(moves, otherItem) {
		r.warn(row, "request %s has several items, and its last ones are taken to be short; "+
			"add an item column to say which", row.Request)
	}
	for _, m := range moves {
		units := min(count, m.planned())
		count -= units
		n.report(m, units, row.Reason)
	}
}

func plannedBy(moves []move) (sum plan.Load) {
	for _, m := range moves {
		sum += m.planned()
	}
	return sum
}
