package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

const (
	// onTime is how long after its slot a run is not yet a catch-up.
	onTime = time.Minute
	// lookBack bounds the missed nights that are recorded after a long stop.
	lookBack = 31 * 24 * time.Hour
)

// backoff spaces retries: two seconds, then twice as long each time, up to five minutes.
type backoff struct {
	wait time.Duration
	next time.Time
}

// failed returns when to try again.
func (b *backoff) failed() time.Time {
	b.wait = min(max(2*b.wait, 2*time.Second), 5*time.Minute)
	b.next = time.Now().Add(b.wait)
	return b.next
}

// keeper keeps one job's schedule. All it needs is in the store, so a restart loses only its back-off.
type keeper struct {
	*service
	retry backoff
	// tried is the last slot attempted. A newer one does not wait for the back-off.
	tried time.Time
}

// keep runs a job on schedule until ctx ends or the job leaves the config.
func (s *service) keep(ctx context.Context, name string) {
	k := keeper{service: s}
	config := s.config.Load()
	for t, ok := s.current(name); ok && ctx.Err() == nil; t, ok = s.current(name) {
		if reloaded := s.config.Load(); reloaded != config {
			config, k.retry = reloaded, backoff{}
		}
		var wake time.Time
		if err := s.safely(func() (err error) { wake, err = k.step(ctx, t); return err }); err != nil {
			if t.note(storeArea, err) {
				s.log().Error("cannot keep the schedule", "job", name, "error", err)
			}
			t.queueUnsaved(storage.Run{Job: name, Date: night.Date(t.Job, t.zone, time.Now()), Status: storage.Failed}, failedReason, err.Error())
			t.wakeTeller.ring()
			wake = k.retry.failed()
		}
		t.wakeKeeper.sleep(ctx, wake)
	}
}

// step does the one thing that is most due, and returns when to look again. Zero means at once.
func (k *keeper) step(ctx context.Context, t task) (wake time.Time, err error) {
	times, err := schedule.Parse(t.Schedule, t.zone)
	if err != nil {
		return wake, err
	}
	state, last, err := k.standing(t, times)
	if err != nil {
		return wake, err
	}
	now := time.Now()
	due, isDue := oldestDue(t, times, state.Slot, now)
	if isDue {
		if settled, err := k.settle(t, due, last, state.Pending != 0); settled || err != nil {
			return wake, err
		}
	}
	newSlot := isDue && due.slot.After(k.tried)
	if wake = times.Next(latest(state.Slot, due.slot)); wake.IsZero() || !wake.After(now) {
		wake = now.Add(time.Hour)
	}
	// Input may cure what failed, but not a broken outbox.
	if fresh := t.fresh.Load() && state.Pending == 0 && (isDue || t.PlanOnDrop); now.Before(k.retry.next) && !newSlot && !fresh {
		if k.retry.next.Before(wake) {
			wake = k.retry.next
		}
		return wake, nil
	}
	switch {
	case state.Pending != 0 && !(newSlot && due.slot.After(last.Started)):
		err = k.finish(ctx, t)
		k.tried = due.slot
	case last.Status == storage.Interrupted && repeatable(last) && usable(t, last.Date, now):
		_, _, err = k.plan(ctx, order{task: t, date: last.Date, trigger: storage.ByRestart, trim: true})
	case isDue:
		k.tried = due.slot
		_, _, err = k.plan(ctx, due)
	case t.PlanOnDrop && t.fresh.Swap(false):
		k.planDrop(ctx, t)
	default:
		return wake, nil
	}
	k.learn(err)
	return time.Time{}, nil
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

func repeatable(run storage.Run) bool {
	return run.Trigger != storage.BySchedule && run.Trigger != storage.ByEdit
}

// learn sets the back-off by how an attempt ended.
func (k *keeper) learn(err error) {
	if err == nil {
		k.retry = backoff{}
		return
	}
	if _, mistake := errors.AsType[*plan.InputError](err); mistake {
		k.retry.wait = max(k.retry.wait, 15*time.Second) // it waits for a person, whose file or reload ends the wait
	}
	k.retry.failed()
}

// standing returns the job's state, and its pending run or else its last. It starts
// the schedule afresh for a new job, a new schedule, or a clock that was set back.
func (k *keeper) standing(t task, times schedule.Schedule) (storage.State, storage.Run, error) {
	var last storage.Run
	state, err := read(k.service, func(tx *storage.Tx) storage.State {
		state := tx.Job(t.Name).State()
		if last, _ = tx.Run(state.Last); state.Pending != 0 {
			last, _ = tx.Run(state.Pending)
		}
		return state
	})
	now := time.Now().Truncate(time.Second)
	switch {
	case err != nil:
		return state, last, err
	case state.Slot.IsZero() || state.Slot.After(now.Add(12*time.Hour)):
		state.Slot, k.tried = now, time.Time{}
	case state.Schedule != t.Schedule:
		// Nights were not missed under a schedule that did not yet hold. One that can still be planned is.
		for due, ok := oldestDue(t, times, state.Slot, now); ok && !usable(t, due.date, now); due, ok = oldestDue(t, times, state.Slot, now) {
			state.Slot = due.slot
		}
	default:
		return state, last, nil
	}
	state.Schedule = t.Schedule
	err = k.change(func(tx *storage.Tx) {
		tx.Job(t.Name).Change(func(stored *storage.State) { stored.Slot, stored.Schedule = state.Slot, state.Schedule })
	})
	t.note(storeArea, err)
	return state, last, err
}

// oldestDue returns the first date that has slots after the slot last, with the latest of them.
func oldestDue(t task, times schedule.Schedule, last, now time.Time) (due order, found bool) {
	for slot := range times.Between(last, now.Add(-lookBack), now) {
		date := due.date
		if slot.Unix()/60 != due.slot.Unix()/60 { // a date changes only with the minute
			date = night.Date(t.Job, t.zone, slot)
		}
		if found && date != due.date {
			break
		}
		due, found = order{task: t, date: date, trigger: storage.BySchedule, slot: slot, trim: true}, true
	}
	return due, found
}

// usable reports whether a run that began now would leave the date's shifts time to do anything.
func usable(t task, date string, now time.Time) bool {
	start, end, err := night.Shifts(t.Job, t.zone, date)
	return err == nil && now.Add(t.TimeLimit+min(30*time.Minute, end.Sub(start)/4)).Before(end)
}

// begun reports whether drivers may have set out on the date's plan.
func begun(t task, date string, now time.Time) bool {
	start, _, _ := night.Shifts(t.Job, t.zone, date)
	return !now.Before(start)
}

// settle closes a slot that needs no run or can no longer use one, and reports whether it did.
func (k *keeper) settle(t task, due order, last storage.Run, pending bool) (bool, error) {
	inForce, err := read(k.service, func(tx *storage.Tx) storage.Run { return planInForce(tx, t.Name, due.date) })
	if err != nil {
		return false, err
	}
	now := time.Now()
	late := now.Sub(due.slot) > onTime
	missed := false
	switch {
	case inForce.Started.After(due.slot):
	case !late, pending && last.Date == due.date:
		return false, nil
	case (inForce.ID != 0 || t.outbox().Run(due.date) != "") && begun(t, due.date, now):
		k.log().Warn("the shift has begun, so its plan stays", "job", t.Name, "date", due.date)
	case usable(t, due.date, now):
		return false, nil
	default:
		missed = true
	}
	run := storage.Run{
		Job: t.Name, Kind: t.Kind, Date: due.date, Status: storage.Missed, Trigger: storage.BySchedule,
		Slot: due.slot.In(t.zone), Started: now.In(t.zone), Finished: now.In(t.zone), Error: whyMissed(due, last),
	}
	err = k.change(func(tx *storage.Tx) {
		job := tx.Job(t.Name)
		if missed {
			tx.PutRun(&run)
			job.Change(func(state *storage.State) { state.Last = run.ID })
			queueFailure(job, t, run, missedReason, run.Error)
		}
		job.Change(func(state *storage.State) { state.Slot = due.slot })
	})
	if t.note(storeArea, err); err == nil && missed {
		k.metrics.runs.WithLabelValues(t.Name, string(storage.Missed)).Inc()
		k.log().Error("night missed", "job", t.Name, "date", due.date, "error", run.Error)
		t.wakeTeller.ring()
	}
	return true, err
}

func whyMissed(due order, last storage.Run) string {
	if last.Date == due.date && last.Error != "" {
		return "the night was missed; its last run ended with: " + last.Error
	}
	return fmt.Sprintf("the night was missed: nighthaul was not running from %s until the shift was over", due.slot.In(due.zone).Format("2006-01-02 15:04"))
}

// planInForce returns the zero Run for a date that has no plan.
func planInForce(tx *storage.Tx, job, date string) storage.Run {
	inForce, _ := tx.Job(job).Nights().Get(date)
	run, _ := tx.Run(inForce.Run)
	return run
}

func (k *keeper) finish(ctx context.Context, t task) error {
	if err := t.turn.take(ctx); err != nil {
		return err
	}
	defer t.turn.give()
	defer k.rest()
	_, err := k.publishPending(t)
	return err
}

// planDrop plans for new input, unless that is only part of what a plan needs, or the drivers have left.
func (k *keeper) planDrop(ctx context.Context, t task) {
	now := time.Now()
	date := night.Date(t.Job, t.zone, now)
	err := k.store.View(func(tx *storage.Tx) error {
		if planInForce(tx, t.Name, date).ID != 0 && begun(t, date, now) {
			return errors.New("the shift has begun, so its plan stays")
		}
		_, _, err := gather(tx, t, date)
		return err
	})
	if err != nil {
		k.log().Info("new input is not planned yet", "job", t.Name, "date", date, "because", err)
		return
	}
	_, _, _ = k.plan(ctx, order{task: t, date: date, trigger: storage.ByDrop, trim: true}) // the run records its own failure
}
