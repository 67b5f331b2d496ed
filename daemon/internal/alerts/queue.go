// Package alerts tells a job's on_success and on_failure hooks how its runs end.
//
// An alert is queued in the transaction that records its cause, so a crash cannot
// lose it. A Sender then delivers the queue, and retries a webhook that is down.
package alerts

import (
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/storage"
)

const (
	successEvent = "success"
	failureEvent = "failure"
)

// Reason is the kind of a failure, as hooks see it.
type Reason string

// The reasons.
const (
	None        Reason = "" // no alert is sent
	Failed      Reason = "failed"
	Unpublished Reason = "unpublished"
	Interrupted Reason = "interrupted"
	Missed      Reason = "missed"
	Stale       Reason = "stale"
	Lacking     Reason = "orders_missing"
	Rejected    Reason = "orders_rejected"
)

// QueueFailure queues an alert for a run whose Error says what went wrong.
func QueueFailure(tx *storage.Tx, job jobs.Job, run storage.Run, reason Reason) {
	queueFailure(tx.Job(job.Name), job.OnFailure, failure(run, reason, run.Error))
}

// QueueSuccess queues an alert for a published plan, and a failure as well if the plan needs attention.
func QueueSuccess(tx *storage.Tx, job jobs.Job, run storage.Run, p plan.Plan) {
	stored := tx.Job(job.Name)
	// "Nothing to move" is no success if the orders did not get through.
	if isSet(job.OnSuccess) && (run.Lacking == "" || len(p.Routes) > 0) {
		text := fmt.Sprintf("%s, %s: %s", run.Job, run.Date, phrase.Headline(p, job.Manifest.Units))
		stored.AddAlert(storage.Alert{Event: successEvent, Text: text, At: time.Now(), Run: run})
	}
	switch {
	case run.Error != "":
		queueFailure(stored, job.OnFailure, failure(run, Unpublished, run.Error))
	case run.Lacking != "":
		queueFailure(stored, job.OnFailure, failure(run, Lacking, run.Lacking))
	case run.Stale != "":
		queueFailure(stored, job.OnFailure, failure(run, Stale, run.Stale))
	default:
		stored.Change(func(state *storage.State) { state.Told = "" })
	}
}

func queueFailure(job storage.Job, h configs.Hook, alert storage.Alert) {
	if Reason(alert.Reason) == None || !isSet(h) {
		return
	}
	job.Change(func(state *storage.State) {
		if !isRepeat(state.Told, alert) {
			job.AddAlert(alert)
		}
		state.Told = failureKey(alert)
	})
}

func isSet(h configs.Hook) bool { return len(h.Command) > 0 || h.Webhook != "" }

func failure(run storage.Run, reason Reason, cause string) storage.Alert {
	text := fmt.Sprintf("%s has no new plan for %s: %s", run.Job, run.Date, cause)
	switch {
	case reason == Rejected:
		text = fmt.Sprintf("%s will lack orders on %s: %s", run.Job, run.Date, cause)
	case run.Status == storage.OK:
		text = fmt.Sprintf("%s has a plan for %s, but %s", run.Job, run.Date, cause)
	}
	return storage.Alert{
		Event: failureEvent, Reason: string(reason), Text: text, Cause: cause, At: time.Now(), Run: run,
	}
}

// failureKey is equal for failures of one date and reason. It is stored, in State.Told.
func failureKey(alert storage.Alert) string { return alert.Run.Date + " " + alert.Reason }

// isRepeat reports whether an alert says the same as the last failure sent. Retries and frequent
// schedules would otherwise send it all night. A run that a user asked for always gets its alert.
func isRepeat(lastKey string, alert storage.Alert) bool {
	return lastKey == failureKey(alert) && alert.Run.Trigger != storage.ByCommand
}
