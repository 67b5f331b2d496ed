// Package published solves a published instance and gives the answer in the
// file's own nodes and units. `nighthaul solve` and nighthaul-bench share it.
package published

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// Answer is a checked solution.
type Answer struct {
	Cost       float64  `json:"cost"`
	Optimal    bool     `json:"optimal"`
	LowerBound *float64 `json:"lower_bound"`
	// Unserved is the demand left over by partial service.
	Unserved int64    `json:"unserved,omitempty"`
	Routes   []Route  `json:"routes"`
	Warnings []string `json:"warnings,omitempty"`
}

// Route starts at the depot, and the return to it is implied.
type Route struct {
	StartLoad plan.Load `json:"start_load"`
	Stops     []Stop    `json:"stops"`
}

// Stop loads Change at a node, numbered from zero in the file's order.
type Stop struct {
	Node   int       `json:"node"`
	Change plan.Load `json:"change"`
}

// Solve solves the instance by the named method, and checks the result.
func Solve(ctx context.Context, in *instance.Instance, name string, opts solvers.Options) (Answer, error) {
	if p := in.Rebalance; p != nil {
		result, err := method.Rebalance(ctx, name, p, opts)
		if err != nil {
			return Answer{}, err
		}
		outcome, err := p.Check(result.Routes)
		if !p.Complete {
			result.Bound = nil // it bounds the unserved demand, not the cost
		}
		answer := newAnswer(in, result, func(t plan.Tour) Route { return tourRoute(in, t) })
		answer.Unserved = outcome.Score.Shortfall
		return answer, wrapCheckError(err)
	}
	result, err := method.Transfer(ctx, name, in.Transfer, opts)
	if err != nil {
		return Answer{}, err
	}
	_, err = in.Transfer.Check(result.Routes)
	return newAnswer(in, result, func(t plan.Trip) Route { return tripRoute(in, t) }), wrapCheckError(err)
}

// wrapCheckError tells a search that did not serve everything from one that broke a rule.
func wrapCheckError(err error) error {
	var faults plan.Faults
	if !errors.As(err, &faults) {
		return err
	}
	broken := func(f plan.Fault) bool { return f.Rule != plan.RuleComplete && f.Route != plan.Nowhere }
	if slices.ContainsFunc(faults, broken) {
		return fmt.Errorf("the answer failed its check: %w", err)
	}
	return fmt.Errorf("found no plan that serves everything (%w); allow more time, vehicles or length", err)
}

func newAnswer[R plan.Tour | plan.Trip](in *instance.Instance, result solvers.Result[R], route func(R) Route) Answer {
	a := Answer{Optimal: result.Optimal, Routes: []Route{}, Warnings: result.Warnings}
	legs := 0
	for _, r := range result.Routes {
		converted := route(r)
		if len(converted.Stops) < 2 {
			continue
		}
		for i, stop := range converted.Stops {
			a.Cost += in.Length(stop.Node, converted.Stops[(i+1)%len(converted.Stops)].Node)
		}
		a.Routes, legs = append(a.Routes, converted), legs+len(converted.Stops)
	}
	a.Cost = math.Round(a.Cost*1e6) / 1e6
	switch {
	case result.Optimal:
		a.LowerBound = new(a.Cost)
	case result.Bound != nil && in.Ticks == 1:
		a.LowerBound = new(float64(*result.Bound))
	case result.Bound != nil:
		// Each leg was rounded up by under a tick; allow for a best plan with several times these legs.
		a.LowerBound = new(max(float64(*result.Bound-4*int64(legs))/in.Ticks, 0))
	}
	return a
}

func tourRoute(in *instance.Instance, tour plan.Tour) Route {
	route := Route{StartLoad: tour.StartLoad}
	if !in.Rebalance.Circuit {
		route.Stops = []Stop{{Node: in.Depot}}
	}
	for _, v := range tour.Visits {
		route.Stops = append(route.Stops, Stop{Node: in.Rebalance.Stations[v.Station].Place, Change: v.Change})
	}
	return route
}

func tripRoute(in *instance.Instance, trip plan.Trip) Route {
	route := Route{Stops: []Stop{{Node: in.Depot}}}
	for _, a := range trip.Actions {
		line := in.Transfer.Requests[a.Request].Lines[a.Line]
		stop := Stop{Node: in.Transfer.SiteOf(a), Change: a.Change * plan.Load(line.Unit.Room)}
		if line.From == plan.OnBoard {
			route.StartLoad -= stop.Change
		}
		if last := &route.Stops[len(route.Stops)-1]; last.Node == stop.Node {
			last.Change += stop.Change
		} else {
			route.Stops = append(route.Stops, stop)
		}
	}
	return route
}
