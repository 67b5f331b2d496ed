package shortfall

import (
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// relaxation is the relaxed problem. Its nodes are the stations that some van may
// visit, then one hub that stands for every depot. Successive visits to one
// station count as a single one, which can only save time.
type relaxation struct {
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
	onBoard                     float64
	stop, perBike               float64
	fixed, before, maxBikePrice float64 // fixed is the shortfall of the stations left out
}

// choice is a final level for a station: the net bikes loaded there, and the least that takes.
type choice struct{ change, shortfall, visits, handling float64 }

func newRelaxation(p *plan.Rebalance) *relaxation {
	r := &relaxation{travel: p.Travel, stop: float64(p.StopTime), perBike: float64(p.TimePerBike)}
	var capacity, stock plan.Load
	for _, s := range p.Stations {
		stock = min(stock+max(s.Usable, s.Bikes), plan.Unlimited)
	}
	hours := plan.Window{Open: plan.Unlimited, Close: -plan.Unlimited}
	for _, v := range p.Vehicles {
		// No van needs to lend, fetch or carry more than the stations can hold.
		load := min(plan.Load(v.Capacity.Room), stock)
		if work := eval.LongestBusy(&v, eval.BikeService(p, 0, load)); work >= 0 && load > 0 {
			r.shifts = append(r.shifts, float64(work))
			capacity = max(capacity, load)
			if v.Underway != nil {
				r.onBoard += float64(min(v.Underway.Bikes, load))
			}
			hours = plan.Window{Open: min(hours.Open, v.Shift.Open), Close: max(hours.Close, v.Shift.Close)}
		}
	}
	r.capacity = float64(capacity)
	for i, s := range p.Stations {
		before := float64(p.Loss(i, s.Bikes))
		r.before += before
		if s.Open.Intersect(hours).Empty() {
			r.fixed += before
			continue
		}
		r.places, r.choices = append(r.places, s.Place), append(r.choices, choices(p, i, capacity))
		r.maxBikePrice = max(r.maxBikePrice, float64(steepest(p, i)))
	}
	r.hub = len(r.places)
	r.joinDepots(p)
	return r
}

// steepest is the most that one bike changes a station's cost.
func steepest(p *plan.Rebalance, station int) (most int64) {
	curve := p.Curve(station)
	if curve == nil {
		return p.Unit() * p.Stations[station].Priority * (1 + p.EdgePenalty)
	}
	for level := 1; level < len(curve); level++ {
		most = max(most, curve[level]-curve[level-1], curve[level-1]-curve[level])
	}
	return most
}

// choices lists the levels at which a station's cost can be least, whatever the
// prices: its ends, and wherever the shortfall or the number of visits breaks. A curve may break at any level.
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
	for level := range p.Curve(station) {
		changes = append(changes, s.Bikes-plan.Load(level))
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
		list = append(list, choice{
			float64(change), float64(p.Loss(station, level)), visits, float64(eval.BikeService(p, 0, moved)),
		})
	}
	return list
}

func (r *relaxation) joinDepots(p *plan.Rebalance) {
	starts, ends := map[int]bool{}, map[int]bool{}
	for _, v := range p.Vehicles {
		starts[v.Start], ends[v.End] = true, true
	}
	for _, place := range r.places {
		from, to := math.Inf(1), math.Inf(1)
		for start := range starts {
			from = min(from, float64(p.Travel.Leg(start, place).Duration))
		}
		for end := range ends {
			to = min(to, float64(p.Travel.Leg(place, end).Duration))
		}
		r.fromHub, r.toHub = append(r.fromHub, from), append(r.toHub, to)
	}
	if p.Circuit { // it returns what it left with
		return
	}
	fleet := r.capacity * float64(len(r.shifts))
	for _, d := range p.Depots {
		if starts[d.Place] {
			r.spare = min(r.spare+float64(d.Spare), fleet)
		}
		if ends[d.Place] {
			r.room = min(r.room+float64(d.Room), fleet)
		}
	}
}

// leg is the time from one node to another.
func (r *relaxation) leg(from, to int) float64 {
	switch {
	case from == r.hub:
		return r.fromHub[to]
	case to == r.hub:
		return r.toHub[from]
	}
	return float64(r.travel.Leg(r.places[from], r.places[to]).Duration)
}

// nearestCharges charges each visit its stop and its shortest way in.
func (r *relaxation) nearestCharges() charges {
	t := charges{visit: slices.Concat(r.fromHub, []float64{slices.Min(r.toHub)}), bike: make([]float64, r.hub+1)}
	if near.Symmetric(r.travel, r.places) {
		for i, nearest := range near.Lists(r.travel, r.places, 1) {
			for _, j := range nearest {
				t.visit[i] = min(t.visit[i], r.leg(int(j), i))
			}
		}
	} else {
		for from := range r.hub {
			for to := range r.hub {
				if from != to {
					t.visit[to] = min(t.visit[to], r.leg(from, to))
				}
			}
		}
	}
	for i := range r.hub {
		t.visit[i] += r.stop
	}
	return t
}
