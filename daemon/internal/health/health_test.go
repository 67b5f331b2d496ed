package health

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/storage"
)

func newReporter(t *testing.T) (*testsite.Site, *Reporter) {
	t.Parallel()
	s := testsite.New(t, testsite.Bikes(""))
	return s, &Reporter{
		Store: s.OpenStore(), Tracker: NewTracker(), Config: jobs.NewLiveConfig(s.Config), Started: time.Now(),
	}
}

func get(r *Reporter, path string) string {
	response := httptest.NewRecorder()
	r.Handler(func() {}).ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	return fmt.Sprint(response.Code, " ", response.Body)
}

func TestOnlyInboxAndStateProblemsMakeAJobUnhealthy(t *testing.T) {
	s, r := newReporter(t)
	for area, want := range map[Area]string{Inbox: "503", State: "503", Hook: "200", Watch: "200"} {
		s.Expect("new", r.Tracker.SetProblem("bikes", area, errors.New("secret")), "true")
		s.Expect("new again", r.Tracker.SetProblem("bikes", area, errors.New("secret")), "false")
		answer := get(r, "/healthz")
		if !strings.HasPrefix(answer, want) || strings.Contains(answer, "secret") {
			t.Errorf("with a problem in %s, /healthz answers %s", area, answer)
		}
		r.Tracker.SetProblem("bikes", area, nil)
	}
	s.Expect("cleared", get(r, "/healthz"), `200 {"healthy":true,"jobs":{"bikes":true}}`+"\n")
}

func TestStatusShowsTheRunInProgress(t *testing.T) {
	s, r := newReporter(t)
	s.Must(txn.Write(r.Store, func(tx *storage.Tx) {
		run := storage.Run{Job: "bikes", Status: storage.Running}
		tx.PutRun(&run)
		tx.Job("bikes").Change(func(state *storage.State) { state.Open = run.ID })
	}))
	end := r.Tracker.StartRun("bikes", time.Now().Add(time.Hour))
	r.Tracker.SetSearched("bikes", new(0.25))
	status, err := r.JobStatus(s.Job())
	s.Must(err)
	s.Expect("running", fmt.Sprint(status.Running.ID, *status.Searched), "1 0.25")
	s.ExpectIn("metrics", get(r, "/metrics"), `nighthaul_job_running{job_name="bikes"} 1`)
	end()
	s.ExpectIn("metrics", get(r, "/metrics"), `nighthaul_job_running{job_name="bikes"} 0`)
}

func TestStatusNotesAConfigThatIsNotLoaded(t *testing.T) {
	s, r := newReporter(t)
	s.Configure(testsite.Stores(""))
	status, err := r.Status(s.Config)
	s.Must(err)
	s.Expect("job", status.Jobs[0].Job, "bikes")
	s.ExpectIn("notes", status.Notes, "SIGHUP")
}

func TestRunIsStuckAfterItsDeadline(t *testing.T) {
	tracker := NewTracker()
	tracker.StartRun("on time", time.Now().Add(time.Hour))
	end := tracker.StartRun("late", time.Now().Add(-time.Second))
	if got := tracker.stuckJob(); got != "late" || tracker.ActiveRuns() != 2 {
		t.Errorf("stuck: %q, of %d runs", got, tracker.ActiveRuns())
	}
	end()
	if got := tracker.stuckJob(); got != "" {
		t.Errorf("stuck after its end: %q", got)
	}
}

func TestServerKeepsItsAddressIfTheNewOneIsTaken(t *testing.T) {
	s, r := newReporter(t)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	s.Must(err)
	defer taken.Close()
	server := &Server{Handler: r.Handler(func() {}), Log: slog.New(slog.DiscardHandler)}
	defer server.Close()
	s.Must(server.Listen("127.0.0.1:0"))
	s.ExpectIn("error", server.Listen(taken.Addr().String()), "free the port")
	s.Expect("serving", fmt.Sprint(server.server != nil, " ", server.address), "true 127.0.0.1:0")
}
