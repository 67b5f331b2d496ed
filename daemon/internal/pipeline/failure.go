package pipeline

import (
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/storage"
)

// fail records why a run has published nothing. One that has a stored plan stays pending.
func (p *Pipeline) fail(job jobs.Job, run *storage.Run, cause error) {
	run.Error, run.Finished = cause.Error(), time.Now().In(job.Zone)
	reason := alerts.Failed
	switch {
	case errors.Is(cause, errShutdown):
		run.Status, reason = storage.Interrupted, alerts.None
	case errors.Is(cause, errCancelled):
		run.Status, reason = storage.Cancelled, alerts.None
	case run.Status == storage.Unpublished:
		reason = alerts.Unpublished
	default:
		run.Status = storage.Failed
	}
	failed := *run
	err := txn.Write(p.Store, func(tx *storage.Tx) {
		tx.PutRun(&failed)
		tx.Job(job.Name).Change(func(state *storage.State) {
			if state.Open == failed.ID {
				state.Open = 0
			}
			if state.Pending == failed.ID && failed.Status != storage.Unpublished {
				state.Pending = 0
			}
			if failed.Status != storage.Cancelled {
				state.Last = failed.ID
			}
		})
		alerts.QueueFailure(tx, job, failed, reason)
	})
	p.Tracker.SetProblem(job.Name, health.State, err)
	if err == nil {
		*run = failed
	} else {
		p.Alerts.QueueInMemory(job, *run, reason, run.Error)
	}
	p.Tracker.CountRun(job.Name, run.Status)
	log := p.Log.Error
	if reason == alerts.None {
		log = p.Log.Warn
	}
	log("run "+string(run.Status), "job", job.Name, "run", run.ID.String(), "date", run.Date, "error", cause)
	p.Alerts.Wake(job.Name)
	p.WakeScheduler.Get(job.Name).Send()
}

// MarkInterrupted marks the runs that the last process to hold the state left open.
// If the store cannot be written now, the job's next run closes them.
func MarkInterrupted(store *storage.Store, config *configs.Config, log *slog.Logger) {
	const why = "nighthaul was killed, or the machine went down, during the run"
	names, _ := txn.Read(store, func(tx *storage.Tx) []string {
		return slices.DeleteFunc(tx.Jobs(), func(name string) bool { return tx.Job(name).State().Open == 0 })
	})
	for _, name := range names {
		_ = txn.Write(store, func(tx *storage.Tx) {
			stored := tx.Job(name)
			run := abandon(tx, stored.State().Open, storage.Interrupted, why)
			stored.Change(func(state *storage.State) { state.Open, state.Last = 0, run.ID })
			if job, err := jobs.Find(config, name); err == nil {
				alerts.QueueFailure(tx, job, run, alerts.Interrupted)
			}
			log.Warn("run interrupted", "job", name, "run", run.ID.String(), "date", run.Date)
		})
	}
}

// abandon gives a run that will go no further its last status, and returns it. It does nothing for an id of zero.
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
