package history

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// Stored is a run from the history.
type Stored struct {
	Run storage.Run
	// Plan is nil if the run made none.
	Plan *plan.Plan
	// Manifest holds the choices with which its manifests are written.
	Manifest manifest.Options
}

// Show returns the run that a user named, with its plan.
func Show(store *storage.Store, config *configs.Config, name string) (stored Stored, err error) {
	err = store.View(func(tx *storage.Tx) (err error) {
		stored.Run, err = Find(tx, name, config.Zone)
		if err != nil {
			return err
		}
		result, found := tx.Result(stored.Run.ID)
		if !found {
			return nil
		}
		settings, err := Settings(tx.Outline(stored.Run.ID))
		if current, unknown := jobs.Find(config, stored.Run.Job); unknown == nil {
			settings = current.Job // so that a change of paper or units can be applied to a plan already made
		}
		stored.Plan, stored.Manifest = &result.Plan, ManifestOptions(tx, stored.Run, settings.Manifest)
		return err
	})
	return stored, err
}

// NoPlanError is the error for asking for the plan of a run that made none.
func NoPlanError(run storage.Run) error {
	return &plan.InputError{
		Cause:  fmt.Sprintf("run %v has no plan: its status is %s", run.ID, run.Status),
		Remedy: "`nighthaul history --status ok` lists the runs that have one",
	}
}

// Settings returns the job's settings as they were for a run.
func Settings(recipe storage.Recipe) (job configs.Job, err error) {
	if err := json.Unmarshal(recipe.Settings, &job); err != nil {
		return job, fmt.Errorf("cannot read the run's settings: %w", err)
	}
	return job, nil
}

// ManifestOptions returns the options for a run's manifests: the job's settings, and the trend of earlier nights.
func ManifestOptions(tx *storage.Tx, run storage.Run, m configs.Manifest) manifest.Options {
	return manifest.Options{
		Units: m.Units, Paper: m.Paper, CSVSeparator: m.CSVSeparator, Font: m.Font,
		Tiles: m.Tiles, Attribution: m.Attribution, Trend: trend(tx, run), Previous: lastReported(tx, run),
	}
}

// lastReported returns the latest plan that has reports, among those of the few nights before the run's, or nil.
func lastReported(tx *storage.Tx, run storage.Run) *plan.Plan {
	const searched = 3
	job := tx.Job(run.Job)
	dates := job.Nights().Keys("")
	end, _ := slices.BinarySearch(dates, run.Date)
	for _, date := range slices.Backward(dates[max(end-searched, 0):end]) {
		if inForce, _ := job.Nights().Get(date); len(inForce.Reports) > 0 {
			driven, _ := backlog.Driven(job, date)
			return &driven
		}
	}
	return nil
}

// trend returns the plans in force for the nights before the run's, as their results have corrected them.
func trend(tx *storage.Tx, run storage.Run) []manifest.Night {
	const shown = 14
	var nights []manifest.Night
	job := tx.Job(run.Job)
	dates := job.Nights().Keys("")
	end, _ := slices.BinarySearch(dates, run.Date)
	for _, date := range dates[max(end-shown, 0):end] {
		summary := PlanInForce(tx, run.Job, date).Summary
		if inForce, _ := job.Nights().Get(date); len(inForce.Reports) > 0 {
			if published, found := job.PlanOf(inForce); found {
				driven, _ := backlog.Driven(job, date)
				summary = new(night.DrivenSummary(published, driven))
			}
		}
		if summary != nil {
			nights = append(nights, manifest.Night{Date: date, Summary: *summary})
		}
	}
	return nights
}
