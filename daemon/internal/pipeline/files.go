package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/roads"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Files is a night to plan with no config and no store. daemon.Files is its released form, and documents the fields.
type Files struct {
	Paths     []string
	Reading   record.Reading
	Vehicle   configs.Vehicle
	Zone      *time.Location
	Overrides Overrides
	Progress  func(Progress)

	OSM         string
	SpeedFactor float64
	Ferries     bool
}

// filesTimeLimit is shorter than a job's, since someone is waiting.
const filesTimeLimit = 10 * time.Second

// Plan plans the night and writes its manifests into dir. The end of ctx cuts the search short.
func (f Files) Plan(ctx context.Context, dir string, o manifest.Options) (plan.Plan, error) {
	began := time.Now()
	spec, err := f.spec()
	if err != nil {
		return plan.Plan{}, err
	}
	if err := makeFolder(dir); err != nil { // before the search, which would be wasted
		return plan.Plan{}, err
	}
	made, err := buildAndSolve(ctx, spec, searchDeadline(began, spec, 0), f.Progress)
	if err != nil {
		return made, err
	}
	made.Run = "one-off"
	return made, Export(dir, made, o)
}

// WhatIf plans the night with each fleet, and writes nothing.
func (f Files) WhatIf(ctx context.Context, fleets []Fleet) ([]Trial, error) {
	began := time.Now()
	spec, err := f.spec()
	if err != nil {
		return nil, err
	}
	return tryFleets(ctx, spec, fleets, began.Add(spec.Job.TimeLimit), f.Progress)
}

func (f Files) now() time.Time { return cmp.Or(f.Overrides.Now, time.Now()) }

func (f Files) spec() (night.Spec, error) {
	files, err := f.read()
	if err != nil {
		return night.Spec{}, err
	}
	parts := files.Parts
	kind, err := chooseKind(parts)
	if err != nil {
		return night.Spec{}, err
	}
	job := configs.DefaultJob(kind)
	job.TimeLimit, job.Vehicles = filesTimeLimit, []configs.Vehicle{f.Vehicle}
	f.applyMap(&job)
	if err := f.Overrides.applyTo(&job); err != nil {
		return night.Spec{}, err
	}
	spec := night.Spec{Job: job, Zone: f.Zone, Now: f.now()}
	spec.Date, _, err = f.Overrides.date(job, f.Zone)
	if err != nil {
		return spec, err
	}
	named := map[string]bool{}
	spec.OutOfService = vehiclesNamed(job, f.Overrides.OutOfService, named)
	vehiclesNamed(job, f.Overrides.InService, named) // they are in service in any case
	if err := f.Overrides.requireVehicles(named); err != nil {
		return spec, err
	}
	if f.Overrides.Late {
		spec.NotBefore = spec.Now.Add(job.TimeLimit)
	}
	spec.Inputs, err = ingest.Combine(parts)
	if len(files.Tables) > 0 && err == nil {
		_, err = ingest.ForJob(kind, files.Tables[0])
	}
	spec.Inputs.Warnings = append(spec.Inputs.Warnings, files.HistoryWarnings(spec.Inputs.Stations)...)
	spec.Job.Rebalance.Demand = len(files.History) > 0
	if err == nil && spec.UsesDemand() {
		spec.Forecast, err = spec.Learn(files.History, nil)
	}
	return spec, err
}

// chooseKind returns the kind of job that the parts are for, and converts each of them for that kind.
func chooseKind(parts []record.Part) (plan.Kind, error) {
	has := func(kind record.Kind) bool {
		return slices.ContainsFunc(parts, func(p record.Part) bool { return p.Kind == kind })
	}
	kind := plan.KindRebalance
	if has(record.Requests) || has(record.Stock) || has(record.StockLimits) {
		kind = plan.KindTransfer
	}
	for i, part := range parts {
		converted, err := ingest.ForJob(kind, part)
		if err != nil {
			return kind, &plan.InputError{
				File:  part.Source,
				Cause: fmt.Sprintf("it reads as %s, and the other files are for a %s job", part.Kind, kind),
				Remedy: "give either stations, or sites with requests or stock; " +
					"`nighthaul inspect` shows how a file is read",
			}
		}
		parts[i] = converted
	}
	ownSites := slices.ContainsFunc(parts, func(p record.Part) bool { return hasOwnSites(p.Requests) })
	if kind == plan.KindTransfer && !has(record.Sites) && !ownSites {
		return kind, &plan.InputError{
			Cause:  "none of the files lists the sites",
			Remedy: "add a table of id,name,lat,lon to --files",
		}
	}
	return kind, nil
}

// read returns what the files hold together.
func (f Files) read() (all ingest.Contents, err error) {
	for _, path := range f.Paths {
		file, err := intake.OpenNamed(path)
		if err != nil {
			return all, err
		}
		contents, err := ingest.ReadContents(filepath.Base(path), file, f.Reading, cmp.Or(f.Zone, time.Local))
		file.Close()
		if err != nil {
			return all, err
		}
		all.History, all.Tables = all.History.Merge(contents.History), append(all.Tables, contents.Tables...)
		for _, part := range contents.Parts {
			if part.Kind == record.Results {
				return all, &plan.InputError{
					File: path, Cause: "it holds results, and --files has no earlier plan for them",
					Remedy: "leave it out, or drop it in the inbox of a job",
				}
			}
			all.Parts = append(all.Parts, intake.Arrived(part, f.now(), f.Zone))
		}
	}
	if len(all.Parts) == 0 {
		return all, &plan.InputError{
			Cause:  "--files names no stations, sites or requests",
			Remedy: "name the files that hold them, with commas between",
		}
	}
	return all, nil
}

// Export writes a plan's manifests into dir. If an earlier plan was written
// there, its drivers' files go, so that nobody drives a route that no longer exists.
func Export(dir string, p plan.Plan, o manifest.Options) error {
	if err := makeFolder(dir); err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(dir, "plan.json")); err == nil {
		old, _ := os.ReadDir(filepath.Join(dir, "drivers"))
		for _, file := range old {
			if slices.Contains([]string{".html", ".pdf", ".csv", ".gpx"}, filepath.Ext(file.Name())) {
				if err := os.Remove(filepath.Join(dir, "drivers", file.Name())); err != nil {
					return err
				}
			}
		}
	}
	return manifest.Write(dir, roads.WithShapes(p), o)
}

func makeFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the manifests: %w", err)
	}
	return nil
}
