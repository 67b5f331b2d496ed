// Package backtest plays a job's recorded days again, with no vans, with plans for the fill, and with plans from
// demand. Each night is planned only from the history before it, and from the bikes as that way has left them.
package backtest

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
)

// Test is a backtest to run.
type Test struct {
	// Spec has the job and its inventory. Its date and times are not used.
	Spec    night.Spec
	History demand.History
	// Moves is as in demand.Source.
	Moves func(from, to time.Time) []demand.Move
	// From is the first night's date. If it is empty, the last night is the history's last.
	From string
	// Nights is zero for up to a fortnight.
	Nights int
	// Plan plans one night.
	Plan func(context.Context, night.Spec) (plan.Plan, error)
	// Progress is told the share that is done. It may be nil.
	Progress func(done float64)
}

// Night is the riders turned away from the start of one night's shifts to the start of the next.
type Night struct {
	Date   string `json:"date"`
	NoVans int    `json:"no_vans"`
	Fill   int    `json:"fill"`
	Demand int    `json:"demand"`
	// FillDistanceM and DemandDistanceM are what the vans drove.
	FillDistanceM   plan.Distance `json:"fill_distance_m"`
	DemandDistanceM plan.Distance `json:"demand_distance_m"`
}

// Result holds the nights that were scored.
type Result struct {
	Nights []Night
	// Source is "trips" or "counts": what most stations were played from.
	Source   string
	Warnings []string
}

// Total sums the nights.
func (r Result) Total() (t Night) {
	for _, n := range r.Nights {
		t.NoVans, t.Fill, t.Demand = t.NoVans+n.NoVans, t.Fill+n.Fill, t.Demand+n.Demand
		t.FillDistanceM, t.DemandDistanceM = t.FillDistanceM+n.FillDistanceM, t.DemandDistanceM+n.DemandDistanceM
	}
	return t
}

// Run runs the test. When ctx ends, it returns the nights that are done.
func (t Test) Run(ctx context.Context) (Result, error) {
	source := demand.Source{History: t.History, Inventory: t.Spec.Inputs.Stations, Zone: t.Spec.Zone, Moves: t.Moves}
	dates, err := t.dates(source)
	if err != nil {
		return Result{}, err
	}
	// The weeks before show what is usual, and so which changes were vans.
	recorded, err := source.Recorded(t.start(dates[0]).AddDate(0, 0, -28), t.start(after(dates[len(dates)-1], 1)))
	if err != nil {
		return Result{}, err
	}
	stations := newNetwork(t.Spec.Inputs.Stations)
	bikes, err := firstLevels(source, stations, t.start(dates[0]))
	if err != nil {
		return Result{}, err
	}
	r := run{Test: t, recorded: recorded, network: stations}
	for i := range r.cities {
		r.cities[i] = &city{network: stations, bikes: slices.Clone(bikes)}
	}
	for i, date := range dates {
		if t.Progress != nil {
			t.Progress(float64(i) / float64(len(dates)))
		}
		err := r.play(ctx, date)
		select {
		case <-ctx.Done():
			return r.result(), nil
		default:
		}
		if err != nil {
			return Result{}, err
		}
	}
	return r.result(), nil
}

// The ways of running the vans.
const (
	noVans = iota
	byFill
	byDemand
	ways
)

// run is a test under way.
type run struct {
	Test
	*network
	recorded *demand.Model
	cities   [ways]*city
	nights   []Night
	// unknown lists the dates that the history lacks, and unlearned those with too little before them.
	unknown, unlearned []string
}

func (r *run) play(ctx context.Context, date string) error {
	from := r.start(date).Truncate(demand.Step)
	steps, drift, known := r.changes(from, r.start(after(date, 1)).Truncate(demand.Step))
	if !known {
		r.unknown = append(r.unknown, date)
		return nil
	}
	var plans [ways]plan.Plan
	if night.NextOuting(r.Spec.Job, r.Spec.Zone, after(date, -1)) == date {
		for i := byFill; i < ways; i++ {
			var err error
			plans[i], err = r.planNight(ctx, date, r.cities[i], i == byDemand)
			if err != nil || ctx.Err() != nil {
				return err
			}
		}
		if plans[byDemand].Demand == nil {
			r.unlearned = append(r.unlearned, date)
		}
	}
	var turnedAway [ways]int
	for i, c := range r.cities {
		turnedAway[i] = c.day(plans[i], from, steps)
		c.addEvenly(-drift)
	}
	r.nights = append(r.nights, Night{
		Date: date, NoVans: turnedAway[noVans], Fill: turnedAway[byFill], Demand: turnedAway[byDemand],
		FillDistanceM: plans[byFill].Summary.DistanceM, DemandDistanceM: plans[byDemand].Summary.DistanceM,
	})
	return nil
}

func (r *run) planNight(ctx context.Context, date string, c *city, fromDemand bool) (p plan.Plan, err error) {
	spec := r.Spec
	spec.Date, spec.Now, spec.Job.Rebalance.Demand = date, r.start(date), fromDemand
	spec.Inputs.Stations, spec.Inputs.Counted, spec.Job.Rebalance.VehicleTypes = c.inventory(), spec.Now, nil
	if fromDemand {
		spec.Forecast, err = spec.Learn(r.History, r.Moves)
		if err != nil {
			return p, err
		}
	}
	return r.Plan(ctx, spec)
}

// changes returns what riders did between two times, by step and station. Drift is its sum, which the gaps and
// the stations outside the inventory keep from zero. It is not known if the history lacks most of it.
func (r *run) changes(from, to time.Time) (steps []step, drift int, known bool) {
	knownSteps := 0
	for at := from; at.Before(to); at = at.Add(demand.Step) {
		next, anyKnown := step{make([][3]int, len(r.stations)), r.recorded.Hidden(at)}, false
		for i, s := range r.stations {
			changes, found := r.recorded.Changes(s.ID, at)
			next.changes[i], anyKnown = changes, anyKnown || found
			drift += changes[0] + changes[1] + changes[2]
		}
		steps, drift = append(steps, next), drift-next.hidden
		if anyKnown {
			knownSteps++
		}
	}
	return steps, drift, 2*knownSteps > len(steps)
}

func (r *run) result() Result {
	result, fromTrips := Result{Nights: r.nights, Source: "counts"}, 0
	for _, s := range r.stations {
		if r.recorded.FromTrips(s.ID) {
			fromTrips++
		}
	}
	if 2*fromTrips > len(r.stations) {
		result.Source = "trips"
	}
	warn := func(dates []string, format string) {
		if len(dates) > 0 {
			result.Warnings = append(result.Warnings, fmt.Sprintf(format, len(dates), dates[0]))
		}
	}
	warn(r.unknown, "Nights that the history lacks are left out (%d, the first on %s).")
	warn(r.unlearned, "Nights with too little history before them use the fill in both columns (%d, the first on %s).")
	return result
}

// firstLevels returns the stations' bikes as they were counted at a time. Without such a
// count, a station has the share of its docks that the inventory's bikes would fill.
func firstLevels(source demand.Source, n *network, at time.Time) ([]int, error) {
	const recent = 6 * time.Hour
	before, err := source.Recorded(at.Add(-recent), at.Add(time.Second))
	if err != nil {
		return nil, err
	}
	var bikes, docks float64
	for i, s := range n.stations {
		if !s.Dockless {
			bikes, docks = bikes+float64(*s.Bikes), docks+float64(n.docks[i])
		}
	}
	levels := make([]int, len(n.stations))
	for i, s := range n.stations {
		level, counted := before.LastCount(s.ID)
		switch {
		case at.Sub(counted) <= recent:
		case s.Dockless:
			level = *s.Bikes
		default:
			level = plan.Load(math.Round(bikes / max(docks, 1) * float64(n.docks[i])))
		}
		levels[i] = min(int(level), n.docks[i])
	}
	return levels, nil
}
