package plan_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
)

type goodsNight struct {
	*plan.Transfer
	trips []plan.Trip
}

// newGoodsNight has a depot at site 0, and one request with pickups at 1 and 2 for site 3.
func newGoodsNight() *goodsNight {
	truck := plan.Vehicle{
		Name: "truck", Capacity: plan.Size{Room: 10, Weight: 100, Volume: 100}, Shift: plan.Window{Close: 5000},
		FixedCost: 7, PerDistance: 2, PerDuration: 3,
	}
	site := plan.Site{Open: plan.Always(), Service: 50}
	line := func(from int) plan.Line {
		return plan.Line{
			From:     from,
			Window:   plan.Always(),
			Quantity: 4,
			Unit:     plan.Size{Room: 1, Weight: 10, Volume: 10},
		}
	}
	n := &goodsNight{Transfer: &plan.Transfer{
		Sites:    []plan.Site{site, site, site, site},
		Travel:   street{},
		Vehicles: []plan.Vehicle{truck, truck},
		Requests: []plan.Request{
			{ID: "R", Lines: []plan.Line{line(1), line(2)}, To: 3, Window: plan.Always(), Priority: 2},
		},
	}}
	n.drive(act(0, 4), act(1, 4), act(0, -4), act(1, -4))
	return n
}

func act(line int, change plan.Load) plan.Action { return plan.Action{Line: line, Change: change} }

func (n *goodsNight) drive(actions ...plan.Action) { n.trips = []plan.Trip{{Actions: actions}} }

func TestTransferScore(t *testing.T) {
	n := newGoodsNight()
	outcome, err := n.Check(n.trips)
	wantRule(t, err, "")
	if diff := cmp.Diff(
		plan.Score{Vehicles: 1, Distance: 6000, Duration: 750, Cost: 7 + 2*6000 + 3*750},
		outcome.Score,
	); diff != "" {
		t.Error(diff)
	}
	n.Requests[0].Split = true
	n.drive(act(0, 2), act(0, -2))
	outcome, err = n.Check(n.trips)
	wantRule(t, err, "")
	if outcome.Score.Missed != 1.5 || outcome.Delivered[0] != 2 {
		t.Errorf("a quarter served: missed %g, delivered %d", outcome.Score.Missed, outcome.Delivered[0])
	}
}

func TestTransferRules(t *testing.T) {
	twoTrucks := func(n *goodsNight) {
		n.trips = []plan.Trip{
			{Actions: []plan.Action{act(0, 4), act(0, -4)}},
			{Vehicle: 1, Actions: []plan.Action{act(1, 4), act(1, -4)}},
		}
	}
	onBoard := func(n *goodsNight) {
		n.Requests[0].Lines[0].From, n.Requests[0].Lines[1].From = plan.OnBoard, plan.OnBoard
		n.drive(act(0, -4), act(1, -4))
	}
	for name, c := range map[string]struct {
		rule  plan.Rule
		spoil func(*goodsNight)
	}{
		"unknown line":       {plan.RuleReference, func(n *goodsNight) { n.drive(act(2, 4)) }},
		"empty action":       {plan.RuleReference, func(n *goodsNight) { n.drive(act(0, 0)) }},
		"vehicle used twice": {plan.RuleReference, func(n *goodsNight) { twoTrucks(n); n.trips[1].Vehicle = 0 }},
		"no room":            {plan.RuleCapacity, func(n *goodsNight) { n.Vehicles[0].Capacity.Room = 7 }},
		"too heavy":          {plan.RuleCapacity, func(n *goodsNight) { n.Vehicles[0].Capacity.Weight = 79 }},
		"too bulky":          {plan.RuleCapacity, func(n *goodsNight) { n.Vehicles[0].Capacity.Volume = 79 }},
		"from the depot":     {"", onBoard},
		"too much on board":  {plan.RuleCapacity, func(n *goodsNight) { onBoard(n); n.Vehicles[0].Capacity.Room = 7 }},
		"delivered first": {plan.RulePrecedence, func(n *goodsNight) {
			n.drive(act(0, 4), act(0, -4), act(1, -4), act(1, 4))
		}},
		"never delivered": {plan.RulePrecedence, func(n *goodsNight) { n.drive(act(0, 4)) }},
		"more than asked": {plan.RuleQuantity, func(n *goodsNight) { n.drive(act(0, 5), act(0, -5)) }},
		"served twice": {plan.RuleQuantity, func(n *goodsNight) {
			n.Requests[0].Split = true
			n.drive(act(0, 4), act(0, -4), act(0, 1), act(0, -1))
		}},
		"a line left out": {plan.RuleWhole, func(n *goodsNight) { n.drive(act(0, 4), act(0, -4)) }},
		"two deliveries": {plan.RuleWhole, func(n *goodsNight) {
			n.drive(act(0, 4), act(0, -4), act(1, 4), act(1, -4))
		}},
		"collected in parts": {plan.RuleWhole, func(n *goodsNight) {
			n.drive(act(0, 2), act(1, 4), act(0, 2), act(0, -4), act(1, -4))
		}},
		"two vehicles":      {plan.RuleWhole, twoTrucks},
		"split is allowed":  {"", func(n *goodsNight) { twoTrucks(n); n.Requests[0].Split = true }},
		"unserved":          {"", func(n *goodsNight) { n.trips = nil }},
		"must be served":    {plan.RuleComplete, func(n *goodsNight) { n.trips, n.Complete = nil, true }},
		"site bars it":      {plan.RuleAllowed, func(n *goodsNight) { n.Sites[2].Allowed = plan.Groups{false} }},
		"request bars it":   {plan.RuleAllowed, func(n *goodsNight) { n.Requests[0].Allowed = plan.Groups{false} }},
		"late pickup":       {plan.RuleWindow, func(n *goodsNight) { n.Requests[0].Lines[1].Window.Close = 249 }},
		"late delivery":     {plan.RuleWindow, func(n *goodsNight) { n.Requests[0].Window.Close = 399 }},
		"site shut":         {plan.RuleWindow, func(n *goodsNight) { n.Sites[3].Open.Close = 399 }},
		"waiting runs over": {plan.RuleShift, func(n *goodsNight) { n.Sites[3].Open.Open = 4700 }},
	} {
		t.Run(name, func(t *testing.T) {
			n := newGoodsNight()
			c.spoil(n)
			_, err := n.Check(n.trips)
			wantRule(t, err, c.rule)
		})
	}
}

func TestTimetable(t *testing.T) {
	type call struct {
		Kind          plan.StopKind
		Arrive, Start plan.Duration
	}
	const depot, visit, rest = plan.DepotStop, plan.VisitStop, plan.BreakStop
	for name, c := range map[string]struct {
		change func(*goodsNight)
		want   []call
	}{
		"leaves late instead of waiting": {
			func(n *goodsNight) { n.Requests[0].Window.Open = 1400 },
			[]call{
				{depot, 1000, 1000}, {visit, 1100, 1100}, {visit, 1250, 1250}, {visit, 1400, 1400}, {depot, 1750, 1750},
			},
		},
		"waits where an early deadline forces it": {
			func(n *goodsNight) { n.Requests[0].Window.Open, n.Requests[0].Lines[0].Window.Close = 1400, 600 },
			[]call{{depot, 500, 500}, {visit, 600, 600}, {visit, 750, 750}, {visit, 900, 1400}, {depot, 1750, 1750}},
		},
		"delivers at the deadline, then rests": {
			func(n *goodsNight) {
				n.Requests[0].Window.Close = 400
				n.Vehicles[0].Break = plan.Break{Length: 600, Start: plan.Window{Open: 400, Close: 500}}
			},
			[]call{
				{depot, 0, 0}, {visit, 100, 100}, {visit, 250, 250}, {visit, 400, 400},
				{rest, 450, 450}, {depot, 1350, 1350},
			},
		},
		"home before the break": {
			func(n *goodsNight) {
				n.Vehicles[0].Break = plan.Break{Length: 600, Start: plan.Window{Open: 400, Close: 750}}
			},
			[]call{{depot, 0, 0}, {visit, 100, 100}, {visit, 250, 250}, {visit, 400, 400}, {depot, 750, 750}},
		},
		"windows with no common moment make two stops": {
			func(n *goodsNight) {
				lines := n.Requests[0].Lines
				lines[1].From, lines[0].Window.Close, lines[1].Window.Open = 1, 100, 200
			},
			[]call{{depot, 0, 0}, {visit, 100, 100}, {visit, 150, 200}, {visit, 450, 450}, {depot, 800, 800}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			n := newGoodsNight()
			c.change(n)
			outcome, err := n.Check(n.trips)
			wantRule(t, err, "")
			var got []call
			for _, timed := range outcome.Timetables[0].Calls {
				got = append(got, call{timed.Kind, timed.Arrive, timed.Start})
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}
