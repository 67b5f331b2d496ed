package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/storage"
)

// pastRun is a run that made a plan, with all that is stored of it.
type pastRun struct {
	run    storage.Run
	recipe storage.Recipe
	result storage.Result
}

// loadRun reads the run that a user named.
func loadRun(store *storage.Store, config *configs.Config, name string) (past pastRun, err error) {
	err = store.View(func(tx *storage.Tx) (err error) {
		past.run, err = history.Find(tx, name, config.Zone)
		if err != nil {
			return err
		}
		past.recipe, _ = tx.Recipe(past.run.ID)
		result, found := tx.Result(past.run.ID)
		if !found {
			return history.NoPlanError(past.run)
		}
		past.result = result
		return nil
	})
	return past, err
}

// spec returns what the run's problem was built from. The caller calls cleanUp when it has finished with it.
func (past pastRun) spec(config *configs.Config, cache travel.Cache) (spec night.Spec, cleanUp func(), err error) {
	settings, settingsErr := history.Settings(past.recipe)
	zone, zoneErr := time.LoadLocation(past.recipe.Zone)
	inputs, inputsErr := ingest.Combine(past.recipe.Parts)
	forecast, forecastErr := storedForecast(past.recipe)
	if err := cmp.Or(settingsErr, zoneErr, inputsErr, forecastErr); err != nil {
		return spec, nil, err
	}
	// A server's address may hold a secret, so the run stores only whether there was one.
	if current, err := jobs.Find(config, past.run.Job); err == nil && past.recipe.Routed {
		settings.Travel.OSRM = current.Travel.OSRM
	}
	if past.result.Plan.Map == nil { // the run had to do without it
		settings.Travel.OSM = ""
	}
	cleanUp = func() {}
	if len(past.recipe.Matrix) > 0 {
		dir, err := os.MkdirTemp("", "nighthaul-")
		if err != nil {
			return spec, nil, err
		}
		cleanUp = func() { _ = os.RemoveAll(dir) }
		settings.Travel.Matrix = filepath.Join(dir, filepath.Base(settings.Travel.Matrix))
		if err := os.WriteFile(settings.Travel.Matrix, past.recipe.Matrix, 0o600); err != nil {
			cleanUp()
			return spec, nil, err
		}
	}
	spec = newSpec(jobs.Job{Job: settings, Zone: zone}, past.run.Date, past.recipe, inputs, cache)
	spec.Forecast = forecast
	return spec, cleanUp, nil
}

// Replayed is a stored plan beside the one that its inputs give now.
type Replayed struct {
	Stored, Again plan.Plan
	// Version is that of the program which made the stored plan.
	Version string
	Units   string
}

// Replay solves a run's stored inputs again, with its seed and its counts of iterations. It stores no run.
func Replay(
	ctx context.Context, store *storage.Store, config *configs.Config, name string, progress func(Progress),
) (Replayed, error) {
	past, err := loadRun(store, config, name)
	if err != nil {
		return Replayed{}, err
	}
	if past.run.EditOf != 0 {
		return Replayed{}, &plan.InputError{
			Cause:  fmt.Sprintf("run %v is an edit, which no search made", past.run.ID),
			Remedy: fmt.Sprintf("replay run %v, which it changed", past.run.EditOf),
		}
	}
	spec, cleanUp, err := past.spec(config, store)
	if err != nil {
		return Replayed{}, err
	}
	defer cleanUp()
	spec.Job.Threads, spec.Roads.Progress = past.result.Threads, mapProgress(spec.Job, progress)
	if used := past.result.Plan.Map; used != nil {
		spec.Roads.SHA256 = used.SHA256
	}
	again, err := repeatSearch(ctx, spec, past.result.Trace, progress)
	if err == nil && ctx.Err() != nil {
		err = errors.New("the replay was stopped before its end")
	}
	again.Run = past.result.Plan.Run
	return Replayed{past.result.Plan, again, past.result.Version, spec.Job.Manifest.Units}, err
}

// repeatSearch follows a trace with no time limit. A search that left no trace gets the job's limit.
func repeatSearch(
	ctx context.Context, spec night.Spec, trace solvers.Trace, progress func(Progress),
) (plan.Plan, error) {
	if len(trace) == 0 {
		return buildAndSolve(ctx, spec, time.Now().Add(spec.Job.TimeLimit), progress)
	}
	problem, err := night.Prepare(ctx, spec)
	if err != nil {
		return plan.Plan{}, err
	}
	options := searchOptions(spec.Job, time.Time{}, progress)
	options.Replay = trace
	again, _, err := problem.Solve(ctx, options)
	return again, err
}
