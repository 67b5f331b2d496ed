package daemon

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// Overrides replaces some of a job's settings for one command. Zero values leave them as they are.
type Overrides struct {
	// Date is a day as 2006-01-02, "today", "tonight", "tomorrow" or "yesterday".
	Date string
	// Late plans what is left of the shift that is under way.
	Late       bool
	TimeLimit  time.Duration
	Seed       *uint64
	Threads    int
	Iterations int64
	Method     string
}

func (o Overrides) applyTo(job *configs.Job) error {
	if o.TimeLimit > 0 {
		job.TimeLimit = o.TimeLimit
	}
	if o.Seed != nil {
		job.Seed = *o.Seed
	}
	if o.Threads > 0 {
		job.Threads = o.Threads
	}
	if o.Iterations > 0 {
		job.Iterations = o.Iterations
	}
	if o.Method == "" {
		return nil
	}
	job.Method = o.Method
	if names := method.Names(job.Kind); !slices.Contains(names, o.Method) {
		return &plan.InputError{Cause: fmt.Sprintf("a %s job has no method %q", job.Kind, o.Method), Remedy: "use one of " + strings.Join(names, ", ")}
	}
	return nil
}

// date returns the date to plan, and whether the part of its shifts that has passed is to be left out.
func (o Overrides) date(job configs.Job, zone *time.Location) (date string, trim bool, err error) {
	now := time.Now()
	date = night.Date(job, zone, now)
	if o.Date != "" {
		date = dayNamed(o.Date, now.In(zone))
	} else if o.Late {
		for _, day := range []string{"yesterday", "today"} {
			if start, end, _ := night.Shifts(job, zone, dayNamed(day, now.In(zone))); now.After(start) && now.Before(end) {
				date = dayNamed(day, now.In(zone))
			}
		}
	}
	_, _, err = night.Shifts(job, zone, date)
	return date, o.Date == "" || o.Late, err
}

// dayNamed turns a word for a day into its date, and returns anything else as it is.
func dayNamed(word string, now time.Time) string {
	days, known := map[string]int{"yesterday": -1, "today": 0, "tonight": 0, "tomorrow": 1}[word]
	if !known {
		return word
	}
	return time.Date(now.Year(), now.Month(), now.Day()+days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// Progress is a report from a search.
type Progress struct {
	Job  string
	Kind plan.Kind
	solvers.Progress
}

// search is one use of a solver.
type search struct {
	spec night.Spec
	// end is when the plan must be ready. Zero means that there is no limit.
	end    time.Time
	replay solvers.Trace
	// report may be nil.
	report func(Progress)
}

// solve returns a checked plan. When ctx ends, that is the best one so far.
func (q search) solve(ctx context.Context) (plan.Plan, solvers.Trace, error) {
	prepared, err := night.Prepare(ctx, q.spec)
	if err != nil {
		return plan.Plan{}, nil, err
	}
	job := q.spec.Job
	options := solvers.Options{Seed: job.Seed, Threads: job.Threads, Iterations: job.Iterations, Replay: q.replay}
	if !q.end.IsZero() {
		// If reading took all the time, a plan that is a little late is better than none.
		options.TimeLimit = max(time.Until(q.end), job.TimeLimit/10, time.Millisecond)
	}
	if q.report != nil {
		options.Progress = func(p solvers.Progress) { q.report(Progress{job.Name, job.Kind, p}) }
	}
	return prepared.Solve(ctx, options)
}

// searchEnd returns when a search must stop for its plan to be stored and
// written within the time limit. last is how long that took the time before.
func searchEnd(began time.Time, spec night.Spec, last time.Duration) time.Time {
	// About a third more than one core needs.
	const fixed, perRoute, perStop, perRecord = 150 * time.Millisecond, 15 * time.Millisecond, 120 * time.Microsecond, 15 * time.Microsecond
	in, limit := spec.Inputs, spec.Job.TimeLimit
	records := len(in.Stations) + 3*len(in.Requests) + len(in.Stock)
	routes := min(fleetSize(spec.Job), 1+records/20)
	guess := fixed + time.Duration(routes)*perRoute + time.Duration(min(records, 150*routes))*perStop + time.Duration(records)*perRecord
	return began.Add(limit - min(max(guess, last*3/2)+limit/30, limit*3/4))
}

func fleetSize(job configs.Job) int {
	size := 0
	for _, block := range job.Vehicles {
		size += block.Count
	}
	return size
}
