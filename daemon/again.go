package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// past is a run that made a plan, with all that is stored of it.
type past struct {
	run    storage.Run
	recipe storage.Recipe
	result storage.Result
}

func (s *service) recall(c call, name string) (p past, err error) {
	err = s.store.View(func(tx *storage.Tx) (err error) {
		if p.run, err = findRun(tx, c.config, name); err != nil {
			return err
		}
		p.recipe, _ = tx.Recipe(p.run.ID)
		found := false
		if p.result, found = tx.Result(p.run.ID); !found {
			return noPlan(p.run)
		}
		return nil
	})
	return p, err
}

// Replayed is a stored plan beside the one that its inputs give now.
type Replayed struct {
	Stored, Again plan.Plan
	// Version is that of the program which made the stored plan.
	Version string
	Units   string
}

// Replay solves a run's stored inputs again, with its seed and its counts of iterations. It stores nothing.
func (c *Client) Replay(ctx context.Context, name string) (Replayed, error) {
	return replayOperation.run(ctx, c, name)
}

var replayOperation = lengthy("replay", func(s *service, c call, name string) (Replayed, error) {
	old, err := s.recall(c, name)
	if err != nil {
		return Replayed{}, err
	}
	if old.run.EditOf != 0 {
		return Replayed{}, &plan.InputError{
			Cause:  fmt.Sprintf("run %v is an edit, which no search made", old.run.ID),
			Remedy: fmt.Sprintf("replay run %v, which it changed", old.run.EditOf),
		}
	}
	spec, done, err := s.revive(c.config, old.run, old.recipe)
	if err != nil {
		return Replayed{}, err
	}
	defer done()
	spec.Job.Threads = old.result.Threads
	again := search{spec: spec, replay: old.result.Trace, report: c.report}
	if len(old.result.Trace) == 0 {
		again.replay, again.end = nil, time.Now().Add(spec.Job.TimeLimit)
	}
	p, _, err := again.solve(c)
	if err == nil && c.Err() != nil {
		err = errors.New("the replay was stopped before its end")
	}
	p.Run = old.result.Plan.Run
	return Replayed{old.result.Plan, p, old.result.Version, spec.Job.Manifest.Units}, err
})

// Edit is a dispatcher's changed table of stops.
type Edit struct {
	// Run names the run that the table came from, and Source the file.
	Run, Source string
	Rows        []record.StopRow
	// Publish makes a valid edit the plan in force for its date.
	Publish bool
}

// Violation is a rule that an edit breaks. Row is zero if no row stands for it.
type Violation struct {
	Row    int       `json:"row"`
	Rule   plan.Rule `json:"rule"`
	Detail string    `json:"detail"`
}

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

// Check re-times and checks an edit against the run's own snapshots and
// settings, and against the backlog as it is now: a request that was
// cancelled since, or planned for another date, cannot be in it.
func (c *Client) Check(ctx context.Context, e Edit) (Checked, error) {
	return checkOperation.run(ctx, c, e)
}

var checkOperation = lengthy("check", func(s *service, c call, e Edit) (Checked, error) {
	old, err := s.recall(c, e.Run)
	if err != nil {
		return Checked{}, err
	}
	if !e.Publish {
		return s.checkEdit(c, &old, e)
	}
	tasks, err := s.tasks(c.config, []string{old.run.Job})
	if err != nil {
		return Checked{}, err
	}
	checked, run, err := s.publishEdit(c, tasks[0], old, e)
	if run.Job != "" {
		checked.Published = new(s.conclude(tasks[0], run, *checked.Plan))
	}
	return checked, err
})

func (s *service) publishEdit(c call, t task, old past, e Edit) (checked Checked, run storage.Run, err error) {
	if t.turn.take(c) != nil {
		return checked, run, s.whyEnded()
	}
	defer t.turn.give()
	// A plan that waits changes the backlog, so it goes first.
	if _, err := s.publishPending(t); err != nil {
		return checked, run, err
	}
	if checked, err = s.checkEdit(c, &old, e); err != nil || checked.Plan == nil {
		return checked, run, err
	}
	o := order{task: t, date: old.run.Date, trigger: storage.ByEdit, editOf: old.run.ID}
	run, *checked.Plan, err = s.perform(c, o, func(_ context.Context, run *storage.Run) (storage.Result, error) {
		run.Stale = old.run.Stale
		return storage.Result{Plan: *checked.Plan}, s.change(func(tx *storage.Tx) { tx.PutRecipe(run.ID, old.recipe) })
	})
	return checked, run, err
}

// checkEdit brings the requests in old's recipe up to date.
func (s *service) checkEdit(c call, old *past, e Edit) (Checked, error) {
	var ordered []Violation
	err := s.store.View(func(tx *storage.Tx) error {
		job := tx.Job(old.run.Job)
		old.recipe.Requests = backlog.Open(job.Entries(old.run.Date), old.run.Date)
		ordered = orderedSince(job, *old, e.Rows)
		return nil
	})
	if err != nil {
		return Checked{}, err
	}
	spec, done, err := s.revive(c.config, old.run, old.recipe)
	if err != nil {
		return Checked{}, err
	}
	defer done()
	prepared, err := night.Prepare(c, spec)
	if err != nil {
		return Checked{}, err
	}
	checked := Checked{Violations: ordered, Original: old.result.Plan, ReplacedBy: old.run.ReplacedBy, Units: spec.Job.Manifest.Units}
	p, err := prepared.Edit(c, e.Source, e.Rows)
	broken, refused := errors.AsType[night.Violations](err)
	if err != nil && !refused {
		return checked, err
	}
	for _, v := range broken {
		checked.Violations = append(checked.Violations, Violation(v))
	}
	slices.SortStableFunc(checked.Violations, func(a, b Violation) int { return a.Row - b.Row })
	if len(checked.Violations) == 0 {
		checked.Plan = &p
	}
	return checked, nil
}

// orderedSince refuses to deliver more from stock than the date's plan in force
// does, where a later plan for another date has taken on that same shortage.
func orderedSince(job storage.Job, old past, rows []record.StopRow) []Violation {
	type shortage struct{ request, item string }
	takenBy, allowed := map[shortage]string{}, map[shortage]plan.Load{}
	for date, n := range job.Nights().From("") {
		for _, transfer := range n.Transfers {
			key := shortage{transfer.Item.Request, transfer.Item.Item}
			if date == old.run.Date {
				allowed[key] += transfer.Item.Dropoff
			} else if n.Run > old.run.ID {
				takenBy[key] = date
			}
		}
	}
	var violations []Violation
	for _, row := range rows {
		key := shortage{row.Request, row.Item}
		if allowed[key] -= row.Dropoff; row.Dropoff > 0 && allowed[key] < 0 && takenBy[key] != "" {
			violations = append(violations, Violation{row.Row, plan.RuleQuantity, fmt.Sprintf("this shortage of %s has since been planned for %s", row.Item, takenBy[key])})
		}
	}
	return violations
}
