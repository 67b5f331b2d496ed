package health

import (
	"context"
	"log/slog"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// RunWatchdog pings systemd's watchdog, if there is one, until ctx ends.
// It stops pinging while a run is stuck, so that systemd restarts the daemon.
func RunWatchdog(ctx context.Context, tracker *Tracker, log *slog.Logger) {
	period, err := systemd.SdWatchdogEnabled(false)
	if err != nil || period == 0 {
		return
	}
	for ctx.Err() == nil {
		if stuck := tracker.stuckJob(); stuck == "" {
			_, _ = systemd.SdNotify(false, systemd.SdNotifyWatchdog) // a lost ping is systemd's to act on
		} else {
			log.Error("a run is stuck, so the watchdog is left to restart nighthaul", "job", stuck)
		}
		select {
		case <-time.After(period / 3):
		case <-ctx.Done():
		}
	}
}
