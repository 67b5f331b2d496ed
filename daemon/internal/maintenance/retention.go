// Package maintenance looks after the state: retention, compaction, backup, restore, and the process's idle memory.
package maintenance

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/storage"
)

// Maintainer does the maintenance that needs an open store. It is safe for concurrent use.
type Maintainer struct {
	Store  *storage.Store
	Intake *intake.Intake
	Log    *slog.Logger
	// RunLocks holds each job's lock, which is taken by whatever runs the job or changes its outbox.
	RunLocks *jobs.Map[wait.Lock]
	// WakeScheduler is sent after a restore.
	WakeScheduler *jobs.Map[wait.Signal]
}

// Pruned counts what the retention removed.
type Pruned struct {
	Runs     int `json:"runs_removed"`
	Accepted int `json:"accepted_removed"`
	Outbox   int `json:"outbox_removed"`
	// UsageDays counts the days of trips and counts.
	UsageDays int `json:"usage_days_removed"`
}

// RunRetention applies the retention now, and then often enough for the shortest one, until ctx ends.
// It sends workDone each time.
func (m *Maintainer) RunRetention(ctx context.Context, live *jobs.LiveConfig, workDone wait.Signal) {
	for ctx.Err() == nil {
		config := live.Load()
		if _, err := m.prune(ctx, config); err != nil && ctx.Err() == nil {
			m.Log.Error("cannot apply the retention", "error", err)
		}
		workDone.Send()
		period, retention := time.Hour, config.Retention
		for _, kept := range []time.Duration{retention.History, retention.Accepted, retention.Outbox} {
			if kept > 0 {
				period = min(period, max(kept/2, time.Second))
			}
		}
		wait.Until(ctx, time.Now().Add(period), nil)
	}
}

// prune removes what is older than the config's retention. It goes on after an error.
func (m *Maintainer) prune(ctx context.Context, config *configs.Config) (Pruned, error) {
	var pruned Pruned
	var failures error
	apply := func(count *int, kept time.Duration, remove func(cutoff time.Time) (int, error)) {
		if kept > 0 {
			n, err := remove(time.Now().In(config.Zone).Add(-kept))
			*count, failures = *count+n, errors.Join(failures, err)
		}
	}
	apply(&pruned.Runs, config.Retention.History, m.Store.Prune)
	for _, job := range jobs.All(config) {
		apply(&pruned.Accepted, config.Retention.Accepted, func(cutoff time.Time) (int, error) {
			return inbox.Prune(job.Inbox, cutoff)
		})
		apply(&pruned.UsageDays, config.Retention.Usage, func(time.Time) (int, error) {
			return m.Store.PruneUsage(job.Name, config.Retention.Usage, time.Now())
		})
		apply(&pruned.Outbox, config.Retention.Outbox, func(cutoff time.Time) (int, error) {
			lock := m.RunLocks.Get(job.Name)
			if err := lock.Acquire(ctx); err != nil {
				return 0, err
			}
			defer lock.Release()
			return job.OutboxDir().Prune(cutoff)
		})
	}
	if pruned != (Pruned{}) {
		m.Log.Info("retention applied", "runs", pruned.Runs, "accepted", pruned.Accepted, "outbox", pruned.Outbox,
			"usage_days", pruned.UsageDays)
	}
	return pruned, failures
}

// Compacted says what a compaction did.
type Compacted struct {
	Pruned                  Pruned
	BytesBefore, BytesAfter int64
}

// Compact checks the state, applies the retention and shrinks the file.
func (m *Maintainer) Compact(ctx context.Context, config *configs.Config) (done Compacted, err error) {
	done.BytesBefore, err = m.Store.Size()
	if err != nil {
		return done, err
	}
	if err := m.Store.Verify(); err != nil {
		return done, err
	}
	done.Pruned, err = m.prune(ctx, config)
	if err != nil {
		return done, err
	}
	if err := m.Store.Compact(); err != nil {
		return done, err
	}
	done.BytesAfter, err = m.Store.Size()
	return done, err
}
