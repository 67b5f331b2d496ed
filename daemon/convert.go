package daemon

import (
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
)

// These functions convert between the released types and the internal ones.

// convertAll keeps a nil list nil and an empty one empty, since JSON tells them apart.
func convertAll[From, To any](list []From, convert func(From) To) []To {
	if list == nil {
		return nil
	}
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func internalFleet(f Fleet) pipeline.Fleet { return pipeline.Fleet(f) }

func internalProgress(report func(Progress)) func(pipeline.Progress) {
	if report == nil {
		return nil
	}
	return func(p pipeline.Progress) { report(Progress(p)) }
}

func internalFiles(f Files) pipeline.Files {
	return pipeline.Files{
		Paths: f.Paths, Reading: f.Reading, Vehicle: f.Vehicle, Zone: f.Zone,
		Overrides: pipeline.Overrides(f.Overrides), Progress: internalProgress(f.Progress),
		OSM: f.OSM, SpeedFactor: f.SpeedFactor, Ferries: f.Ferries,
	}
}

func releasedOutcome(o pipeline.Outcome) Outcome { return Outcome(o) }

func releasedTrial(t pipeline.Trial) Trial {
	return Trial{t.Job, t.Kind, t.Date, Fleet(t.Fleet), t.Summary, t.Unserved}
}

func releasedChecked(c pipeline.Checked) Checked {
	violations := convertAll(c.Violations, func(v pipeline.Violation) Violation { return Violation(v) })
	return Checked{violations, c.Original, c.ReplacedBy, c.Plan, c.Units, (*Outcome)(c.Published)}
}

func releasedStatus(s health.Status) Status {
	return Status{s.Healthy, (*Process)(s.Daemon), s.StateBytes, convertAll(s.Jobs, releasedJobStatus), s.Notes}
}

func releasedJobStatus(j health.JobStatus) JobStatus {
	return JobStatus{
		Job: j.Job, Kind: j.Kind, Healthy: j.Healthy, Problems: j.Problems, Notes: j.Notes, Next: j.Next,
		Running: j.Running, Last: j.Last, Published: j.Published, Searched: j.Searched,
		Inputs:  convertAll(j.Inputs, func(i health.Input) Input { return Input(i) }),
		Backlog: j.Backlog, Waiting: j.Waiting, History: j.History,
	}
}
