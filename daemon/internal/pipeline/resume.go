package pipeline

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// This file decides how a run stands to the plan that its date has already.

// IsUnderWay reports whether drivers may be out on a plan for the date.
func IsUnderWay(tx *storage.Tx, job jobs.Job, date string) bool {
	start, end, _ := night.Shifts(job.Job, job.Zone, date)
	return history.PlanInForce(tx, job.Name, date).ID != 0 && !job.Now().Before(start) && job.Now().Before(end)
}

// resume makes a recipe go on from its date's plan in force, if that is under way or has been reported on.
func resume(tx *storage.Tx, job jobs.Job, date string, recipe *storage.Recipe) {
	stored := tx.Job(job.Name)
	inForce, _ := stored.Nights().Get(date)
	recipe.Reports = len(inForce.Reports)
	if recipe.Before == nil && !IsUnderWay(tx, job, date) && !backlog.IsReported(stored, date) {
		return
	}
	if before, found := backlog.Driven(stored, date); found && before.Kind == job.Kind {
		// Only the routes are gone on from.
		before.Stations, before.Unserved, before.Warnings, before.Map = nil, nil, nil, nil
		for i := range before.Routes {
			before.Routes[i].Path = nil
		}
		recipe.Before, recipe.Closed = &before, backlog.Closed(stored.Entries(date), date)
	}
}

// NothingNew reports whether a date has a plan, and a run would have the same inputs as it had.
func NothingNew(tx *storage.Tx, job jobs.Job, date string) bool {
	recipe, _, err := ReadInputs(tx, job, date)
	return err == nil &&
		lackingOrders(tx.Job(job.Name), job, date) == history.PlanInForce(tx, job.Name, date).Lacking &&
		sameInputs(tx, job, date, recipe)
}

// sameInputs compares a recipe with that of the date's plan in force.
func sameInputs(tx *storage.Tx, job jobs.Job, date string, recipe storage.Recipe) bool {
	inForce, _ := tx.Job(job.Name).Nights().Get(date)
	former, found := tx.Recipe(inForce.Run)
	return found && !backlog.HasNewReports(tx.Job(job.Name), date) && content(former) == content(recipe) &&
		slices.Equal(former.OutOfService, lastOutOfService(tx, job.Name, date))
}

// content returns what a recipe says about the work and the fleet, whatever files it came in and when.
func content(recipe storage.Recipe) string {
	job, _ := history.Settings(recipe)
	parts := map[record.Kind][]string{}
	for _, part := range recipe.Parts {
		parts[part.Kind] = slices.Concat(
			sortedJSON(part.Stations, func(s *record.Station) { s.Row = 0 }),
			sortedJSON(part.Sites, func(s *record.Site) { s.Row = 0 }),
			sortedJSON(part.Stock, func(s *record.StockLevel) { s.Row = 0 }))
	}
	parts[record.Requests] = sortedJSON(recipe.Requests, func(r *record.Request) {
		r.Arrived, r.Lines = time.Time{}, slices.Clone(r.Lines)
		for i := range r.Lines {
			r.Lines[i].Row = 0
		}
	})
	job.Rebalance.MinWorth = 0 // it only guides the search, and runs of older releases have none
	settings := configs.Job{
		Travel:    job.Travel,
		Rebalance: job.Rebalance,
		Transfer:  job.Transfer,
		Vehicles:  job.Vehicles,
	}
	return toJSON(settings) + toJSON(parts)
}

// sortedJSON encodes each record after normalise has been applied to a copy of it.
func sortedJSON[T any](records []T, normalise func(*T)) []string {
	var texts []string
	for _, r := range records {
		normalise(&r)
		texts = append(texts, toJSON(r))
	}
	slices.Sort(texts)
	return texts
}

func toJSON[T any](value T) string {
	text, _ := json.Marshal(value) // it is stored in this form, so it has one
	return string(text)
}

// keptEdit returns the dispatcher's edit that is in force for a request's date, and whether it is to stay.
// It gives way to new input, and to a user who asks for a plan without having dropped anything.
func keptEdit(tx *storage.Tx, r Request, recipe storage.Recipe, tookFiles bool) (storage.Run, plan.Plan, bool) {
	edit := history.PlanInForce(tx, r.Job.Name, r.Date)
	asked := r.Trigger == storage.ByCommand && !tookFiles
	if edit.EditOf == 0 || asked || !sameInputs(tx, r.Job, r.Date, recipe) {
		return edit, plan.Plan{}, false
	}
	kept, found := backlog.Driven(tx.Job(r.Job.Name), r.Date)
	for _, w := range recipe.Warnings {
		if !slices.Contains(kept.Warnings, w.String()) {
			kept.Warnings = append(kept.Warnings, w.String())
		}
	}
	return edit, kept, found
}

// sendUrgentTonight comes before a run for the coming night. If the last night is still under way and a request of
// more than the usual priority has come in since it was planned, it goes on from that plan first.
// It returns a warning for the coming night's plan, since that is all that whoever asked for it will see.
func (p *Pipeline) sendUrgentTonight(ctx context.Context, r Request) []record.Warning {
	tonight := night.UnderWay(r.Job.Job, r.Job.Zone, r.Job.Now())
	if !r.FromNow || tonight == "" || tonight >= r.Date || r.Job.Kind != plan.KindTransfer {
		return nil
	}
	p.takeInFiles(ctx, r.Job, r.Trigger)
	urgent, _ := txn.Read(p.Store, func(tx *storage.Tx) bool { // the run itself reports a broken store
		stored := tx.Job(r.Job.Name)
		inForce, found := stored.Nights().Get(tonight)
		return found && slices.ContainsFunc(stored.Entries(storage.AfterAllDates), func(e storage.Entry) bool {
			return e.Request.Priority != nil && *e.Request.Priority > 1 && e.Changed.After(inForce.Read)
		})
	})
	if !urgent {
		return nil
	}
	r.Date, r.Slot, r.OutOfService, r.InService = tonight, time.Time{}, nil, nil
	// It records its own failure, which must not cost the coming night.
	run, _, err := p.recordRun(r, func(run *storage.Run) (plan.Plan, error) { return p.steps(ctx, r, run) })
	text := fmt.Sprintf("The shift of %s was planned again first, for an urgent order: see run %v.", tonight, run.ID)
	if err != nil {
		text = fmt.Sprintf("An urgent order could not be added to the shift of %s: %v.", tonight, err)
	}
	return []record.Warning{{Text: text}}
}
