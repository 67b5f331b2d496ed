package pipeline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

const monday = "2031-01-06"

// fixture is a Pipeline for a transfer job with one request waiting in its inbox.
type fixture struct {
	*testsite.Site
	pipeline *Pipeline
	log      bytes.Buffer
	shutDown context.CancelFunc
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{Site: testsite.New(t, testsite.Stores("on_failure = ['true']"))}
	f.Write("inbox/stores/sites.csv", testsite.SitesCSV)
	f.Write("inbox/stores/requests.csv", testsite.RequestsHeader+"R1,W,A,4\n")
	store, tracker, log := f.OpenStore(), health.NewTracker(), slog.New(slog.NewTextHandler(&f.log, nil))
	f.pipeline = &Pipeline{
		Store: store, Tracker: tracker, Log: log, WriteManifests: testsite.WritePlanOnly,
		Intake: intake.New(store, tracker, log), Alerts: alerts.NewSender(store, tracker, log),
		RunLocks: jobs.NewMap(wait.NewLock), WakeScheduler: jobs.NewMap(wait.NewSignal),
	}
	f.pipeline.Shutdown, f.shutDown = context.WithCancel(t.Context())
	return f
}

func (f *fixture) run(progress func(Progress)) (storage.Run, plan.Plan, error) {
	r := Request{Job: f.Job(), Date: monday, Trigger: storage.ByCommand, Progress: progress}
	return f.pipeline.Run(f.Context(), r)
}

// state gives the history, the count of open requests, the run in the outbox and the queued alerts.
func (f *fixture) state() string {
	store := f.pipeline.Store
	open, err := txn.Read(store, func(tx *storage.Tx) int { return tx.Job("stores").OpenEntries() })
	f.Must(err)
	return fmt.Sprintf("%s; open %d; outbox %q; alerts %q",
		testsite.Statuses(f.Runs(store)), open, f.Job().OutboxDir().Run(monday), f.Alerts(store, "stores"))
}

func TestRunGoesFromInboxToOutbox(t *testing.T) {
	f := newFixture(t)
	_, made, err := f.run(nil)
	f.Must(err)
	f.Expect("plan", testsite.Delivered(made), "map[R1:4]")
	f.Expect("state", f.state(), `06 ok; open 0; outbox "1"; alerts ""`)
}

func TestRequestsStayOpenUntilThePlanIsPublished(t *testing.T) {
	f := newFixture(t)
	f.pipeline.WriteManifests = func(string, plan.Plan, manifest.Options) error { return errors.New("disk full") }
	_, _, err := f.run(nil)
	f.ExpectIn("error", err, "disk full")
	f.Expect("state", f.state(), `06 unpublished; open 1; outbox ""; alerts "failure/unpublished"`)

	f.pipeline.WriteManifests = testsite.WritePlanOnly
	f.Must(f.pipeline.RetryPublish(f.Context(), f.Job()))
	f.ExpectIn("state", f.state(), `06 ok; open 0; outbox "1"`)
}

func TestShutdownInterruptsARunWithoutAnAlert(t *testing.T) {
	f := newFixture(t)
	f.shutDown()
	_, _, err := f.run(nil)
	f.Expect("error", err, errShutdown.Error())
	f.Expect("state", f.state(), `06 interrupted; open 1; outbox ""; alerts ""`)
}

// panicInSolver is called back by the search, so its panic starts inside a solver.
func panicInSolver(Progress) { panic("bug") }

func TestSolverPanicIsLoggedWithItsStack(t *testing.T) {
	for _, threads := range []int{1, 2} {
		t.Run(fmt.Sprint(threads, " threads"), func(t *testing.T) {
			f := newFixture(t)
			// Enough requests for a search, since a tiny problem is solved without reporting progress.
			requests := testsite.RequestsHeader
			for i := range 40 {
				requests += fmt.Sprintf("R%d,W,%c,1\n", i, 'A'+i%2)
			}
			f.Write("inbox/stores/requests.csv", requests)
			job := &f.Config.Jobs[0]
			job.Threads, job.Iterations, job.TimeLimit = threads, 0, 3*time.Second
			_, _, err := f.run(panicInSolver)
			f.ExpectIn("error", err, "a fault in nighthaul")
			for _, want := range []string{"msg=panic", "pipeline.panicInSolver", "nighthaul/solvers/"} {
				f.ExpectIn("log", f.log.String(), want)
			}
			f.Expect("state", f.state(), `06 failed; open 40; outbox ""; alerts "failure/failed"`)
		})
	}
}

func TestJobsDueTogetherShareTheCores(t *testing.T) {
	alone := threadsFor(configs.Job{}, 1)
	if shared := threadsFor(configs.Job{}, 2); shared != max(alone/2, 1) {
		t.Errorf("%d threads alone, %d beside another run", alone, shared)
	}
	if counted := threadsFor(configs.Job{Iterations: 1}, 2); counted != alone {
		t.Errorf("a run that counts iterations gets %d threads of %d", counted, alone)
	}
}

func TestFleetChangesAtItsLastBlock(t *testing.T) {
	for vehicles, want := range map[int]string{0: "2 3", 7: "2 5", 3: "2 1", 1: "1 0"} {
		job := configs.Job{Vehicles: []configs.Vehicle{{Count: 2}, {Count: 3}}}
		Fleet{Vehicles: vehicles}.applyTo(&job)
		if got := fmt.Sprint(job.Vehicles[0].Count, job.Vehicles[1].Count); got != want {
			t.Errorf("a fleet of %d has blocks of %s, want %s", vehicles, got, want)
		}
	}
}
