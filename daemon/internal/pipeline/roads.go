package pipeline

import (
	"context"
	"io"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/roads"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/storage"
)

// mapWait is the longest that a run waits for its map to be prepared.
const mapWait = 5 * time.Minute

// roadOptions are those of a run, which makes a plan whatever becomes of the map.
// One that nobody watches also stops waiting when its plan would be late for the shift.
func (p *Pipeline) roadOptions(r Request) roads.Options {
	o := roads.Options{Log: p.Log, MayEstimate: true, Wait: mapWait, Progress: mapProgress(r.Job.Job, r.Progress)}
	if start, _, err := night.Shifts(r.Job.Job, r.Job.Zone, r.Date); err == nil && r.Trigger != storage.ByCommand {
		o.Wait = min(mapWait, max(time.Until(start)-r.Job.TimeLimit, r.Job.TimeLimit/3, 10*time.Second))
	}
	return o
}

func mapProgress(job configs.Job, progress func(Progress)) func(float64) {
	if progress == nil {
		return nil
	}
	return func(done float64) {
		progress(Progress{Job: job.Name, Kind: job.Kind, Progress: solvers.Progress{Done: done}, PreparingMap: true})
	}
}

// Matrix writes the legs between all of a job's places, with those that wait in its inbox. It stores no input.
func (p *Pipeline) Matrix(
	ctx context.Context, config *configs.Config, name string, w io.Writer, progress func(Progress),
) (roads.Written, error) {
	job, err := jobs.Find(config, name)
	if err != nil {
		return roads.Written{}, err
	}
	waiting := p.Intake.Preview(job)
	var recipe storage.Recipe
	err = p.Store.Try(func(tx *storage.Tx) error {
		intake.Apply(tx.Job(job.Name), job, waiting.Files)
		// Positions are enough here, even if the inputs allow no plan.
		recipe, _, _ = ReadInputs(tx, job, night.Date(job.Job, job.Zone, time.Now()))
		return nil
	})
	if err != nil {
		return roads.Written{}, err
	}
	places := placesIn(append(recipe.Parts, record.Part{Requests: recipe.Requests}))
	if len(places) == 0 {
		return roads.Written{}, slices.Concat(waiting.Errors, []error{noInputsError(job.Job)})[0]
	}
	options := roads.Options{Log: p.Log, Progress: mapProgress(job.Job, progress)}
	written, err := roads.WriteMatrix(ctx, w, job.Job, places, p.Store, options)
	for _, refused := range waiting.Errors {
		written.Warnings = append(written.Warnings, "A file in the inbox is left out: "+refused.Error())
	}
	return written, err
}

// Matrix writes the legs between the files' places, and the depot if it has a position.
func (f Files) Matrix(ctx context.Context, w io.Writer) (roads.Written, error) {
	files, err := f.read()
	if err != nil {
		return roads.Written{}, err
	}
	places := placesIn(files.Parts)
	if len(places) == 0 {
		return roads.Written{}, &plan.InputError{
			Cause:  "none of the files has positions",
			Remedy: "add a table of id,name,lat,lon to --files",
		}
	}
	job := configs.DefaultJob(plan.KindRebalance)
	job.Vehicles, job.Threads = []configs.Vehicle{f.Vehicle}, f.Overrides.Threads
	f.applyMap(&job)
	return roads.WriteMatrix(ctx, w, job, places, nil, roads.Options{Progress: mapProgress(job, f.Progress)})
}

func (f Files) applyMap(job *configs.Job) {
	job.Travel.OSM, job.Travel.SpeedFactor, job.Travel.Ferries = f.OSM, f.SpeedFactor, f.Ferries
}

// placesIn returns every station and site that has a position, in service or not. Of two with one id, the later counts.
func placesIn(parts []record.Part) (places []plan.Place) {
	index := map[string]int{}
	add := func(id, name string, at plan.Position) {
		if _, seen := index[id]; !seen {
			index[id], places = len(places), append(places, plan.Place{})
		}
		places[index[id]] = plan.Place{ID: id, Name: name, Position: at}
	}
	for _, part := range parts {
		for _, s := range part.Stations {
			if s.Position != nil {
				add(s.ID, s.Name, *s.Position)
			}
		}
		for _, s := range part.Sites {
			add(s.ID, s.Name, s.Position)
		}
	}
	for _, part := range parts {
		for _, r := range part.Requests {
			for _, s := range []*record.Site{r.Origin, r.Site} {
				if s == nil {
					continue
				}
				if _, listed := index[s.ID]; !listed {
					add(s.ID, s.Name, s.Position)
				}
			}
		}
	}
	return places
}
