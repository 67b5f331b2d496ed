package daemon

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// gather reads all that a plan for date is made from. It returns as much as it
// has even with an error, since a failed run keeps its inputs too.
func gather(tx *storage.Tx, t task, date string) (storage.Recipe, record.Inputs, error) {
	job := tx.Job(t.Name)
	r := storage.Recipe{Zone: t.zone.String(), Routed: t.Travel.OSRM != "", Now: time.Now(), Warnings: dueNotices(job, date)}
	r.Parts = slices.DeleteFunc(job.Snapshots(), func(p record.Part) bool { return jobKind(p.Kind) != t.Kind })
	if t.Kind == plan.KindTransfer {
		r.Requests = backlog.Open(job.Entries(date), date)
	}
	settings := t.Job
	settings.Inbox, settings.Outbox = "", "" // they have no bearing on a plan
	var err error
	if r.Settings, err = json.Marshal(settings); err != nil {
		return r, record.Inputs{}, err
	}
	if len(r.Parts) == 0 {
		return r, record.Inputs{}, noInputs(t.Job)
	}
	inputs, err := ingest.Combine(r.Parts)
	if err != nil {
		// Each file was sound, but they do not fit together: half of a new pair, say.
		last, _ := tx.Recipe(job.State().Published)
		earlier, failure := ingest.Combine(last.Parts)
		if failure != nil || len(last.Parts) == 0 || jobKind(last.Parts[0].Kind) != t.Kind {
			return r, inputs, err
		}
		r.Warnings = append(r.Warnings, record.Warning{Text: "The newest inputs cannot be used together, so the last good ones are: " + err.Error()})
		r.Parts, inputs = last.Parts, earlier
	}
	if len(inputs.Stock) > 0 {
		r.Underway = backlog.Underway(job, date, inputs.Counted)
	}
	return r, inputs, nil
}

var errNoInputs = errors.New("nothing to plan from")

func noInputs(job configs.Job) error {
	mistake := &plan.InputError{
		Cause:  fmt.Sprintf("job %q has no inventory yet", job.Name),
		Remedy: "drop station_information.json and station_status.json, or a table of id,name,lat,lon,bikes,capacity, into " + job.Inbox,
	}
	if job.Kind == plan.KindTransfer {
		mistake.Cause = fmt.Sprintf("job %q has no sites yet", job.Name)
		mistake.Remedy = "drop a table of id,name,lat,lon into " + job.Inbox
	}
	return fmt.Errorf("%w: %w", errNoInputs, mistake)
}

// spec joins a recipe to its combined parts.
func (s *service) spec(job configs.Job, zone *time.Location, date string, r storage.Recipe, inputs record.Inputs) night.Spec {
	inputs.Requests = r.Requests
	inputs.Warnings = slices.Concat(r.Warnings, inputs.Warnings)
	return night.Spec{Job: job, Zone: zone, Date: date, Now: r.Now, NotBefore: r.NotBefore, Inputs: inputs, Underway: r.Underway, Cache: s.store}
}

// staleness says why the inventory is not to be trusted, or returns "".
func staleness(spec night.Spec) string {
	counted := spec.Inputs.Counted
	if counted.IsZero() || spec.Job.MaxAge <= 0 || spec.Now.Sub(counted) <= spec.Job.MaxAge {
		return ""
	}
	return fmt.Sprintf("the inventory is stale: it is from %s, which is older than max_age", counted.In(spec.Zone).Format("2006-01-02 15:04"))
}

// matrixContent returns the job's matrix file, or nil if it is too large to keep with a run.
// One that cannot be read is reported when the night is prepared.
func matrixContent(job configs.Job) []byte {
	const largest = 32 << 20
	if info, err := os.Stat(job.Travel.Matrix); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
		return nil
	}
	content, _ := os.ReadFile(job.Travel.Matrix)
	return content
}

func storedJob(r storage.Recipe) (job configs.Job, err error) {
	if err := json.Unmarshal(r.Settings, &job); err != nil {
		return job, fmt.Errorf("cannot read the run's settings: %w", err)
	}
	return job, nil
}

// revive makes a stored run's night again. The caller calls done when it has finished with it.
func (s *service) revive(config *configs.Config, run storage.Run, r storage.Recipe) (spec night.Spec, done func(), err error) {
	job, jobErr := storedJob(r)
	zone, zoneErr := time.LoadLocation(r.Zone)
	inputs, inputsErr := ingest.Combine(r.Parts)
	if err := cmp.Or(jobErr, zoneErr, inputsErr); err != nil {
		return spec, nil, err
	}
	// A server's address may hold a secret, so the run has only whether there was one.
	if tasks, err := s.tasks(config, []string{run.Job}); err == nil && r.Routed {
		job.Travel.OSRM = tasks[0].Travel.OSRM
	}
	done = func() {}
	if len(r.Matrix) > 0 {
		dir, err := os.MkdirTemp("", "nighthaul-")
		if err != nil {
			return spec, nil, err
		}
		done = func() { _ = os.RemoveAll(dir) }
		job.Travel.Matrix = filepath.Join(dir, filepath.Base(job.Travel.Matrix))
		if err := os.WriteFile(job.Travel.Matrix, r.Matrix, 0o600); err != nil {
			done()
			return spec, nil, err
		}
	}
	return s.spec(job, zone, run.Date, r, inputs), done, nil
}
