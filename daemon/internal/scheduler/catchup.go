package scheduler

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/storage"
)

// lookBack bounds the missed nights that are recorded after a long stop.
const lookBack = 31 * 24 * time.Hour

// loadState returns the job's state, and its pending run or else its last. It starts
// the schedule afresh for a new job, a new schedule, or a clock that was set back.
func (s *Scheduler) loadState(
	job jobs.Job, times schedule.Schedule, tried *attempts,
) (storage.State, storage.Run, error) {
	var last storage.Run
	state, err := txn.Read(s.Store, func(tx *storage.Tx) storage.State {
		state := tx.Job(job.Name).State()
		last, _ = tx.Run(cmp.Or(state.Pending, state.Last))
		return state
	})
	now := time.Now().Truncate(time.Second)
	switch {
	case err != nil:
		return state, last, err
	case state.Slot.IsZero() || state.Slot.After(now.Add(12*time.Hour)):
		state.Slot, tried.lastSlot = now, time.Time{}
	case state.Schedule != job.Schedule:
		// No night was missed under a schedule that did not yet hold, so skip to one that can still be planned.
		for {
			due, isDue := oldestDue(job, times, state.Slot, now)
			if !isDue || timeRemains(job, due.Date, now) {
				break
			}
			state.Slot = due.Slot
		}
	default:
		return state, last, nil
	}
	state.Schedule = job.Schedule
	err = txn.Write(s.Store, func(tx *storage.Tx) {
		tx.Job(job.Name).Change(func(stored *storage.State) { stored.Slot, stored.Schedule = state.Slot, job.Schedule })
	})
	s.Tracker.SetProblem(job.Name, health.State, err)
	return state, last, err
}

// oldestDue returns a request for the first date that has slots after lastDone, at the latest of those slots.
func oldestDue(job jobs.Job, times schedule.Schedule, lastDone, now time.Time) (due pipeline.Request, found bool) {
	for slot := range times.Between(lastDone, now.Add(-lookBack), now) {
		date := due.Date
		if slot.Unix()/60 != due.Slot.Unix()/60 { // a date changes only with the minute
			date = night.Date(job.Job, job.Zone, slot)
		}
		if found && date != due.Date {
			break
		}
		due = pipeline.Request{Job: job, Date: date, Trigger: storage.BySchedule, Slot: slot, FromNow: true}
		found = true
	}
	return due, found
}

// skipSlot passes over a slot that needs no run or is too late for one, and reports whether it did.
// last is the job's last run, and pending says whether that waits to be published.
func (s *Scheduler) skipSlot(ctx context.Context, due pipeline.Request, last storage.Run, pending bool) (bool, error) {
	job := due.Job
	var stays bool
	if job.GBFS == "" && shiftBegun(job, due.Date, time.Now()) {
		s.Intake.Drain(ctx, job, job.Settle, 0)
	}
	inForce, err := txn.Read(s.Store, func(tx *storage.Tx) storage.Run {
		stays = job.GBFS == "" && pipeline.IsUnderWay(tx, job, due.Date) && pipeline.NothingNew(tx, job, due.Date)
		return history.PlanInForce(tx, job.Name, due.Date)
	})
	if err != nil {
		return false, err
	}
	now := time.Now()
	switch {
	case inForce.Started.After(due.Slot): // someone has planned the date since
	case pending && last.Date == due.Date:
		return false, nil
	case stays, inForce.ID != 0 && shiftBegun(job, due.Date, now) && !timeRemains(job, due.Date, now),
		isForeign(job, due.Date, inForce) && shiftBegun(job, due.Date, now):
		s.Log.Info("the shift has begun, so its plan stays", "job", job.Name, "date", due.Date)
	case now.Sub(due.Slot) <= schedule.OnTime:
		return false, nil
	case timeRemains(job, due.Date, now):
		return false, nil
	default:
		return true, s.recordMissed(due, last, now)
	}
	err = txn.Write(s.Store, func(tx *storage.Tx) {
		tx.Job(job.Name).Change(func(state *storage.State) { state.Slot = due.Slot })
	})
	s.Tracker.SetProblem(job.Name, health.State, err)
	return true, err
}

// isForeign reports whether the outbox has a plan for the date that the state lacks, as after a restore.
func isForeign(job jobs.Job, date string, inForce storage.Run) bool {
	return inForce.ID == 0 && job.OutboxDir().Run(date) != ""
}

// planStays reports whether the date's plan is an edit or under way, and nothing has changed since it was made.
func planStays(tx *storage.Tx, job jobs.Job, date string) bool {
	valued := history.PlanInForce(tx, job.Name, date).EditOf != 0 || pipeline.IsUnderWay(tx, job, date)
	return valued && pipeline.NothingNew(tx, job, date)
}

// recordMissed adds a run to the history for a night that passed without a plan.
func (s *Scheduler) recordMissed(due pipeline.Request, last storage.Run, now time.Time) error {
	job := due.Job
	run := storage.Run{
		Job: job.Name, Kind: job.Kind, Date: due.Date, Status: storage.Missed, Trigger: storage.BySchedule,
		Slot: due.Slot.In(job.Zone), Started: now.In(job.Zone), Finished: now.In(job.Zone),
	}
	run.Error = fmt.Sprintf("the night was missed: nighthaul was not running from %s until the shift was over",
		run.Slot.Format("2006-01-02 15:04"))
	if last.Date == due.Date && last.Error != "" {
		run.Error = "the night was missed; its last run ended with: " + last.Error
	}
	err := txn.Write(s.Store, func(tx *storage.Tx) {
		tx.PutRun(&run)
		tx.Job(job.Name).Change(func(state *storage.State) { state.Last, state.Slot = run.ID, due.Slot })
		alerts.QueueFailure(tx, job, run, alerts.Missed)
	})
	s.Tracker.SetProblem(job.Name, health.State, err)
	if err != nil {
		return err
	}
	s.Tracker.CountRun(job.Name, storage.Missed)
	s.Log.Error("night missed", "job", job.Name, "date", due.Date, "error", run.Error)
	s.Alerts.Wake(job.Name)
	return nil
}

// canRestart reports whether run was interrupted, and there is still time to make it again.
func canRestart(job jobs.Job, run storage.Run, now time.Time) bool {
	return run.Status == storage.Interrupted && run.Trigger != storage.ByEdit && timeRemains(job, run.Date, now)
}

// timeRemains reports whether a run that began now would leave the date's shifts time to do anything.
func timeRemains(job jobs.Job, date string, now time.Time) bool {
	start, end, err := night.Shifts(job.Job, job.Zone, date)
	return err == nil && now.Add(job.TimeLimit+min(30*time.Minute, end.Sub(start)/4)).Before(end)
}

// shiftBegun reports whether drivers may have set out on the date's plan.
func shiftBegun(job jobs.Job, date string, now time.Time) bool {
	start, _, _ := night.Shifts(job.Job, job.Zone, date)
	return !now.Before(start)
}
