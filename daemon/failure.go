package daemon

import (
	"errors"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/storage"
)

// fail records why a run has published nothing. One that has a stored plan stays pending.
func (s *service) fail(t task, run *storage.Run, cause error) {
	run.Error, run.Finished = cause.Error(), time.Now().In(t.zone)
	reason := failedReason
	switch {
	case errors.Is(cause, errStopping):
		run.Status, reason = storage.Interrupted, ""
	case errors.Is(cause, errCancelled):
		run.Status, reason = storage.Cancelled, ""
	case run.Status == storage.Unpublished:
		reason = unpublishedReason
	default:
		run.Status = storage.Failed
	}
	stored := *run
	err := s.change(func(tx *storage.Tx) {
		tx.PutRun(&stored)
		job := tx.Job(t.Name)
		job.Change(func(state *storage.State) {
			if state.Open == stored.ID {
				state.Open = 0
			}
			if state.Pending == stored.ID && stored.Status != storage.Unpublished {
				state.Pending = 0
			}
			if stored.Status != storage.Cancelled {
				state.Last = stored.ID
			}
		})
		queueFailure(job, t, stored, reason, stored.Error)
	})
	if t.note(storeArea, err); err == nil {
		*run = stored
	} else {
		t.queueUnsaved(*run, reason, run.Error)
	}
	s.metrics.runs.WithLabelValues(t.Name, string(run.Status)).Inc()
	log := s.log().Error
	if reason == "" {
		log = s.log().Warn
	}
	log("run "+string(run.Status), "job", t.Name, "run", run.ID.String(), "date", run.Date, "error", cause)
	t.wakeTeller.ring()
	t.wakeKeeper.ring()
}

// recordCrashes marks the runs that the last holder of the state left open.
// If the store cannot be written now, the job's next run does it.
func (s *service) recordCrashes() {
	names, _ := read(s, func(tx *storage.Tx) []string {
		return slices.DeleteFunc(tx.Jobs(), func(name string) bool { return tx.Job(name).State().Open == 0 })
	})
	for _, name := range names {
		_ = s.change(func(tx *storage.Tx) {
			job := tx.Job(name)
			run := abandon(tx, job.State().Open, storage.Interrupted, "nighthaul was killed, or the machine went down, during the run")
			job.Change(func(state *storage.State) { state.Open, state.Last = 0, run.ID })
			if t, ok := s.current(name); ok {
				queueFailure(job, t, run, interruptedReason, run.Error)
			}
			s.log().Warn("run interrupted", "job", name, "run", run.ID.String(), "date", run.Date)
		})
	}
}

// abandon gives a run that will go no further its last status, and returns it.
func abandon(tx *storage.Tx, id storage.RunID, status storage.Status, why string) storage.Run {
	run, found := tx.Run(id)
	if found {
		if run.Error != "" {
			why = run.Error + "; " + why
		}
		run.Status, run.Error = status, why
		tx.PutRun(&run)
	}
	return run
}
