package daemon

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// order asks for a run.
type order struct {
	task
	date    string
	trigger storage.Trigger
	slot    time.Time
	editOf  storage.RunID
	// trim leaves out the part of the shifts that has passed.
	trim bool
	// trial is set if no plan is to come of it.
	trial bool
	// spent is the part of the time limit that went on reaching the state.
	spent time.Duration
	// report may be nil.
	report func(Progress)
}

// maker makes a run's result, and stores its recipe on the way.
type maker func(ctx context.Context, run *storage.Run) (storage.Result, error)

var (
	errStopping  = errors.New("nighthaul was stopped during the run")
	errCancelled = errors.New("cancelled before there was a plan")
)

// plan is the pipeline: take in, gather, solve, check, store, publish.
// The end of ctx cuts the search short, and the best plan so far is published.
func (s *service) plan(ctx context.Context, o order) (storage.Run, plan.Plan, error) {
	if o.turn.take(ctx) != nil {
		return storage.Run{}, plan.Plan{}, s.whyEnded()
	}
	defer o.turn.give()
	return s.perform(ctx, o, func(ctx context.Context, run *storage.Run) (storage.Result, error) { return s.solve(ctx, o, run) })
}

func (s *service) whyEnded() error {
	if s.life.Err() != nil {
		return errStopping
	}
	return errCancelled
}

// perform records a run around the making of its plan. The caller holds the job's turn.
func (s *service) perform(ctx context.Context, o order, makePlan maker) (storage.Run, plan.Plan, error) {
	s.runs.Add(1)
	defer s.worked.ring()
	defer s.runs.Add(-1)
	run := storage.Run{
		Job: o.Name, Kind: o.Kind, Date: o.date, Status: storage.Running, Trigger: o.trigger,
		Slot: o.slot.In(o.zone), Started: time.Now().In(o.zone), EditOf: o.editOf,
	}
	o.overdue.Store(new(run.Started.Add(2*o.TimeLimit + 10*time.Minute)))
	defer o.overdue.Store(nil)

	var result storage.Result
	err := s.safely(func() (err error) {
		if err := s.begin(o.task, &run); err != nil {
			return err
		}
		if result, err = makePlan(ctx, &run); s.life.Err() != nil {
			return errStopping
		} else if err != nil {
			return err
		}
		solved := time.Now()
		result.Plan.Run, result.Version = run.ID.String(), s.version
		if err := s.keepResult(&run, result); err != nil {
			return err
		}
		return s.publish(o.task, &run, result.Plan, solved)
	})
	if err != nil {
		s.fail(o.task, &run, err)
	}
	return run, result.Plan, err
}

// begin puts the run in the history, so that a crash leaves a trace of it.
func (s *service) begin(t task, run *storage.Run) error {
	// Drivers may have a plan that the backlog does not know of yet. Planning on would order its work twice.
	if visible, err := s.publishPending(t); err != nil && visible {
		return err
	}
	stored := *run
	err := s.change(func(tx *storage.Tx) {
		job := tx.Job(t.Name)
		abandon(tx, job.State().Open, storage.Failed, "its end could not be recorded")
		tx.PutRun(&stored)
		job.Change(func(state *storage.State) { state.Open = stored.ID })
	})
	if err != nil {
		return err
	}
	*run = stored
	s.log().Info("run started", "job", run.Job, "run", run.ID.String(), "date", run.Date, "trigger", run.Trigger)
	crash.Point("run-begun")
	return nil
}

// prepare takes in what has arrived, and reads the night's inputs. With an
// error, the recipe holds what there was.
func (s *service) prepare(ctx context.Context, o order) (storage.Recipe, night.Spec, error) {
	fetched := s.fetch(ctx, o.task)
	glance, patience := o.Settle, time.Duration(0)
	if o.trigger == storage.ByCommand {
		// The user says that the files are there, so a short time limit is not spent on doubting it.
		glance = min(o.Settle, max(o.TimeLimit/8, 100*time.Millisecond))
		patience = min(2*o.Settle+time.Second, max(o.TimeLimit/4, 2*glance))
	}
	left := s.drain(ctx, o.task, glance, patience)
	if !o.trial {
		o.fresh.Store(false)
	}
	var recipe storage.Recipe
	var inputs record.Inputs
	err := s.store.View(func(tx *storage.Tx) (err error) {
		recipe, inputs, err = gather(tx, o.task, o.date)
		return err
	})
	recipe.Warnings = slices.Concat(fetched, left, recipe.Warnings)
	if err != nil && len(recipe.Warnings) > 0 {
		err = fmt.Errorf("%w. %v", err, recipe.Warnings[0])
	}
	if o.trim {
		recipe.NotBefore = recipe.Now.Add(o.TimeLimit)
	}
	return recipe, s.spec(o.Job, o.zone, o.date, recipe, inputs), err
}

func (s *service) solve(ctx context.Context, o order, run *storage.Run) (storage.Result, error) {
	recipe, spec, unusable := s.prepare(ctx, o)
	recipe.Matrix = matrixContent(o.Job)
	var writing time.Duration
	err := s.change(func(tx *storage.Tx) {
		tx.PutRecipe(run.ID, recipe)
		writing = tx.Job(o.Name).State().Writing
	})
	switch {
	case err != nil:
		return storage.Result{}, err
	case ctx.Err() != nil:
		return storage.Result{}, errCancelled
	case unusable != nil:
		return storage.Result{}, unusable
	}
	crash.Point("run-gathered")
	run.Stale = staleness(spec)
	spec.Job.Threads = s.threads(o.task)
	end := searchEnd(run.Started.Add(-o.spent), spec, writing)
	o.searched.Store(new(0.0))
	defer o.searched.Store(nil)
	p, trace, err := search{spec: spec, end: end, report: func(p Progress) {
		if o.searched.Store(&p.Done); o.report != nil {
			o.report(p)
		}
	}}.solve(ctx)
	return storage.Result{Plan: p, Threads: spec.Job.Threads, Trace: trace}, err
}

// threads gives a run its share of the cores. One that counts iterations gets
// them all, since its answer depends on their number.
func (s *service) threads(t task) int {
	switch cores := runtime.GOMAXPROCS(0); {
	case t.Threads > 0:
		return t.Threads
	case t.Iterations > 0:
		return cores
	default:
		return max(cores/max(int(s.runs.Load()), 1), 1)
	}
}

// keepResult stores the plan as the one that the job has to publish.
func (s *service) keepResult(run *storage.Run, result storage.Result) error {
	crash.Point("run-solved")
	stored := *run
	stored.Status, stored.Summary = storage.Unpublished, &result.Plan.Summary
	err := s.change(func(tx *storage.Tx) {
		job := tx.Job(run.Job)
		abandon(tx, job.State().Pending, storage.Failed, fmt.Sprintf("run %v took its place before it was published", run.ID))
		tx.PutRun(&stored)
		tx.PutResult(run.ID, result)
		job.Change(func(state *storage.State) { state.Open, state.Pending = 0, run.ID })
	})
	if err == nil {
		*run = stored
		crash.Point("run-stored")
	}
	return err
}
