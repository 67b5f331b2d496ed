package rebalance

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// Reasons says, for each station that an outcome leaves outside its band, why.
// The quantity is the bikes by which it misses the band.
func Reasons(p *plan.Rebalance, outcome *plan.Outcome) []plan.Unserved {
	d := diagnosis{Rebalance: p, levels: outcome.Levels, kinds: distinctVans(p.Vehicles)}
	d.countSupply(outcome)
	var unserved []plan.Unserved
	for i := range p.Stations {
		s := &p.Stations[i]
		gap := outside(s, d.levels[i])
		if gap == 0 {
			continue
		}
		reason, why := d.explain(i, gap)
		state := fmt.Sprintf("%s too many", bikes(gap))
		if gap < 0 {
			state = fmt.Sprintf("%s short", bikes(-gap))
		}
		place := p.Places[s.Place]
		unserved = append(unserved, plan.Unserved{
			ID: place.ID, Name: place.Name, Quantity: max(gap, -gap), Reason: reason, Detail: state + ": " + why + ".",
		})
	}
	return unserved
}

func bikes(n plan.Load) string {
	if n == 1 {
		return "1 bike"
	}
	return fmt.Sprintf("%d bikes", n)
}

// diagnosis is what Reasons knows about the night as a whole.
type diagnosis struct {
	*plan.Rebalance
	levels []plan.Load
	kinds  []plan.Vehicle
	visits []int
	// worked is each van's working time.
	worked []plan.Duration
	// spare and room are the bikes and docks that could still be used without harm to any station.
	spare, room plan.Load
}

func distinctVans(vans []plan.Vehicle) (kinds []plan.Vehicle) {
	seen := map[plan.Vehicle]bool{}
	for _, v := range vans {
		v.Name = ""
		if !seen[v] && v.Capacity.Room > 0 {
			seen[v], kinds = true, append(kinds, v)
		}
	}
	return kinds
}

func (d *diagnosis) countSupply(outcome *plan.Outcome) {
	calls := map[int]int{}
	d.worked = make([]plan.Duration, len(d.Vehicles))
	for _, table := range outcome.Timetables {
		d.worked[table.Vehicle] = table.Duration
		for _, call := range table.Calls {
			if call.Kind == plan.VisitStop {
				calls[call.Place] += call.End - call.First
			}
		}
	}
	var onBoard plan.Load // of the vans under way
	for _, v := range d.Vehicles {
		if v.Underway != nil {
			onBoard += v.Underway.Bikes
		}
	}
	var brought plan.Load // from the depots and those vans, less what went back to the depots
	for i := range d.Stations {
		s, level := &d.Stations[i], d.levels[i]
		d.visits = append(d.visits, calls[s.Place])
		brought += level - s.Bikes
		if d.access(i) != "" {
			continue
		}
		if level <= s.Bikes || d.Preemption {
			d.spare += max(level-s.Low, 0)
		}
		if level >= s.Bikes || d.Preemption {
			d.room += max(s.High-level, 0)
		}
	}
	var spare, room plan.Load
	for _, depot := range d.Depots {
		spare, room = min(spare+depot.Spare, plan.Unlimited), min(room+depot.Room, plan.Unlimited)
	}
	d.spare += max(spare+onBoard-max(brought, 0), 0)
	d.room += max(room-max(onBoard-brought, 0), 0)
}

// access returns the reason why no van can call at a station even with no other work, or nothing.
func (d *diagnosis) access(station int) plan.Reason {
	if d.visits[station] > 0 {
		return ""
	}
	s, reason := &d.Stations[station], plan.OutOfReach
	mayCall := func(v plan.Vehicle) bool { return d.MayCall(&v, station) }
	if len(d.kinds) > 0 && !slices.ContainsFunc(d.kinds, mayCall) {
		return plan.Restricted
	}
	for _, v := range d.kinds {
		if !mayCall(v) {
			continue
		}
		out, back := d.Travel.Leg(v.Start, s.Place), d.Travel.Leg(s.Place, v.End)
		rest := eval.BikeService(d.Rebalance, 1, 1) + back.Duration
		possible := plan.Window{Open: v.Shift.Open + out.Duration, Close: v.Shift.Close - rest}
		if possible.Empty() || !eval.WithinLimits(&v, out.Distance+back.Distance, eval.Worked(&v)+out.Duration+rest) {
			continue
		}
		if !possible.Intersect(s.Open).Empty() {
			return ""
		}
		reason = plan.Closed
	}
	return reason
}

func (d *diagnosis) explain(station int, gap plan.Load) (plan.Reason, string) {
	s, level := &d.Stations[station], d.levels[station]
	var capacity plan.Load
	for _, v := range d.kinds {
		capacity = max(capacity, plan.Load(v.Capacity.Room))
	}
	// A visit may overshoot the band, so long as it ends nearer to it.
	useful := min(level, s.High-s.Low+2*gap-1, capacity)
	if gap < 0 {
		useful = min(s.Usable-level, s.High-s.Low-2*gap-1, capacity)
	}
	switch access := d.access(station); {
	case access == plan.OutOfReach:
		return access, "no van can get there and home again within its shift"
	case access == plan.Closed:
		return access, "the station is closed whenever a van could come"
	case access == plan.Restricted:
		return access, "none of tonight's vans may call there"
	case s.Priority == 0:
		return plan.Restricted, "its priority is zero"
	case gap < 0 && level >= s.Usable:
		return plan.NoRoom, "its band asks for more bikes than it has usable docks"
	case gap < 0 && d.spare == 0:
		return plan.NoBikes, "no station or depot within reach has bikes to spare"
	case gap > 0 && d.room == 0:
		return plan.NoRoom, "no station or depot within reach has room for them"
	case d.MaxVisits > 0 && d.visits[station] >= d.MaxVisits &&
		max(level-s.Bikes, s.Bikes-level) >= capacity*plan.Load(d.MaxVisits):
		return plan.Restricted, fmt.Sprintf("max_visits is %d, and a van holds %s", d.MaxVisits, bikes(capacity))
	case d.visits[station] == 0 && useful < d.LeastMove(station):
		return plan.Restricted, fmt.Sprintf("min_move is %d, and moving that many would not help", d.MinMove)
	case d.TimeCost > 0 && d.hasTimeFor(station, max(gap, -gap)):
		return plan.NotWorth, "a van has the time, but the work would gain less than min_worth"
	}
	return plan.NoTime, "the shifts are full of work that gains more"
}

// hasTimeFor reports whether a van that may call at the station could add a trip there and back to its night,
// with a stop for so many bikes there and at another station.
func (d *diagnosis) hasTimeFor(station int, bikes plan.Load) bool {
	place := d.Stations[station].Place
	for i := range d.Vehicles {
		v := &d.Vehicles[i]
		trip := d.Travel.Leg(v.Start, place).Duration + d.Travel.Leg(place, v.End).Duration
		if d.MayCall(v, station) && d.worked[i]+trip+eval.BikeService(d.Rebalance, 2, 2*bikes) <= eval.Longest(v) {
			return true
		}
	}
	return false
}
