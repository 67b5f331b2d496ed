package price

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// direction is a fleet's routes seen from one end. Seen from the last stop, time runs backwards,
// and a delivery opens a round that its pickup closes.
type direction struct {
	*Problem
	fleet    relax.Fleet
	capacity int64
	backward bool
	// allowed holds the loads that the fleet may carry, and whole those that may not be split.
	allowed, whole uint64
	// legs and windows are by task, as this direction sees them.
	legs    relax.Legs
	windows []plan.Window
	// half is the distance up to which labels grow.
	half       plan.Distance
	upperBound plan.Cost

	// states does not depend on the duals, and is kept from one pricing to the next.
	states map[stateKey]*state
	root   *state
	// reached lists the states that have labels.
	reached []*state
}

// stateKey is the latest task, and the loads whose rounds are open after it.
type stateKey struct {
	task int
	open uint64
}

type state struct {
	stateKey
	// home is the shortest way that closes the rounds and ends at the depot.
	home plan.Distance
	// next holds, by load, the states that have followed.
	next   []*state
	labels []*label
}

func newDirection(p *Problem, fleet int, upperBound plan.Cost, backward bool) *direction {
	f := &p.Fleets[fleet]
	d := &direction{
		Problem: p, fleet: *f, capacity: p.Capacities[fleet], backward: backward, states: map[stateKey]*state{},
		half: p.longest(f, upperBound) / 2, upperBound: upperBound,
	}
	for from := range p.depot() + 1 {
		row := make([]plan.Leg, p.depot()+1)
		for to := range row {
			a, b := d.arc(from, to)
			row[to] = p.Short.Between(p.task(f, a, false), p.task(f, b, true))
		}
		d.legs, d.windows = append(d.legs, row), append(d.windows, d.seen(p.task(f, from, true).Window))
	}
	for load, l := range p.Loads {
		if eval.MayCarry(p.Transfer, f.Group, l.Request, l.Line) {
			d.allowed |= 1 << load
		}
		if l.Whole {
			d.whole |= 1 << load
		}
	}
	vehicle := *f.Vehicle
	vehicle.Shift = d.seen(vehicle.Shift)
	d.fleet.Vehicle = &vehicle
	d.root = d.state(stateKey{task: p.depot()})
	return d
}

// arc returns the tasks of a step in the order in which they are driven.
func (d *direction) arc(from, to int) (int, int) {
	if d.backward {
		return to, from
	}
	return from, to
}

func (d *direction) seen(w plan.Window) plan.Window {
	if d.backward {
		return plan.Window{Open: -w.Close, Close: -w.Open}
	}
	return w
}

// after returns the state in which the load's round is closed if it was open, and otherwise opened.
func (d *direction) after(open uint64, load int) stateKey {
	key := stateKey{2 * load, open ^ 1<<load}
	if closes := open>>load&1 != 0; closes != d.backward {
		key.task++
	}
	return key
}

// state returns the state with the key. Once there are too many, its home is zero, which is still a lower bound.
func (d *direction) state(key stateKey) *state {
	s := d.states[key]
	if s != nil {
		return s
	}
	s = &state{stateKey: key}
	switch {
	case len(d.states) > maxStates:
		return s
	case key.open == 0:
		s.home = d.legs[key.task][d.depot()].Distance
	default:
		s.home = plan.Unlimited
		for load := range relax.Members(key.open) {
			closed := d.state(d.after(key.open, load))
			s.home = min(s.home, d.legs[key.task][closed.task].Distance+closed.home)
		}
	}
	d.states[key] = s
	return s
}

// step moves a path on to a load's next task. It returns a nil state if the path would pass the half or not get home.
func (d *direction) step(from *label, load int) (relax.Prefix, *state) {
	s, key := from.at, d.after(from.at.open, load)
	leg := d.legs[s.task][key.task]
	if from.Distance+leg.Distance > d.half || key.open > s.open && !d.mayOpen(s.open, load) {
		return relax.Prefix{}, nil
	}
	if s.next == nil {
		s.next = make([]*state, len(d.Loads))
	}
	if s.next[load] == nil {
		s.next[load] = d.state(key)
	}
	to := s.next[load]
	p, onTime := from.Advance(leg, d.windows[key.task])
	cost, ok := d.fleet.Finish(p, plan.Leg{
		Distance: to.home, Duration: plan.Duration(d.MinTimePerDistance * float64(to.home)),
	})
	if !onTime || !ok || cost >= d.upperBound {
		return p, nil
	}
	return p, to
}

// mayOpen reports whether the fleet may carry the load, and has room for it beside the others that travel whole.
func (d *direction) mayOpen(open uint64, load int) bool {
	var whole int64
	for other := range relax.Members((open | 1<<load) & d.whole) {
		whole += d.Loads[other].Size
	}
	return d.allowed>>load&1 != 0 && whole <= d.capacity
}
