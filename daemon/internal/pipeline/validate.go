package pipeline

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Validation is what a run of one job would find now.
type Validation struct {
	Job  string    `json:"job"`
	Kind plan.Kind `json:"kind"`
	Date string    `json:"date"`
	// The counts include what waits in the inbox.
	Stations int `json:"stations"`
	Sites    int `json:"sites"`
	Requests int `json:"requests"`
	Stock    int `json:"stock"`
	// Errors would reject a file or fail the run. A job that has had no input yet has only a warning.
	Errors   []string `json:"errors"`
	Warnings []string `json:"warnings"`
}

// Validate goes as far as building the problem of the jobs named, or of all jobs.
// It asks no server, and changes nothing but the cache of prepared maps.
func (p *Pipeline) Validate(
	ctx context.Context, config *configs.Config, names []string, progress func(Progress),
) ([]Validation, error) {
	selected, err := jobs.Select(config, names)
	if err != nil {
		return nil, err
	}
	var all []Validation
	for _, job := range selected {
		v, err := validateJob(ctx, p.Store, job, p.Intake.Preview(job), progress)
		if err != nil {
			return nil, err
		}
		v.Warnings = append(v.Warnings, hookWarnings(job.Job)...)
		if _, err := job.FeedHeaders(); err != nil {
			v.Warnings = append(v.Warnings, "the feed cannot be fetched: "+err.Error())
		}
		all = append(all, v)
	}
	return all, nil
}

func validateJob(
	ctx context.Context, store *storage.Store, job jobs.Job, waiting intake.Preview, progress func(Progress),
) (Validation, error) {
	date := night.Date(job.Job, job.Zone, time.Now())
	var recipe storage.Recipe
	var inputs record.Inputs
	var unusable error
	err := store.Try(func(tx *storage.Tx) error {
		intake.Apply(tx.Job(job.Name), job, waiting.Files)
		recipe, inputs, unusable = ReadInputs(tx, job, date)
		return nil
	})
	if err != nil {
		return Validation{}, err
	}
	job.Travel.OSRM = ""
	spec := newSpec(job, date, recipe, inputs, store)
	spec.Roads.Progress = mapProgress(job.Job, progress)
	var problem *night.Night
	if unusable == nil {
		problem, unusable = night.Prepare(ctx, spec)
	}

	v := Validation{
		Job: job.Name, Kind: job.Kind, Date: date, Errors: []string{},
		Warnings: warningTexts(slices.Concat(waiting.Warnings, spec.Inputs.Warnings)),
		Stations: len(inputs.Stations), Sites: len(inputs.Sites),
		Requests: len(recipe.Requests), Stock: len(inputs.Stock),
	}
	for _, err := range waiting.Errors {
		v.Errors = append(v.Errors, err.Error())
	}
	if problem != nil && job.Travel.OSM != "" {
		v.Warnings = append(v.Warnings, problem.Roads().Warnings...)
	}
	if refused := night.MethodWarning(job.Job, problem); refused != "" {
		v.Warnings = append(v.Warnings, refused)
	}
	if stale := staleness(spec); stale != "" {
		v.Warnings = append(v.Warnings, stale)
	}
	switch {
	case errors.Is(unusable, errNoInputs) && job.GBFS != "":
		v.Warnings = append(v.Warnings, "there is no inventory yet; the first run fetches the gbfs feed")
	case errors.Is(unusable, errNoInputs):
		v.Warnings = append(v.Warnings, unusable.Error())
	case unusable != nil:
		v.Errors = append(v.Errors, unusable.Error())
	}
	return v, nil
}

func hookWarnings(job configs.Job) []string {
	var warnings []string
	for _, h := range []configs.Hook{job.OnSuccess, job.OnFailure} {
		if len(h.Command) == 0 {
			continue
		}
		if _, err := exec.LookPath(h.Command[0]); err != nil {
			warnings = append(warnings, fmt.Sprintf("a hook's program cannot be run: %v", err))
		}
	}
	return warnings
}
