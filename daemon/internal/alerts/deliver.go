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

// round is one pass over a job's alerts, oldest first.
type round struct {
	job jobs.Job
	log *slog.Logger
	// blocked holds the receivers for which an alert still waits. Later alerts wait behind it, to arrive in order.
	blocked map[string]bool
	// outcomes has, for each event whose hook was tried, its last error, or nil.
	outcomes map[string]error
	// resume is the earliest time that a webhook has asked to be left alone until, if any.
	resume time.Time
}

func newRound(job jobs.Job, log *slog.Logger) *round {
	return &round{job: job, log: log, blocked: map[string]bool{}, outcomes: map[string]error{}}
}

func hookFor(job jobs.Job, event string) configs.Hook {
	if event == successEvent {
		return job.OnSuccess
	}
	return job.OnFailure
}

// deliver runs the hook's command, unless the alert says that it has run, and posts to its webhook.
// It reports false if the alert should be tried again, and logs any error.
func (r *round) deliver(ctx context.Context, alert *storage.Alert) (done bool) {
	h, m := hookFor(r.job, alert.Event), message(r.job, *alert)
	var err error
	if len(h.Command) > 0 && !alert.Ran {
		err = hook.Run(ctx, h, m)
		if err != nil && ctx.Err() != nil {
			return false // it is run again after the restart
		}
		alert.Ran = true
	}
	receiver := hook.Receiver(h)
	done = h.Webhook == ""
	if !done && !r.blocked[receiver] && !time.Now().Before(alert.NotBefore) {
		retry, postErr := hook.Post(ctx, h, m)
		if postErr != nil && ctx.Err() != nil {
			return false
		}
		if retry.After > 0 {
			alert.NotBefore = time.Now().Add(min(retry.After, retryFor))
		}
		done, err = !retry.Again || time.Since(alert.At) > retryFor, errors.Join(err, postErr)
	}
	if !done {
		r.blocked[receiver] = true
		if time.Now().Before(alert.NotBefore) && (r.resume.IsZero() || alert.NotBefore.Before(r.resume)) {
			r.resume = alert.NotBefore
		}
	}
	if err != nil {
		r.log.Error("hook failed", "job", r.job.Name, "hook", "on_"+alert.Event, "error", err)
		r.outcomes[alert.Event] = fmt.Errorf("on_%s failed: %w", alert.Event, err)
	} else if done {
		r.outcomes[alert.Event] = nil
	}
	return done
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
		newRound(job, log).deliver(ctx, &alert)
	}
}
