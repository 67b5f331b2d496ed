// Package feature names the rules and options that a problem may have, and says which of them each method honours.
//
// A method lists what it honours (methods.go), and Check refuses a problem that has anything else. So a new rule is
// refused everywhere until a method declares it, and cannot yield a false proof or bound by being overlooked.
// The declarations are here, below the methods, so that each method's own Solve can check them as well as package
// method does.
//
// To add a rule: add a Feature, define it in rebalance.go or transfer.go, and list it for the methods that honour it.
// A test fails for any field of a problem that has neither a feature nor an exemption.
package feature

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// Feature is a rule or an option of a problem. Features combine with | into sets.
type Feature uint64

// The features. Their definitions say exactly when a problem has each.
const (
	// Of both kinds of problem.
	PartialService Feature = 1 << iota
	ServiceTimes
	TimeWindows
	RouteLimits
	Breaks
	BreakAfterWork
	Underway

	// Of rebalancing.
	Depots
	BeyondDeliveries
	VisitLimit
	OptionalVisits
	Preemption
	FixedStartLoad
	MinMove
	MinMoveWithPreemption
	TargetBands
	BrokenBikes
	EmptyVan
	AsymmetricTravel
	Zones
	Curves
	TimeCost

	// Of transfers.
	OnBoard
	Pickups
	OnBoardBesidePickups
	SeveralPickups
	ManyLines
	SplitLoads
	SplitOnBoard
	SplitBesideSeveralLines
	TimePerUnit
	MixedFleet
	Permissions
	FewestVehicles
	EveryVehicle
	SeveralSources
)

// Problem is either kind of problem.
type Problem interface {
	*plan.Rebalance | *plan.Transfer
}

// definition says when a problem has a feature. The name completes "cannot plan with".
type definition[P Problem] struct {
	feature Feature
	name    string
	in      func(P) bool
}

// kind is all that is defined for one kind of problem.
type kind[P Problem] struct {
	definitions []definition[P]
	methods     []Method[P]
}

// Method is a way to solve or bound a problem, with the features that it honours. A solver honours a feature if its
// plans keep the rule, and a proof or bound does if it stays true.
type Method[P Problem] struct {
	Name    string
	Honours Feature
}

// Takes reports whether the method honours every feature of the problem.
func (m Method[P]) Takes(p P) bool { return m.unhonoured(p) == "" }

// Check returns nil if the method takes the problem.
// Otherwise it returns a *plan.InputError that names a feature in the way, and the methods that take the problem.
func (m Method[P]) Check(p P) error {
	name := m.unhonoured(p)
	if name == "" {
		return nil
	}
	var others []string
	for _, other := range kindOf[P]().methods {
		if other.Takes(p) {
			others = append(others, other.Name)
		}
	}
	remedy := "plan without that"
	if len(others) > 0 {
		remedy = "use method " + orList(others)
	}
	return &plan.InputError{Cause: fmt.Sprintf("method %s cannot plan with %s", m.Name, name), Remedy: remedy}
}

// unhonoured returns the name of the first feature that the problem has and the method lacks, or "".
// It looks only for those that the method lacks, since some take a pass over all legs to find.
func (m Method[P]) unhonoured(p P) string {
	for _, d := range kindOf[P]().definitions {
		if m.Honours&d.feature == 0 && d.in(p) {
			return d.name
		}
	}
	return ""
}

// Of returns all the features of a problem.
func Of[P Problem](p P) (features Feature) {
	for _, d := range kindOf[P]().definitions {
		if d.in(p) {
			features |= d.feature
		}
	}
	return features
}

// Names returns the features that a kind of problem can have, each with the name by which it is refused.
func Names[P Problem]() map[Feature]string {
	names := map[Feature]string{}
	for _, d := range kindOf[P]().definitions {
		names[d.feature] = d.name
	}
	return names
}

func kindOf[P Problem]() *kind[P] {
	if k, ok := any(&rebalanceKind).(*kind[P]); ok {
		return k
	}
	return any(&transferKind).(*kind[P])
}

func orList(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// The names of the features that a vehicle has in either kind of problem.
const (
	breaksName         = "drivers' breaks"
	breakAfterWorkName = "a break by time worked"
	underwayName       = "a vehicle that is under way"
)

func hasBreak(vehicles []plan.Vehicle) bool {
	return slices.ContainsFunc(vehicles, func(v plan.Vehicle) bool { return v.Break.Length > 0 })
}

func hasBreakAfterWork(vehicles []plan.Vehicle) bool {
	return slices.ContainsFunc(vehicles, func(v plan.Vehicle) bool { return v.Break.Length > 0 && v.Break.After > 0 })
}

func hasUnderway(vehicles []plan.Vehicle) bool {
	return slices.ContainsFunc(vehicles, func(v plan.Vehicle) bool { return v.Underway != nil })
}

func hasRouteLimit(vehicles []plan.Vehicle) bool {
	return slices.ContainsFunc(vehicles, func(v plan.Vehicle) bool {
		return v.MaxDistance > 0 || v.MaxDuration > 0 || v.Shift.Close-v.Shift.Open < plan.Unlimited
	})
}

// allShifts returns the span from the start of the first shift to the end of the last.
func allShifts(vehicles []plan.Vehicle) plan.Window {
	span := plan.Window{Open: plan.Unlimited, Close: -plan.Unlimited}
	for _, v := range vehicles {
		span = plan.Window{Open: min(span.Open, v.Shift.Open), Close: max(span.Close, v.Shift.Close)}
	}
	return span
}
