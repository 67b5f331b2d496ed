package daemon

import (
	"context"
	"errors"
	"slices"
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
	wake = times.After(state.Slot, now)
	pending, newSlot := state.Pending != 0, isDue && due.slot.After(k.tried)
	// New input may cure what failed, but not a broken outbox.
	fresh := !pending && (isDue || t.PlanOnDrop) && t.fresh.Swap(false)
	if now.Before(k.retry.next) && !newSlot && !fresh {
		return slices.MinFunc([]time.Time{wake, k.retry.next}, time.Time.Compare), nil
	}
	k.tried = due.slot
	switch {
	case pending && (!newSlot || !due.slot.After(last.Started)):
		err = k.finish(ctx, t)
	case repeatable(t, last, now) && (!isDue || due.date != last.Date):
		err = k.planSettled(ctx, order{task: t, date: last.Date, trigger: storage.ByRestart, trim: true})
	case isDue:
		err = k.planSettled(ctx, due)
	case fresh:
		k.planDrop(ctx, t)
	default:
		return wake, nil
	}
	k.learn(err)
	return time.Time{}, nil
}

// planSettled lets files that are just arriving settle before the run, and its time limit, begins.
func (k *keeper) planSettled(ctx context.Context, o order) error {
	k.drain(ctx, o.task, o.Settle, min(2*o.Settle+time.Second, onTime/2))
	_, _, err := k.plan(ctx, o)
	return err
}

// repeatable reports whether run was interrupted, and can be made again without taking a plan from drivers who have set out.
func repeatable(t task, run storage.Run, now time.Time) bool {
	return run.Status == storage.Interrupted && run.Trigger != storage.ByEdit && usable(t, run.Date, now) &&
		(!begun(t, run.Date, now) || t.outbox().Run(run.Date) == "")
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

func (k *keeper) finish(ctx context.Context, t task) error {
	if err := t.turn.take(ctx); err != nil {
		return err
	}
	defer t.turn.give()
	defer k.worked.ring()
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
	_ = k.planSettled(ctx, order{task: t, date: date, trigger: storage.ByDrop, trim: true}) // the run records its own failure
}
