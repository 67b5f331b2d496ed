package daemon

import (
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/maintenance"
	"github.com/nighthaul/nighthaul/daemon/internal/pipeline"
	"github.com/nighthaul/nighthaul/daemon/internal/scheduler"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/usage"
	"github.com/nighthaul/nighthaul/storage"
)

// The released types must be declared here: apidiff counts an alias of an internal type as a break.
// Most take their fields from the internal type, where those are documented. One that
// holds another released type is written out, and convert.go fills it in.

// Overrides replaces a job's Date, TimeLimit, Seed, Threads, Iterations or Method for one command,
// and Late plans what is left of the shift that is under way. Now stands for the present,
// OutOfService names vehicles that do no more work, and InService those that may again. Zero values change nothing.
type Overrides pipeline.Overrides

// Progress is a solvers.Progress with the Job and the Kind that it is for.
type Progress pipeline.Progress

// Outcome is how one job's Run ended. It has a Plan and an Outbox if the plan was published.
type Outcome pipeline.Outcome

// Fleet changes the number of a job's Vehicles, or their Capacity. A zero field leaves that as it is.
type Fleet pipeline.Fleet

// Trial is what one fleet would achieve.
type Trial struct {
	Job  string    `json:"job"`
	Kind plan.Kind `json:"kind"`
	Date string    `json:"date"`
	Fleet
	Summary plan.Summary `json:"summary"`
	// Unserved counts the stations, requests and shortages with something left undone.
	Unserved int `json:"unserved"`
}

// Validation is what a run of one job would find now: counts of its inputs, Errors and Warnings.
type Validation pipeline.Validation

// Edit is a dispatcher's changed table of stops: the Rows of a Source file that came from a Run.
// Publish makes a valid edit the plan in force for its date. Force accepts lateness, and Now stands for the present.
type Edit pipeline.Edit

// Violation is a Rule that an edit breaks, with the Detail. Row is zero if no row stands for it.
type Violation pipeline.Violation

// Checked is the verdict on an edit: Violations, or else the re-timed Plan.
type Checked struct {
	Violations []Violation
	Original   plan.Plan
	// ReplacedBy is set if Original was no longer the plan in force.
	ReplacedBy storage.RunID
	Plan       *plan.Plan
	Units      string
	// Published is the new run, if one was asked for.
	Published *Outcome
}

// Query chooses requests from the ledger: of some Jobs, the one with an ID, or those that are Open.
type Query pipeline.Query

// Statement is where a Request of a Job stands: its State, and its History if it was asked for by ID.
// Each of its Lines has the units that are Ordered, Planned, Delivered, Open and Closed.
type Statement backlog.Statement

// Replayed is a Stored plan beside the one that its inputs give when solved Again.
type Replayed pipeline.Replayed

// Filter chooses runs from the history by Jobs, Date and Status, up to a Limit. Its zero value chooses all.
type Filter history.Filter

// Stored is a Run from the history, with its Plan, which is nil if it made none, and its Manifest options.
type Stored history.Stored

// NeedPlan returns an error if the run made no plan.
func (s Stored) NeedPlan() error {
	if s.Plan != nil {
		return nil
	}
	return history.NoPlanError(s.Run)
}

// Status is the state of the daemon and its jobs.
type Status struct {
	Healthy bool `json:"healthy"`
	// Daemon is nil if none is running.
	Daemon     *Process    `json:"daemon"`
	StateBytes int64       `json:"state_bytes"`
	Jobs       []JobStatus `json:"jobs"`
	// Notes holds what is worth knowing and harms no job.
	Notes []string `json:"notes"`
}

// Process is a running daemon: its PID, Version, Config file and Listen address, and when it Started.
type Process health.Process

// JobStatus is the state of one job. It is healthy if it has no Problems.
type JobStatus struct {
	Job      string    `json:"job"`
	Kind     plan.Kind `json:"kind"`
	Healthy  bool      `json:"healthy"`
	Problems []string  `json:"problems"`
	Notes    []string  `json:"notes"`
	Next     time.Time `json:"next,omitzero"`
	// Last is the run that ended most recently, and Published the last that gave a plan.
	Running   *storage.Run `json:"running"`
	Last      *storage.Run `json:"last"`
	Published *storage.Run `json:"published"`
	// Searched is the share of its search, from 0 to 1, that the running run has done.
	Searched *float64 `json:"searched,omitempty"`
	Inputs   []Input  `json:"inputs"`
	// History says how many trips and counts the job holds.
	History usage.Summary `json:"history,omitzero"`
	// Backlog counts the open requests, and Waiting the files in the inbox.
	Backlog int `json:"backlog"`
	Waiting int `json:"waiting"`
}

// Input is a snapshot in force: its Kind, its Source file, and the time that it is From.
type Input health.Input

// Slot is a scheduled run: its Job, the time that it is At, and the Date that it plans.
type Slot scheduler.Slot

// Restored says what a restore did: how many Runs there are, the Newest, and where the Replaced file is kept.
type Restored maintenance.Restored

// Pruned counts the Runs, Accepted files, Outbox folders and UsageDays that the retention removed.
type Pruned maintenance.Pruned

// Compacted says what a compaction did.
type Compacted struct {
	Pruned
	BytesBefore int64 `json:"bytes_before"`
	BytesAfter  int64 `json:"bytes_after"`
}

// HookTest is the outcome of a test alert to one hook.
type HookTest struct {
	Job string `json:"job"`
	// Hook is "on_failure" or "on_success".
	Hook string `json:"hook"`
	// To describes its command and its webhook, without the webhook's secret.
	To string `json:"to"`
	// Error is empty if the alert was taken.
	Error string `json:"error,omitempty"`
}
