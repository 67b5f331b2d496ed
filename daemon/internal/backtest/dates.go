package backtest

import (
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
)

// dates returns the nights to play: those asked for, as far as the history holds the day after each.
func (t Test) dates(source demand.Source) (dates []string, err error) {
	const usualNights, daysToLearn, slack = 14, 7, 3 * time.Hour
	job := t.Spec.Job
	first, last := source.Span()
	if first.IsZero() {
		return nil, &plan.InputError{
			Cause:  fmt.Sprintf("job %q has no history of trips or counts", job.Name),
			Remedy: "drop a few weeks of trip files, or a table of time,station_id,bikes,docks, into " + job.Inbox,
		}
	}
	firstDate, lastDate := first.In(t.Spec.Zone).Format(time.DateOnly), last.In(t.Spec.Zone).Format(time.DateOnly)
	holds := fmt.Sprintf("the history of job %q runs from %s to %s", job.Name, firstDate, lastDate)
	if _, _, err := night.Shifts(job, t.Spec.Zone, lastDate); err != nil {
		return nil, err
	}
	for t.start(after(lastDate, 1)).After(last.Add(slack)) {
		lastDate = after(lastDate, -1)
	}
	nights, from := t.Nights, t.From
	if nights == 0 {
		nights = usualNights
	}
	if from == "" {
		from = max(after(lastDate, 1-nights), after(firstDate, daysToLearn))
	} else if _, _, err := night.Shifts(job, t.Spec.Zone, from); err != nil {
		return nil, err
	}
	for date := from; date >= firstDate && date <= lastDate && len(dates) < nights; date = after(date, 1) {
		dates = append(dates, date)
	}
	switch {
	case len(dates) > 0:
		return dates, nil
	case t.From == "":
		return nil, &plan.InputError{
			Cause: holds + ", which is too short", Remedy: "a backtest takes a week to learn from, and a day to score",
		}
	}
	return nil, &plan.InputError{
		Cause:  fmt.Sprintf("%s, so it lacks the day after the night of %s", holds, from),
		Remedy: "give a --from within it, or leave that out",
	}
}

// start returns when a date's shifts start.
func (t Test) start(date string) time.Time {
	start, _, _ := night.Shifts(t.Spec.Job, t.Spec.Zone, date) // dates has seen it work
	return start
}

func after(date string, days int) string {
	day, _ := time.Parse(time.DateOnly, date)
	return day.AddDate(0, 0, days).Format(time.DateOnly)
}
