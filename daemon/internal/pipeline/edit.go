package pipeline

import (
	"context"
	"errors"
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

// Edit is a dispatcher's changed table of stops.
type Edit struct {
	// Run names the run that the table came from, and Source the file.
	Run, Source string
	Rows        []record.StopRow
	// Publish makes a valid edit the plan in force for its date.
	Publish bool
	// Force lets stops be late and routes run over their shift.
	Force bool
	// Now, if set, is taken for the present.
	Now time.Time
}

// Violation is a rule that an edit breaks. Row is zero if no row stands for it.
type Violation struct {
	Row    int       `json:"row"`
	Rule   plan.Rule `json:"rule"`
	Detail string    `json:"detail"`
}

// Checked is the verdict on an edit. daemon.Checked is its released form, and documents the fields.
type Checked struct {
	Violations []Violation
	Original   plan.Plan
	ReplacedBy storage.RunID
	Plan       *plan.Plan
	Units      string
	Published  *Outcome
}

// Check re-times and checks an edit, and publishes a valid one if it asks for that.
func (p *Pipeline) Check(ctx context.Context, config *configs.Config, edit Edit) (Checked, error) {
	past, err := loadRun(p.Store, config, edit.Run)
	if err != nil {
		return Checked{}, err
	}
	job, err := jobs.Find(config, past.run.Job)
	if err == nil {
		job.Rehearsed = edit.Now
		p.takeInFiles(ctx, job, storage.ByCommand)
	}
	if !edit.Publish {
		return checkEdit(ctx, p.Store, config, &past, edit)
	}
	if err != nil {
		return Checked{}, err
	}
	checked, run, err := p.publishEdit(ctx, config, job, past, edit)
	if began := run.Job != ""; began {
		checked.Published = new(p.finishCommand(job, run, *checked.Plan))
	}
	return checked, err
}

// publishEdit checks the edit under the job's run lock, and makes a run of it if it is valid.
func (p *Pipeline) publishEdit(
	ctx context.Context, config *configs.Config, job jobs.Job, past pastRun, edit Edit,
) (checked Checked, run storage.Run, err error) {
	lock := p.RunLocks.Get(job.Name)
	if lock.Acquire(ctx) != nil {
		return checked, run, p.shutdownOr(errCancelled)
	}
	defer lock.Release()
	// A pending plan changes the backlog, so it goes first.
	if _, err := p.publishPending(job); err != nil {
		return checked, run, err
	}
	checked, err = checkEdit(ctx, p.Store, config, &past, edit)
	if err != nil || checked.Plan == nil {
		return checked, run, err
	}
	r := Request{Job: job, Date: past.run.Date, Trigger: storage.ByEdit, editOf: past.run.ID}
	result := storage.Result{Plan: *checked.Plan}
	run, *checked.Plan, err = p.recordRun(r, func(run *storage.Run) (plan.Plan, error) {
		run.Stale, run.Lacking = past.run.Stale, past.run.Lacking
		err := txn.Write(p.Store, func(tx *storage.Tx) { tx.PutRecipe(run.ID, past.recipe) })
		if err := p.shutdownOr(err); err != nil {
			return result.Plan, err
		}
		return p.storeAndPublish(job, run, result)
	})
	return checked, run, err
}

// checkEdit checks against the run's own snapshots and settings, and against
// the backlog as it is now. It puts that backlog into past's recipe.
func checkEdit(
	ctx context.Context, store *storage.Store, config *configs.Config, past *pastRun, edit Edit,
) (Checked, error) {
	options := night.EditOptions{Original: past.result.Plan, Force: edit.Force, PlannedFor: map[string]string{}}
	conflicts, err := txn.Read(store, func(tx *storage.Tx) []backlog.Conflict {
		stored := tx.Job(past.run.Job)
		past.bringUpToDate(tx, config.Zone, edit.Now)
		for _, row := range edit.Rows {
			if e, found := stored.Entry(row.Request); found && backlog.LastPlanned(e) != past.run.Date {
				options.PlannedFor[row.Request] = backlog.LastPlanned(e)
			}
		}
		past.recipe.Requests = backlog.Open(stored.Entries(past.run.Date), past.run.Date)
		return backlog.Conflicts(stored, past.run, edit.Rows)
	})
	if err != nil {
		return Checked{}, err
	}
	spec, cleanUp, err := past.spec(config, store)
	if err != nil {
		return Checked{}, err
	}
	defer cleanUp()
	problem, err := night.Prepare(ctx, spec)
	if err != nil {
		return Checked{}, err
	}
	checked := Checked{Original: past.result.Plan, ReplacedBy: past.run.ReplacedBy, Units: spec.Job.Manifest.Units}
	for _, c := range conflicts {
		detail := fmt.Sprintf("this shortage of %s has since been planned for %s", c.Row.Item, c.Date)
		checked.Violations = append(checked.Violations, Violation{c.Row.Row, plan.RuleQuantity, detail})
	}
	edited, err := problem.Edit(ctx, edit.Source, edit.Rows, options)
	broken, refused := errors.AsType[night.Violations](err)
	if err != nil && !refused {
		return checked, err
	}
	for _, v := range broken {
		checked.Violations = append(checked.Violations, Violation(v))
	}
	slices.SortStableFunc(checked.Violations, func(a, b Violation) int { return a.Row - b.Row })
	if len(checked.Violations) == 0 {
		checked.Plan = &edited
	}
	return checked, nil
}

// bringUpToDate makes the run's recipe go on from now, if its night has begun.
func (past *pastRun) bringUpToDate(tx *storage.Tx, zone *time.Location, rehearsed time.Time) {
	settings, _ := history.Settings(past.recipe) // spec reports the error
	job, recipe := jobs.Job{Job: settings, Zone: zone, Rehearsed: rehearsed}, &past.recipe
	if recipe.Now.After(job.Now()) && rehearsed.IsZero() { // the run was a rehearsal, which the edit joins
		job.Rehearsed = recipe.Now
	}
	recipe.Replaces = 0
	resume(tx, job, past.run.Date, recipe)
	if recipe.Before != nil {
		recipe.Now, recipe.NotBefore = job.Now(), job.Now()
		recipe.OutOfService = lastOutOfService(tx, past.run.Job, past.run.Date)
	}
}
