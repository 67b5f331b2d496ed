package alerts

import (
	"context"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/hook"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/storage"
)

// testTrigger marks a test alert for the hook that gets it.
const testTrigger storage.Trigger = "test"

// Test is the outcome of a test alert. daemon.HookTest is its released form, and documents the fields.
type Test struct{ Job, Hook, To, Error string }

// Test gives each of the job's hooks one made-up alert, past the queue and without retries.
// The failure goes first, so that a monitor which gets both is left showing success.
func (s *Sender) Test(ctx context.Context, job jobs.Job) []Test {
	var tests []Test
	for _, event := range []string{failureEvent, successEvent} {
		h := hookFor(job, event)
		if !isSet(h) {
			continue
		}
		text := fmt.Sprintf("%s: this is a test of nighthaul's on_%s hook. Nothing has happened.", job.Name, event)
		alert := storage.Alert{Event: event, Text: text, At: time.Now(), Run: storage.Run{
			Job: job.Name, Date: night.Date(job.Job, job.Zone, time.Now()), Trigger: testTrigger, Status: storage.OK,
		}}
		if event == failureEvent {
			alert.Reason, alert.Cause, alert.Run.Status = string(Failed), "this is a test", storage.Failed
		}
		r := newRound(job, s.log)
		test := Test{Job: job.Name, Hook: "on_" + event, To: hook.Describe(h)}
		done := r.deliver(ctx, &alert)
		if err := r.outcomes[event]; err != nil {
			test.Error = err.Error()
		} else if !done {
			test.Error = "the test was stopped"
		}
		s.remember(r)
		tests = append(tests, test)
	}
	return tests
}
