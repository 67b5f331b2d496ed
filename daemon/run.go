package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/access"
	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/daemon/internal/maintenance"
	"github.com/nighthaul/nighthaul/daemon/internal/statedir"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
)

// Options is what Run needs besides the config.
type Options struct {
	// Version is stored with each run.
	Version string
	Log     io.Writer
	// LogFormat and LogLevel, if set, override the config's.
	LogFormat, LogLevel string
	// Reload asks for the config to be read again.
	Reload <-chan os.Signal
}

func (o Options) logHandler(config *configs.Config) slog.Handler {
	return logging.NewHandler(o.Log, cmp.Or(o.LogFormat, config.LogFormat), cmp.Or(o.LogLevel, config.LogLevel))
}

// Run is the daemon. It returns nil once ctx has ended, and an error only if it cannot start.
func Run(ctx context.Context, config *configs.Config, options Options) error {
	handler := new(logging.Reloadable)
	handler.Set(options.logHandler(config))
	log := slog.New(handler)

	defer statedir.ActAsOwner(config.StateDir)()
	unlock, err := access.LockForDaemon(ctx, config, log)
	if err != nil || unlock == nil {
		return err
	}
	defer unlock()
	p, err := openParts(ctx, config, options.Version, log)
	if err != nil {
		alerts.SendStartFailure(ctx, config, err, log)
		return err
	}
	p.reporter.Started = time.Now()

	s := &supervisor{parts: p, options: options, logHandler: handler, stopJob: map[string]context.CancelFunc{}}
	s.reloads, p.reload = make(chan chan error), s.askToReload
	if err := s.start(config); err != nil {
		return errors.Join(err, p.store.Close())
	}
	log.Info("nighthaul is ready", "version", options.Version, "pid", os.Getpid(), "config", config.Path)
	notifySystemd(systemd.SdNotifyReady)
	for {
		select {
		case <-options.Reload:
			_ = s.reloadConfig() // it is logged
		case answer := <-s.reloads:
			answer <- s.reloadConfig()
		case <-ctx.Done():
			s.stop()
			return nil
		}
	}
}

// supervisor starts and stops the daemon's listeners and goroutines.
type supervisor struct {
	*parts
	options    Options
	logHandler *logging.Reloadable
	web        *health.Server
	socket     *control.Server
	loops      sync.WaitGroup
	// reloads takes the commands that wait for a reload, each with the channel for its outcome.
	reloads chan chan error
	// stopJob ends the loops of each running job.
	stopJob map[string]context.CancelFunc
}

func (s *supervisor) start(config *configs.Config) (err error) {
	s.web = &health.Server{Handler: s.reporter.Handler(s.workDone.Send), Log: s.log}
	if err := s.web.Listen(config.Listen); err != nil {
		return err
	}
	s.socket, err = control.Listen(config.StateDir, true, s.serve)
	if err != nil {
		s.web.Close()
		return err
	}
	s.applyConfig(config)
	s.loops.Go(func() { s.maintainer.RunRetention(s.shutdown, s.config, s.workDone) })
	s.loops.Go(func() { maintenance.ReleaseMemory(s.shutdown, s.store, s.tracker, s.workDone) })
	s.loops.Go(func() { health.RunWatchdog(s.shutdown, s.tracker, s.log) })
	return nil
}

// applyConfig puts a config in force. A run in progress finishes under the old one.
func (s *supervisor) applyConfig(config *configs.Config) {
	s.logHandler.Set(s.options.logHandler(config))
	s.config.Store(config)
	for _, warning := range config.Warnings {
		s.log.Warn("config", "warning", warning)
	}
	for name, stop := range s.stopJob {
		if _, err := jobs.Find(config, name); err != nil {
			stop()
			delete(s.stopJob, name)
		}
	}
	for _, job := range jobs.All(config) {
		status, _ := s.reporter.JobStatus(job) // the job's scheduler reports a broken store
		s.log.Info("job scheduled", "job", job.Name, "kind", job.Kind, "schedule", job.Schedule,
			"next", status.Next.Format(time.RFC3339), "inbox", job.Inbox)
		if s.stopJob[job.Name] == nil {
			s.startJob(job)
		}
		s.intake.Wake(job.Name)
		s.scheduler.Wake.Get(job.Name).Send()
		s.alerts.Wake(job.Name)
	}
}

// startJob starts a job's loops. One that panics is started again after a pause.
func (s *supervisor) startJob(job jobs.Job) {
	ctx, stop := context.WithCancel(s.shutdown)
	s.stopJob[job.Name] = stop
	s.tracker.AddJob(job.Name)
	_ = os.MkdirAll(job.Inbox, 0o777) // so that it is there when we say "ready"; the watcher reports a failure
	for _, loop := range []func(){
		func() { s.intake.Watch(ctx, s.config, job.Name, s.scheduler.Wake.Get(job.Name), s.workDone) },
		func() { s.intake.SampleFeed(ctx, s.config, job.Name, s.workDone) },
		func() { s.scheduler.Run(ctx, s.config, job.Name) },
		func() { s.alerts.Run(ctx, s.config, job.Name) },
	} {
		s.loops.Go(func() {
			for logging.Recover(s.log, func() error { loop(); return nil }) != nil {
				wait.Until(ctx, time.Now().Add(10*time.Second), nil)
			}
		})
	}
}

// askToReload has the daemon's main loop read the config again, and returns the outcome.
func (s *supervisor) askToReload(ctx context.Context, path string) error {
	own := s.config.Load().Path
	ownFile, ownErr := os.Stat(own)
	if asked, err := os.Stat(path); err == nil && ownErr == nil && !os.SameFile(asked, ownFile) {
		return fmt.Errorf("the daemon was started with %s, and cannot change to %s without a restart", own, path)
	}
	answer := make(chan error, 1)
	select {
	case s.reloads <- answer:
		return <-answer
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (s *supervisor) reloadConfig() error {
	notifySystemd(systemd.SdNotifyReloading + "\n" + systemd.SdNotifyMonotonicUsec())
	defer notifySystemd(systemd.SdNotifyReady)
	old := s.config.Load()
	config, err := configs.Load(old.Path)
	if err == nil && config.StateDir != old.StateDir {
		err = errors.New("state_dir has changed, which takes a restart")
	}
	if err == nil {
		err = s.web.Listen(config.Listen)
	}
	if err != nil {
		s.log.Error("config not reloaded; the old one stays in force", "error", err)
		return fmt.Errorf("the old config stays in force: %w", err)
	}
	s.applyConfig(config)
	s.log.Info("config reloaded", "jobs", len(config.Jobs))
	return nil
}

func (s *supervisor) stop() {
	// Work that takes longer than this to stop is as safe to abandon as in a crash.
	const timeout = 4 * time.Second
	notifySystemd(systemd.SdNotifyStopping)
	stopped := make(chan error, 1)
	go func() {
		s.web.Close()
		s.loops.Wait()
		s.socket.Close()
		stopped <- s.store.Close()
	}()
	select {
	case err := <-stopped:
		if err != nil {
			s.log.Error("cannot close the state", "error", err)
		}
		s.log.Info("nighthaul has stopped")
	case <-time.After(timeout):
		s.log.Warn("nighthaul has stopped without waiting for its work, which resumes at the next start")
	}
}

// notifySystemd tells systemd of a change, if it is listening.
func notifySystemd(state string) { _, _ = systemd.SdNotify(false, state) }
