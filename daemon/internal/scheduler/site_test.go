package scheduler

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// site is an installation whose scheduler can be started and stopped. It has no
// watcher and no socket, beside which a fake clock would stand still.
type site struct {
	*testsite.Site
	store *storage.Store
}

// onFakeClock runs a test on a bike job that has its inventory.
func onFakeClock(t *testing.T, settings string, test func(site)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := testsite.New(t, testsite.Bikes(settings))
		s.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
		test(site{s, s.OpenStore()})
	})
}

type writeFunc = func(string, plan.Plan, manifest.Options) error

// start returns a scheduler as a process that has just started has it.
func (s site) start(shutdown context.Context, write writeFunc) *Scheduler {
	log, tracker, wake := slog.New(slog.DiscardHandler), health.NewTracker(), jobs.NewMap(wait.NewSignal)
	in, sender := intake.New(s.store, tracker, log), alerts.NewSender(s.store, tracker, log)
	pipeline.MarkInterrupted(s.store, s.Config, log)
	return &Scheduler{
		Store: s.store, Intake: in, Alerts: sender, Tracker: tracker, Log: log, Wake: wake,
		Pipeline: &pipeline.Pipeline{
			Store: s.store, Intake: in, Alerts: sender, Tracker: tracker, Log: log, Shutdown: shutdown,
			RunLocks: jobs.NewMap(wait.NewLock), WakeScheduler: wake, WriteManifests: write,
		},
	}
}

// runUntil runs the scheduler until end. during, if not nil, runs beside it.
func (s site) runUntil(end time.Time, write writeFunc, during func(*Scheduler)) {
	s.Helper()
	ctx, cancel := context.WithDeadline(s.Context(), end)
	defer cancel()
	scheduler, config := s.start(ctx, write), jobs.NewLiveConfig(s.Config)
	var loops sync.WaitGroup
	for _, job := range s.Config.Jobs {
		loops.Go(func() { scheduler.Run(ctx, config, job.Name) })
	}
	if during != nil {
		during(scheduler)
	}
	loops.Wait()
	s.Must(s.store.Verify())
}

// command plans the first job for a date, as a user would beside the scheduler.
func (s site) command(scheduler *Scheduler, date string) plan.Plan {
	s.Helper()
	r := pipeline.Request{Job: s.Job(), Date: date, Trigger: storage.ByCommand}
	_, made, err := scheduler.Pipeline.Run(s.Context(), r)
	s.Must(err)
	return made
}

func (s site) history(names ...string) string { return testsite.Statuses(s.Runs(s.store, names...)) }

func (s site) alerts(job string) string { return s.Alerts(s.store, job) }

// status is what `nighthaul status` reports while no daemon runs.
func (s site) status() (health.Status, error) {
	return (&health.Reporter{Store: s.store, Tracker: health.NewTracker()}).Status(s.Config)
}

// at is a time in Oslo in January 2000, when the fake clock starts. Later days run on into the year.
func (s site) at(day, hour, minute int) time.Time {
	return time.Date(2000, 1, day, hour, minute, 0, 0, s.Config.Zone)
}

func sleepUntil(t time.Time) { time.Sleep(time.Until(t)) }
