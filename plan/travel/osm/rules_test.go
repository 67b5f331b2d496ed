package osm

import (
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

func TestWhereAVehicleMayDrive(t *testing.T) {
	van, truck, ferries := Options{}, Options{Height: 3.6, Weight: 7.5}, Options{Ferries: true}
	for _, test := range []struct {
		way, node   string
		vehicle     Options
		there, back plan.Distance
	}{
		{street, "", van, direct, direct},
		{street + " oneway=yes", "", van, direct, around},
		{street + " oneway=-1", "", van, around, direct},
		{street + " oneway=reversible", "", van, around, around},
		{street + " oneway=yes oneway:motor_vehicle=no", "", van, direct, direct},
		{street + " oneway=yes oneway:bicycle=no", "", van, direct, around},
		{street + " junction=roundabout", "", van, direct, around},
		{street + " motor_vehicle:backward=no", "", van, direct, around},
		{"highway=motorway", "", van, direct, around},
		{"highway=motorway oneway=no", "", van, direct, direct},
		{"highway=footway", "", van, around, around},
		{"highway=pedestrian", "", van, around, around},
		{"highway=construction", "", van, around, around},
		{"highway=service service=emergency_access", "", van, around, around},
		{street + " hov=designated", "", van, around, around},
		{street + " access=no", "", van, around, around},
		{street + " access=no motorcar=yes", "", van, direct, direct},
		{street + " access=no motorcar=unknown", "", van, around, around},
		{street + " access=private", "", van, around, around},
		{street + " motor_vehicle=destination", "", van, around, around},
		{street + " access=agricultural;yes", "", van, direct, direct},
		{street + " hgv=no", "", van, direct, direct},
		{street + " hgv=no", "", truck, around, around},
		{street + " maxheight=3.5", "", van, direct, direct},
		{street + " maxheight=3.5", "", truck, around, around},
		{street + " maxheight=3.6~m", "", truck, direct, direct},
		{street + ` maxheight=11'6"`, "", truck, around, around},
		{street + ` maxheight=11'11"`, "", truck, direct, direct},
		{street + " maxheight=default", "", truck, direct, direct},
		{street + " maxweight=3,5", "", truck, around, around},
		{street + " maxweight=8~st", "", truck, around, around},
		{street + " maxweight=20,000~lbs", "", truck, direct, direct},
		{street + " maxweight:forward=5000~kg", "", truck, around, direct},
		{street + " maxspeed=5", "", van, around, around},
		{street, "barrier=bollard", van, around, around},
		{street, "barrier=bollard motor_vehicle=yes", van, direct, direct},
		{street, "barrier=gate", van, direct, direct},
		{street, "barrier=gate locked=yes", van, around, around},
		{street, "barrier=lift_gate access=private", van, around, around},
		{street, "barrier=height_restrictor maxheight=2.2", van, direct, direct},
		{street, "barrier=height_restrictor maxheight=2.2", truck, around, around},
		{street, "highway=crossing motor_vehicle=no", van, direct, direct},
	} {
		test.vehicle.Path = writeMap(t, shortCut(test.way, test.node)...)
		there, back := thereAndBack(t, test.vehicle, west, east)
		if there.Distance != test.there || back.Distance != test.back {
			t.Errorf("%+v: %d m there and %d m back", test, there.Distance, back.Distance)
		}
	}

	ferries.Path = writeMap(t, node(1, 0, 0, ""), node(2, 500, 0, ""), node(3, 5000, 0, ""), node(4, 5500, 0, ""),
		way(1, street, 1, 2), way(2, "route=ferry duration=00:20", 2, 3), way(3, street, 3, 4))
	if leg, _ := thereAndBack(t, ferries, at(0, 0), at(5500, 0)); leg.Distance != 5500 || leg.Duration/2 != 1944/2 {
		t.Errorf("by ferry: %v, want 144 s of driving, 10 minutes of waiting and 20 of crossing", leg)
	}
	if leg, _ := thereAndBack(t, Options{Path: ferries.Path}, at(0, 0), at(5500, 0)); leg.Distance != -1 {
		t.Errorf("without ferries: %v", leg)
	}
}

func TestTurnRestrictions(t *testing.T) {
	const byNode, byWay = "from=w1 via=n2 to=w2", "from=w1 via=w2 to=w3"
	for _, test := range []struct {
		tags, members string
		weight        float64
		want          plan.Distance
	}{
		{"restriction=no_straight_on", byNode, 0, around},
		{"restriction=only_straight_on", byNode, 0, direct},
		{"restriction=only_left_turn", "from=w1 via=n2 to=w4", 0, around},
		{"restriction=no_straight_on", byWay, 0, around},
		{"restriction=only_left_turn", "from=w1 via=w2 to=w4", 0, direct + 4000}, // round the whole block
		{"restriction=no_straight_on except=psv;motorcar", byNode, 0, direct},
		{"restriction=no_straight_on except=hgv", byNode, 0, around},
		{"restriction=no_straight_on except=hgv", byNode, 12, direct},
		{"restriction:hgv=no_straight_on", byNode, 0, direct},
		{"restriction:hgv=no_straight_on", byNode, 12, around},
		{"restriction:bicycle=no_straight_on", byNode, 0, direct},
		{"restriction=only_left_turn", "from=w1 via=n2 to=w99", 0, direct},
		{"restriction=no_straight_on", "from=w1 via=n4 to=w3", 0, direct},
		{"restriction=no_straight_on", "from=w1 to=w2", 0, direct},
	} {
		path := writeMap(t, append(shortCut(street, ""), relation("type=restriction "+test.tags, test.members))...)
		there, back := thereAndBack(t, Options{Path: path, Weight: test.weight}, west, east)
		if there.Distance != test.want || back.Distance != direct {
			t.Errorf("%+v: %d m there and %d m back", test, there.Distance, back.Distance)
		}
	}

	// A restriction by way binds only those who came by its first way.
	path := writeMap(t, append(shortCut(street, ""), relation("type=restriction restriction=no_straight_on", byWay))...)
	if leg, _ := thereAndBack(t, Options{Path: path}, at(0, 100), east); leg.Distance != direct {
		t.Errorf("from the side street: %v", leg)
	}
}

func TestTimes(t *testing.T) {
	for _, test := range []struct {
		way, node   string
		factor      float64
		there, back plan.Duration
	}{
		{street, "", 1, 144, 144},
		{street, "", 0.5, 288, 288},
		{street, "highway=traffic_signals", 1, 154, 154},
		{street, "highway=stop direction=backward", 1, 144, 148},
		{"highway=primary maxspeed=60", "", 1, 71, 71},
		{"highway=primary maxspeed=25~mph maxspeed:backward=DE:urban", "", 1, 106, 85},
		{"highway=primary surface=gravel", "", 1, 120, 120},
	} {
		path := writeMap(t, node(1, 0, 0, ""), node(2, 500, 0, test.node), node(3, 999, 0, ""),
			way(1, test.way, 1, 2, 3))
		there, back := thereAndBack(t, Options{Path: path, SpeedFactor: test.factor}, at(0, 0), at(999, 0))
		if there.Duration != test.there || back.Duration != test.back {
			t.Errorf("%+v: %d s there and %d s back", test, there.Duration, back.Duration)
		}
	}
}

func TestPlacesAreSnapped(t *testing.T) {
	island := []string{node(8, 300, -200, ""), node(9, 400, -200, ""), way(5, street, 8, 9)}
	o := Options{Path: writeMap(t, append(shortCut(street+" oneway=yes", ""), island...)...)}
	for name, test := range map[string]struct {
		from, to plan.Position
		want     plan.Leg
	}{
		"along one street":      {at(100, 0), at(299, 0), plan.Leg{Distance: 199, Duration: 30}},
		"a few steps back":      {at(120, 0), at(100, 0), plan.Leg{Distance: 20, Duration: 15}},
		"far back":              {at(300, 0), at(100, 0), plan.Leg{Distance: 3800, Duration: 553}},
		"from a junction":       {at(0, 0), at(-99, 0), plan.Leg{Distance: 99, Duration: 15}},
		"with a walk":           {at(100, 140), at(0, 500), plan.Leg{Distance: 360, Duration: 124}},
		"beside an island road": {at(100, 0), at(299, -190), plan.Leg{Distance: 199, Duration: 165}},
		"the same position":     {at(100, 90), at(100, 90), plan.Leg{}},
		"off the map":           {at(100, 0), at(100, -1300), plan.Leg{Distance: -1, Duration: -1}},
		"on another continent":  {at(100, 0), plan.Position{Lat: -50, Lon: -170}, plan.Leg{Distance: -1, Duration: -1}},
	} {
		if got, _ := thereAndBack(t, o, test.from, test.to); got != test.want {
			t.Errorf("%s: %v, want %v", name, got, test.want)
		}
	}

	o.Path = writeMap(t, shortCut(street+" access=private", "")...)
	if leg, _ := thereAndBack(t, o, west, at(400, 0)); leg.Distance != 500 || leg.Duration > 80 {
		t.Errorf("to a place on a private road: %v", leg)
	}
}
