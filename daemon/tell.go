package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/hook"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/storage"
)

// An alert is queued in the transaction that records its cause, so a crash cannot lose it.

// The events, and the reasons for a failure.
const (
	successEvent = "success"
	failureEvent = "failure"

	failedReason      = "failed"
	unpublishedReason = "unpublished"
	interruptedReason = "interrupted"
	missedReason      = "missed"
	staleReason       = "stale"
)

// alertLife is how long a webhook that does not answer is tried again.
const alertLife = 12 * time.Hour

func wanted(h configs.Hook) bool { return len(h.Command) > 0 || h.Webhook != "" }

func failure(run storage.Run, reason, cause string) storage.Alert {
	text := fmt.Sprintf("%s has no new plan for %s: %s", run.Job, run.Date, cause)
	if run.Status == storage.OK {
		text = fmt.Sprintf("%s has a plan for %s, but %s", run.Job, run.Date, cause)
	}
	return storage.Alert{Event: failureEvent, Reason: reason, Text: text, Cause: cause, At: time.Now(), Run: run}
}

// repeats reports whether a failure is the one last told of, and otherwise makes it that.
// Retries and frequent schedules would otherwise send the same news all night.
func repeats(told *string, run storage.Run, reason string) bool {
	news := run.Date + " " + reason
	same := *told == news && run.Trigger != storage.ByCommand
	*told = news
	return same
}

// queueFailure does nothing for an empty reason.
func queueFailure(job storage.Job, t task, run storage.Run, reason, cause string) {
	if reason == "" || !wanted(t.OnFailure) {
		return
	}
	job.Change(func(state *storage.State) {
		if !repeats(&state.Told, run, reason) {
			job.AddAlert(failure(run, reason, cause))
		}
	})
}

// queueUnsaved is queueFailure for when the store cannot be written.
func (t task) queueUnsaved(run storage.Run, reason, cause string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if reason != "" && wanted(t.OnFailure) && !repeats(&t.told, run, reason) {
		t.unsaved = append(t.unsaved, failure(run, reason, cause))
	}
}

// queueSuccess also queues a failure for a plan that is published but flawed.
func queueSuccess(job storage.Job, t task, run storage.Run, p plan.Plan) {
	if wanted(t.OnSuccess) {
		text := fmt.Sprintf("%s, %s: %s", run.Job, run.Date, phrase.Headline(p, t.Manifest.Units))
		job.AddAlert(storage.Alert{Event: successEvent, Text: text, At: time.Now(), Run: run})
	}
	switch {
	case run.Error != "":
		queueFailure(job, t, run, unpublishedReason, run.Error)
	case run.Stale != "":
		queueFailure(job, t, run, staleReason, run.Stale)
	default:
		job.Change(func(state *storage.State) { state.Told = "" })
	}
}

// teller gives a job's alerts to its hooks until ctx ends or the job leaves the config.
func (s *service) teller(ctx context.Context, name string) {
	var retry backoff
	for t, ok := s.current(name); ok && ctx.Err() == nil; t, ok = s.current(name) {
		wake := time.Now().Add(time.Hour)
		if s.tell(ctx, t) {
			wake = retry.failed()
		} else {
			retry = backoff{}
		}
		t.wakeTeller.sleep(ctx, wake)
	}
}

// tell tries each waiting alert once, and reports whether any still waits.
func (s *service) tell(ctx context.Context, t task) (waiting bool) {
	if t.telling.take(ctx) != nil {
		return true
	}
	defer t.telling.give()
	var failures error
	attempt := func(a *storage.Alert) bool {
		done, err := s.deliver(ctx, t, a)
		waiting, failures = waiting || !done, errors.Join(failures, err)
		return done
	}

	t.mu.Lock()
	unsaved := t.unsaved
	t.unsaved = nil
	t.mu.Unlock()
	keys, _ := read(s, func(tx *storage.Tx) []string { return tx.Job(t.Name).Alerts().Keys("") })
	for _, key := range keys {
		a, err := read(s, func(tx *storage.Tx) storage.Alert {
			a, _ := tx.Job(t.Name).Alerts().Get(key)
			return a
		})
		if err != nil || ctx.Err() != nil {
			break
		}
		done := t.delivered[key] || attempt(&a)
		t.delivered[key] = done // a store that cannot be written must not make a hook run again and again
		if s.change(func(tx *storage.Tx) {
			if alerts := tx.Job(t.Name).Alerts(); done {
				alerts.Delete(key)
			} else {
				alerts.Put(key, a)
			}
		}) == nil {
			delete(t.delivered, key)
		}
	}
	for _, a := range unsaved {
		if !attempt(&a) {
			t.mu.Lock()
			t.unsaved = append(t.unsaved, a)
			t.mu.Unlock()
		}
	}
	if len(keys)+len(unsaved) > 0 {
		t.note(hookArea, failures)
	}
	return waiting
}

// deliver runs the hook's command, once, and posts to its webhook.
func (s *service) deliver(ctx context.Context, t task, a *storage.Alert) (done bool, err error) {
	h := t.OnFailure
	if a.Event == successEvent {
		h = t.OnSuccess
	}
	m := hook.Message{
		Event: a.Event, Reason: a.Reason, Job: t.Name, Date: a.Run.Date, Status: string(a.Run.Status),
		Trigger: string(a.Run.Trigger), Text: a.Text, Error: a.Cause, Summary: a.Run.Summary,
	}
	if a.Run.ID != 0 {
		m.Run = a.Run.ID.String()
	}
	if a.Run.Status == storage.OK {
		m.Outbox = t.outbox().Folder(a.Run.Date)
	}
	if len(h.Command) > 0 && !a.Ran {
		if err = hook.Run(ctx, h, m); err != nil && ctx.Err() != nil {
			return false, err // it is run again after the restart
		}
		a.Ran = true
	}
	done = true
	if h.Webhook != "" {
		again, failure := hook.Post(ctx, h, m)
		done, err = !again || time.Since(a.At) > alertLife, errors.Join(err, failure)
	}
	if err != nil {
		s.log().Error("hook failed", "job", t.Name, "hook", "on_"+a.Event, "error", err)
		err = fmt.Errorf("on_%s failed: %w", a.Event, err)
	}
	return done, err
}
