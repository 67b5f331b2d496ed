package alerts

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/hook"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/storage"
)

// retryFor is how long a webhook that does not answer is tried again.
const retryFor = 12 * time.Hour

// deliver runs the hook's command, unless the alert says that it has run, and posts to its webhook.
// done is false if the alert should be tried again. It logs any error.
func deliver(ctx context.Context, job jobs.Job, alert *storage.Alert, log *slog.Logger) (done bool, err error) {
	h, m := job.OnFailure, message(job, *alert)
	if alert.Event == successEvent {
		h = job.OnSuccess
	}
	if len(h.Command) > 0 && !alert.Ran {
		err = hook.Run(ctx, h, m)
		if err != nil && ctx.Err() != nil {
			return false, err // it is run again after the restart
		}
		alert.Ran = true
	}
	done = true
	if h.Webhook != "" {
		again, postErr := hook.Post(ctx, h, m)
		done, err = !again || time.Since(alert.At) > retryFor, errors.Join(err, postErr)
	}
	if err != nil {
		log.Error("hook failed", "job", job.Name, "hook", "on_"+alert.Event, "error", err)
		err = fmt.Errorf("on_%s failed: %w", alert.Event, err)
	}
	return done, err
}

func message(job jobs.Job, alert storage.Alert) hook.Message {
	run := alert.Run
	m := hook.Message{
		Event: alert.Event, Reason: alert.Reason, Text: alert.Text, Error: alert.Cause,
		Job: job.Name, Date: run.Date, Status: string(run.Status), Trigger: string(run.Trigger), Summary: run.Summary,
	}
	if run.ID != 0 {
		m.Run = run.ID.String()
	}
	if run.Status == storage.OK {
		m.Outbox = job.OutboxDir().Folder(run.Date)
	}
	return m
}

// SendStartFailure tells each job's on_failure that the state cannot be opened.
// It does so once an hour at most, since a service manager restarts the daemon without end.
func SendStartFailure(ctx context.Context, config *configs.Config, cause error, log *slog.Logger) {
	marker := filepath.Join(config.StateDir, "nighthaul.told")
	if info, err := os.Stat(marker); err == nil && time.Since(info.ModTime()) < time.Hour {
		return
	}
	_ = os.WriteFile(marker, []byte(cause.Error()+"\n"), 0o600) // without it the alert is merely repeated
	for _, job := range jobs.All(config) {
		run := storage.Run{Job: job.Name, Date: night.Date(job.Job, job.Zone, time.Now()), Status: storage.Failed}
		alert := failure(run, Failed, "nighthaul cannot start: "+cause.Error())
		_, _ = deliver(ctx, job, &alert, log)
	}
}
