package method

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/tiny"
)

func TestEveryTransferMethodConforms(t *testing.T) {
	const seeds = 3
	rules := []tiny.Feature{0}
	for rule := tiny.Feature(1); rule < tiny.Everything; rule <<= 1 {
		rules = append(rules, rule)
	}
	var examples []example[*plan.Transfer, plan.Trip]
	for _, rule := range rules {
		for _, features := range []tiny.Feature{rule &^ tiny.OnBoard, rule | tiny.OnBoard} {
			for seed := range uint64(seeds) {
				p := smallNight(seed, features|tiny.Optional)
				overbook(p, seed)
				examples = append(examples, transferExample(fmt.Sprintf("features %b, seed %d", features, seed), p, p))
			}
		}
	}
	for seed := range uint64(seeds) {
		p := smallNight(seed, tiny.Optional|tiny.Handling)
		for _, r := range p.Requests {
			r.Lines[0].From = p.Vehicles[0].Start
		}
		overbook(p, seed)
		examples = append(examples, transferExample(fmt.Sprint("all from the depot, seed ", seed), p, p))
	}
	for _, features := range []tiny.Feature{0, tiny.OnBoard} {
		complete := tiny.Problem(1, 3, features)
		examples = append(examples, transferExample("complete", complete, complete))
		fixed := tiny.Problem(1, 3, features)
		fixed.EveryVehicle, fixed.Vehicles = true, slices.Repeat(fixed.Vehicles[:1], 2)
		examples = append(examples, transferExample("two routes", fixed, fixed))
		short, long := tiny.Problem(1, 3, features|tiny.Optional), tiny.Problem(1, 3, features|tiny.Optional)
		r := &long.Requests[0]
		r.Lines = append(r.Lines, slices.Repeat([]plan.Line{
			{From: r.Lines[0].From, Window: plan.Always(), Quantity: 1},
		}, 64)...)
		examples = append(examples, transferExample("many lines that take no room", long, short))

		mixed := smallNight(1, features|tiny.Split|tiny.Optional)
		divisible, whole := &mixed.Requests[0], &mixed.Requests[1]
		divisible.Split, divisible.Lines[0].Quantity = true, 2
		whole.Split, whole.Lines[0].Quantity = false, 1
		whole.Lines = slices.Repeat(whole.Lines, 2)
		examples = append(examples, transferExample("a split load beside a whole request of two lines", mixed, mixed))

		for _, near := range []int{7, 14} {
			for _, priority := range []int{near - 1, near + 1, 1_000_000} {
				p, equivalent := farOrNear(features, near, int64(priority))
				e := transferExample(fmt.Sprintf("%d near, or one far of priority %d", near, priority), p, equivalent)
				e.beyondProof = near > 10
				examples = append(examples, e)
			}
		}
	}
	conform(t, transferMethods, examples, 3000)
}

// farOrNear returns a night on one straight road. The shift allows one far request of the given priority, or else
// all the near ones on the other side of the depot, which have priority 1. In the equivalent the last stands for them.
func farOrNear(features tiny.Feature, near int, priority int64) (p, equivalent *plan.Transfer) {
	const far = 100
	p = tiny.Problem(1, 0, features|tiny.Optional)
	p.Vehicles, p.Sites = p.Vehicles[:1], nil
	p.Vehicles[0].Shift.Close, p.Vehicles[0].Capacity.Room = 2*far, int64(near+1)
	positions := road{0}
	add := func(from, to int, priority int64) {
		line := plan.Line{From: len(positions), Window: plan.Always(), Quantity: 1, Unit: plan.Size{Room: 1}}
		if features&tiny.OnBoard != 0 {
			line.From = plan.OnBoard
		}
		positions = append(positions, from, to)
		p.Requests = append(p.Requests, plan.Request{
			ID: fmt.Sprint(to), Lines: []plan.Line{line}, To: len(positions) - 1, Window: plan.Always(),
			Priority: priority,
		})
	}
	for i := 1; i <= near; i++ {
		add(i, near+i, 1)
	}
	add(-far/2, -far, priority)
	for _, position := range positions {
		p.Sites = append(p.Sites, plan.Site{Place: plan.Place{ID: fmt.Sprint(position)}, Open: plan.Always()})
	}
	p.Travel = positions
	equivalent = new(*p)
	equivalent.Requests = slices.Clone(p.Requests[near-1:])
	equivalent.Requests[0].Priority = int64(near)
	return p, equivalent
}

// road holds the position of each site.
type road []int

func (r road) Leg(from, to int) plan.Leg {
	length := max(r[from]-r[to], r[to]-r[from])
	return plan.Leg{Distance: plan.Distance(length), Duration: plan.Duration(length)}
}

// smallNight returns a problem with as many lines as brute force can take quickly.
func smallNight(seed uint64, features tiny.Feature) *plan.Transfer {
	requests := 3
	switch {
	case features&tiny.Split != 0:
		requests = 2
	case features&tiny.OnBoard != 0:
		requests = 4
	}
	p := tiny.Problem(seed, requests, features)
	several := slices.IndexFunc(p.Requests, func(r plan.Request) bool { return len(r.Lines) > 1 })
	for i := several + 1; i < requests; i++ {
		p.Requests[i].Lines = p.Requests[i].Lines[:1]
	}
	return p
}

// overbook leaves a problem more work than fits. The request that takes longest gets a large priority, and about
// all of a vehicle's shift and room, so that serving it means leaving several others. Those have priority 1 or 0.
func overbook(p *plan.Transfer, seed uint64) {
	random := rand.New(rand.NewPCG(seed, uint64(len(p.Sites))))
	p.Vehicles = slices.CompactFunc(p.Vehicles, func(a, b plan.Vehicle) bool {
		return a.Group == b.Group && !p.FewestVehicles
	})
	top, back := 0, plan.Duration(0)
	for i := range p.Requests {
		p.Requests[i].Priority = 1
		if end := endAlone(p, i); end > back {
			top, back = i, end
		}
	}
	p.Requests[random.IntN(len(p.Requests))].Priority = 0
	p.Requests[top].Priority = 1_000_000
	var size plan.Size
	for _, line := range p.Requests[top].Lines {
		size = size.Plus(line.Unit.Times(line.Quantity))
	}
	back += plan.Duration(random.IntN(20))
	for i := range p.Vehicles {
		if v := &p.Vehicles[i]; v.Underway == nil {
			v.Shift.Close, v.Capacity.Room = back, min(v.Capacity.Room, max(size.Room, 3))
		}
	}
}

// endAlone returns when the first vehicle is back if it serves only the request, or zero if it cannot.
func endAlone(p *plan.Transfer, request int) plan.Duration {
	var pickups, deliveries []plan.Action
	for i, line := range p.Requests[request].Lines {
		if line.From != plan.OnBoard {
			pickups = append(pickups, plan.Action{Request: request, Line: i, Change: line.Quantity})
		}
		deliveries = append(deliveries, plan.Action{Request: request, Line: i, Change: -line.Quantity})
	}
	alone := *p
	alone.Vehicles = p.Vehicles[:1]
	outcome, err := alone.Check([]plan.Trip{{Actions: append(pickups, deliveries...)}})
	if err != nil {
		return 0
	}
	calls := outcome.Timetables[0].Calls
	return calls[len(calls)-1].Depart
}

// transferExample judges plans for p by brute force on an equivalent problem, which may be p itself.
//
// Work of priority 0 adds nothing to the score, so a method may serve it or save its cost. Either way the plan must
// miss the least priority, and be no worse than the best plan that serves all the work of priority 0 that it can.
func transferExample(name string, p, equivalent *plan.Transfer) example[*plan.Transfer, plan.Trip] {
	lifted := *equivalent
	lifted.Requests = slices.Clone(equivalent.Requests)
	const scale = 1000
	for i := range lifted.Requests {
		lifted.Requests[i].Priority = max(scale*lifted.Requests[i].Priority, 1)
	}
	want, possible := tiny.Best(&lifted, tiny.Scores(&lifted))
	want.Missed /= scale
	judge := func(trips []plan.Trip) (faults, worse error) {
		outcome, err := p.Check(trips)
		got := outcome.Score
		if got.Missed <= want.Missed+1e-6 {
			got.Missed = want.Missed
		}
		if !possible || tiny.Compare(p, got, want) > 0 {
			worse = fmt.Errorf("got %+v, and the best is %+v", outcome.Score, want)
		}
		return brokenRules(err), cmp.Or(worse, err)
	}
	return example[*plan.Transfer, plan.Trip]{name: name, problem: p, judge: judge}
}
