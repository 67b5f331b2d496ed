package daemon

import (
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
	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/daemon/internal/statedir"
	"github.com/nighthaul/nighthaul/storage"
)

// Options is what Run needs besides the config.
type Options struct {
	// Version is stored with each run.
	Version string
	Log     io.Writer
	// LogFormat and LogLevel, if set, stand in for the config's.
	LogFormat, LogLevel string
	// Reload asks for the config to be read again.
	Reload <-chan os.Signal
}

const (
	runCommand = "run"
	// stopLimit is how long work in progress gets to stop. What is then left is as safe to abandon as in a crash.
	stopLimit = 4 * time.Second
)

// daemon owns the goroutines of a running service.
type daemon struct {
	*service
	options Options
	loops   sync.WaitGroup
	// running ends the loops of each job.
	running map[string]context.CancelFunc
	web     *listener
}

// Run is the daemon. It returns nil once ctx has ended, and an error only if it cannot start.
func Run(ctx context.Context, config *configs.Config, options Options) error {
	log := options.logger(config)
	defer statedir.ActAsOwner(config.StateDir)()
	unlock, err := waitForState(ctx, config, log)
	if err != nil || unlock == nil {
		return err
	}
	defer unlock()
	s, err := openService(ctx, config, options.Version, log)
	if err != nil {
		tellCannotStart(ctx, config, log, err)
		return err
	}
	s.started = time.Now()
	d := &daemon{service: s, options: options, running: map[string]context.CancelFunc{}}
	if d.web, err = s.listen(config.Listen); err != nil {
		return errors.Join(err, s.store.Close())
	}
	socket, err := control.Listen(config.StateDir, true, s.answer)
	if err != nil {
		d.web.close()
		return errors.Join(err, s.store.Close())
	}
	d.adopt(config)
	d.loops.Go(func() { s.keepHouse(ctx) })
	d.loops.Go(func() { s.rest(ctx) })
	d.loops.Go(func() { s.feedWatchdog(ctx) })
	log.Info("nighthaul is ready", "version", options.Version, "pid", os.Getpid(), "config", config.Path)
	notify(systemd.SdNotifyReady)
	for {
		select {
		case <-options.Reload:
			d.reload()
		case <-ctx.Done():
			d.stop(socket)
			return nil
		}
	}
}

// waitForState outwaits a command that has the state, and refuses to start beside another daemon.
// It returns neither an unlock nor an error if ctx ends first.
func waitForState(ctx context.Context, config *configs.Config, log *slog.Logger) (unlock func(), err error) {
	for tries := 1; ctx.Err() == nil; tries++ {
		unlock, err := statedir.Lock(config.StateDir, statedir.Holder{PID: os.Getpid(), Command: runCommand, Config: config.Path})
		busy, isBusy := errors.AsType[*statedir.BusyError](err)
		switch {
		case !isBusy:
			return unlock, err
		case tries < 5: // a holder may be just leaving, or not have signed yet
		case busy.Holder.Command == runCommand || daemonAnswers(config.StateDir):
			return nil, fmt.Errorf("another daemon is already running: %w; stop it first, or give this one its own state_dir", busy)
		case tries == 5:
			log.Info("waiting for a command to finish", "command", busy.Holder.Command, "pid", busy.Holder.PID)
		default:
			notify("EXTEND_TIMEOUT_USEC=30000000")
		}
		time.Sleep(100 * time.Millisecond)
	}
	return nil, nil // being stopped while waiting is a clean exit
}

func daemonAnswers(dir string) bool {
	conn, err := control.Dial(dir)
	if err != nil {
		return false
	}
	defer conn.Close()
	return conn.Daemon
}

// adopt puts a config in force. A run in progress finishes under the old one.
func (d *daemon) adopt(config *configs.Config) {
	d.logger.Store(d.options.logger(config))
	d.config.Store(config)
	for _, warning := range config.Warnings {
		d.log().Warn("config", "warning", warning)
	}
	for name, cancel := range d.running {
		if _, kept := d.current(name); !kept {
			cancel()
			delete(d.running, name)
		}
	}
	tasks, _ := d.tasks(config, nil)
	for _, t := range tasks {
		next, _ := read(d.service, func(tx *storage.Tx) time.Time { return d.jobStatus(tx, t).Next })
		d.log().Info("job scheduled", "job", t.Name, "kind", t.Kind, "schedule", t.Schedule, "next", next.Format(time.RFC3339), "inbox", t.Inbox)
		if d.running[t.Name] == nil {
			d.start(t)
		}
		t.wakeWatcher.ring()
		t.wakeKeeper.ring()
		t.wakeTeller.ring()
	}
}

func (d *daemon) start(t task) {
	ctx, cancel := context.WithCancel(d.life)
	d.running[t.Name] = cancel
	d.metrics.introduce(t.Name)
	_ = os.MkdirAll(t.Inbox, 0o777) // so that it is there when we say "ready"; the watcher reports a failure
	for _, loop := range []func(context.Context, string){d.watch, d.keep, d.teller} {
		d.loops.Go(func() {
			for d.safely(func() error { loop(ctx, t.Name); return nil }) != nil {
				bell(nil).sleep(ctx, time.Now().Add(10*time.Second))
			}
		})
	}
}

func (d *daemon) reload() {
	notify(systemd.SdNotifyReloading + "\n" + systemd.SdNotifyMonotonicUsec())
	defer notify(systemd.SdNotifyReady)
	old := d.config.Load()
	config, err := configs.Load(old.Path)
	if err == nil && config.StateDir != old.StateDir {
		err = errors.New("state_dir has changed, which takes a restart")
	}
	if err == nil && config.Listen != old.Listen {
		err = d.relisten(old.Listen, config.Listen)
	}
	if err != nil {
		d.log().Error("config not reloaded; the old one stays in force", "error", err)
		return
	}
	d.adopt(config)
	d.log().Info("config reloaded", "jobs", len(config.Jobs))
}

// relisten closes the old listener first, since the new address may share its port.
func (d *daemon) relisten(old, address string) (err error) {
	d.web.close()
	if d.web, err = d.listen(address); err != nil {
		var lost error
		d.web, lost = d.listen(old)
		return errors.Join(err, lost)
	}
	return nil
}

func (d *daemon) stop(socket *control.Server) {
	notify(systemd.SdNotifyStopping)
	stopped := make(chan error, 1)
	go func() {
		d.web.close()
		d.loops.Wait()
		socket.Close()
		stopped <- d.store.Close()
	}()
	select {
	case err := <-stopped:
		if err != nil {
			d.log().Error("cannot close the state", "error", err)
		}
		d.log().Info("nighthaul has stopped")
	case <-time.After(stopLimit):
		d.log().Warn("nighthaul has stopped without waiting for its work, which resumes at the next start")
	}
}

// notify tells systemd of a change, if it is listening.
func notify(state string) { _, _ = systemd.SdNotify(false, state) }

// feedWatchdog shows systemd that the daemon is alive, for as long as no run is stuck.
func (s *service) feedWatchdog(ctx context.Context) {
	period, err := systemd.SdWatchdogEnabled(false)
	if err != nil || period == 0 {
		return
	}
	for ctx.Err() == nil {
		if stuck := s.stuckJob(); stuck == "" {
			notify(systemd.SdNotifyWatchdog)
		} else {
			s.log().Error("a run is stuck, so the watchdog is left to restart nighthaul", "job", stuck)
		}
		select {
		case <-time.After(period / 3):
		case <-ctx.Done():
		}
	}
}

func (s *service) stuckJob() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	for name, j := range s.jobs {
		if overdue := j.overdue.Load(); overdue != nil && time.Now().After(*overdue) {
			return name
		}
	}
	return ""
}
