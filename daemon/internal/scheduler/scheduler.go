// Package scheduler decides when a job runs: at the slots of its schedule, to catch up
// after a stop, again after a failure, and when new input arrives for plan_on_drop.
//
// All that it needs is in the store, so a restart loses only the back-off.
package scheduler

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Scheduler starts the runs of every job.
type Scheduler struct {
	Store    *storage.Store
	Pipeline *pipeline.Pipeline
	Intake   *intake.Intake
	Alerts   *alerts.Sender
	Tracker  *health.Tracker
	Log      *slog.Logger
	// Wake makes a job's loop look for work now.
	Wake *jobs.Map[wait.Signal]
}

// attempts is what one job's loop remembers between steps.
type attempts struct {
	retry wait.Backoff
	// lastSlot is the last slot attempted. A newer one does not wait for the back-off.
	lastSlot time.Time
}

// Run runs a job on schedule until ctx ends or the job leaves the config.
func (s *Scheduler) Run(ctx context.Context, config *jobs.LiveConfig, name string) {
	var tried attempts
	loaded := config.Load()
	for job := range config.Follow(ctx, name) {
		if reloaded := config.Load(); reloaded != loaded {
			loaded, tried.retry = reloaded, wait.Backoff{}
		}
		var next time.Time
		err := logging.Recover(s.Log, func() (err error) {
			next, err = s.step(ctx, job, &tried)
			return err
		})
		if err != nil {
			s.reportFailure(job, err)
			next = tried.retry.Fail()
		}
		wait.Until(ctx, next, s.Wake.Get(name))
	}
}

// step does the one thing that is most urgent, and returns when to look again. Zero means at once.
// Its error is the scheduler's own: a run records its failure itself.
func (s *Scheduler) step(ctx context.Context, job jobs.Job, tried *attempts) (next time.Time, err error) {
	times, err := schedule.Parse(job.Schedule, job.Zone)
	if err != nil {
		return next, err
	}
	state, last, err := s.loadState(job, times, tried)
	if err != nil {
		return next, err
	}
	now, pending := time.Now(), state.Pending != 0
	due, isDue := oldestDue(job, times, state.Slot, now)
	if isDue {
		if skipped, err := s.skipSlot(ctx, due, last, pending); skipped || err != nil {
			return next, err
		}
	}
	next = times.After(state.Slot, now)
	switch shiftEnds, err := s.Pipeline.MoveLatestOn(ctx, job); {
	case err != nil:
		s.Log.Warn("cannot move `latest` on", "job", job.Name, "error", err)
	case !shiftEnds.IsZero() && shiftEnds.Before(next):
		next = shiftEnds
	}
	newSlot := isDue && due.Slot.After(tried.lastSlot)
	// New input may cure what failed, but not a broken outbox.
	newInput := !pending && (isDue || job.PlanOnDrop) && s.Intake.ClearNew(job.Name)
	if now.Before(tried.retry.Next) && !newSlot && !newInput {
		return slices.MinFunc([]time.Time{next, tried.retry.Next}, time.Time.Compare), nil
	}
	tried.lastSlot = due.Slot
	switch {
	case pending && (!newSlot || !due.Slot.After(last.Started)):
		err = s.Pipeline.RetryPublish(ctx, job)
	case canRestart(job, last, now) && (!isDue || due.Date != last.Date):
		err = s.plan(ctx, pipeline.Request{Job: job, Date: last.Date, Trigger: storage.ByRestart, FromNow: true})
	case isDue:
		err = s.plan(ctx, due)
	case newInput:
		s.planOnDrop(ctx, job)
	default:
		return next, nil
	}
	tried.record(err)
	return time.Time{}, nil
}

// record sets the back-off by how an attempt ended.
func (a *attempts) record(err error) {
	if err == nil {
		a.retry = wait.Backoff{}
		return
	}
	if _, mistake := errors.AsType[*plan.InputError](err); mistake {
		// Only a person can fix this, and their new file or reload ends the wait.
		a.retry.Delay = max(a.retry.Delay, 15*time.Second)
	}
	a.retry.Fail()
}

// plan lets files that are just arriving settle before the run, and its time limit, begins.
func (s *Scheduler) plan(ctx context.Context, r pipeline.Request) error {
	s.Intake.Drain(ctx, r.Job, r.Job.Settle, min(2*r.Job.Settle+time.Second, schedule.OnTime/2))
	_, _, err := s.Pipeline.Run(ctx, r)
	return err
}

// planOnDrop plans for new input, unless that is only part of what a plan needs.
// While drivers are out, it goes on from their plan.
func (s *Scheduler) planOnDrop(ctx context.Context, job jobs.Job) {
	now := time.Now()
	date := night.Date(job.Job, job.Zone, now)
	err := s.Store.View(func(tx *storage.Tx) error {
		tonight := night.UnderWay(job.Job, job.Zone, now)
		if pipeline.IsUnderWay(tx, job, tonight) && timeRemains(job, tonight, now) {
			date = tonight
		}
		if planStays(tx, job, date) {
			return errors.New("it changes nothing, so the plan stays")
		}
		_, _, err := pipeline.ReadInputs(tx, job, date)
		return err
	})
	if err != nil {
		s.Log.Info("new input is not planned yet", "job", job.Name, "date", date, "because", err)
		return
	}
	// The run records its own failure, and is not retried.
	_ = s.plan(ctx, pipeline.Request{Job: job, Date: date, Trigger: storage.ByDrop, FromNow: true})
}

// reportFailure raises the alarm when the scheduler itself cannot go on, which usually means a broken store.
func (s *Scheduler) reportFailure(job jobs.Job, err error) {
	if s.Tracker.SetProblem(job.Name, health.State, err) {
		s.Log.Error("cannot keep the schedule", "job", job.Name, "error", err)
	}
	run := storage.Run{Job: job.Name, Date: night.Date(job.Job, job.Zone, time.Now()), Status: storage.Failed}
	s.Alerts.QueueInMemory(job, run, alerts.Failed, err.Error())
	s.Alerts.Wake(job.Name)
}
