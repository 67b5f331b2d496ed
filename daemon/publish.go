package daemon

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/outbox"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

func (t task) outbox() outbox.Outbox { return outbox.Outbox(t.Outbox) }

// visible reports whether the run's manifests are in the outbox.
func (t task) visible(run storage.Run) bool { return t.outbox().Run(run.Date) == run.ID.String() }

// publish writes a stored plan's manifests, and then puts the plan in force.
// The job's next run keeps back as much time as has passed since began.
func (s *service) publish(t task, run *storage.Run, p plan.Plan, began time.Time) error {
	nights, err := read(s, func(tx *storage.Tx) []manifest.Night { return trend(tx, *run) })
	if err != nil {
		return err
	}
	err = t.outbox().Publish(run.Date, func(dir string) error { return s.write(dir, p, manifestOptions(t.Manifest, nights)) })
	if err != nil {
		return err
	}
	return s.putInForce(t, run, p, time.Since(began))
}

// putInForce follows a plan's appearance in the outbox. Only now do its requests
// leave the backlog, so none is lost with a plan that never reaches a driver.
func (s *service) putInForce(t task, run *storage.Run, p plan.Plan, writing time.Duration) error {
	done := *run
	done.Status, done.Error = storage.OK, ""
	// Planning an earlier date again does not move `latest` back, unless that is the coming night on schedule.
	if run.Date >= t.outbox().Latest() || run.Trigger == storage.BySchedule {
		if err := t.outbox().SetLatest(run.Date); err != nil {
			done.Error = "`latest` does not point to the plan: " + err.Error()
		}
	}
	crash.Point("outbox-linked")
	done.Finished = time.Now().In(t.zone)
	err := s.change(func(tx *storage.Tx) {
		job := tx.Job(t.Name)
		if before, found := job.Nights().Get(run.Date); found {
			replaced, _ := tx.Run(before.Run)
			replaced.ReplacedBy = run.ID
			tx.PutRun(&replaced)
		}
		recipe := tx.Outline(run.ID)
		backlog.Publish(job, run.ID, p, recipe.Now)
		markShown(job, run.Date, recipe.Warnings)
		tx.PutRun(&done)
		job.Change(func(state *storage.State) {
			state.Pending, state.Last, state.Published, state.Writing = 0, run.ID, run.ID, writing
			if run.Slot.After(state.Slot) {
				state.Slot = run.Slot
			}
		})
		queueSuccess(job, t, done, p)
	})
	if t.note(storeArea, err); err != nil {
		return err
	}
	*run = done
	crash.Point("run-published")
	s.metrics.runs.WithLabelValues(t.Name, string(run.Status)).Inc()
	s.log().Info("plan published", "job", t.Name, "run", run.ID.String(), "date", run.Date, "vehicles", p.Summary.Vehicles, "moved", p.Summary.Moved,
		"unserved", len(p.Unserved), "warnings", len(p.Warnings), "took", run.Finished.Sub(run.Started).Round(time.Millisecond).String(), "outbox", t.outbox().Folder(run.Date))
	if flaw := cmp.Or(run.Error, run.Stale); flaw != "" {
		s.log().Warn("the plan needs attention", "job", t.Name, "run", run.ID.String(), "because", flaw)
	}
	t.wakeTeller.ring()
	return nil
}

// publishPending publishes the plan that a crash or a broken outbox left, if
// there is one. With an error, it says whether drivers can see that plan.
// The caller holds the job's turn.
func (s *service) publishPending(t task) (visible bool, err error) {
	var run storage.Run
	result, err := read(s, func(tx *storage.Tx) storage.Result {
		run, _ = tx.Run(tx.Job(t.Name).State().Pending)
		result, _ := tx.Result(run.ID)
		return result
	})
	if err != nil || run.ID == 0 {
		return false, err
	}
	t.outbox().Tidy()
	switch {
	case t.visible(run):
		err = s.putInForce(t, &run, result.Plan, 0)
	case overtaken(t, run, result.Plan):
		run.Status = storage.Failed
		s.fail(t, &run, errors.New("its routes were to start before the plan could be published, so its work stays open"))
		return false, nil
	default:
		err = s.safely(func() error { return s.publish(t, &run, result.Plan, time.Now()) })
	}
	if err != nil && err.Error() != run.Error { // the same cause need not be recorded again
		s.fail(t, &run, err)
	}
	return err != nil && t.visible(run), err
}

// overtaken reports whether a plan that was made in time can no longer be driven.
func overtaken(t task, run storage.Run, p plan.Plan) bool {
	const slack = 30 * time.Minute
	_, leaves, _ := night.Shifts(t.Job, t.zone, run.Date) // with no routes, the end of the shifts
	for _, route := range p.Routes {
		if start := route.Stops[0].Start; start.Before(leaves) {
			leaves = start
		}
	}
	limit := leaves.Add(slack)
	return run.Started.Before(limit) && time.Now().After(limit)
}

// trend returns the plans in force for the nights before the run's.
func trend(tx *storage.Tx, run storage.Run) []manifest.Night {
	const shown = 14
	var nights []manifest.Night
	table := tx.Job(run.Job).Nights()
	dates := table.Keys("")
	end, _ := slices.BinarySearch(dates, run.Date)
	for _, date := range dates[max(end-shown, 0):end] {
		inForce, _ := table.Get(date)
		if earlier, _ := tx.Run(inForce.Run); earlier.Summary != nil {
			nights = append(nights, manifest.Night{Date: date, Summary: *earlier.Summary})
		}
	}
	return nights
}

func manifestOptions(m configs.Manifest, trend []manifest.Night) manifest.Options {
	return manifest.Options{
		Units: m.Units, Paper: m.Paper, CSVSeparator: m.CSVSeparator, Font: m.Font,
		Tiles: m.Tiles, Attribution: m.Attribution, Trend: trend,
	}
}
