package daemon

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/control"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Outcome is how one job's run ended.
type Outcome struct {
	Run storage.Run
	// Plan is nil, and Outbox empty, unless the plan was published.
	Plan   *plan.Plan
	Outbox string
	// Units is the job's unit of distance.
	Units string
	// HookError says what went wrong in telling someone.
	HookError string
}

type planArguments struct {
	Jobs      []string
	Overrides Overrides
	Asked     time.Time
}

type planAnswer struct {
	Outcomes []Outcome
	Failures []*control.Failure
}

// Plan takes in what waits in the inboxes of the jobs named, or of all jobs,
// and plans them side by side. Some may succeed even with an error.
func (c *Client) Plan(ctx context.Context, jobs []string, o Overrides) ([]Outcome, error) {
	answer, err := planOperation.run(ctx, c, planArguments{jobs, o, time.Now()})
	for _, failure := range answer.Failures {
		if failure != nil {
			err = errors.Join(err, failure)
		}
	}
	return answer.Outcomes, err
}

var planOperation = lengthy("plan", func(s *service, c call, a planArguments) (planAnswer, error) {
	orders, err := s.orders(c, a)
	if err != nil {
		return planAnswer{}, err
	}
	answer := planAnswer{make([]Outcome, len(orders)), make([]*control.Failure, len(orders))}
	var runs sync.WaitGroup
	for i, o := range orders {
		runs.Go(func() {
			run, p, err := s.plan(c, o)
			if err != nil && len(orders) > 1 {
				err = fmt.Errorf("%s: %w", o.Name, err)
			}
			answer.Outcomes[i], answer.Failures[i] = s.conclude(o.task, run, p), control.NewFailure(err)
		})
	}
	runs.Wait()
	return answer, nil
})

func (s *service) orders(c call, a planArguments) ([]order, error) {
	tasks, err := s.tasks(c.config, a.Jobs)
	if err != nil {
		return nil, err
	}
	orders := make([]order, len(tasks))
	for i, t := range tasks {
		if err := a.Overrides.applyTo(&t.Job); err != nil {
			return nil, err
		}
		orders[i] = order{task: t, trigger: storage.ByCommand, report: c.report, spent: min(time.Since(a.Asked), t.TimeLimit/4)}
		if orders[i].date, orders[i].trim, err = a.Overrides.date(t.Job, t.zone); err != nil {
			return nil, err
		}
	}
	return orders, nil
}

// conclude waits for the hooks, as a command does whether or not there is a daemon.
func (s *service) conclude(t task, run storage.Run, p plan.Plan) Outcome {
	outcome := Outcome{Run: run, Units: t.Manifest.Units}
	if run.Status == storage.OK {
		outcome.Plan, outcome.Outbox = &p, t.outbox().Folder(run.Date)
	}
	if run.Job != "" {
		s.tell(s.life, t)
		for _, trouble := range t.troublesIn(hookArea) {
			outcome.HookError = trouble
		}
	}
	return outcome
}
