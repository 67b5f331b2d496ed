package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// Filter chooses runs from the history. Its zero value chooses all.
type Filter struct {
	Jobs   []string
	Date   string
	Status storage.Status
	Limit  int
}

// History returns the runs that pass the filter, newest first.
func (c *Client) History(ctx context.Context, f Filter) (runs []storage.Run, err error) {
	list, err := c.HistoryJSON(ctx, f)
	if err == nil {
		err = json.Unmarshal(list, &runs)
	}
	return runs, err
}

// HistoryJSON is History as a JSON list with a run on each line. With no filter, it decodes nothing.
func (c *Client) HistoryJSON(ctx context.Context, f Filter) ([]byte, error) {
	var list bytes.Buffer
	_, err := historyOperation.stream(ctx, c, f, &list)
	return list.Bytes(), err
}

var historyOperation = brief("history", func(s *service, c call, f Filter) (none struct{}, err error) {
	if f.Date = dayNamed(f.Date, time.Now().In(c.config.Zone)); f.Date != "" && !isDate(f.Date) {
		return none, &plan.InputError{Cause: fmt.Sprintf("%q is not a date", f.Date), Remedy: "write it as 2026-12-21"}
	}
	var lines [][]byte
	err = s.store.View(func(tx *storage.Tx) error {
		for _, name := range f.Jobs {
			if _, err := selectJobs(c.config, []string{name}); err != nil && !slices.Contains(tx.Jobs(), name) {
				return err
			}
		}
		for line := range tx.RunsJSON() {
			if !f.passes(line) {
				continue
			}
			if lines = append(lines, line); len(lines) == f.Limit {
				break
			}
		}
		return nil
	})
	if err == nil {
		_, err = fmt.Fprintf(c.data, "[%s]\n", bytes.Join(lines, []byte(",\n")))
	}
	return none, err
})

func (f Filter) passes(line []byte) bool {
	if len(f.Jobs) == 0 && f.Date == "" && f.Status == "" {
		return true
	}
	var run struct {
		Job, Date string
		Status    storage.Status
	}
	return json.Unmarshal(line, &run) == nil &&
		(len(f.Jobs) == 0 || slices.Contains(f.Jobs, run.Job)) && (f.Date == "" || run.Date == f.Date) && (f.Status == "" || run.Status == f.Status)
}

// Stored is a run from the history.
type Stored struct {
	Run storage.Run
	// Plan is nil if the run made none.
	Plan *plan.Plan
	// Manifest holds the choices with which its manifests are written.
	Manifest manifest.Options
}

// Show returns the run that a user's words name: see docs/commands.md.
func (c *Client) Show(ctx context.Context, name string) (Stored, error) {
	return showOperation.run(ctx, c, name)
}

var showOperation = brief("show", func(s *service, c call, name string) (stored Stored, err error) {
	err = s.store.View(func(tx *storage.Tx) (err error) {
		if stored.Run, err = findRun(tx, c.config, name); err != nil {
			return err
		}
		result, found := tx.Result(stored.Run.ID)
		if !found {
			return nil
		}
		job, err := storedJob(tx.Outline(stored.Run.ID))
		if jobs, unknown := selectJobs(c.config, []string{stored.Run.Job}); unknown == nil {
			job = jobs[0] // so that a change of paper or units can be applied to a plan already made
		}
		stored.Plan, stored.Manifest = &result.Plan, manifestOptions(job.Manifest, trend(tx, stored.Run))
		return err
	})
	return stored, err
})

// NeedPlan returns an error if the run made no plan.
func (s Stored) NeedPlan() error {
	if s.Plan != nil {
		return nil
	}
	return noPlan(s.Run)
}

func noPlan(run storage.Run) error {
	return &plan.InputError{Cause: fmt.Sprintf("run %v has no plan: its status is %s", run.ID, run.Status), Remedy: "`nighthaul history --status ok` lists the runs that have one"}
}

func isDate(text string) bool {
	_, err := time.Parse(time.DateOnly, text)
	return err == nil
}

// findRun reads a run's number, or else any of a job, a date and "latest", which
// name a published plan. ~N after either steps back through the job's plans.
func findRun(tx *storage.Tx, config *configs.Config, name string) (storage.Run, error) {
	words, back, stepped := strings.Cut(name, "~")
	steps, err := strconv.Atoi(back)
	if err != nil && back == "" && stepped {
		steps, err = 1, nil
	}
	unknown := &plan.InputError{
		Cause:  fmt.Sprintf("there is no run %q", name),
		Remedy: "give a number from `nighthaul history`, or `latest`, a job, a date or JOB/DATE for a published plan",
	}
	if stepped && (err != nil || steps < 0) {
		return storage.Run{}, unknown
	}
	candidates := namedRuns(tx, config, words)
	switch {
	case len(candidates) == 0:
		return storage.Run{}, unknown
	case len(candidates) > 1:
		var choices []string
		for _, run := range candidates {
			choices = append(choices, run.Job+"/"+run.Date)
		}
		return storage.Run{}, &plan.InputError{Cause: fmt.Sprintf("several jobs have a plan for %s", words), Remedy: "write " + strings.Join(choices, " or ")}
	case steps == 0:
		return candidates[0], nil
	}
	for run := range tx.Runs() {
		if run.ID < candidates[0].ID && run.Job == candidates[0].Job && run.Status == storage.OK {
			if steps--; steps == 0 {
				return run, nil
			}
		}
	}
	unknown.Remedy = fmt.Sprintf("job %s has too few plans before run %v", candidates[0].Job, candidates[0].ID)
	return storage.Run{}, unknown
}

func namedRuns(tx *storage.Tx, config *configs.Config, words string) []storage.Run {
	if id, err := strconv.ParseUint(strings.TrimPrefix(words, "#"), 10, 64); err == nil {
		if run, found := tx.Run(storage.RunID(id)); found {
			return []storage.Run{run}
		}
	}
	jobs, when := tx.Jobs(), words
	if i := strings.IndexAny(words+"/", "/:@"); slices.Contains(jobs, words[:i]) {
		jobs, when = []string{words[:i]}, words[min(i+1, len(words)):]
	} else if words == "" {
		return nil
	}
	var runs []storage.Run
	var newest storage.RunID
	for _, job := range jobs {
		if when == "" || when == "latest" || when == "last" {
			newest = max(newest, tx.Job(job).State().Published)
		} else if run := planInForce(tx, job, dayNamed(when, time.Now().In(config.Zone))); run.ID != 0 {
			runs = append(runs, run)
		}
	}
	if run, found := tx.Run(newest); found {
		runs = append(runs, run)
	}
	return runs
}
