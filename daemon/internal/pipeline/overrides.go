package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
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
	// Now is taken for the present. Files that the command takes in arrive then.
	Now time.Time
	// OutOfService names vehicles that do no more work on the date, with commas between.
	OutOfService string
	// InService names vehicles that were out of service on the date, and may work again.
	InService string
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
		return &plan.InputError{
			Cause:  fmt.Sprintf("a %s job has no method %q", job.Kind, o.Method),
			Remedy: "use one of " + strings.Join(names, ", "),
		}
	}
	return nil
}

// date returns the date to plan, and whether the part of its shifts that has passed is to be left out.
func (o Overrides) date(job configs.Job, zone *time.Location) (date string, fromNow bool, err error) {
	now := cmp.Or(o.Now, time.Now()).In(zone)
	date = night.Date(job, zone, now)
	if o.Date != "" {
		date = history.ResolveDay(o.Date, now)
	} else if o.Late {
		date = cmp.Or(night.UnderWay(job, zone, now), date)
	}
	_, _, err = night.Shifts(job, zone, date)
	return date, o.Date == "" || o.Late, err
}
