package pipeline

import (
	"context"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backtest"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/storage"
)

// BacktestOptions asks for a backtest. daemon.BacktestOptions is its released form, and documents the fields.
type BacktestOptions struct {
	Job, From string
	Nights    int
	TimeLimit time.Duration
}

// Backtest plays a job's history again. It takes in the files that wait, but neither stores nor publishes a plan.
func (p *Pipeline) Backtest(
	ctx context.Context, config *configs.Config, o BacktestOptions, progress func(Progress),
) (backtest.Result, error) {
	job, err := jobs.Find(config, o.Job)
	if err != nil {
		return backtest.Result{}, err
	}
	if job.Kind != plan.KindRebalance {
		return backtest.Result{}, &plan.InputError{
			Cause: fmt.Sprintf("job %q moves no bikes", job.Name), Remedy: `name a job with kind = "rebalance"`,
		}
	}
	warnings := p.takeIn(ctx, Request{Job: job, Trigger: storage.ByCommand})
	spec := night.Spec{Job: job.Job, Zone: job.Zone, Cache: p.Store}
	err = p.Store.View(func(tx *storage.Tx) (err error) {
		_, spec.Inputs, err = ReadInputs(tx, job, night.Date(job.Job, job.Zone, job.Now()))
		return err
	})
	if err != nil {
		return backtest.Result{}, err
	}
	in := &spec.Inputs
	in.Stations, _, err = ingest.OfTypes(in.Stations, in.VehicleTypes, job.Rebalance.VehicleTypes.List())
	if err != nil {
		return backtest.Result{}, err
	}
	limit := o.TimeLimit
	if limit == 0 {
		const least, perStation = time.Second / 2, 4 * time.Millisecond
		limit = min(max(least, time.Duration(len(spec.Inputs.Stations))*perStation), job.TimeLimit)
	}
	history := storedHistory{p.Store, job.Name}
	test := backtest.Test{Spec: spec, History: history, Moves: history.moves, From: o.From, Nights: o.Nights}
	test.Plan = func(ctx context.Context, spec night.Spec) (plan.Plan, error) {
		spec.Roads.Progress = mapProgress(spec.Job, progress)
		problem, err := night.Prepare(ctx, spec)
		if err != nil {
			return plan.Plan{}, err
		}
		spec.Job.TimeLimit = limit
		return problem.Routes(ctx, searchOptions(spec.Job, time.Now().Add(limit), nil))
	}
	if progress != nil {
		test.Progress = func(done float64) {
			progress(Progress{Job: job.Name, Kind: job.Kind, Progress: solvers.Progress{Done: done}})
		}
	}
	result, err := test.Run(ctx)
	result.Warnings = append(warningTexts(warnings), result.Warnings...)
	return result, err
}

func warningTexts(warnings []record.Warning) []string {
	texts := []string{}
	for _, w := range warnings {
		texts = append(texts, w.String())
	}
	return texts
}
