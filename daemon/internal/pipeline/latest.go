package pipeline

import (
	"context"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/storage"
)

// pointLatest moves the outbox's `latest` to a run's date, if it is to move now.
// It returns the date that `latest` is to have once the shifts under way are over, or "".
func pointLatest(job jobs.Job, run storage.Run, next string) (string, error) {
	out := job.OutboxDir()
	latest, tonight := out.Latest(), night.UnderWay(job.Job, job.Zone, job.Now())
	switch {
	case run.Date == tonight:
		if latest > tonight {
			next = latest
		}
		return next, out.SetLatest(run.Date)
	case tonight != "" && latest == tonight: // drivers follow the link
		if run.Date > max(tonight, next) {
			next = run.Date
		}
		return next, nil
	// Planning an earlier date again does not move it back, unless that is the coming night on schedule.
	case run.Date >= latest || run.Trigger == storage.BySchedule:
		if next <= run.Date {
			next = ""
		}
		return next, out.SetLatest(run.Date)
	}
	return next, nil
}

// MoveLatestOn points `latest` at the plan that was published during the last shifts, once those are over.
// If they are not, it returns when they will be.
func (p *Pipeline) MoveLatestOn(ctx context.Context, job jobs.Job) (time.Time, error) {
	read := func(tx *storage.Tx) string { return tx.Job(job.Name).State().NextLatest }
	next, err := txn.Read(p.Store, read)
	if err != nil || next == "" {
		return time.Time{}, err
	}
	lock, out := p.RunLocks.Get(job.Name), job.OutboxDir()
	if lock.Acquire(ctx) != nil {
		return time.Time{}, nil
	}
	defer lock.Release()
	if tonight := night.UnderWay(job.Job, job.Zone, job.Now()); tonight != "" && tonight == out.Latest() {
		_, end, _ := night.Shifts(job.Job, job.Zone, tonight)
		return end, nil
	}
	next, err = txn.Read(p.Store, read)
	if err == nil && next > out.Latest() {
		err = out.SetLatest(next)
	}
	if err != nil {
		return time.Time{}, err
	}
	return time.Time{}, txn.Write(p.Store, func(tx *storage.Tx) {
		tx.Job(job.Name).Change(func(state *storage.State) { state.NextLatest = "" })
	})
}
