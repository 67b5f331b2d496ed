package eval_test

import (
	"math/rand/v2"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// evenLegs is travel in which every two places are equally far apart.
type evenLegs plan.Duration

func (l evenLegs) Leg(from, to int) plan.Leg {
	if from == to {
		return plan.Leg{}
	}
	return plan.Leg{Duration: plan.Duration(l)}
}

const horizon = 40

// randomRoute returns a problem with one vehicle, and a trip that delivers to each of its sites in turn.
func randomRoute(random *rand.Rand) (*plan.Transfer, plan.Trip) {
	upTo := func(n int) plan.Duration { return plan.Duration(random.IntN(n + 1)) }
	window := func(from plan.Duration) plan.Window {
		if random.IntN(2) == 0 {
			return plan.Always()
		}
		open := from + upTo(12)
		return plan.Window{Open: open, Close: open + upTo(12)}
	}
	v := plan.Vehicle{
		Shift: plan.Window{Open: upTo(4), Close: horizon}, Capacity: plan.Size{Room: 100},
		Break: plan.Break{Length: upTo(4), Start: window(4), After: upTo(1) * (5 + upTo(12))},
	}
	if random.IntN(3) == 0 {
		v.Underway = &plan.Underway{}
	}
	p := &plan.Transfer{Travel: evenLegs(1 + upTo(2)), Sites: []plan.Site{{}}, Vehicles: []plan.Vehicle{v}}
	var trip plan.Trip
	for i := range 1 + random.IntN(4) {
		units := plan.Load(1 + random.IntN(3))
		p.Sites = append(p.Sites, plan.Site{Open: window(plan.Duration(5 * i)), Service: upTo(3), TimePerUnit: upTo(1)})
		p.Requests = append(p.Requests, plan.Request{
			To: i + 1, Window: plan.Always(), Lines: []plan.Line{{From: plan.OnBoard, Quantity: units}},
		})
		trip.Actions = append(trip.Actions, plan.Action{Request: i, Change: -units})
		if v.Underway != nil {
			v.Underway.Requests = append(v.Underway.Requests, i)
		}
	}
	return p, trip
}

func byTimer(p *plan.Transfer) (plan.Duration, bool) {
	v, drive := &p.Vehicles[0], p.Travel.Leg(0, 1).Duration
	var timer eval.Timer
	timer.Begin(eval.Departure(v, 0))
	for _, r := range p.Requests {
		site := &p.Sites[r.To]
		if !timer.Add(drive, eval.WindowAt(site, r.Window), site.Service+eval.Handling(site, r.Quantity())) {
			return 0, false
		}
	}
	if !timer.Add(drive, v.Shift, 0) {
		return 0, false
	}
	timing, ok := timer.Finish(v.Break, plan.Unlimited)
	return timing.Duration, ok
}

// byTrial drives the route from every moment of leaving, with the break at every moment after every stop, or with none.
func byTrial(p *plan.Transfer) (shortest plan.Duration, ok bool) {
	v := &p.Vehicles[0]
	first, last := v.Shift.Open, v.Shift.Close
	if v.Underway != nil {
		first, last = v.Underway.Left, v.Underway.Left
	}
	for leave := first; leave <= last; leave++ {
		for after := -1; after <= len(p.Requests); after++ {
			for rest := range plan.Duration(horizon + 1) {
				home, onTime := drive(p, leave, after, rest)
				if onTime && keepsBreakRule(v.Break, leave, rest, home, after >= 0) && (!ok || home-leave < shortest) {
					shortest, ok = home-leave, true
				}
			}
		}
	}
	return shortest, ok
}

// drive returns when the vehicle is home, if its break starts at rest and follows so many deliveries.
func drive(p *plan.Transfer, leave plan.Duration, after int, rest plan.Duration) (home plan.Duration, onTime bool) {
	v := &p.Vehicles[0]
	now := max(leave, v.Shift.Open)
	for i := 0; ; i++ {
		if i == after {
			if now > rest {
				return 0, false
			}
			now = rest + v.Break.Length
		}
		now += p.Travel.Leg(0, 1).Duration
		if i == len(p.Requests) {
			return now, now <= v.Shift.Close
		}
		site := &p.Sites[i+1]
		if now > site.Open.Close {
			return 0, false
		}
		now = max(now, site.Open.Open) + site.Service + site.TimePerUnit*plan.Duration(p.Requests[i].Quantity())
	}
}

func keepsBreakRule(rule plan.Break, leave, rest, home plan.Duration, taken bool) bool {
	switch {
	case rule.Length == 0:
		return !taken
	case taken:
		inWindow := rule.Start.Open <= rest && rest <= rule.Start.Close
		return inWindow && (rule.After == 0 || max(rest-leave, home-rest-rule.Length) <= rule.After)
	case rule.After > 0:
		return home-leave <= rule.After
	}
	return home <= rule.Start.Close || leave >= rule.Start.Open+rule.Length
}

func TestTimerAndCheckerFindTheShortestTimetable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	const routes = 5000
	feasible := 0
	for i := range routes {
		p, trip := randomRoute(random)
		want, wantOK := byTrial(p)
		if got, ok := byTimer(p); ok != wantOK || ok && got != want {
			t.Fatalf("route %d: the timer gives %d (%v), want %d (%v)", i, got, ok, want, wantOK)
		}
		outcome, err := p.Check([]plan.Trip{trip})
		if got := outcome.Score.Duration; (err == nil) != wantOK || wantOK && got != want {
			t.Fatalf("route %d: the checker gives %d (%v), want %d (%v)", i, got, err, want, wantOK)
		}
		if wantOK {
			feasible++
			if longest := eval.Longest(&p.Vehicles[0]); want > longest {
				t.Fatalf("route %d takes %d, but the longest is said to be %d", i, want, longest)
			}
		}
	}
	if feasible < routes/4 || feasible > routes*9/10 {
		t.Errorf("%d of %d routes are feasible, which tests one side too little", feasible, routes)
	}
}
