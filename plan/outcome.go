package plan

import (
	"fmt"
	"strings"
)

// Outcome is what the checker works out for a set of routes.
type Outcome struct {
	Score Score
	// Timetables has an entry for each route that does anything, in the order
	// given, and then one for each vehicle that is under way and has no work.
	Timetables []Timetable
	// Levels holds each station's bikes after a Rebalance.
	Levels []Load
	// Delivered holds the units delivered of each request of a Transfer.
	Delivered []Load
}

// Score holds every term of both objectives.
type Score struct {
	// Vehicles counts the routes that have work.
	Vehicles int
	Distance Distance
	// Duration is the working time of all routes, from leaving to finishing.
	Duration Duration

	Shortfall  int64
	BrokenLeft Load
	// Loss sums Rebalance.Loss over the stations, for a problem with curves.
	Loss int64

	// Missed sums each request's priority times the share of its units not delivered.
	Missed float64
	Cost   Cost
}

// Timetable is one route in time. The vehicle finishes as early as it can, and
// leaves as late as that allows. Its break goes where it costs least working time.
type Timetable struct {
	// Route is the index among the routes given to Check, or Nowhere for a vehicle that only drives home.
	Route    int
	Vehicle  int
	Distance Distance
	Duration Duration
	Cost     Cost
	// Calls begins and ends with a depot.
	Calls []Call
}

// StopKind tells depots, visits and breaks apart.
type StopKind string

// The kinds of stop.
const (
	DepotStop StopKind = "depot"
	VisitStop StopKind = "visit"
	BreakStop StopKind = "break"
)

// Call is one timed stop.
type Call struct {
	Kind  StopKind
	Place int
	// A visit covers the route's visits or actions from First up to, not including, End.
	First, End            int
	Arrive, Start, Depart Duration
	// Window is when the call may start, and Distance the leg that leads to it.
	Window   Window
	Distance Distance
}

// Rule names something that the checker guards.
type Rule string

// The rules.
const (
	RuleReference  Rule = "reference"  // indexes and quantities make sense; a vehicle has one route
	RuleCapacity   Rule = "capacity"   // the load stays between nothing and the vehicle's capacity
	RuleDepot      Rule = "depot"      // start and end loads are what the depots allow
	RuleLevel      Rule = "level"      // a station gives only what it has and takes only what fits
	RuleDirection  Rule = "direction"  // a station only gives or only takes
	RuleVisits     Rule = "visits"     // a station is visited as often as allowed and required
	RuleMinMove    Rule = "min_move"   // a visit moves enough
	RuleWindow     Rule = "window"     // a stop starts in time
	RuleShift      Rule = "shift"      // the route ends in time
	RuleBreak      Rule = "break"      // the driver's break fits
	RuleLength     Rule = "length"     // the route is within its longest duration and distance
	RuleAllowed    Rule = "allowed"    // the vehicle may serve the site and the request
	RulePrecedence Rule = "precedence" // goods are collected, then delivered, by one vehicle
	RuleQuantity   Rule = "quantity"   // no more is moved than was asked for
	RuleWhole      Rule = "whole"      // a request that may not be split is not
	RuleComplete   Rule = "incomplete" // a problem that must be fully served is
	RuleBegun      Rule = "begun"      // an edit leaves the stops that have begun as they are
)

// Nowhere is the Route or Step of a Fault that belongs to no single one.
const Nowhere = -1

// Fault is one broken rule.
type Fault struct {
	Rule Rule
	// Route indexes the routes given to Check, and Step that route's visits or actions.
	Route, Step int
	Detail      string
}

// Faults is the error that Check returns for routes that break any rule.
type Faults []Fault

func (f Faults) Error() string {
	const shown = 5
	var parts []string
	for _, fault := range f[:min(len(f), shown)] {
		parts = append(parts, fault.Detail)
	}
	if len(f) > shown {
		parts = append(parts, fmt.Sprintf("and %d more", len(f)-shown))
	}
	return strings.Join(parts, "; ")
}

func (f *Faults) add(rule Rule, route, step int, format string, args ...any) {
	*f = append(*f, Fault{Rule: rule, Route: route, Step: step, Detail: fmt.Sprintf(format, args...)})
}

func (f Faults) err() error {
	if len(f) == 0 {
		return nil
	}
	return f
}

func (o *Outcome) include(t Timetable) {
	o.Timetables = append(o.Timetables, t)
	if t.Route != Nowhere {
		o.Score.Vehicles++
	}
	o.Score.Distance += t.Distance
	o.Score.Duration += t.Duration
	o.Score.Cost += t.Cost
}
