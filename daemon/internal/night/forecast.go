package night

import (
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// UsesDemand reports whether the night needs a Forecast.
func (s Spec) UsesDemand() bool { return s.Job.Kind == plan.KindRebalance && s.Job.Rebalance.Demand }

// Learn returns the forecast for the spec's night. It uses nothing of the history from Now on, nor from the time at
// which the vans can leave. So a night in the past is planned as it would have been.
func (s Spec) Learn(history demand.History, moves func(from, to time.Time) []demand.Move) (*demand.Forecast, error) {
	c, err := newClock(s.Job, s.Zone, s.Date)
	if err != nil {
		return nil, err
	}
	n := &Night{spec: s, clock: c}
	if n.selectInventory() != nil {
		return &demand.Forecast{}, nil //nolint:nilerr // Prepare gives the same error, as one in the inputs
	}
	outlook := n.outlook()
	source := demand.Source{History: history, Inventory: s.Inputs.Stations, Zone: s.Zone, Moves: moves}
	model, err := source.Learn(earlier(s.Now, outlook.Start))
	if err != nil {
		return nil, err
	}
	active := inService(n.spec.Inputs.Stations)
	nominal := nominalDocks(active)
	fill := valueOr(s.Job.Rebalance.TargetFill, systemFill(active, nominal))
	var counted []demand.Level
	for _, station := range active {
		if !station.NotRenting {
			full, _, _ := levels(station, nominal, fill, s.Job.Rebalance.Tolerance)
			counted = append(counted, demand.Level{
				ID: station.ID, Bikes: *station.Bikes, Most: max(full, *station.Bikes), Dockless: station.Dockless,
			})
		}
	}
	return model.Forecast(counted, outlook), nil
}

// outlook returns the time over which the night's work should serve riders.
func (n *Night) outlook() demand.Outlook {
	const shortest = 8 * time.Hour // for a job whose next shift follows at once
	o := demand.Outlook{Start: n.clock.time(n.clock.span.Open), End: n.clock.time(n.clock.span.Close)}
	horizon := n.spec.Job.Rebalance.Horizon
	if horizon == 0 {
		job, zone := n.spec.Job, n.spec.Zone
		next, _, _ := Shifts(job, zone, NextOuting(job, zone, n.spec.Date)) // it cannot fail for a job with a clock
		horizon = max(next.Sub(o.End), shortest)
	}
	o.Until = o.End.Add(horizon)
	if n.spec.NotBefore.After(o.Start) {
		o.Start = earlier(n.spec.NotBefore, o.End).In(n.spec.Zone)
	}
	// What riders do between the count and the shift is allowed for. A count from another day tells of no such time.
	o.Counted = o.Start
	if age := o.Start.Sub(n.spec.Inputs.Counted); age > 0 && age < 24*time.Hour {
		o.Counted = n.spec.Inputs.Counted
	}
	return o
}

// NextOuting returns the first date after a given one on which the vans go out. A job
// whose schedule leaves it for more than a week is taken to be run by hand, every day.
func NextOuting(job configs.Job, zone *time.Location, date string) string {
	weekAfter := func(date string) string {
		day, _ := time.Parse(time.DateOnly, date)
		return day.AddDate(0, 0, 7).Format(time.DateOnly)
	}
	next := nextDate(job, zone, date)
	if next > weekAfter(date) || nextDate(job, zone, next) > weekAfter(next) {
		job.Schedule = ""
		return nextDate(job, zone, date)
	}
	return next
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func inService(stations []record.Station) (active []record.Station) {
	for _, s := range stations {
		if valueOr(s.Active, true) {
			active = append(active, s)
		}
	}
	return active
}
