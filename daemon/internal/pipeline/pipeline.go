// Package pipeline makes one run of a job: take in, gather, build, solve, check, store, publish.
//
// Start at Pipeline.steps. The other ways in reuse those steps: an edit (edit.go), a replay
// (replay.go), a what-if (whatif.go), a validation (validate.go), and files with no config (files.go).
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Pipeline runs jobs. It is safe for concurrent use, and runs of one job wait for each other.
type Pipeline struct {
	Store   *storage.Store
	Intake  *intake.Intake
	Alerts  *alerts.Sender
	Tracker *health.Tracker
	Log     *slog.Logger
	// Version is stored with each run.
	Version string
	// Shutdown ends when the process is to stop. A run is then interrupted, and publishes nothing.
	Shutdown context.Context
	// RunLocks holds each job's lock, which is taken by whatever runs the job or changes its outbox.
	RunLocks *jobs.Map[wait.Lock]
	// WakeScheduler is sent when a run fails, and WorkDone after anything that may have left garbage.
	WakeScheduler *jobs.Map[wait.Signal]
	WorkDone      wait.Signal
	// WriteManifests is manifest.Write, except in tests.
	WriteManifests func(dir string, p plan.Plan, o manifest.Options) error
}

// Request asks for a run.
type Request struct {
	Job jobs.Job
	// Date is the day on which the earliest shift starts.
	Date    string
	Trigger storage.Trigger
	// Slot is the scheduled time that the run answers, if any.
	Slot time.Time
	// FromNow leaves out the part of the shifts that has passed.
	FromNow bool
	// OutOfService names vehicles that do no more work on the date, and InService those that may work again.
	OutOfService, InService []string
	// Progress may be nil.
	Progress func(Progress)

	editOf storage.RunID
	// warnings are from before the run.
	warnings []record.Warning
	// spent is the part of the time limit that went on reaching the state.
	spent time.Duration
}

var (
	errShutdown  = errors.New("nighthaul was stopped during the run")
	errCancelled = errors.New("cancelled before there was a plan")
)

// Run makes a run, and records it in the history however it ends.
// The end of ctx cuts the search short, and the best plan so far is published.
func (p *Pipeline) Run(ctx context.Context, r Request) (storage.Run, plan.Plan, error) {
	lock := p.RunLocks.Get(r.Job.Name)
	if lock.Acquire(ctx) != nil {
		return storage.Run{}, plan.Plan{}, p.shutdownOr(errCancelled)
	}
	defer lock.Release()
	r.warnings = p.sendUrgentTonight(ctx, r)
	return p.recordRun(r, func(run *storage.Run) (plan.Plan, error) { return p.steps(ctx, r, run) })
}

// steps is the pipeline. A crash between any two steps is recovered from at the next start.
func (p *Pipeline) steps(ctx context.Context, r Request, run *storage.Run) (plan.Plan, error) {
	// Take in the feed and the files that wait.
	warnings := append(p.takeIn(ctx, r), r.warnings...)
	tookFiles := p.Intake.ClearNew(r.Job.Name)

	// Gather the inputs from the store, and keep them with the run even if they allow no plan.
	recipe, spec, unusable := p.gather(r, warnings)
	lastWriting, err := p.storeRecipe(*run, r.Job, recipe)
	if err == nil && ctx.Err() != nil {
		err = errCancelled
	}
	if err := cmp.Or(err, unusable); err != nil {
		return plan.Plan{}, p.shutdownOr(err)
	}
	crash.Point("run-gathered")
	run.Stale = staleness(spec)
	var edit storage.Run
	var edited plan.Plan
	var keepEdit bool
	err = p.Store.View(func(tx *storage.Tx) error {
		run.Lacking = lackingOrders(tx.Job(r.Job.Name), r.Job, r.Date)
		edit, edited, keepEdit = keptEdit(tx, r, recipe, tookFiles)
		return nil
	})
	if err != nil {
		return plan.Plan{}, err
	}
	if keepEdit {
		run.EditOf = edit.EditOf
		return p.storeAndPublish(r.Job, run, storage.Result{Plan: edited})
	}

	// Build the problem.
	spec.Job.Threads = threadsFor(r.Job.Job, p.Tracker.ActiveRuns())
	deadline := searchDeadline(run.Started.Add(-r.spent), spec, lastWriting)
	p.Tracker.SetSearched(r.Job.Name, new(0.0))
	spec.Roads = p.roadOptions(r)
	problem, err := night.Prepare(ctx, spec)
	if errors.Is(err, context.Canceled) {
		err = errCancelled
	}
	if err != nil {
		return plan.Plan{}, p.shutdownOr(err)
	}
	deadline = deadline.Add(problem.Roads().Preparation)

	// Solve it. Solve returns only a plan that has passed the checker.
	solved, trace, err := problem.Solve(ctx, searchOptions(spec.Job, deadline, p.trackProgress(r)))
	p.Tracker.SetSearched(r.Job.Name, nil)
	if err := p.shutdownOr(err); err != nil {
		return plan.Plan{}, err
	}
	return p.storeAndPublish(r.Job, run, storage.Result{Plan: solved, Threads: spec.Job.Threads, Trace: trace})
}

// storeAndPublish is the last steps, for a plan that has passed the checker.
func (p *Pipeline) storeAndPublish(job jobs.Job, run *storage.Run, result storage.Result) (plan.Plan, error) {
	began := time.Now()

	// Store the plan, so that it outlasts a crash or a broken outbox.
	if err := p.storeResult(run, &result); err != nil {
		return result.Plan, err
	}

	// Publish it: write the manifests, and take its requests out of the backlog.
	return result.Plan, p.publish(job, run, result.Plan, began)
}

// shutdownOr returns errShutdown if the process is stopping, and otherwise err, which may be nil.
func (p *Pipeline) shutdownOr(err error) error {
	if p.Shutdown.Err() != nil {
		return errShutdown
	}
	return err
}

// takeIn brings the store up to date, and warns of what it could not take in.
func (p *Pipeline) takeIn(ctx context.Context, r Request) []record.Warning {
	return append(p.Intake.Fetch(ctx, r.Job), p.takeInFiles(ctx, r.Job, r.Trigger)...)
}

func (p *Pipeline) takeInFiles(ctx context.Context, job jobs.Job, trigger storage.Trigger) []record.Warning {
	quickSettle, timeout := job.Settle, time.Duration(0)
	if trigger == storage.ByCommand {
		// The user says that the files are there, so little of a short time limit goes on waiting for them.
		quickSettle = min(job.Settle, max(job.TimeLimit/8, 100*time.Millisecond))
		timeout = min(2*job.Settle+time.Second, max(job.TimeLimit/4, 2*quickSettle))
	}
	return p.Intake.Drain(ctx, job, quickSettle, timeout)
}

// trackProgress passes a search's progress to the status, and to whoever asked for the run.
func (p *Pipeline) trackProgress(r Request) func(Progress) {
	return func(progress Progress) {
		p.Tracker.SetSearched(r.Job.Name, &progress.Done)
		if r.Progress != nil {
			r.Progress(progress)
		}
	}
}
