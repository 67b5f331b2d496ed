// Package tiny makes small random transfer problems for tests, and solves both kinds of problem by brute force.
package tiny

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Feature is something that a random problem may have.
type Feature uint

// The features.
const (
	Windows     Feature = 1 << iota // on sites, pickups and deliveries
	MultiPickup                     // some requests have two lines
	OnBoard                         // goods start on board
	Split                           // most requests may be split
	Shared                          // few sites, with service times
	Rough                           // one-way legs that break the triangle inequality
	Mixed                           // two groups, with their own depots, costs, limits and permissions
	Optional                        // priorities instead of Complete
	Fewest                          // FewestVehicles
	Breaks                          // at fixed times
	Worked                          // breaks by time worked
	Handling                        // time for each unit
	Warehouses                      // most goods come from the depots' sites
	Underway                        // one more vehicle, which has left and has goods on board

	// Everything has all the features.
	Everything Feature = 1<<iota - 1
)

type matrix [][]plan.Leg

func (m matrix) Leg(from, to int) plan.Leg { return m[from][to] }

type maker struct {
	*rand.Rand
	features Feature
	problem  *plan.Transfer
}

func (m *maker) has(f Feature) bool { return m.features&f != 0 }

// Problem returns a problem with so many requests. It may have no complete plan.
func Problem(seed uint64, requests int, features Feature) *plan.Transfer {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, uint64(features))), features: features}
	m.problem = &plan.Transfer{Complete: !m.has(Optional), FewestVehicles: m.has(Fewest)}
	sites := 2 + 3*requests
	if m.has(Shared) {
		sites = 2 + requests/2
	}
	m.places(sites)
	m.fleet(1 + requests/4 + m.IntN(2))
	for range requests {
		m.request()
	}
	if m.has(Underway) {
		m.underway()
	}
	return m.problem
}

func (m *maker) window() plan.Window {
	if !m.has(Windows) || m.IntN(2) == 0 {
		return plan.Always()
	}
	open := plan.Duration(m.IntN(250))
	return plan.Window{Open: open, Close: open + plan.Duration(40+m.IntN(250))}
}

func (m *maker) allowed() plan.Groups {
	if m.has(Mixed) && m.IntN(8) == 0 {
		first := m.IntN(2) == 0
		return plan.Groups{first, !first}
	}
	return nil
}

func (m *maker) places(count int) {
	x, y, legs := make([]float64, count), make([]float64, count), make(matrix, count)
	for i := range count {
		x[i], y[i] = 60*m.Float64(), 60*m.Float64()
		site := plan.Site{Place: plan.Place{ID: fmt.Sprint(i)}, Open: plan.Always(), Allowed: m.allowed()}
		if m.has(Shared) {
			site.Service = plan.Duration(m.IntN(50))
		}
		if m.has(Handling) {
			site.TimePerUnit = plan.Duration(m.IntN(12))
		}
		if m.IntN(4) == 0 {
			site.Open = m.window()
		}
		m.problem.Sites = append(m.problem.Sites, site)
	}
	for from := range legs {
		for to := range count {
			d := int(math.Ceil(math.Hypot(x[from]-x[to], y[from]-y[to])))
			leg := plan.Leg{Distance: plan.Distance(d), Duration: plan.Duration(d)}
			if m.has(Rough) && from != to {
				leg = plan.Leg{Distance: plan.Distance(m.IntN(2*d + 1)), Duration: plan.Duration(m.IntN(2*d + 1))}
			}
			legs[from] = append(legs[from], leg)
		}
	}
	m.problem.Travel = legs
}

func (m *maker) fleet(count int) {
	v := plan.Vehicle{Shift: plan.Window{Close: plan.Duration(200 + m.IntN(400))}, PerDistance: 1}
	v.Capacity = plan.Size{Room: int64(4 + m.IntN(5)), Weight: plan.Unlimited, Volume: plan.Unlimited}
	if m.has(Split) {
		v.Capacity.Room = int64(2 + m.IntN(3))
	}
	if m.has(OnBoard) {
		v.Capacity.Room += 5
	}
	if m.has(Breaks) {
		v.Break = plan.Break{Length: 30, Start: plan.Window{Open: 60, Close: 120}}
	}
	if m.has(Worked) {
		v.Break.Length, v.Break.After = 30, plan.Duration(100+m.IntN(100))
		if !m.has(Breaks) {
			v.Break.Start = plan.Always()
		}
	}
	add := func(count int) {
		for range count {
			v.Name = fmt.Sprint("van-", len(m.problem.Vehicles)+1)
			m.problem.Vehicles = append(m.problem.Vehicles, v)
		}
	}
	add(count)
	if m.has(Mixed) {
		v.Group, v.Start, v.End = 1, 1, m.IntN(2)
		v.Capacity.Room, v.Capacity.Weight = v.Capacity.Room+2, int64(3+m.IntN(8))
		v.FixedCost, v.PerDistance, v.PerDuration = plan.Cost(m.IntN(30)), plan.Cost(m.IntN(2)), 1
		v.MaxDuration, v.MaxDistance = plan.Duration(m.IntN(2)*250), plan.Distance(m.IntN(2)*180)
		add(1)
	}
}

func (m *maker) request() {
	sites := len(m.problem.Sites)
	r := plan.Request{
		ID: fmt.Sprint("R", len(m.problem.Requests)+1), To: m.IntN(sites), Window: m.window(),
		Priority: int64(1 + m.IntN(3)), Split: m.has(Split) && m.IntN(5) > 0, Allowed: m.allowed(),
	}
	if r.Window != plan.Always() {
		r.Window.Close += 100
	}
	for len(r.Lines) == 0 || len(r.Lines) == 1 && m.has(MultiPickup) && m.IntN(2) == 0 {
		line := plan.Line{From: m.IntN(sites), Window: m.window(), Quantity: plan.Load(1 + m.IntN(3))}
		line.Unit = plan.Size{Room: int64(1 + m.IntN(5)/4), Weight: int64(m.IntN(3))}
		if m.has(Warehouses) && m.IntN(5) > 0 {
			line.From = m.IntN(4) / 3
		}
		if m.has(OnBoard) {
			line.From = plan.OnBoard
		}
		r.Lines = append(r.Lines, line)
	}
	m.problem.Requests = append(m.problem.Requests, r)
}

// underway adds a vehicle that has left, and puts the first request on board if it can deliver that.
func (m *maker) underway() {
	p := m.problem
	v := p.Vehicles[0]
	v.Name, v.Group, v.Start = "underway", p.Vehicles[len(p.Vehicles)-1].Group+1, m.IntN(len(p.Sites))
	v.Shift.Open, v.PerDuration = plan.Duration(m.IntN(60)), plan.Cost(m.IntN(2))
	v.Underway = &plan.Underway{Left: v.Shift.Open - plan.Duration(m.IntN(40))}
	p.Vehicles = append(p.Vehicles, v)
	for i := range p.Sites {
		p.Sites[i].Allowed = alsoAllow(p.Sites[i].Allowed)
	}
	for i := range p.Requests {
		p.Requests[i].Allowed = alsoAllow(p.Requests[i].Allowed)
	}

	r, before := &p.Requests[0], p.Requests[0].Lines
	r.Lines, v.Underway.Requests = slices.Clone(before), []int{0}
	trip := plan.Trip{Vehicle: len(p.Vehicles) - 1}
	for i := range r.Lines {
		r.Lines[i].From = plan.OnBoard
		trip.Actions = append(trip.Actions, plan.Action{Line: i, Change: -r.Lines[i].Quantity})
	}
	lenient := *p
	lenient.Complete = false
	if _, err := lenient.Check([]plan.Trip{trip}); err != nil {
		r.Lines, v.Underway.Requests = before, nil
	}
}

func alsoAllow(groups plan.Groups) plan.Groups {
	if groups == nil {
		return nil
	}
	return append(groups, true)
}
