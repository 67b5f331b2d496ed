package shortfall

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// night is the relaxed problem. Its nodes are the stations that some van may
// visit, then one hub that stands for every depot. Successive visits to one
// station count as a single one, which can only save time.
type night struct {
	travel  plan.Travel
	places  []int
	choices [][]choice
	hub     int
	// fromHub and toHub hold each station's shortest legs from any start and to any end.
	fromHub, toHub []float64

	// shifts holds the most that each van can work, and capacity the most that any carries.
	shifts                []float64
	capacity, spare, room float64
	// onBoard is the bikes that vans under way have. The relaxation lets them use any number, with no time to load.
	onBoard                    float64
	stop, perBike              float64
	fixed, before, dearestBike float64 // fixed is the shortfall of the stations left out
}

// choice is a final level for a station: the net bikes loaded there, and the least that takes.
type choice struct{ change, shortfall, visits, handling float64 }

func newNight(p *plan.Rebalance) *night {
	n := &night{travel: p.Travel, stop: float64(p.StopTime), perBike: float64(p.TimePerBike)}
	var capacity, stock plan.Load
	for _, s := range p.Stations {
		stock = min(stock+max(s.Usable, s.Bikes), plan.Unlimited)
	}
	hours := plan.Window{Open: plan.Unlimited, Close: -plan.Unlimited}
	for _, v := range p.Vehicles {
		// No van needs to lend, fetch or carry more than the stations can hold.
		load := min(plan.Load(v.Capacity.Room), stock)
		if work := eval.LongestBusy(&v, eval.BikeService(p, 0, load)); work >= 0 && load > 0 {
			n.shifts = append(n.shifts, float64(work))
			capacity = max(capacity, load)
			if v.Underway != nil {
				n.onBoard += float64(min(v.Underway.Bikes, load))
			}
			hours = plan.Window{Open: min(hours.Open, v.Shift.Open), Close: max(hours.Close, v.Shift.Close)}
		}
	}
	n.capacity = float64(capacity)
	for i, s := range p.Stations {
		before := float64(p.Shortfall(i, s.Bikes))
		n.before += before
		if s.Open.Intersect(hours).Empty() {
			n.fixed += before
			continue
		}
		n.places, n.choices = append(n.places, s.Place), append(n.choices, choices(p, i, capacity))
		n.dearestBike = max(n.dearestBike, float64(s.Priority*(1+p.EdgePenalty)))
	}
	n.hub = len(n.places)
	n.joinDepots(p)
	return n
}

// choices lists the levels at which a station's cost can be least, whatever the
// prices: its ends, and wherever the shortfall or the number of visits breaks.
func choices(p *plan.Rebalance, station int, capacity plan.Load) []choice {
	// Beyond this many full loads visits are counted in fractions, so that the list stays short.
	const wholeLoads = 4
	s := &p.Stations[station]
	least := max(p.LeastMove(station), 1)
	if p.Preemption { // a large pickup and a large drop-off can differ by one
		least = 1
	}
	top := max(s.Usable, s.Bikes)
	changes := []plan.Load{0, least, -least}
	for _, level := range []plan.Load{0, 1, s.Low, s.High, s.Usable - 1, s.Usable, top} {
		changes = append(changes, s.Bikes-level)
	}
	for loads := plan.Load(1); loads <= wholeLoads; loads++ {
		changes = append(changes, loads*capacity, -loads*capacity)
	}
	most := plan.Load(plan.Unlimited)
	if p.MaxVisits > 0 && plan.Load(p.MaxVisits) < most/capacity {
		most = plan.Load(p.MaxVisits) * capacity
		changes = append(changes, most, -most)
	}
	slices.Sort(changes)
	var list []choice
	for _, change := range slices.Compact(changes) {
		moved, level := max(change, -change), s.Bikes-change
		if moved > 0 && (moved < least || moved > most || level < min(s.Bikes, 0) || level > top) {
			continue
		}
		visits := float64(moved) / float64(capacity)
		if visits < wholeLoads {
			visits = math.Ceil(visits)
		}
		list = append(list, choice{float64(change), float64(p.Shortfall(station, level)), visits, float64(eval.BikeService(p, 0, moved))})
	}
	return list
}

func (n *night) joinDepots(p *plan.Rebalance) {
	starts, ends := map[int]bool{}, map[int]bool{}
	for _, v := range p.Vehicles {
		starts[v.Start], ends[v.End] = true, true
	}
	for _, place := range n.places {
		from, to := math.Inf(1), math.Inf(1)
		for start := range starts {
			from = min(from, float64(p.Travel.Leg(start, place).Duration))
		}
		for end := range ends {
			to = min(to, float64(p.Travel.Leg(place, end).Duration))
		}
		n.fromHub, n.toHub = append(n.fromHub, from), append(n.toHub, to)
	}
	if p.Circuit { // it returns what it left with
		return
	}
	fleet := n.capacity * float64(len(n.shifts))
	for _, d := range p.Depots {
		if starts[d.Place] {
			n.spare = min(n.spare+float64(d.Spare), fleet)
		}
		if ends[d.Place] {
			n.room = min(n.room+float64(d.Room), fleet)
		}
	}
}

// leg is the time from one node to another.
func (n *night) leg(from, to int) float64 {
	switch {
	case from == n.hub:
		return n.fromHub[to]
	case to == n.hub:
		return n.toHub[from]
	}
	return float64(n.travel.Leg(n.places[from], n.places[to]).Duration)
}

// nearestTolls charges each visit its stop and its shortest way in.
func (n *night) nearestTolls() tolls {
	t := tolls{visit: slices.Concat(n.fromHub, []float64{slices.Min(n.toHub)}), bike: make([]float64, n.hub+1)}
	if near.Symmetric(n.travel, n.places) {
		for i, nearest := range near.Lists(n.travel, n.places, 1) {
			for _, j := range nearest {
				t.visit[i] = min(t.visit[i], n.leg(int(j), i))
			}
		}
	} else {
		for from := range n.hub {
			for to := range n.hub {
				if from != to {
					t.visit[to] = min(t.visit[to], n.leg(from, to))
				}
			}
		}
	}
	for i := range n.hub {
		t.visit[i] += n.stop
	}
	return t
}
