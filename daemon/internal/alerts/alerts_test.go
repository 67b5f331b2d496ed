package alerts

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/hook"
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

// receiver is a webhook that answers with its statuses in turn, then with 200, and lists the events that reach it.
type receiver struct {
	url    string
	mu     sync.Mutex
	events []string
}

func newReceiver(t *testing.T, retryAfter string, statuses ...int) *receiver {
	r := &receiver{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		var m hook.Message
		_ = json.NewDecoder(request.Body).Decode(&m)
		r.mu.Lock()
		defer r.mu.Unlock()
		r.events = append(r.events, m.Event)
		if len(r.events) <= len(statuses) {
			w.Header().Set("Retry-After", retryAfter)
			http.Error(w, "not now", statuses[len(r.events)-1])
		}
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func (r *receiver) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return fmt.Sprint(r.events)
}

func queueFailureThenSuccess(s *testsite.Site, sender *Sender) {
	s.Must(txn.Write(sender.store, func(tx *storage.Tx) {
		QueueFailure(tx, s.Job(), failedRun("2031-01-06", storage.BySchedule), Failed)
		QueueSuccess(tx, s.Job(), storage.Run{Job: "bikes", Date: "2031-01-06", Status: storage.OK}, plan.Plan{})
	}))
}

func TestAlertsReachAWebhookInOrder(t *testing.T) {
	r := newReceiver(t, "", http.StatusServiceUnavailable)
	s, sender := newSender(t, fmt.Sprintf("on_failure = %q\non_success = {webhook = %[1]q, command = 'touch ran'}",
		r.url))
	queueFailureThenSuccess(s, sender)
	s.Expect("waiting", sender.Send(s.Context(), s.Job()), "true")
	s.Expect("posts", r, "[failure]")
	_, err := os.Stat(s.Path("ran")) // a command does not wait for a webhook
	s.Must(err)
	s.Expect("waiting", sender.Send(s.Context(), s.Job()), "false")
	s.Expect("posts", r, "[failure failure success]")
}

func TestRetryAfterHoldsOverARestartAndForOneWebhookOnly(t *testing.T) {
	busy, other := newReceiver(t, "3600", http.StatusTooManyRequests), newReceiver(t, "")
	s, sender := newSender(t, fmt.Sprintf("on_failure = %q\non_success = %q", busy.url, other.url))
	queueFailureThenSuccess(s, sender)
	sender.Send(s.Context(), s.Job())
	waiting, resume := NewSender(sender.store, health.NewTracker(), sender.log).send(s.Context(), s.Job())
	s.Expect("waiting for an hour", waiting && time.Until(resume) > 50*time.Minute, "true")
	s.Expect("posts", fmt.Sprint(busy, other), "[failure] [success]")
}

func TestARefusalIsShownUntilThatHookWorks(t *testing.T) {
	r := newReceiver(t, "", http.StatusBadRequest)
	s, sender := newSender(t, fmt.Sprintf("on_failure = %q\non_success = %[1]q", r.url))
	notes := func() []string { // as a new process sees them
		status, err := (&health.Reporter{Store: sender.store, Tracker: health.NewTracker()}).JobStatus(s.Job())
		s.Must(err)
		return status.Notes
	}
	queueFailureThenSuccess(s, sender)
	s.Expect("waiting", sender.Send(s.Context(), s.Job()), "false")
	s.ExpectIn("notes", notes(), `answered 400 Bad Request: "not now"`)
	s.Expect("tests", len(sender.Test(s.Context(), s.Job())), "2")
	s.Expect("posts", r, "[failure success failure success]")
	s.Expect("notes", notes(), "[]")
}
