package feature

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// legs is travel in which the leg from place 0 to place 1 is longer by the given time.
type legs plan.Duration

func (l legs) Leg(from, to int) plan.Leg {
	leg := plan.Leg{Duration: plan.Duration(10 * max(from-to, to-from))}
	if from == 0 && to == 1 {
		leg.Duration += plan.Duration(l)
	}
	return leg
}

var anyTime = plan.Window{Close: plan.Unlimited}

func plainCircuit() *plan.Rebalance {
	return &plan.Rebalance{
		Travel: legs(0), Circuit: true, Complete: true, VisitAll: true,
		Vehicles: []plan.Vehicle{{Capacity: plan.Size{Room: 2}, Shift: anyTime}},
		Stations: []plan.Station{
			{Place: 0, Bikes: 2, Usable: 2, Low: 1, High: 1, Open: plan.Always()},
			{Place: 1, Bikes: 0, Usable: 2, Low: 1, High: 1, Open: plan.Always()},
		},
	}
}

// plainPickups has no feature but Pickups.
func plainPickups() *plan.Transfer {
	p := &plan.Transfer{
		Travel: legs(0), Complete: true, Vehicles: []plan.Vehicle{{Shift: anyTime}, {Shift: anyTime}},
		Sites: slices.Repeat([]plan.Site{{Open: plan.Always()}}, 3),
	}
	for range 2 {
		line := plan.Line{From: 1, Window: plan.Always(), Quantity: 2}
		p.Requests = append(p.Requests, plan.Request{To: 2, Window: plan.Always(), Lines: []plan.Line{line}})
	}
	return p
}

// use is a use of some fields of a problem, and the features that it must add.
type use[P Problem] struct {
	fields []string
	adds   Feature
	change func(P)
}

func fields(names ...string) []string { return names }

var vehicleUses = []struct {
	fields []string
	adds   Feature
	change func(*plan.Vehicle)
}{
	{fields("Vehicle.Shift"), RouteLimits, func(v *plan.Vehicle) { v.Shift.Close = 100 }},
	{fields("Vehicle.MaxDuration"), RouteLimits, func(v *plan.Vehicle) { v.MaxDuration = 100 }},
	{fields("Vehicle.MaxDistance"), RouteLimits, func(v *plan.Vehicle) { v.MaxDistance = 100 }},
	{fields("Vehicle.Break", "Break.Length", "Break.Start"), Breaks, func(v *plan.Vehicle) { v.Break.Length = 5 }},
	{fields("Break.After"), Breaks | BreakAfterWork, func(v *plan.Vehicle) { v.Break.Length, v.Break.After = 5, 50 }},
	{
		fields("Vehicle.Underway", "Underway.Left", "Underway.Bikes", "Underway.Broken", "Underway.Requests"),
		Underway, func(v *plan.Vehicle) { v.Underway = &plan.Underway{} },
	},
}

var rebalanceUses = []use[*plan.Rebalance]{
	{
		fields("Rebalance.Circuit", "Rebalance.Depots", "Depot.Place", "Depot.Spare", "Depot.Room"),
		Depots | BeyondDeliveries, func(p *plan.Rebalance) { p.Circuit = false },
	},
	{fields("Rebalance.Vehicles"), Depots | BeyondDeliveries, func(p *plan.Rebalance) {
		p.Vehicles = slices.Repeat(p.Vehicles, 2)
	}},
	{nil, Depots, func(p *plan.Rebalance) {
		p.Circuit, p.Depots, p.Stations = false, []plan.Depot{{Spare: 1}}, p.Stations[1:]
	}},
	{nil, Depots | BeyondDeliveries, func(p *plan.Rebalance) {
		p.Circuit, p.Depots, p.Stations = false, []plan.Depot{{}}, p.Stations[1:]
	}},
	{nil, Depots | AsymmetricTravel, func(p *plan.Rebalance) {
		p.Circuit, p.Depots, p.Stations, p.Travel = false, []plan.Depot{{Spare: 1}}, p.Stations[1:], legs(1)
	}},
	{fields("Rebalance.MinMovePercent"), MinMove, func(p *plan.Rebalance) { p.MinMovePercent = 30 }},
	{nil, MinMove | Preemption | MinMoveWithPreemption, func(p *plan.Rebalance) { p.MinMove, p.Preemption = 2, true }},
	{
		fields("Rebalance.Complete", "Rebalance.EdgePenalty", "Station.Priority"),
		PartialService, func(p *plan.Rebalance) { p.Complete = false },
	},
	{fields("Rebalance.Travel"), AsymmetricTravel, func(p *plan.Rebalance) { p.Travel = legs(1) }},
	{fields("Rebalance.StopTime"), ServiceTimes, func(p *plan.Rebalance) { p.StopTime = 1 }},
	{fields("Rebalance.TimePerBike"), ServiceTimes, func(p *plan.Rebalance) { p.TimePerBike = 1 }},
	{fields("Rebalance.MaxVisits"), VisitLimit, func(p *plan.Rebalance) { p.MaxVisits = 1 }},
	{fields("Rebalance.MinMove"), MinMove, func(p *plan.Rebalance) { p.MinMove = 2 }},
	{fields("Rebalance.Preemption"), Preemption, func(p *plan.Rebalance) { p.Preemption = true }},
	{fields("Rebalance.VisitAll"), OptionalVisits, func(p *plan.Rebalance) { p.VisitAll = false }},
	{fields("Rebalance.StartLoad"), FixedStartLoad, func(p *plan.Rebalance) { p.StartLoad = new(plan.Load(1)) }},
	{fields("Station.Low", "Station.High"), TargetBands, func(p *plan.Rebalance) { p.Stations[1].High++ }},
	{fields("Station.Broken"), BrokenBikes, func(p *plan.Rebalance) { p.Stations[1].Broken = 1 }},
	{fields("Station.Open"), TimeWindows, func(p *plan.Rebalance) { p.Stations[1].Open.Open = 1 }},
	{fields("Rebalance.Allowed"), Zones, func(p *plan.Rebalance) { p.Allowed = make([]plan.Groups, 2) }},
	{fields("Rebalance.TimeCost"), TimeCost, func(p *plan.Rebalance) { p.TimeCost = 1 }},
	{
		fields("Rebalance.Curves", "Curves.ByStation", "Curves.Unit"),
		Curves, func(p *plan.Rebalance) { p.Curves = &plan.Curves{} },
	},
	{nil, EmptyVan, func(p *plan.Rebalance) { p.Vehicles[0].Capacity.Room = 0 }},
}

var transferUses = []use[*plan.Transfer]{
	{fields("Transfer.Complete", "Request.Priority"), PartialService, func(p *plan.Transfer) { p.Complete = false }},
	{fields("Transfer.FewestVehicles"), FewestVehicles, func(p *plan.Transfer) { p.FewestVehicles = true }},
	{fields("Transfer.EveryVehicle"), EveryVehicle, func(p *plan.Transfer) { p.EveryVehicle = true }},
	{nil, SeveralSources, func(p *plan.Transfer) { p.Requests[1].Lines[0].From = 0 }},
	{fields("Vehicle.Group"), MixedFleet, func(p *plan.Transfer) { p.Vehicles[1].Group = 1 }},
	{fields("Site.Open"), TimeWindows, func(p *plan.Transfer) { p.Sites[1].Open.Close = 100 }},
	{fields("Site.Service"), ServiceTimes, func(p *plan.Transfer) { p.Sites[1].Service = 1 }},
	{fields("Site.TimePerUnit"), TimePerUnit, func(p *plan.Transfer) { p.Sites[1].TimePerUnit = 1 }},
	{fields("Site.Allowed"), Permissions, func(p *plan.Transfer) { p.Sites[1].Allowed = plan.Groups{false} }},
	{fields("Request.Allowed"), Permissions, func(p *plan.Transfer) { p.Requests[1].Allowed = plan.Groups{false} }},
	{fields("Request.Window"), TimeWindows, func(p *plan.Transfer) { p.Requests[1].Window.Open = 1 }},
	{fields("Request.Split"), SplitLoads, func(p *plan.Transfer) { p.Requests[1].Split = true }},
	{fields("Line.Window"), TimeWindows, func(p *plan.Transfer) { p.Requests[1].Lines[0].Window.Open = 1 }},
	{fields("Line.From"), OnBoard | OnBoardBesidePickups, func(p *plan.Transfer) {
		p.Requests[1].Lines[0].From = plan.OnBoard
	}},
	{nil, OnBoard | OnBoardBesidePickups | SplitLoads | SplitOnBoard, func(p *plan.Transfer) {
		p.Requests[1].Lines[0].From, p.Requests[1].Split = plan.OnBoard, true
	}},
	{fields("Request.Lines"), SeveralPickups | SeveralSources, func(p *plan.Transfer) {
		p.Requests[1].Lines = append(p.Requests[1].Lines, plan.Line{From: 0, Window: plan.Always(), Quantity: 1})
	}},
	{nil, SeveralPickups | TimeWindows, func(p *plan.Transfer) {
		p.Requests[1].Lines = []plan.Line{{From: 1, Quantity: 1}, {From: 1, Window: plan.Window{Open: 5, Close: 9}}}
	}},
	{nil, ManyLines, func(p *plan.Transfer) { p.Requests[1].Lines = slices.Repeat(p.Requests[1].Lines, 64) }},
	{nil, SplitLoads | SplitBesideSeveralLines, func(p *plan.Transfer) {
		p.Requests[0].Split, p.Requests[1].Lines = true, slices.Repeat(p.Requests[1].Lines, 2)
	}},
}

// exempt lists the fields that need no feature, by reason.
var exempt = map[string][]string{
	"only for people to read": {
		"Place.ID", "Place.Name", "Place.Position", "Position.Lat", "Position.Lon", "Rebalance.Places", "Site.Place",
		"Vehicle.Name", "Request.ID", "Line.Item",
	},
	"every method honours any value": {
		"Rebalance.Stations", "Station.Place", "Station.Bikes", "Station.Usable",
		"Transfer.Sites", "Transfer.Travel", "Transfer.Requests", "Transfer.Vehicles",
		"Request.To", "Line.Quantity", "Line.Unit", "Size.Room", "Size.Weight", "Size.Volume",
		"Vehicle.Start", "Vehicle.End", "Vehicle.Capacity",
		"Vehicle.FixedCost", "Vehicle.PerDistance", "Vehicle.PerDuration",
	},
	"counted in the field that holds it": {"Window.Open", "Window.Close"},
}

// addFields adds the fields of a type, and of all that it holds.
func addFields(found map[string]bool, t reflect.Type) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		addFields(found, t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if name := t.Name() + "." + field.Name; !found[name] {
				found[name] = true
				addFields(found, field.Type)
			}
		}
	}
}

func TestEveryFieldOfAProblemHasAFeatureOrAnExemption(t *testing.T) {
	var listed []string
	for _, u := range vehicleUses {
		listed = append(listed, u.fields...)
	}
	for _, u := range rebalanceUses {
		listed = append(listed, u.fields...)
	}
	for _, u := range transferUses {
		listed = append(listed, u.fields...)
	}
	for _, names := range exempt {
		listed = append(listed, names...)
	}
	found := map[string]bool{}
	addFields(found, reflect.TypeFor[plan.Rebalance]())
	addFields(found, reflect.TypeFor[plan.Transfer]())
	for name := range found {
		if !slices.Contains(listed, name) {
			t.Errorf("plan.%s has no feature, so a proof or bound could overlook it: "+
				"define one and list its use in this file, or exempt the field with a reason", name)
		}
	}
	for _, name := range listed {
		if !found[name] {
			t.Errorf("plan.%s is listed, but no problem has it", name)
		}
	}
}

func testUses[P Problem](t *testing.T, plain func() P, base Feature, uses []use[P], vehicles func(P) []plan.Vehicle) {
	t.Helper()
	uses = slices.Clone(uses)
	for _, u := range vehicleUses {
		uses = append(uses, use[P]{u.fields, u.adds, func(p P) { u.change(&vehicles(p)[0]) }})
	}
	if got := Of(plain()); got != base {
		t.Errorf("the plain problem has the features %b, want %b", got, base)
	}
	seen := base
	for i, u := range uses {
		p := plain()
		u.change(p)
		seen |= u.adds
		if got := Of(p); got != base|u.adds {
			t.Errorf("use %d of %v: got the features %b, want %b", i, u.fields, got, base|u.adds)
		}
		if (Method[P]{Honours: base}).Check(p) == nil || (Method[P]{Honours: base | u.adds}).Check(p) != nil {
			t.Errorf("use %d of %v must be refused exactly where it is not declared", i, u.fields)
		}
	}
	for _, d := range kindOf[P]().definitions {
		if seen&d.feature == 0 {
			t.Errorf("no use tests %q", d.name)
		}
	}
}

func TestEachUseOfAFieldAddsItsFeatures(t *testing.T) {
	testUses(t, plainCircuit, 0, rebalanceUses, func(p *plan.Rebalance) []plan.Vehicle { return p.Vehicles })
	testUses(t, plainPickups, Pickups, transferUses, func(p *plan.Transfer) []plan.Vehicle { return p.Vehicles })
}

func TestARefusalNamesTheFeatureAndTheMethodsThatTakeTheProblem(t *testing.T) {
	circuit, night := plainCircuit(), plainPickups()
	circuit.MinMove, circuit.Preemption = 2, true
	night.Vehicles[0].Break.Length = 5
	for want, err := range map[string]error{
		"method gvns cannot plan with a minimum move for each visit; use method auto": GVNS.Check(circuit),
		"method exact cannot plan with drivers' breaks; use method auto, alns or ils": TransferExact.Check(night),
	} {
		if _, ok := errors.AsType[*plan.InputError](err); !ok || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
