// Package night turns a job's settings and inputs into one night's problem,
// solves and checks it, and words the result as a plan. It keeps no state.
package night

import (
	"context"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/roads"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/travel"
)

// Spec is everything that a night is made from.
type Spec struct {
	Job  configs.Job
	Zone *time.Location
	// Date is the day on which the earliest shift starts, as 2006-01-02.
	Date string
	// Now is the moment against which an inventory's age is measured.
	Now time.Time
	// NotBefore, if set, cuts the start off shifts that have begun.
	NotBefore time.Time
	// Inputs.Requests is the open backlog, with the quantities that remain.
	Inputs record.Inputs
	// Underway lists deliveries of stock that other dates' plans hold and the stock snapshot cannot show yet.
	Underway []plan.Item
	// Cache may be nil.
	Cache travel.Cache
	Roads roads.Options
}

// Night is a prepared problem. Exactly one of Rebalance and Transfer is set.
type Night struct {
	Rebalance *plan.Rebalance
	Transfer  *plan.Transfer

	spec     Spec
	clock    clock
	places   []plan.Place
	fleet    fleet
	roads    *roads.Roads
	warnings []string

	// setAside is the work that cannot be done tonight whatever the routes, and is not in the problem.
	setAside []plan.Unserved
	// firstFromStock is the index of the first request that was derived from stock.
	firstFromStock int
	// urgencies has an entry for each request of the problem, and nextNight is when the job's next shifts start.
	urgencies []urgency
	nextNight plan.Duration
	// priorityUnit is what a priority of 1 is in the problem.
	priorityUnit float64
}

// Prepare builds the night. It spends at most a third of the job's time limit
// on a routing server. Inputs that allow no plan give a *plan.InputError.
func Prepare(ctx context.Context, spec Spec) (*Night, error) {
	c, err := newClock(spec.Job, spec.Zone, spec.Date)
	if err != nil {
		return nil, err
	}
	n := &Night{spec: spec, clock: c, priorityUnit: 1}
	if !spec.NotBefore.IsZero() {
		n.clock.span.Open = max(c.span.Open, c.offset(spec.NotBefore.Truncate(time.Minute).Add(time.Minute)))
	}
	if n.clock.span.Open > c.span.Open {
		n.warn("This plan was made after the shift began, so its routes start at %s or later.", c.time(n.clock.span.Open).Format("15:04"))
	}
	n.warnIfStale()
	for _, w := range spec.Inputs.Warnings {
		n.warnings = append(n.warnings, w.String())
	}
	if spec.Job.Kind == plan.KindRebalance {
		err = n.prepareRebalance(ctx)
	} else {
		err = n.prepareTransfer(ctx)
	}
	if err != nil {
		return nil, err
	}
	return n, nil
}

func (n *Night) warn(format string, args ...any) {
	n.warnings = append(n.warnings, fmt.Sprintf(format, args...))
}

func (n *Night) warnIfStale() {
	counted, limit := n.spec.Inputs.Counted, n.spec.Job.MaxAge
	if !counted.IsZero() && limit > 0 && n.spec.Now.Sub(counted) > limit {
		n.warn("The inventory is from %s, which is older than max_age, so the counts may be out of date.",
			counted.In(n.spec.Zone).Format("2006-01-02 15:04"))
	}
}

// Roads returns the night's travel times, with their warnings and the time that preparing them took.
func (n *Night) Roads() *roads.Roads { return n.roads }

// openRoads finds the legs between all of n.places.
func (n *Night) openRoads(ctx context.Context) error {
	if limit := n.spec.Job.TimeLimit; limit > 0 && n.spec.Job.Travel.OSM == "" {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit/3)
		defer cancel()
	}
	opened, err := roads.Open(ctx, n.spec.Job, n.places, n.spec.Cache, n.spec.Roads)
	if err != nil {
		return err
	}
	n.roads, n.warnings = opened, append(n.warnings, opened.Warnings...)
	return nil
}
