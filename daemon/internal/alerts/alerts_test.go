package alerts

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

const logReason = "on_failure = ['sh', '-c', 'echo $NIGHTHAUL_REASON >> sent']"

func newSender(t *testing.T, settings string) (*testsite.Site, *Sender) {
	t.Parallel()
	s := testsite.New(t, testsite.Bikes(settings))
	return s, NewSender(s.OpenStore(), health.NewTracker(), slog.New(slog.DiscardHandler))
}

func failedRun(date string, trigger storage.Trigger) storage.Run {
	return storage.Run{Job: "bikes", Date: date, Status: storage.Failed, Trigger: trigger, Error: "no inventory"}
}

func TestFailureIsQueuedOnceForADateAndReason(t *testing.T) {
	s, sender := newSender(t, logReason)
	s.Must(txn.Write(sender.store, func(tx *storage.Tx) {
		retried := failedRun("2031-01-06", storage.BySchedule)
		QueueFailure(tx, s.Job(), retried, Failed)
		QueueFailure(tx, s.Job(), retried, Failed) // a repeat
		QueueFailure(tx, s.Job(), retried, None)
		QueueFailure(tx, s.Job(), retried, Missed)
		QueueFailure(tx, s.Job(), failedRun("2031-01-06", storage.ByCommand), Missed) // a user asked
	}))
	s.Expect("waiting", sender.Send(s.Context(), s.Job()), "false")
	s.Expect("sent", s.Read("sent"), "failed\nmissed\nmissed\n")
	s.Expect("queue", s.Alerts(sender.store, "bikes"), "")
}

func TestStalePlanIsASuccessAndAFailure(t *testing.T) {
	s, sender := newSender(t, logReason+"\non_success = ['true']")
	run := storage.Run{Job: "bikes", Date: "2031-01-06", Status: storage.OK, Stale: "the inventory is stale"}
	s.Must(txn.Write(sender.store, func(tx *storage.Tx) { QueueSuccess(tx, s.Job(), run, plan.Plan{}) }))
	s.Expect("queue", s.Alerts(sender.store, "bikes"), "success/ failure/stale")
}

func TestAlertInMemoryIsKeptUntilItsWebhookAnswers(t *testing.T) {
	var posts atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if posts.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	t.Cleanup(server.Close)
	s, sender := newSender(t, fmt.Sprintf("on_failure = %q", server.URL))
	for range 2 {
		sender.QueueInMemory(s.Job(), failedRun("2031-01-06", storage.BySchedule), Failed, "disk full")
	}
	s.Expect("waiting", sender.Send(s.Context(), s.Job()), "true")
	s.ExpectIn("problems", sender.tracker.Problems("bikes", health.Hook), "503")
	s.Expect("waiting", sender.Send(s.Context(), s.Job()), "false")
	s.Expect("problems", sender.tracker.Problems("bikes", health.Hook), "[]")
	s.Expect("posts", posts.Load(), "2")
}

func TestStartFailureIsSentOnceAnHour(t *testing.T) {
	s, sender := newSender(t, logReason)
	for range 2 {
		SendStartFailure(s.Context(), s.Config, errors.New("damaged"), sender.log)
	}
	s.Expect("sent", s.Read("sent"), "failed\n")
}
