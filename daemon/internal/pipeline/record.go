package pipeline

import (
	"fmt"
	"os"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// A run's status goes from running to unpublished to ok. Each step is one transaction, which also
// moves the run from its job's State.Open to State.Pending to State.Published.

// recordRun puts a run in the history, calls work to make and publish its
// plan, and records any error or panic. The caller holds the job's run lock.
func (p *Pipeline) recordRun(r Request, work func(*storage.Run) (plan.Plan, error)) (storage.Run, plan.Plan, error) {
	job := r.Job
	run := storage.Run{
		Job: job.Name, Kind: job.Kind, Date: r.Date, Status: storage.Running, Trigger: r.Trigger,
		Slot: r.Slot.In(job.Zone), Started: time.Now().In(job.Zone), EditOf: r.editOf,
	}
	defer p.WorkDone.Send()
	stuckAt := run.Started.Add(2*job.TimeLimit + 10*time.Minute)
	defer p.Tracker.StartRun(job.Name, stuckAt)()

	var made plan.Plan
	err := logging.Recover(p.Log, func() (err error) {
		if err := p.begin(job, &run); err != nil {
			return err
		}
		made, err = work(&run)
		return err
	})
	if err != nil {
		p.fail(job, &run, err)
	}
	return run, made, err
}

// begin gives the run its number and stores it, so that a crash leaves a trace of it.
func (p *Pipeline) begin(job jobs.Job, run *storage.Run) error {
	// Drivers may have a plan that the backlog does not know of yet. Planning on would order its work twice.
	if visible, err := p.publishPending(job); err != nil && visible {
		return err
	}
	begun := *run
	err := txn.Write(p.Store, func(tx *storage.Tx) {
		stored := tx.Job(job.Name)
		abandon(tx, stored.State().Open, storage.Failed, "its end could not be recorded")
		tx.PutRun(&begun)
		stored.Change(func(state *storage.State) { state.Open = begun.ID })
	})
	if err != nil {
		return err
	}
	*run = begun
	p.Log.Info("run started", "job", run.Job, "run", run.ID.String(), "date", run.Date, "trigger", run.Trigger)
	crash.Point("run-begun")
	return nil
}

// storeRecipe stores a run's inputs with the job's matrix file. It returns how long the job's last plan took to write.
func (p *Pipeline) storeRecipe(run storage.Run, job jobs.Job, recipe storage.Recipe) (time.Duration, error) {
	recipe.Matrix = readMatrix(job.Travel.Matrix)
	var lastWriting time.Duration
	err := txn.Write(p.Store, func(tx *storage.Tx) {
		tx.PutRecipe(run.ID, recipe)
		rememberOutOfService(tx, job, run.Date, recipe.OutOfService)
		lastWriting = tx.Job(job.Name).State().Writing
	})
	return lastWriting, err
}

// readMatrix returns a matrix file, or nil if it is too large to keep with a run.
// One that cannot be read is reported when the problem is built.
func readMatrix(path string) []byte {
	const maxBytes = 32 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxBytes {
		return nil
	}
	content, _ := os.ReadFile(path)
	return content
}

// storeResult gives the plan its run's number, and stores it as the one that the job has to publish.
func (p *Pipeline) storeResult(run *storage.Run, result *storage.Result) error {
	crash.Point("run-solved")
	result.Plan.Run, result.Version = run.ID.String(), p.Version
	pending := *run
	pending.Status, pending.Summary = storage.Unpublished, new(result.Plan.Summary)
	err := txn.Write(p.Store, func(tx *storage.Tx) {
		stored := tx.Job(run.Job)
		why := fmt.Sprintf("run %v took its place before it was published", run.ID)
		abandon(tx, stored.State().Pending, storage.Failed, why)
		tx.PutRun(&pending)
		tx.PutResult(run.ID, *result)
		stored.Change(func(state *storage.State) { state.Open, state.Pending = 0, run.ID })
	})
	if err == nil {
		*run = pending
		crash.Point("run-stored")
	}
	return err
}
