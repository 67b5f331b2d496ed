// Package night turns a job's settings and inputs into one night's problem,
// solves and checks it, and words the result as a plan. It keeps no state.
package night

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/demand"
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
	// Underway lists deliveries that other dates' plans hold and the stock snapshot cannot show yet.
	Underway []plan.Item
	// EarlierStops lists what vans of earlier dates have done that the inventory cannot show yet.
	EarlierStops []record.StationChange
	// Before, if set, is the plan in force, with its reports. The night goes on from it at NotBefore.
	// Closed holds its requests that are no longer open.
	Before *plan.Plan
	Closed []record.Request
	// OutOfService names vehicles that do no more work.
	OutOfService []string
	// Renamed gives the present id of sites that have had another.
	Renamed map[string]string
	// Forecast is what Learn returned, for a night that is planned from demand.
	Forecast *demand.Forecast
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
	// origins has an entry for each request of the problem, and contacts for each site that has any.
	origins  []origin
	contacts map[string]plan.Contact
	// spells holds the windows at places that are open more than once.
	spells []*spellChoice
	// begun holds the routes of spec.Before, and alreadyBrought what their kept stops have added to each station.
	begun          []*begunRoute
	alreadyBrought map[string]plan.Load
	// orders and levels index the requests and the stock, once they are needed.
	orders map[string]record.Request
	levels map[siteItem]int
	// urgencies has an entry for each request of the problem, and nextNight is when the job's next shifts start.
	urgencies []urgency
	nextNight plan.Duration
	// topUps holds the units of each line that are a top-up.
	topUps map[lineRef]plan.Load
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
	spec.renameSites()
	n := &Night{spec: spec, clock: c, priorityUnit: 1}
	if !spec.NotBefore.IsZero() {
		n.clock.span.Open = max(c.span.Open, c.offset(spec.NotBefore.Truncate(time.Minute).Add(time.Minute)))
	}
	switch from := c.time(n.clock.span.Open).Format("15:04"); {
	case n.clock.span.Open == c.span.Open:
	case spec.Before != nil:
		n.warn("This plan goes on from %s. The stops that had begun by then are kept as they were.", from)
	default:
		n.warn("This plan was made after the shift began, so its routes start at %s or later.", from)
	}
	if spec.OutOfService != nil {
		n.warn("Out of service: %s.", strings.Join(spec.OutOfService, ", "))
	}
	n.warnIfStale()
	for _, w := range spec.Inputs.Warnings {
		if !w.Remote {
			n.warnings = append(n.warnings, w.String())
		}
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
