package tiny

import (
	"errors"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// maxLines is the most lines that brute force takes.
const maxLines = 12

// moved holds the units delivered of each line, in the problem's order.
type moved [maxLines]plan.Load

// brute tries every list of actions for the one vehicle of its problem.
// It knows nothing of times or costs but what the checker says.
type brute struct {
	problem       plan.Transfer
	lines         []plan.Action
	actions       []plan.Action
	taken, placed moved
	cheapest      map[moved]plan.Cost
}

// Scores returns the least cost of every combination of deliveries and vehicle count that keeps the rules.
func Scores(p *plan.Transfer) []plan.Score {
	type outcome struct {
		moved
		vehicles int
	}
	b := brute{problem: *p}
	b.problem.Complete = false
	for request, r := range p.Requests {
		for index, line := range r.Lines {
			b.lines = append(b.lines, plan.Action{Request: request, Line: index, Change: line.Quantity})
		}
	}
	plans := map[outcome]plan.Cost{{}: 0}
	for vehicle, v := range p.Vehicles {
		if vehicle == 0 || v.Group != p.Vehicles[vehicle-1].Group {
			b.problem.Vehicles, b.cheapest = []plan.Vehicle{v}, map[moved]plan.Cost{}
			b.explore()
		}
		next := map[outcome]plan.Cost{}
		idle, err := b.problem.Check(nil)
		for before, cost := range plans {
			if err == nil {
				keep(next, before, cost+idle.Score.Cost)
			}
			for route, extra := range b.cheapest {
				if sum, ok := b.add(before.moved, route); ok {
					keep(next, outcome{sum, before.vehicles + 1}, cost+extra)
				}
			}
		}
		plans = next
	}
	var scores []plan.Score
	for o, cost := range plans {
		score := plan.Score{Vehicles: o.vehicles, Cost: cost}
		for i, line := range b.lines {
			r := &p.Requests[line.Request]
			score.Missed += float64(r.Priority) * float64(line.Change-o.moved[i]) / float64(r.Quantity())
		}
		if !p.Complete || score.Missed == 0 {
			scores = append(scores, score)
		}
	}
	return scores
}

// Best returns the best of the scores by the problem's objective, or false if there is none.
func Best(p *plan.Transfer, scores []plan.Score) (plan.Score, bool) {
	if len(scores) == 0 {
		return plan.Score{}, false
	}
	return slices.MinFunc(scores, func(a, b plan.Score) int { return Compare(p, a, b) }), true
}

// Compare is negative if a ranks above b, and zero if they rank alike.
func Compare(p *plan.Transfer, a, b plan.Score) int {
	switch {
	case math.Abs(a.Missed-b.Missed) > 1e-9:
		return int(math.Copysign(1, a.Missed-b.Missed))
	case p.FewestVehicles && a.Vehicles != b.Vehicles:
		return a.Vehicles - b.Vehicles
	}
	return int(a.Cost - b.Cost)
}

func keep[K comparable](costs map[K]plan.Cost, key K, cost plan.Cost) {
	if known, ok := costs[key]; !ok || cost < known {
		costs[key] = cost
	}
}

func (b *brute) add(sum, more moved) (moved, bool) {
	for i, line := range b.lines {
		sum[i] += more[i]
		if sum[i] > line.Change {
			return sum, false
		}
	}
	return sum, true
}

func (b *brute) explore() {
	outcome, err := b.problem.Check([]plan.Trip{{Actions: b.actions}})
	if err == nil && len(b.actions) > 0 {
		keep(b.cheapest, b.placed, outcome.Score.Cost)
	}
	if faults, _ := errors.AsType[plan.Faults](err); slices.ContainsFunc(faults, lasting) {
		return
	}
	for i, line := range b.lines {
		r := &b.problem.Requests[line.Request]
		aboard := b.taken[i] - b.placed[i]
		if r.Lines[line.Line].From == plan.OnBoard {
			aboard = line.Change - b.placed[i]
		} else {
			b.branch(i, &b.taken[i], line.Change-b.taken[i], 1)
		}
		b.branch(i, &b.placed[i], aboard, -1)
	}
}

// lasting reports whether no later action can undo the fault.
func lasting(f plan.Fault) bool {
	return f.Rule == plan.RuleCapacity || f.Rule == plan.RuleAllowed || f.Rule == plan.RuleWindow
}

// branch tries each amount of line i up to most, counting it in tally.
func (b *brute) branch(i int, tally *plan.Load, most, sign plan.Load) {
	action := b.lines[i]
	if n := len(b.actions); n > 0 {
		if last := b.actions[n-1]; last.Request == action.Request && last.Line == action.Line && last.Change*sign > 0 {
			return // the same as one larger action
		}
	}
	least := action.Change
	if b.problem.Requests[action.Request].Split {
		least = 1
	}
	for units := least; units <= most; units++ {
		action.Change = sign * units
		b.actions, *tally = append(b.actions, action), *tally+units
		b.explore()
		b.actions, *tally = b.actions[:len(b.actions)-1], *tally-units
	}
}
