package daemon

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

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

// Process is a running daemon.
type Process struct {
	PID     int       `json:"pid"`
	Version string    `json:"version"`
	Started time.Time `json:"started"`
	Config  string    `json:"config"`
	// Listen is the address of /healthz and /metrics, if they are served.
	Listen string `json:"listen,omitempty"`
}

// JobStatus is where one job stands. It is healthy if it has no Problems.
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
	// Backlog counts the open requests, and Waiting the files in the inbox.
	Backlog int `json:"backlog"`
	Waiting int `json:"waiting"`
}

// Input is a snapshot in force.
type Input struct {
	Kind   record.Kind `json:"kind"`
	Source string      `json:"source"`
	// From is when it was made if it says so, and otherwise when it arrived.
	From time.Time `json:"from"`
}

var statusOperation = brief("status", func(s *service, c call, _ struct{}) (Status, error) {
	if s.started.IsZero() {
		return s.status(c.config)
	}
	inForce := s.config.Load()
	status, err := s.status(inForce)
	if !reflect.DeepEqual(inForce.Jobs, c.config.Jobs) || inForce.Zone.String() != c.config.Zone.String() {
		status.Notes = append(status.Notes, fmt.Sprintf("%s differs from the config that the daemon is using; reload it with SIGHUP", c.config.Path))
	}
	return status, err
})

// Status reports on the daemon and each job.
func (c *Client) Status(ctx context.Context) (Status, error) {
	return statusOperation.run(ctx, c, struct{}{})
}

func (s *service) status(config *configs.Config) (status Status, err error) {
	status = Status{Healthy: true, Notes: []string{}}
	if !s.started.IsZero() {
		status.Daemon = &Process{PID: os.Getpid(), Version: s.version, Started: s.started.In(config.Zone), Config: config.Path, Listen: config.Listen}
	}
	if status.StateBytes, err = s.store.Size(); err != nil {
		return status, fmt.Errorf("the state file is gone; save what the daemon holds with `nighthaul backup`, then restore it: %w", err)
	}
	tasks, _ := s.tasks(config, nil)
	for _, t := range tasks {
		job, err := read(s, func(tx *storage.Tx) JobStatus { return s.jobStatus(tx, t) })
		if err != nil {
			return status, err
		}
		if _, err := os.Stat(t.Inbox); err == nil {
			list, _ := (&inbox.Inbox{Dir: t.Inbox}).Scan(time.Hour, time.Hour)
			job.Waiting = len(list.Arriving)
		}
		status.Jobs, status.Healthy = append(status.Jobs, job), status.Healthy && job.Healthy
	}
	return status, nil
}

func (s *service) jobStatus(tx *storage.Tx, t task) JobStatus {
	job := tx.Job(t.Name)
	state := job.State()
	find := func(id storage.RunID) *storage.Run {
		if run, found := tx.Run(id); found {
			return &run
		}
		return nil
	}
	status := JobStatus{
		Job: t.Name, Kind: t.Kind, Backlog: job.OpenEntries(), Inputs: []Input{}, Searched: t.searched.Load(),
		Last: find(state.Last), Published: find(state.Published),
		Problems: t.troublesIn(inboxArea, storeArea), Notes: t.troublesIn(hookArea),
	}
	if t.overdue.Load() != nil {
		status.Running = find(cmp.Or(state.Open, state.Pending))
	} else if pending := find(state.Pending); pending != nil {
		status.Last = pending
	}
	for _, label := range job.Labels() {
		status.Inputs = append(status.Inputs, Input{label.Kind, label.Source, cmp.Or(label.Updated, label.Received).In(t.zone)})
	}
	for _, notices := range job.Notices().From("") {
		if i := slices.IndexFunc(notices, func(n storage.Notice) bool { return n.Rejected }); i >= 0 && len(status.Notes) < 10 {
			status.Notes = append(status.Notes, notices[i].Text)
		}
	}
	if problem := runProblem(status.Last, status.Running != nil); problem != "" {
		status.Problems = append(status.Problems, problem)
	}
	if times, err := schedule.Parse(t.Schedule, t.zone); err == nil {
		status.Next = times.After(state.Slot, time.Now()).In(t.zone)
		if s.started.IsZero() && status.Running == nil && state.Schedule == t.Schedule {
			status.Problems = append(status.Problems, unattended(tx, t, times, state.Slot)...)
		}
	}
	status.Healthy = len(status.Problems) == 0
	return status
}

// runProblem says what is wrong with the run that ended last, or returns "".
func runProblem(last *storage.Run, running bool) string {
	switch {
	case last == nil, last.Status == storage.Interrupted && running:
		return ""
	case last.Status != storage.OK:
		return fmt.Sprintf("run %v for %s is %s: %s", last.ID, last.Date, last.Status, cmp.Or(last.Error, "its plan is stored, and the daemon or the next `plan` publishes it"))
	case last.Error != "" || last.Stale != "":
		return fmt.Sprintf("run %v for %s: %s", last.ID, last.Date, cmp.Or(last.Error, last.Stale))
	}
	return ""
}

// unattended reports the last slot that passed while no daemon ran, if its date has no plan.
func unattended(tx *storage.Tx, t task, times schedule.Schedule, last time.Time) []string {
	now := time.Now()
	var slot time.Time
	for slot = range times.Between(last, now.Add(-8*24*time.Hour), now.Add(-onTime)) {
		continue
	}
	if date := night.Date(t.Job, t.zone, slot); !slot.IsZero() && planInForce(tx, t.Name, date).ID == 0 {
		return []string{fmt.Sprintf("the run of %s was missed, and %s has no plan; start the daemon", slot.In(t.zone).Format("2006-01-02 15:04"), date)}
	}
	return nil
}

// Slot is a scheduled run.
type Slot struct {
	Job string    `json:"job"`
	At  time.Time `json:"at"`
	// Date is the date that it plans.
	Date string `json:"date"`
}

// Upcoming returns the first n runs after from of the jobs named, or of all jobs.
func Upcoming(config *configs.Config, names []string, from time.Time, n int) ([]Slot, error) {
	jobs, err := selectJobs(config, names)
	if err != nil {
		return nil, err
	}
	slots := []Slot{}
	for _, job := range jobs {
		times, err := schedule.Parse(job.Schedule, config.Zone)
		if err != nil {
			return nil, err
		}
		for i, at := 0, times.Next(from.In(config.Zone)); i < n && !at.IsZero(); i, at = i+1, times.Next(at) {
			slots = append(slots, Slot{job.Name, at, night.Date(job, config.Zone, at)})
		}
	}
	slices.SortStableFunc(slots, func(a, b Slot) int { return a.At.Compare(b.At) })
	return slots[:min(n, len(slots))], nil
}
