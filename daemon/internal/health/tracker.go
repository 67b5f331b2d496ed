// Package health says how the daemon and its jobs are doing: to `nighthaul status`,
// to /healthz and /metrics, and to systemd's watchdog.
//
// The other parts report to a Tracker. A Reporter joins that to what the store holds.
package health

import (
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// Area is a part of a job that can fail outside a run.
type Area string

// The areas.
const (
	Inbox   Area = "inbox" // taking files in
	State   Area = "state" // writing to the store
	Watch   Area = "watch" // file system events; polling goes on without them
	Hook    Area = "hook"
	Samples Area = "samples" // reading the feed for the history; plans go on without that
)

// Tracker holds what this process knows and the store does not: runs in progress,
// current problems, and counts since the start. It is safe for concurrent use.
type Tracker struct {
	runCount, fileCount *prometheus.CounterVec

	mu       sync.Mutex
	problems map[jobArea]string
	running  map[string]activeRun
}

type jobArea struct {
	job  string
	area Area
}

type activeRun struct {
	// stuckAt is when the run counts as stuck.
	stuckAt time.Time
	// searched is the share of the search that is done. It is nil before and after the search.
	searched *float64
}

// NewTracker returns a Tracker with nothing to report.
func NewTracker() *Tracker {
	return &Tracker{
		runCount:  newCounter("runs_total", "Runs that have ended.", "status"),
		fileCount: newCounter("files_total", "Files taken from the inbox.", "result"),
		problems:  map[jobArea]string{},
		running:   map[string]activeRun{},
	}
}

// SetProblem records the area's problem, or clears it if err is nil.
// It reports whether the area had none before, so that a caller logs a lasting problem once.
func (t *Tracker) SetProblem(job string, area Area, err error) (isNew bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := jobArea{job, area}
	if err == nil {
		delete(t.problems, key)
		return false
	}
	isNew = t.problems[key] == ""
	t.problems[key] = err.Error()
	return isNew
}

// Problems returns the job's problems in the areas given. It is never nil.
func (t *Tracker) Problems(job string, areas ...Area) []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	found := []string{}
	for _, area := range areas {
		if problem, has := t.problems[jobArea{job, area}]; has {
			found = append(found, problem)
		}
	}
	return found
}

// StartRun records that the job is running, until end is called. The run counts as stuck from stuckAt.
func (t *Tracker) StartRun(job string, stuckAt time.Time) (end func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running[job] = activeRun{stuckAt: stuckAt}
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.running, job)
	}
}

// SetSearched records the share of its search that the job's run has done. nil means that it is not searching.
func (t *Tracker) SetSearched(job string, share *float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if run, running := t.running[job]; running {
		run.searched = share
		t.running[job] = run
	}
}

// ActiveRuns counts the runs in progress.
func (t *Tracker) ActiveRuns() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.running)
}

func (t *Tracker) activeRun(job string) (run activeRun, running bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	run, running = t.running[job]
	return run, running
}

// stuckJob returns the name of a job whose run is stuck, or "".
func (t *Tracker) stuckJob() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	for job, run := range t.running {
		if time.Now().After(run.stuckAt) {
			return job
		}
	}
	return ""
}
