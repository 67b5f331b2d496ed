package gvns

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/circuit"
)

// matrixLimit is the most stations whose legs are kept in a table.
const matrixLimit = 2000

// model is what all threads share.
type model struct {
	*plan.Rebalance
	near     [][]int32
	legs     []int64
	capacity plan.Load
}

func newModel(p *plan.Rebalance) *model {
	m := &model{
		Rebalance: p, near: circuit.Neighbours(p, params.neighbours), capacity: plan.Load(p.Vehicles[0].Capacity.Room),
	}
	if size := len(p.Stations); size <= matrixLimit {
		legs := make([]int64, size*size)
		for i := range legs {
			legs[i] = m.leg(i/size, i%size)
		}
		m.legs = legs
	}
	return m
}

func (m *model) leg(from, to int) int64 {
	if m.legs != nil {
		return m.legs[from*len(m.Stations)+to]
	}
	return int64(m.Travel.Leg(m.Stations[from].Place, m.Stations[to].Place).Duration)
}

// tour is a circuit whose first visit, at the depot, stays first.
type tour struct {
	*model
	visits, scratch []plan.Visit
	cost            int64
	// load is what is on board after each visit, counted from the start. The tour
	// is valid while the loads span no more than the capacity.
	load []plan.Load
	// upTo[k] spans the start and load[:k], and from[k] spans load[k:].
	upTo, from []loadRange
	// first gives each station's first position, and next the following one at the same station; -1 ends the list.
	first, next []int
}

type loadRange struct{ low, high plan.Load }

func (e loadRange) with(load plan.Load) loadRange {
	return loadRange{min(e.low, load), max(e.high, load)}
}

func newTour(m *model) tour { return tour{model: m, first: make([]int, len(m.Stations))} }

// set makes the tour these visits, merging neighbours at one station.
func (t *tour) set(visits []plan.Visit) {
	t.visits = t.visits[:0]
	for _, v := range visits {
		if last := len(t.visits) - 1; last >= 0 && t.visits[last].Station == v.Station {
			t.visits[last].Change += v.Change
		} else {
			t.visits = append(t.visits, v)
		}
	}
	size := len(t.visits)
	if len(t.load) < size {
		t.load, t.next = make([]plan.Load, 2*size), make([]int, 2*size)
		t.upTo, t.from = make([]loadRange, 2*size+1), make([]loadRange, 2*size+1)
	}
	t.cost, t.upTo[0], t.from[size] = 0, loadRange{}, loadRange{math.MaxInt32, math.MinInt32}
	if t.StartLoad != nil { // the loads must then stay inside one given span
		t.upTo[0] = loadRange{-*t.StartLoad, t.capacity - *t.StartLoad}
	}
	load, previous := plan.Load(0), t.visits[size-1].Station
	for k, v := range t.visits {
		load += v.Change
		t.load[k], t.upTo[k+1] = load, t.upTo[k].with(load)
		t.cost, previous = t.cost+t.leg(previous, v.Station), v.Station
	}
	for station := range t.first {
		t.first[station] = -1
	}
	for k := size - 1; k >= 0; k-- {
		station := t.visits[k].Station
		t.from[k] = t.from[k+1].with(t.load[k])
		t.next[k], t.first[station] = t.first[station], k
	}
}

// join makes the tour these pieces, which may be slices of its visits.
func (t *tour) join(pieces ...[]plan.Visit) {
	t.scratch = t.scratch[:0]
	for _, piece := range pieces {
		t.scratch = append(t.scratch, piece...)
	}
	t.set(t.scratch)
}

// station is where the visit at a position is. The position after the last is the depot again.
func (t *tour) station(at int) int {
	if at == len(t.visits) {
		return 0
	}
	return t.visits[at].Station
}

// between is the leg from the visit at one position to that at another.
func (t *tour) between(a, b int) int64 { return t.leg(t.station(a), t.station(b)) }

// fits reports whether the tour stays valid if each of load[from:to] becomes
// offset + sign*load, and one more load is added.
func (t *tour) fits(from, to int, offset, sign, extra plan.Load) bool {
	span := loadRange{min(t.upTo[from].low, t.from[to].low), max(t.upTo[from].high, t.from[to].high)}.with(extra)
	for _, load := range t.load[from:to] {
		span = span.with(offset + sign*load)
		if span.high-span.low > t.capacity {
			return false
		}
	}
	return span.high-span.low <= t.capacity
}

func (t *tour) visitsTo(station int) (count int) {
	for at := t.first[station]; at >= 0; at = t.next[at] {
		count++
	}
	return count
}

// levelsHold reports whether parked bikes are still left before they are fetched, and have room.
func (t *tour) levelsHold() bool {
	if !t.Preemption {
		return true
	}
	for station, s := range t.Stations {
		level := s.Bikes
		for at := t.first[station]; at >= 0; at = t.next[at] {
			level -= t.visits[at].Change
			if level < 0 || level > max(s.Usable, s.Bikes) {
				return false
			}
		}
	}
	return true
}
