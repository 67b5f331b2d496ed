// Package relax holds the relaxation of a transfer problem on which its proofs rest.
//
// Legs are replaced by shortest paths, actions that follow each other at one
// site share a service whatever their windows, and breaks are left out. No route
// costs more here than it really does. Above all, a route stays feasible and
// costs no more when an action is taken out of it, which real legs, being
// rounded, do not promise.
package relax

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
)

// Model is a problem with the places in use numbered from zero, as rows.
type Model struct {
	*plan.Transfer
	Fleets []Fleet
	// Given holds the problem's own legs, and Short the shortest paths, with the service on the way.
	Given, Short Legs
	// MinTimePerDistance is the least time in which a unit of distance is ever driven, by Short.
	MinTimePerDistance float64

	rows map[int]int
}

// Fleet is the vehicles of one group.
type Fleet struct {
	*plan.Vehicle
	// Members indexes the problem's vehicles.
	Members []int
	// Origin and Home are the depots.
	Origin, Home Task
}

// Task is a pickup, a delivery or a depot.
type Task struct {
	Row     int
	Window  plan.Window
	Service plan.Duration
	depot   bool
}

// Legs is a square matrix over rows.
type Legs [][]plan.Leg

// New builds the model in time cubic in the places in use. It returns nil if
// they are more than maxPlaces, or if the context ends.
func New(ctx context.Context, p *plan.Transfer, maxPlaces int) *Model {
	m := &Model{Transfer: p, rows: map[int]int{}}
	places := Stops(p)
	stops := len(places)
	for row, place := range places {
		m.rows[place] = row
	}
	depot := func(place int, shift plan.Window) Task {
		if _, known := m.rows[place]; !known {
			m.rows[place], places = len(places), append(places, place)
		}
		return Task{Row: m.rows[place], Window: shift, depot: true}
	}
	for _, members := range Groups(p) {
		v := &p.Vehicles[members[0]]
		m.Fleets = append(m.Fleets, Fleet{
			Vehicle: v, Members: members, Origin: depot(v.Start, v.Shift), Home: depot(v.End, v.Shift),
		})
	}
	if len(places) > maxPlaces {
		return nil
	}
	for _, from := range places {
		row := make([]plan.Leg, len(places))
		for i, to := range places {
			row[i] = p.Travel.Leg(from, to)
		}
		m.Given, m.Short = append(m.Given, row), append(m.Short, slices.Clone(row))
	}
	for via, place := range places[:stops] {
		if ctx.Err() != nil {
			return nil
		}
		m.Short.shortenVia(via, p.Sites[place].Service)
	}
	m.MinTimePerDistance = m.Short.minTimePerDistance()
	return m
}

// Stops lists, in order, the sites at which some request is collected or delivered.
func Stops(p *plan.Transfer) []int {
	var sites []int
	for _, r := range p.Requests {
		sites = append(sites, r.To)
		for _, line := range r.Lines {
			if line.From != plan.OnBoard {
				sites = append(sites, line.From)
			}
		}
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}

// Groups lists the vehicles of each group that has any.
func Groups(p *plan.Transfer) [][]int {
	var groups [][]int
	for index, v := range p.Vehicles {
		for len(groups) <= v.Group {
			groups = append(groups, nil)
		}
		groups[v.Group] = append(groups[v.Group], index)
	}
	return slices.DeleteFunc(groups, func(members []int) bool { return members == nil })
}

func (l Legs) shortenVia(via int, service plan.Duration) {
	for _, row := range l {
		in := row[via]
		for to, out := range l[via] {
			row[to].Distance = min(row[to].Distance, in.Distance+out.Distance)
			row[to].Duration = min(row[to].Duration, in.Duration+service+out.Duration)
		}
	}
}

func (l Legs) minTimePerDistance() float64 {
	timePerDistance := float64(plan.NoRoad)
	for _, row := range l {
		for _, leg := range row {
			if leg.Distance > 0 {
				timePerDistance = min(timePerDistance, float64(leg.Duration)/float64(leg.Distance))
			}
		}
	}
	return timePerDistance * (1 - 1e-12) // so that no product rounds up
}

// MaxCost returns a cost above that of any plan with so many routes, from what a shift has time for.
func (m *Model) MaxCost(routes int) plan.Cost {
	var highest float64
	timePerDistance := max(m.Given.minTimePerDistance(), 1e-30)
	for _, f := range m.Fleets {
		shift := float64(max(f.Shift.Close-f.Shift.Open, 0))
		driving := float64(f.PerDistance) * shift / timePerDistance
		highest = max(highest, float64(f.FixedCost)+driving+float64(f.PerDuration)*shift)
	}
	return plan.Cost(min(highest*float64(routes)*(1+1e-9)+1, plan.Unlimited))
}

// Task returns an action at the site within the window.
func (m *Model) Task(site int, window plan.Window) Task {
	s := &m.Sites[site]
	return Task{Row: m.rows[site], Window: eval.WindowAt(s, window), Service: s.Service}
}

// Dimensions holds a reader for each part of a size.
var Dimensions = [...]func(plan.Size) int64{
	func(s plan.Size) int64 { return s.Room },
	func(s plan.Size) int64 { return s.Weight },
	func(s plan.Size) int64 { return s.Volume },
}

// Units returns how many of the unit fit in the room, up to most.
func Units(unit, room plan.Size, most plan.Load) plan.Load {
	for _, dimension := range Dimensions {
		if size := dimension(unit); size > 0 {
			most = min(most, plan.Load(max(dimension(room), 0)/size))
		}
	}
	return most
}
