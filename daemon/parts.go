package daemon

import (
	"context"
	"log/slog"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/maintenance"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/scheduler"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// parts is the internal packages, wired to one open store.
type parts struct {
	store  *storage.Store
	config *jobs.LiveConfig
	log    *slog.Logger
	// shutdown ends when the process is to stop.
	shutdown context.Context
	// workDone is sent after anything that may have left garbage.
	workDone wait.Signal
	// reload puts the config file at path in force. It is nil unless the process is the daemon.
	reload func(ctx context.Context, path string) error

	tracker    *health.Tracker
	reporter   *health.Reporter
	intake     *intake.Intake
	alerts     *alerts.Sender
	pipeline   *pipeline.Pipeline
	scheduler  *scheduler.Scheduler
	maintainer *maintenance.Maintainer
}

// openParts opens the state, whose lock the caller holds. The caller closes the store.
func openParts(shutdown context.Context, config *configs.Config, version string, log *slog.Logger) (*parts, error) {
	store, err := storage.Open(config.StateDir)
	if err != nil {
		return nil, err
	}
	pipeline.MarkInterrupted(store, config, log)

	p := &parts{
		store: store, config: jobs.NewLiveConfig(config), log: log, shutdown: shutdown,
		workDone: wait.NewSignal(), tracker: health.NewTracker(),
	}
	runLocks, wakeScheduler := jobs.NewMap(wait.NewLock), jobs.NewMap(wait.NewSignal)
	p.reporter = &health.Reporter{Store: store, Tracker: p.tracker, Config: p.config, Version: version}
	p.intake = intake.New(store, p.tracker, log)
	p.alerts = alerts.NewSender(store, p.tracker, log)
	p.intake.AfterWatch = p.alerts.QueueRejectedOrders
	p.pipeline = &pipeline.Pipeline{
		Store: store, Intake: p.intake, Alerts: p.alerts, Tracker: p.tracker, Log: log, Version: version,
		Shutdown: shutdown, RunLocks: runLocks, WakeScheduler: wakeScheduler, WorkDone: p.workDone,
		WriteManifests: manifest.Write,
	}
	p.scheduler = &scheduler.Scheduler{
		Store: store, Pipeline: p.pipeline, Intake: p.intake, Alerts: p.alerts, Tracker: p.tracker, Log: log,
		Wake: wakeScheduler,
	}
	p.maintainer = &maintenance.Maintainer{
		Store: store, Intake: p.intake, Log: log, RunLocks: runLocks, WakeScheduler: wakeScheduler,
	}
	return p, nil
}
