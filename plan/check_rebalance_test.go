package plan_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
)

// street puts place i at 1000 i metres along a road that takes 100 s a kilometre.
type street struct{}

func (street) Leg(from, to int) plan.Leg {
	km := max(from-to, to-from)
	return plan.Leg{Distance: plan.Distance(1000 * km), Duration: plan.Duration(100 * km)}
}

// wantRule fails unless err breaks the rule. An empty rule wants no fault.
func wantRule(t *testing.T, err error, rule plan.Rule) {
	t.Helper()
	faults, _ := errors.AsType[plan.Faults](err)
	if rule == "" && err != nil ||
		rule != "" && !slices.ContainsFunc(faults, func(f plan.Fault) bool { return f.Rule == rule }) {
		t.Fatalf("want rule %q broken, got %+v", rule, faults)
	}
}

// bikeNight has a depot at place 0, a full station at 1, an empty one at 2 and a content one at 3.
func bikeNight() (*plan.Rebalance, []plan.Tour) {
	van := plan.Vehicle{Name: "van", Capacity: plan.Size{Room: 5}, Shift: plan.Window{Close: 2000}}
	station := func(place int, bikes plan.Load) plan.Station {
		return plan.Station{Place: place, Bikes: bikes, Usable: 10, Low: 4, High: 6, Priority: 2, Open: plan.Always()}
	}
	p := &plan.Rebalance{
		Places: make([]plan.Place, 4), Travel: street{}, Vehicles: []plan.Vehicle{van, van},
		Stations: []plan.Station{station(1, 10), station(2, 0), station(3, 5)},
		StopTime: 60, TimePerBike: 10, EdgePenalty: 3,
	}
	return p, []plan.Tour{{Visits: []plan.Visit{{Station: 0, Change: 3}, {Station: 1, Change: -3}}}}
}

func TestACurveTakesThePlaceOfAStationsShortfall(t *testing.T) {
	p, tours := bikeNight()
	p.Stations[2].Broken = 2
	p.Curves = &plan.Curves{ByStation: []plan.Curve{{9, 8, 7, 6, 5, 4, 5, 60, 70, 80, 90}, nil, nil}, Unit: 100}
	p.TimeCost = 0.5
	outcome, err := p.Check(tours)
	wantRule(t, err, "")
	if score := outcome.Score; score.Shortfall != 4 || score.Loss != 60+2*100 {
		t.Errorf("the score is %+v", score)
	}
	if got, want := p.Objective(outcome.Score), 260.0+2*100+580/2; got != want {
		t.Errorf("the objective is %v, want %v", got, want)
	}
}

func TestAVanCallsOnlyInItsZone(t *testing.T) {
	p, tours := bikeNight()
	p.Vehicles[1].Group, p.Allowed = 1, []plan.Groups{nil, {false, true}, nil}
	_, err := p.Check(tours)
	wantRule(t, err, plan.RuleAllowed)
	tours[0].Vehicle = 1
	_, err = p.Check(tours)
	wantRule(t, err, "")
}

func TestRebalanceScore(t *testing.T) {
	p, tours := bikeNight()
	idle, _ := p.Check(nil)
	if got, want := idle.Score.Shortfall, int64(2*(4+3)+2*(4+3)); got != want {
		t.Errorf("shortfall with no routes is %d, want %d", got, want)
	}
	outcome, err := p.Check(tours)
	wantRule(t, err, "")
	if diff := cmp.Diff(
		plan.Score{Vehicles: 1, Distance: 4000, Duration: 400 + 2*90, Shortfall: 4},
		outcome.Score,
	); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]plan.Load{7, 3, 5}, outcome.Levels); diff != "" {
		t.Error(diff)
	}
}

func TestRebalanceRules(t *testing.T) {
	type night struct {
		*plan.Rebalance
		tours []plan.Tour
	}
	visits := func(n *night, v ...plan.Visit) { n.tours[0].Visits = v }
	move := func(station int, change plan.Load) plan.Visit { return plan.Visit{Station: station, Change: change} }
	park := func(n *night) { visits(n, move(0, 3), move(2, -3), move(2, 3), move(1, -3)) }
	circuit := func(n *night) { n.Circuit, n.Vehicles[0].Start, n.Vehicles[0].End = true, 1, 1 }
	for name, c := range map[string]struct {
		rule  plan.Rule
		spoil func(*night)
	}{
		"unknown vehicle":     {plan.RuleReference, func(n *night) { n.tours[0].Vehicle = 2 }},
		"vehicle used twice":  {plan.RuleReference, func(n *night) { n.tours = append(n.tours, n.tours[0]) }},
		"unknown station":     {plan.RuleReference, func(n *night) { visits(n, move(3, 1)) }},
		"overloaded":          {plan.RuleCapacity, func(n *night) { visits(n, move(0, 6), move(1, -6)) }},
		"drops what it lacks": {plan.RuleCapacity, func(n *night) { visits(n, move(1, -3), move(0, 3)) }},
		"leaves overloaded":   {plan.RuleCapacity, func(n *night) { n.tours[0].StartLoad = 6 }},
		"broken take room": {plan.RuleCapacity, func(n *night) {
			n.Stations[0].Broken, n.tours[0].Visits[0].Broken = 3, 3
		}},
		"broken fit":        {"", func(n *night) { n.Stations[0].Broken, n.tours[0].Visits[0].Broken = 3, 2 }},
		"broken not there":  {plan.RuleLevel, func(n *night) { n.tours[0].Visits[0].Broken = 1 }},
		"station runs out":  {plan.RuleLevel, func(n *night) { n.Stations[0].Bikes = 2 }},
		"station overflows": {plan.RuleLevel, func(n *night) { n.Stations[1].Bikes = 8 }},
		"returns loaded":    {plan.RuleDepot, func(n *night) { visits(n, move(0, 3)) }},
		"depot has room":    {"", func(n *night) { visits(n, move(0, 3)); n.Depots = []plan.Depot{{Room: 3}} }},
		"leaves loaded":     {plan.RuleDepot, func(n *night) { visits(n, move(1, -3)); n.tours[0].StartLoad = 3 }},
		"spare is shared": {plan.RuleDepot, func(n *night) {
			n.Depots = []plan.Depot{{Spare: 3}}
			n.tours = []plan.Tour{
				{StartLoad: 2, Visits: []plan.Visit{move(1, -2)}},
				{Vehicle: 1, StartLoad: 2, Visits: []plan.Visit{move(1, -2)}},
			}
		}},
		"gives and takes": {plan.RuleDirection, park},
		"preemption":      {"", func(n *night) { park(n); n.Preemption = true }},
		"preemption with two vans": {plan.RuleDirection, func(n *night) {
			n.Preemption = true
			n.tours = append(n.tours, plan.Tour{Vehicle: 1, Visits: []plan.Visit{move(1, 1), move(2, -1)}})
		}},
		"too many visits": {plan.RuleVisits, func(n *night) {
			n.MaxVisits = 1
			visits(n, move(0, 1), move(0, 2), move(1, -3))
		}},
		"station skipped":  {plan.RuleVisits, func(n *night) { n.VisitAll = true }},
		"small move":       {plan.RuleMinMove, func(n *night) { n.MinMove = 4 }},
		"band not reached": {plan.RuleComplete, func(n *night) { n.Complete = true }},
		"small need is met": {"", func(n *night) {
			n.Complete, n.MinMove = true, 5
			visits(n, move(0, 4), move(1, -4))
		}},
		"late":                 {plan.RuleWindow, func(n *night) { n.Stations[1].Open.Close = 289 }},
		"just in time":         {"", func(n *night) { n.Stations[1].Open.Close = 290 }},
		"closed":               {plan.RuleWindow, func(n *night) { n.Stations[1].Open = plan.Window{Open: 1} }},
		"shift over":           {plan.RuleShift, func(n *night) { n.Vehicles[0].Shift.Close = 579 }},
		"too long":             {plan.RuleLength, func(n *night) { n.Vehicles[0].MaxDuration = 579 }},
		"too far":              {plan.RuleLength, func(n *night) { n.Vehicles[0].MaxDistance = 3999 }},
		"circuit":              {"", circuit},
		"circuit starts wrong": {plan.RuleDepot, func(n *night) { circuit(n); visits(n, move(2, 1), move(1, -1)) }},
		"circuit unbalanced":   {plan.RuleDepot, func(n *night) { circuit(n); visits(n, move(0, 3)) }},
		"circuit's fixed load": {plan.RuleDepot, func(n *night) { circuit(n); n.StartLoad = new(plan.Load(1)) }},
		"no time to rest": {plan.RuleBreak, func(n *night) {
			n.Vehicles[0].Break = plan.Break{Length: 1500, Start: plan.Window{Open: 100, Close: 400}}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			var n night
			n.Rebalance, n.tours = bikeNight()
			c.spoil(&n)
			_, err := n.Check(n.tours)
			wantRule(t, err, c.rule)
		})
	}
}
