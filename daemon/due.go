package daemon

import (
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/storage"
)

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
