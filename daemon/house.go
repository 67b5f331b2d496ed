package daemon

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/storage"
)

// keepHouse applies the retention at the start, and then often enough for the shortest one.
func (s *service) keepHouse(ctx context.Context) {
	for ctx.Err() == nil {
		config := s.config.Load()
		if _, err := s.prune(ctx, config); err != nil && ctx.Err() == nil {
			s.log().Error("cannot apply the retention", "error", err)
		}
		s.worked.ring()
		period := time.Hour
		for _, kept := range []time.Duration{config.Retention.History, config.Retention.Accepted, config.Retention.Outbox} {
			if kept > 0 {
				period = min(period, max(kept/2, time.Second))
			}
		}
		bell(nil).sleep(ctx, time.Now().Add(period))
	}
}

// rest hands memory back to the system after work, once no run needs it. A daemon is idle nearly all day.
func (s *service) rest(ctx context.Context) {
	const lull = 250 * time.Millisecond
	for {
		select {
		case <-s.worked:
		case <-ctx.Done():
			return
		}
		if bell(nil).sleep(ctx, time.Now().Add(lull)); s.runs.Load() == 0 && ctx.Err() == nil {
			s.store.Rest()
			runtime.GC() // what a sync.Pool holds survives one collection
			debug.FreeOSMemory()
		}
	}
}

// Pruned counts what the retention removed.
type Pruned struct {
	Runs     int `json:"runs_removed"`
	Accepted int `json:"accepted_removed"`
	Outbox   int `json:"outbox_removed"`
}

func (s *service) prune(ctx context.Context, config *configs.Config) (Pruned, error) {
	var pruned Pruned
	var failures error
	apply := func(count *int, kept time.Duration, prune func(cutoff time.Time) (int, error)) {
		if kept > 0 {
			n, err := prune(time.Now().In(config.Zone).Add(-kept))
			*count, failures = *count+n, errors.Join(failures, err)
		}
	}
	apply(&pruned.Runs, config.Retention.History, s.store.Prune)
	tasks, _ := s.tasks(config, nil)
	for _, t := range tasks {
		apply(&pruned.Accepted, config.Retention.Accepted, func(cutoff time.Time) (int, error) { return inbox.Prune(t.Inbox, cutoff) })
		apply(&pruned.Outbox, config.Retention.Outbox, func(cutoff time.Time) (int, error) {
			if err := t.turn.take(ctx); err != nil {
				return 0, err
			}
			defer t.turn.give()
			return t.outbox().Prune(cutoff)
		})
	}
	if pruned != (Pruned{}) {
		s.log().Info("retention applied", "runs", pruned.Runs, "accepted", pruned.Accepted, "outbox", pruned.Outbox)
	}
	return pruned, failures
}

// tellCannotStart gives each job's on_failure the news that the state cannot
// be opened: once an hour at most, since a service manager restarts us without end.
func tellCannotStart(ctx context.Context, config *configs.Config, log *slog.Logger, cause error) {
	marker := filepath.Join(config.StateDir, "nighthaul.told")
	if info, err := os.Stat(marker); err == nil && time.Since(info.ModTime()) < time.Hour {
		return
	}
	_ = os.WriteFile(marker, []byte(cause.Error()+"\n"), 0o600) // without it the news is merely repeated
	s := &service{jobs: map[string]*job{}}
	s.logger.Store(log)
	tasks, _ := s.tasks(config, nil)
	for _, t := range tasks {
		run := storage.Run{Job: t.Name, Date: night.Date(t.Job, t.zone, time.Now()), Status: storage.Failed}
		_, _ = s.deliver(ctx, t, new(failure(run, failedReason, "nighthaul cannot start: "+cause.Error()))) // it logs its own failure
	}
}
