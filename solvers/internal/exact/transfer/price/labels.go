package price

import (
	"context"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// rewards is what the duals pay a fleet's route for, in units of cost.
type rewards struct {
	// arcs is by the two tasks, in the order in which they are driven.
	arcs [][]float64
	// A round of a load earns perStep for each step of its amount, and full if that is the whole load.
	// A route earns once for each load that it carries at all. None of these is negative.
	perStep, full, once []float64
	// counted holds the loads that earn once.
	counted uint64
}

func (r *rewards) round(l *Load, load int, amount int64) float64 {
	if amount == l.Size {
		return r.perStep[load]*float64(amount) + r.full[load]
	}
	return r.perStep[load] * float64(amount)
}

func (r *rewards) onceFor(loads uint64) (sum float64) {
	for load := range relax.Members(loads & r.counted) {
		sum += r.once[load]
	}
	return sum
}

// label is a path from one end of a route.
type label struct {
	relax.Prefix
	// reduced is the cost of its distance, less the rewards of its arcs and of the rounds that it has closed.
	reduced float64
	// seen holds the counted loads that it has earned for.
	seen uint64
	// limits is the room that the closed rounds have left to those that were open beside them.
	limits []limit
	at     *state
	parent *label
	// gain is the most that the open rounds can earn, or NaN before it is needed.
	gain float64
	// amount is that of the round which the last task closed, if it closed one.
	amount    int32
	length    uint16
	dominated bool
}

// limit keeps the amounts of some open rounds within a room. A label's limits are nested, smallest set first.
type limit struct {
	loads uint64
	// most is what the loads could take without it, and is above room.
	room, most int32
	// Taking a step off the loads loses at most rate, and fullness once.
	rate, fullness float64
}

// labeller grows the labels of one direction.
type labeller struct {
	*direction
	*rewards
	// width, if not zero, is the most labels of one length that a state keeps. The search is then a heuristic.
	width int
	made  int
	level []*label
	room  []limit
}

// label finds every path up to half the longest route that no other dominates, and leaves them in the states.
func (d *direction) label(ctx context.Context, r *rewards, width int) error {
	d.forget()
	l := labeller{direction: d, rewards: r, width: width}
	l.keep(&label{Prefix: d.fleet.Leave(), at: d.root})
	for len(l.level) > 0 {
		level := l.level
		l.level = nil
		for i, from := range level {
			switch {
			case l.made > maxLabels || len(d.states) > maxStates || from.length == math.MaxUint16:
				return relax.ErrTooLarge
			case i%256 == 0 && ctx.Err() != nil:
				return ctx.Err()
			case !from.dominated:
				l.extend(from)
			}
		}
	}
	return nil
}

func (d *direction) forget() {
	for _, s := range d.reached {
		s.labels = nil
	}
	d.reached = d.reached[:0]
}

func (l *labeller) extend(from *label) {
	for load := range l.Loads {
		prefix, to := l.step(from, load)
		if to == nil {
			continue
		}
		a, b := l.arc(from.at.task, to.task)
		next := label{
			Prefix: prefix, seen: from.seen | l.counted&(1<<load), limits: from.limits, at: to, parent: from,
			reduced: from.reduced + float64(l.fleet.PerDistance)*float64(prefix.Distance-from.Distance) - l.arcs[a][b],
			length:  from.length + 1,
		}
		next.reduced -= l.onceFor(next.seen &^ from.seen)
		if to.open>>load&1 != 0 {
			l.keep(&next)
		} else {
			l.closeRound(next, load)
		}
	}
}

// closeRound offers a label for each amount that the load's round may have, from the most down to one that
// leaves the other rounds all they could take.
func (l *labeller) closeRound(next label, load int) {
	it, before, reduced := &l.Loads[load], next.limits, next.reduced
	most := min(it.Size, l.capacity)
	for _, c := range before {
		if c.loads>>load&1 != 0 {
			most = min(most, int64(c.room))
		}
	}
	for amount := most; amount >= 0 && (!it.Whole || amount == it.Size); amount-- {
		l.room = l.room[:0]
		hinders := false
		for _, c := range before {
			if c.loads>>load&1 != 0 {
				hinders = l.addLimit(c.loads&^(1<<load), int64(c.room)-amount) || hinders
			} else {
				l.addLimit(c.loads, int64(c.room))
			}
		}
		hinders = l.addLimit(next.at.open, l.capacity-amount) || hinders
		next.amount, next.limits, next.reduced = int32(amount), l.room, reduced-l.round(it, load, amount)
		if kept := l.keep(&next); kept != nil {
			kept.limits = append([]limit(nil), l.room...)
		}
		if !hinders {
			break
		}
	}
}

// addLimit appends a limit on a set that holds those before it, and reports whether it could bind.
func (l *labeller) addLimit(loads uint64, room int64) bool {
	c := limit{loads: loads, room: int32(room)}
	var total int64
	for load := range relax.Members(loads) {
		total, c.rate, c.fullness = total+l.Loads[load].Size, max(c.rate, l.perStep[load]), c.fullness+l.full[load]
		if l.Loads[load].Whole {
			c.fullness = math.Inf(1)
		}
	}
	c.most = int32(min(total, l.capacity))
	if c.room >= c.most {
		return false
	}
	for len(l.room) > 0 && l.room[len(l.room)-1].room >= c.room {
		l.room = l.room[:len(l.room)-1]
	}
	if len(l.room) == 0 || l.room[len(l.room)-1].loads != loads {
		l.room = append(l.room, c)
	}
	return true
}

// keep adds a copy of the label to its state and returns it, unless another dominates it.
func (l *labeller) keep(next *label) *label {
	s := next.at
	for i, other := range s.labels {
		if other.reduced <= next.reduced && l.dominates(other, next) {
			s.labels[i], s.labels[i/2] = s.labels[i/2], other // it is likely to dominate the next one too
			return nil
		}
	}
	if l.width > 0 && !l.makeRoom(next) {
		return nil
	}
	if s.labels == nil {
		l.reached = append(l.reached, s)
	}
	kept := *next
	kept.gain = math.NaN()
	s.labels = append(slices.DeleteFunc(s.labels, func(other *label) bool {
		other.dominated = other.dominated || next.reduced <= other.reduced && l.dominates(next, other)
		return other.dominated
	}), &kept)
	l.level = append(l.level, &kept)
	l.made++
	return &kept
}

// dominates reports whether a does as well as b with any end of a route. Where a has less room for the open rounds,
// or has already earned for a load, it must be ahead by all that this could cost it.
func (l *labeller) dominates(a, b *label) bool {
	if !l.fleet.Dominates(&a.Prefix, &b.Prefix) {
		return false
	}
	lead := b.reduced - a.reduced - l.onceFor(a.seen&^b.seen)
	for i := 0; i < len(a.limits) && lead >= 0; i++ {
		c := &a.limits[i]
		most := c.most
		for k := range b.limits {
			if c.loads&^b.limits[k].loads == 0 {
				most = min(most, b.limits[k].room)
				break
			}
		}
		if most > c.room {
			lead -= float64(most-c.room)*c.rate + c.fullness
		}
	}
	return lead >= 0
}

// makeRoom drops the state's least promising label of the same length if it has too many,
// and reports whether that was another.
func (l *labeller) makeRoom(next *label) bool {
	worst, rank, count := next, next.rank(), 0
	for _, other := range next.at.labels {
		if other.length == next.length {
			count++
			if r := other.rank(); r > rank {
				worst, rank = other, r
			}
		}
	}
	if count >= l.width && worst != next {
		worst.dominated = true
	}
	return count < l.width || worst != next
}

// rank estimates the reduced cost with what the limits will cost.
func (a *label) rank() float64 {
	var loss float64
	for _, c := range a.limits {
		loss = max(loss, float64(c.most-c.room)*c.rate)
	}
	return a.reduced + loss
}
