package backlog

import (
	"iter"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// move is one pickup or dropoff of a plan: an item of a transfer's stop, or the bikes of a stop.
type move struct {
	vehicle   string
	seq, line int
	stop      *plan.Stop
	// item has only quantities for bikes.
	item   plan.Item
	report *plan.Report
}

func (m move) planned() plan.Load { return m.item.Pickup + m.item.Dropoff }

func (m move) stored() storage.Report {
	return storage.Report{
		Vehicle: m.vehicle, Seq: m.seq, Line: m.line, Site: m.stop.Site,
		Request: m.item.Request, Item: m.item.Item, From: m.item.From, Pickup: m.item.Pickup > 0, Report: *m.report,
	}
}

// movesOf yields a plan's moves. Their reports point into the plan.
func movesOf(p plan.Plan) iter.Seq[move] {
	return func(yield func(move) bool) {
		for _, route := range p.Routes {
			for seq := range route.Stops {
				stop := &route.Stops[seq]
				bikes := plan.Item{Pickup: stop.Pickup, Dropoff: stop.Dropoff}
				if p.Kind == plan.KindRebalance && !yield(move{route.Vehicle, seq, 0, stop, bikes, &stop.Report}) {
					return
				}
				for line, item := range stop.Items {
					if !yield(move{route.Vehicle, seq, line, stop, item, &stop.Items[line].Report}) {
						return
					}
				}
			}
		}
	}
}

// findMoves returns the moves that a report can mean. Those at its own Seq come first,
// since a driver's copy may be older than the plan.
func findMoves(p plan.Plan, r storage.Report) []move {
	p.Routes = slices.DeleteFunc(slices.Clone(p.Routes), func(route plan.Route) bool {
		return !strings.EqualFold(route.Vehicle, r.Vehicle)
	})
	var same, others []move
	for m := range movesOf(p) {
		switch {
		case m.stop.Site != r.Site, m.item.Request != r.Request, m.item.Item != r.Item,
			r.From != "" && m.item.From != r.From, m.planned() == 0, (m.item.Pickup > 0) != r.Pickup:
		case m.seq == r.Seq:
			same = append(same, m)
		default:
			others = append(others, m)
		}
	}
	return append(same, others...)
}

// clonePlan returns a copy whose reports can be changed.
func clonePlan(p plan.Plan) plan.Plan {
	p.Routes = slices.Clone(p.Routes)
	for i := range p.Routes {
		stops := slices.Clone(p.Routes[i].Stops)
		for j := range stops {
			stops[j].Items = slices.Clone(stops[j].Items)
		}
		p.Routes[i].Stops = stops
	}
	return p
}

// Driven returns the plan in force for a date with its reports filled in, and whether there is one.
func Driven(job storage.Job, date string) (plan.Plan, bool) {
	night, _ := job.Nights().Get(date)
	p, found := job.PlanOf(night)
	addReports(p, night)
	return p, found
}

// DrivenRoutes returns the routes of Driven, for a rebalance job.
func DrivenRoutes(job storage.Job, date string) []plan.Route {
	night, _ := job.Nights().Get(date)
	p := plan.Plan{Kind: plan.KindRebalance, Routes: job.RoutesOf(night)}
	addReports(p, night)
	return p.Routes
}

func addReports(p plan.Plan, night storage.Night) {
	type place struct {
		vehicle   string
		seq, line int
	}
	reports := map[place]plan.Report{}
	for _, r := range night.Reports { // a later report replaces an earlier one
		reports[place{r.Vehicle, r.Seq, r.Line}] = r.Report
	}
	for m := range movesOf(p) {
		*m.report = reports[place{m.vehicle, m.seq, m.line}]
	}
}

// IsReported says whether results or an open list have told how a date's plan went.
// Such a plan is a record of what happened, and cannot be replaced by a new one.
func IsReported(job storage.Job, date string) bool {
	night, found := job.Nights().Get(date)
	state := job.State()
	return len(night.Reports) > 0 || found && date <= state.Booked && night.Read.Before(state.Listed)
}

// HasNewReports says whether results have come in that differ from what a date's plan in force expects.
func HasNewReports(job storage.Job, date string) bool {
	night, _ := job.Nights().Get(date)
	if len(night.Reports) == 0 {
		return false
	}
	published, _ := job.PlanOf(night)
	driven, _ := Driven(job, date)
	expected := slices.Collect(movesOf(published))
	for i, m := range slices.Collect(movesOf(driven)) {
		if m.report.Or(m.planned()) != expected[i].report.Or(m.planned()) {
			return true
		}
	}
	return false
}
