package daemon

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Files is a night to plan with no config and no history. The kind of job follows from the files.
type Files struct {
	Paths     []string
	Reading   record.Reading
	Vehicle   configs.Vehicle
	Zone      *time.Location
	Overrides Overrides
	// Progress may be nil.
	Progress func(Progress)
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
	p, _, err := search{spec: spec, end: searchEnd(began, spec, 0), report: f.Progress}.solve(ctx)
	if err != nil {
		return p, err
	}
	p.Run = "one-off"
	return p, Export(dir, p, o)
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

func (f Files) spec() (spec night.Spec, err error) {
	parts, err := f.read()
	if err != nil {
		return spec, err
	}
	job := configs.DefaultJob(plan.KindRebalance)
	if slices.ContainsFunc(parts, func(p record.Part) bool { return p.Kind == record.Requests || p.Kind == record.Stock }) {
		job = configs.DefaultJob(plan.KindTransfer)
	}
	for i, part := range parts {
		if parts[i], err = ingest.ForJob(job.Kind, part); err != nil {
			return spec, &plan.InputError{
				File: part.Source, Cause: fmt.Sprintf("it reads as %s, and the other files are for a %s job", part.Kind, job.Kind),
				Remedy: "give either stations, or sites with requests or stock; `nighthaul inspect` shows how a file is read",
			}
		}
	}
	if job.Kind == plan.KindTransfer && !slices.ContainsFunc(parts, func(p record.Part) bool { return p.Kind == record.Sites }) {
		return spec, &plan.InputError{Cause: "none of the files lists the sites", Remedy: "add a table of id,name,lat,lon to --files"}
	}
	job.TimeLimit, job.Vehicles = filesTimeLimit, []configs.Vehicle{f.Vehicle}
	if err := f.Overrides.applyTo(&job); err != nil {
		return spec, err
	}
	spec = night.Spec{Job: job, Zone: f.Zone, Now: time.Now()}
	if spec.Date, _, err = f.Overrides.date(job, f.Zone); err != nil {
		return spec, err
	}
	if f.Overrides.Late {
		spec.NotBefore = spec.Now.Add(job.TimeLimit)
	}
	spec.Inputs, err = ingest.Combine(parts)
	return spec, err
}

func (f Files) read() ([]record.Part, error) {
	var parts []record.Part
	for _, path := range f.Paths {
		file, err := OpenInput(path)
		if err != nil {
			return nil, err
		}
		some, err := ingest.Read(filepath.Base(path), file, f.Reading)
		file.Close()
		if err != nil {
			return nil, err
		}
		for _, part := range some {
			part.Received = time.Now()
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 {
		return nil, &plan.InputError{Cause: "--files names no stations, sites or requests", Remedy: "name the files that hold them, with commas between"}
	}
	return parts, nil
}

// OpenInput opens a file that a user named. Failing to is the user's mistake.
func OpenInput(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, &plan.InputError{File: path, Cause: "it is a folder", Remedy: "name the files in it"}
	}
	file, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, &plan.InputError{File: path, Cause: cause.Err.Error(), Remedy: "check the path"}
	}
	return file, err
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
	return manifest.Write(dir, p, o)
}

func makeFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the manifests: %w", err)
	}
	return nil
}
