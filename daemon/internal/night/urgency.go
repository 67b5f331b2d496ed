package night

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// urgency is what decides between requests of equal priority.
type urgency struct {
	// lastNight says that its deadline passes before the job's next night could meet it.
	lastNight bool
	arrived   time.Time
}

// priorityUnit is what a priority of 1 becomes in a problem where urgency counts, or that has top-ups.
const priorityUnit = 10_000

// urgencyOf returns the urgency of a request that has been added to the problem as admitted.
func (n *Night) urgencyOf(r record.Request, admitted *plan.Request) urgency {
	u := urgency{arrived: r.Arrived}
	if u.arrived.IsZero() || u.arrived.After(n.spec.Now) {
		u.arrived = n.spec.Now
	}
	dated := func(m *record.Moment) bool { return m != nil && m.Clock == nil }
	for _, line := range r.Lines {
		due := n.clock.window(nil, line.PickupBefore).Close
		u.lastNight = u.lastNight || dated(line.PickupBefore) && line.Quantity > 0 && due < n.nextNight
	}
	for _, line := range admitted.Lines {
		earliest := n.nextNight + n.Transfer.Sites[line.From].Service + n.Transfer.Travel.Leg(
			line.From,
			admitted.To,
		).Duration
		u.lastNight = u.lastNight || dated(r.DeliverBefore) && admitted.Window.Close < earliest
	}
	return u
}

// startOfNextNight returns when the shifts start on the job's next date.
func (n *Night) startOfNextNight() plan.Duration {
	job, zone := n.spec.Job, n.spec.Zone
	next := nextDate(job, zone, n.spec.Date)
	start, _, _ := Shifts(job, zone, next) // it cannot fail for a job that has a clock
	return n.clock.offset(start)
}

// weighUrgency raises the problem's priorities by their requests' urgency, each by less than
// the step to the next higher priority. It leaves them alone if urgency tells no two requests apart,
// and there are no top-ups.
func (n *Night) weighUrgency() {
	requests := n.Transfer.Requests
	levels := map[int64][]int{}
	for i, r := range requests {
		levels[r.Priority] = append(levels[r.Priority], i)
	}
	priorities := slices.Sorted(maps.Keys(levels))
	bonuses := make([]float64, len(requests))
	for at, priority := range priorities {
		members, next := levels[priority], math.Inf(1)
		if at+1 < len(priorities) {
			next = float64(priorities[at+1])
		}
		for i, bonus := range n.bonuses(members, float64(priority), next) {
			bonuses[members[i]] = bonus
		}
	}
	if len(n.topUps) == 0 && !slices.ContainsFunc(bonuses, func(bonus float64) bool { return bonus > 0 }) {
		return
	}
	n.priorityUnit = priorityUnit
	for i := range requests {
		requests[i].Priority = int64(min(math.Round((float64(requests[i].Priority)+bonuses[i])*priorityUnit), 1<<62))
	}
}

// bonuses returns what urgency adds to each of the requests of one priority. The least urgent gets nothing.
//
// As far as the next higher priority leaves room, a request on its last night outweighs all the others together,
// and one that has waited for weeks is worth three new ones, so that small orders cannot hold up a large one for ever.
func (n *Night) bonuses(members []int, priority, next float64) []float64 {
	count := float64(len(members))
	room := min(priority, next-priority)
	if count*priority < next {
		// One request of the next priority outweighs all of these, and must go on doing so.
		room = next/count - priority
	}
	if priority == 0 {
		priority = 0.01 / count
		room = min(room, 4*priority)
	}
	var arrivals []time.Time
	for _, request := range members {
		arrivals = append(arrivals, n.urgencies[request].arrived)
	}
	slices.SortFunc(arrivals, time.Time.Compare)
	arrivals = slices.CompactFunc(arrivals, time.Time.Equal)

	bonuses := make([]float64, len(members))
	for i, request := range members {
		u := n.urgencies[request]
		earlier, _ := slices.BinarySearchFunc(arrivals, u.arrived, time.Time.Compare)
		days := math.Floor(n.spec.Now.Sub(u.arrived).Hours() / 24)
		// age runs from 0 up to 1. Within a day, only the order of arrival counts.
		age := 0.9*days/(days+3) + 0.1*float64(len(arrivals)-1-earlier)/float64(len(arrivals))
		bonuses[i] = age * min(room/2, 2*priority)
		if u.lastNight {
			bonuses[i] += min(room/2, 3*priority*count)
		}
	}
	least := slices.Min(bonuses)
	for i := range bonuses {
		bonuses[i] -= least
	}
	return bonuses
}
