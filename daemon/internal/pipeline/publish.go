package pipeline

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/roads"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// publish writes a stored plan's manifests, and then puts the plan in force.
// The time since began is stored, so that the job's next run can reserve as much.
func (p *Pipeline) publish(job jobs.Job, run *storage.Run, made plan.Plan, began time.Time) error {
	options, err := txn.Read(p.Store, func(tx *storage.Tx) manifest.Options {
		return history.ManifestOptions(tx, *run, job.Manifest)
	})
	if err != nil {
		return err
	}
	made = roads.WithShapes(made)
	err = job.OutboxDir().Publish(run.Date, func(dir string) error { return p.WriteManifests(dir, made, options) })
	if err != nil {
		return err
	}
	return p.putInForce(job, run, made, time.Since(began))
}

// putInForce follows a plan's appearance in the outbox. Only now do its requests
// leave the backlog, so none is lost with a plan that never reaches a driver.
func (p *Pipeline) putInForce(job jobs.Job, run *storage.Run, made plan.Plan, writing time.Duration) error {
	done, out := *run, job.OutboxDir()
	done.Status, done.Error = storage.OK, ""
	next, err := txn.Read(p.Store, func(tx *storage.Tx) string { return tx.Job(job.Name).State().NextLatest })
	if err != nil {
		return err
	}
	next, err = pointLatest(job, *run, next)
	if err != nil {
		done.Error = "`latest` does not point to the plan: " + err.Error()
	}
	crash.Point("outbox-linked")
	done.Finished = time.Now().In(job.Zone)
	err = txn.Write(p.Store, func(tx *storage.Tx) {
		recordPublished(tx, done, made, writing)
		tx.Job(job.Name).Change(func(state *storage.State) { state.NextLatest = next })
		alerts.QueueSuccess(tx, job, done, made)
	})
	p.Tracker.SetProblem(job.Name, health.State, err)
	if err != nil {
		return err
	}
	*run = done
	crash.Point("run-published")
	p.Tracker.CountRun(job.Name, run.Status)
	p.Log.Info("plan published", "job", job.Name, "run", run.ID.String(), "date", run.Date,
		"vehicles", made.Summary.Vehicles, "moved", made.Summary.Moved,
		"unserved", len(made.Unserved), "warnings", len(made.Warnings),
		"took", run.Finished.Sub(run.Started).Round(time.Millisecond).String(), "outbox", out.Folder(run.Date))
	if flaw := cmp.Or(run.Error, run.Lacking, run.Stale); flaw != "" {
		p.Log.Warn("the plan needs attention", "job", job.Name, "run", run.ID.String(), "because", flaw)
	}
	p.Alerts.Wake(job.Name)
	return nil
}

// recordPublished makes the run its date's plan in force, in the history, the backlog and the job's state.
func recordPublished(tx *storage.Tx, run storage.Run, made plan.Plan, writing time.Duration) {
	stored := tx.Job(run.Job)
	if before, found := stored.Nights().Get(run.Date); found {
		replaced, _ := tx.Run(before.Run)
		replaced.ReplacedBy = run.ID
		tx.PutRun(&replaced)
	}
	recipe := tx.Outline(run.ID)
	backlog.Publish(stored, run.ID, made, recipe.Now)
	intake.MarkShown(stored, run.Date, recipe.Warnings)
	tx.PutRun(&run)
	stored.Change(func(state *storage.State) {
		state.Pending, state.Last, state.Published, state.Writing = 0, run.ID, run.ID, writing
		if run.Slot.After(state.Slot) {
			state.Slot = run.Slot
		}
	})
}

// RetryPublish publishes the plan that a crash or a broken outbox left, if there is one.
func (p *Pipeline) RetryPublish(ctx context.Context, job jobs.Job) error {
	lock := p.RunLocks.Get(job.Name)
	if err := lock.Acquire(ctx); err != nil {
		return err
	}
	defer lock.Release()
	defer p.WorkDone.Send()
	_, err := p.publishPending(job)
	return err
}

// publishPending is RetryPublish for a caller that holds the job's run lock.
// With an error, it says whether drivers can see the pending plan all the same.
func (p *Pipeline) publishPending(job jobs.Job) (visible bool, err error) {
	var run storage.Run
	result, err := txn.Read(p.Store, func(tx *storage.Tx) storage.Result {
		run, _ = tx.Run(tx.Job(job.Name).State().Pending)
		result, _ := tx.Result(run.ID)
		return result
	})
	if err != nil || run.ID == 0 {
		return false, err
	}
	job.OutboxDir().CleanUp()
	switch {
	case inOutbox(job, run):
		err = p.putInForce(job, &run, result.Plan, 0)
	case tooLateToDrive(job, run, result.Plan):
		run.Status = storage.Failed
		const why = "its routes were to start before the plan could be published, so its work stays open"
		p.fail(job, &run, errors.New(why))
		return false, nil
	default:
		err = logging.Recover(p.Log, func() error { return p.publish(job, &run, result.Plan, time.Now()) })
	}
	if err != nil && err.Error() != run.Error { // the same cause need not be recorded again
		p.fail(job, &run, err)
	}
	return err != nil && inOutbox(job, run), err
}

func inOutbox(job jobs.Job, run storage.Run) bool {
	return job.OutboxDir().Run(run.Date) == run.ID.String()
}

// tooLateToDrive reports whether a plan was made in time, and its first departure has since passed.
func tooLateToDrive(job jobs.Job, run storage.Run, made plan.Plan) bool {
	const slack = 30 * time.Minute
	_, departure, _ := night.Shifts(job.Job, job.Zone, run.Date) // with no routes, the end of the shifts
	for _, route := range made.Routes {
		if start := route.Stops[0].Start; start.Before(departure) {
			departure = start
		}
	}
	limit := departure.Add(slack)
	return run.Started.Before(limit) && time.Now().After(limit)
}
