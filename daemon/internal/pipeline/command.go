package pipeline

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Command is a user's request to plan now.
type Command struct {
	// Jobs names the jobs to plan. Empty means all.
	Jobs      []string
	Overrides Overrides
	// Asked is when the user asked. The time limit counts from then.
	Asked time.Time
}

// Requests returns a request for each of the command's jobs. progress may be nil.
func (c Command) Requests(config *configs.Config, progress func(Progress)) ([]Request, error) {
	selected, err := jobs.Select(config, c.Jobs)
	if err != nil {
		return nil, err
	}
	requests := make([]Request, len(selected))
	named := map[string]bool{}
	for i, job := range selected {
		if err := c.Overrides.applyTo(&job.Job); err != nil {
			return nil, err
		}
		job.Rehearsed = c.Overrides.Now
		date, fromNow, err := c.Overrides.date(job.Job, job.Zone)
		if err != nil {
			return nil, err
		}
		requests[i] = Request{
			Job: job, Date: date, FromNow: fromNow, Trigger: storage.ByCommand, Progress: progress,
			OutOfService: vehiclesNamed(job.Job, c.Overrides.OutOfService, named),
			InService:    vehiclesNamed(job.Job, c.Overrides.InService, named),
			spent:        min(time.Since(c.Asked), job.TimeLimit/4),
		}
	}
	return requests, c.Overrides.requireVehicles(named)
}

// Outcome is how one job's run ended.
type Outcome struct {
	Run storage.Run
	// Plan is nil, and Outbox empty, unless the plan was published.
	Plan   *plan.Plan
	Outbox string
	// Units is the job's unit of distance.
	Units string
	// HookError says why a hook failed, if one did.
	HookError string
}

// RunAll makes the runs concurrently, and waits for their hooks. Each request has an outcome and an error.
func (p *Pipeline) RunAll(ctx context.Context, requests []Request) ([]Outcome, []error) {
	outcomes, errs := make([]Outcome, len(requests)), make([]error, len(requests))
	var runs sync.WaitGroup
	for i, r := range requests {
		runs.Go(func() {
			run, made, err := p.Run(ctx, r)
			if err != nil && len(requests) > 1 {
				err = fmt.Errorf("%s: %w", r.Job.Name, err)
			}
			outcomes[i], errs[i] = p.finishCommand(r.Job, run, made), err
		})
	}
	runs.Wait()
	return outcomes, errs
}

// finishCommand sends the run's alerts, which a command waits for whether or not there is a daemon.
func (p *Pipeline) finishCommand(job jobs.Job, run storage.Run, made plan.Plan) Outcome {
	outcome := Outcome{Run: run, Units: job.Manifest.Units}
	if run.Status == storage.OK {
		outcome.Plan, outcome.Outbox = &made, job.OutboxDir().Folder(run.Date)
	}
	if began := run.Job != ""; began {
		p.Alerts.Send(p.Shutdown, job)
		outcome.HookError = strings.Join(p.Tracker.Problems(job.Name, health.Hook), "")
	}
	return outcome
}
