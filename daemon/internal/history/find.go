package history

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Find returns the run that a user named. A name is a run's number, or else any of a job, a date
// and "latest", which name a published plan. ~N after either steps back through the job's plans.
func Find(tx *storage.Tx, name string, zone *time.Location) (storage.Run, error) {
	base, suffix, hasSuffix := strings.Cut(name, "~")
	steps, err := strconv.Atoi(suffix)
	if hasSuffix && suffix == "" {
		steps, err = 1, nil
	}
	unknown := &plan.InputError{
		Cause:  fmt.Sprintf("there is no run %q", name),
		Remedy: "give a number from `nighthaul history`, or `latest`, a job, a date or JOB/DATE for a published plan",
	}
	if hasSuffix && (err != nil || steps < 0) {
		return storage.Run{}, unknown
	}
	candidates := runsNamed(tx, base, zone)
	switch {
	case len(candidates) == 0:
		return storage.Run{}, unknown
	case len(candidates) > 1:
		var choices []string
		for _, run := range candidates {
			choices = append(choices, run.Job+"/"+run.Date)
		}
		return storage.Run{}, &plan.InputError{
			Cause:  "several jobs have a plan for " + base,
			Remedy: "write " + strings.Join(choices, " or "),
		}
	case steps == 0:
		return candidates[0], nil
	}
	from := candidates[0]
	for run := range tx.Runs() {
		if run.ID < from.ID && run.Job == from.Job && run.Status == storage.OK {
			steps--
			if steps == 0 {
				return run, nil
			}
		}
	}
	unknown.Remedy = fmt.Sprintf("job %s has too few plans before run %v", from.Job, from.ID)
	return storage.Run{}, unknown
}

// runsNamed returns several runs only for a date on which several jobs have a plan.
func runsNamed(tx *storage.Tx, name string, zone *time.Location) []storage.Run {
	if id, err := strconv.ParseUint(strings.TrimPrefix(name, "#"), 10, 64); err == nil {
		if run, found := tx.Run(storage.RunID(id)); found {
			return []storage.Run{run}
		}
	}
	jobNames, when := tx.Jobs(), name
	if i := strings.IndexAny(name+"/", "/:@"); slices.Contains(jobNames, name[:i]) {
		jobNames, when = []string{name[:i]}, name[min(i+1, len(name)):]
	} else if name == "" {
		return nil
	}
	var runs []storage.Run
	var newest storage.RunID
	for _, job := range jobNames {
		if when == "" || when == "latest" || when == "last" {
			newest = max(newest, tx.Job(job).State().Published)
		} else if run := PlanInForce(tx, job, ResolveDay(when, time.Now().In(zone))); run.ID != 0 {
			runs = append(runs, run)
		}
	}
	if run, found := tx.Run(newest); found {
		runs = append(runs, run)
	}
	return runs
}

// PlanInForce returns the run that was last published for a date, or the zero Run.
func PlanInForce(tx *storage.Tx, job, date string) storage.Run {
	inForce, _ := tx.Job(job).Nights().Get(date)
	run, _ := tx.Run(inForce.Run)
	return run
}

// ResolveDay turns "yesterday", "today", "tonight" or "tomorrow" into a date, and returns anything else as it is.
func ResolveDay(word string, now time.Time) string {
	days, known := map[string]int{"yesterday": -1, "today": 0, "tonight": 0, "tomorrow": 1}[word]
	if !known {
		return word
	}
	return time.Date(now.Year(), now.Month(), now.Day()+days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}
