package night

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
	"github.com/nighthaul/nighthaul/solvers/transfer"
)

// document words what both kinds of plan share. Work fills in a stop's
// quantities; it is called for each call of each route, in order.
func (n *Night) document(outcome *plan.Outcome, work func(table *plan.Timetable, call int, stop *plan.Stop)) plan.Plan {
	score := outcome.Score
	p := plan.Plan{
		Format: plan.Format,
		Job:    n.spec.Job.Name,
		Kind:   n.spec.Job.Kind,
		Date:   n.spec.Date,
		Summary: plan.Summary{
			Vehicles:  score.Vehicles,
			Fleet:     len(n.fleet.vehicles),
			DistanceM: score.Distance,
			DurationS: score.Duration,
		},
		Routes:       []plan.Route{},
		Stations:     []plan.StationLevel{},
		Unserved:     []plan.Unserved{},
		Warnings:     append([]string{}, n.warnings...),
		OutOfService: n.spec.OutOfService,
	}
	byVehicle := func(a, b plan.Timetable) int { return a.Vehicle - b.Vehicle }
	for _, table := range slices.SortedFunc(slices.Values(outcome.Timetables), byVehicle) {
		route := plan.Route{
			Vehicle: n.fleet.vehicles[table.Vehicle].Name, Capacity: n.fleet.blocks[table.Vehicle].Capacity,
			DistanceM: table.Distance, DurationS: table.Duration,
		}
		var load plan.Load
		begun := n.begunBy(table.Vehicle)
		resumed := begun != nil && begun.kept > 0
		for i, call := range table.Calls {
			if resumed && i == 0 {
				load = begun.unitsOnBoard()
				continue
			}
			stop := n.stop(call)
			work(&table, i, &stop)
			load += stop.Pickup + stop.BrokenPickup - stop.Dropoff - stop.BrokenDropoff
			stop.Load = load
			p.Summary.Moved += stop.Pickup
			p.Summary.BrokenCollected += stop.BrokenPickup
			route.Stops = append(route.Stops, stop)
		}
		if resumed {
			route = begun.join(route.Stops)
		}
		p.Routes = append(p.Routes, route)
		if warning, missing := n.missingBreak(&table); missing {
			p.Warnings = append(p.Warnings, warning)
		}
	}
	if n.spec.Before != nil {
		n.completeNight(&p)
	}
	return p
}

func (n *Night) stop(call plan.Call) plan.Stop {
	place := n.places[call.Place]
	stop := plan.Stop{
		Kind: call.Kind, Site: place.ID, Name: place.Name, Position: place.Position, DistanceM: call.Distance,
		Arrive: n.clock.time(call.Arrive), Start: n.clock.time(call.Start), Depart: n.clock.time(call.Depart),
		Items: []plan.Item{},
	}
	if call.Kind == plan.VisitStop {
		stop.Contact = n.contacts[place.ID]
	}
	if call.Kind == plan.VisitStop && call.Window.Open >= n.clock.span.Open {
		stop.Opens = n.clock.time(call.Window.Open)
	}
	if call.Kind == plan.VisitStop && call.Window.Close <= n.clock.span.Close {
		stop.Closes = n.clock.time(call.Window.Close)
	}
	return stop
}

func (n *Night) rebalanceDocument(tours []plan.Tour, outcome *plan.Outcome) plan.Plan {
	p := n.document(outcome, func(table *plan.Timetable, call int, stop *plan.Stop) {
		var tour plan.Tour
		if table.Route != plan.Nowhere {
			tour = tours[table.Route]
		}
		switch {
		case stop.Kind == plan.VisitStop:
			v := tour.Visits[table.Calls[call].First]
			stop.Pickup, stop.Dropoff, stop.BrokenPickup = max(v.Change, 0), max(-v.Change, 0), v.Broken
		case call == 0:
			stop.Pickup = tour.StartLoad
		case stop.Kind == plan.DepotStop:
			stop.Dropoff = tour.StartLoad
			if u := n.Rebalance.Vehicles[table.Vehicle].Underway; u != nil {
				stop.Dropoff, stop.BrokenDropoff = u.Bikes, u.Broken
			}
			for _, v := range tour.Visits {
				stop.Dropoff, stop.BrokenDropoff = stop.Dropoff+v.Change, stop.BrokenDropoff+v.Broken
			}
		}
	})
	for i, s := range n.Rebalance.Stations {
		place := n.places[s.Place]
		before := max(s.Bikes-n.alreadyBrought[place.ID], 0)
		p.Summary.ShortfallBefore += n.Rebalance.Shortfall(i, before)
		p.Stations = append(p.Stations, plan.StationLevel{
			ID: place.ID, Name: place.Name, Position: place.Position,
			Before: before, After: outcome.Levels[i], Low: s.Low, High: s.High, Usable: s.Usable, Priority: s.Priority,
		})
	}
	n.chooseMix(&p)
	p.Summary.ShortfallAfter = outcome.Score.Shortfall
	n.addRiders(&p)
	p.Unserved = append(p.Unserved, rebalance.Reasons(n.Rebalance, outcome)...)
	return p
}

func (n *Night) transferDocument(trips []plan.Trip, outcome *plan.Outcome) plan.Plan {
	requests := n.Transfer.Requests
	sized := slices.ContainsFunc(requests, func(r plan.Request) bool {
		return slices.ContainsFunc(r.Lines, func(line plan.Line) bool { return line.Unit.Room != millionths })
	})
	room := map[int]int64{}
	for _, r := range n.begun {
		room[r.vehicle] = n.sizeOf(r.cargo.OnBoard).Room
	}
	p := n.document(outcome, func(table *plan.Timetable, call int, stop *plan.Stop) {
		var actions []plan.Action
		if table.Route != plan.Nowhere {
			actions = trips[table.Route].Actions[table.Calls[call].First:table.Calls[call].End]
		}
		for _, a := range actions {
			r := &requests[a.Request]
			line := r.Lines[a.Line]
			stop.Items = addItem(stop.Items, plan.Item{
				Request: r.ID, Item: line.Item, Pickup: max(a.Change, 0), Dropoff: max(-a.Change, 0),
				From: n.sourceOf(a.Request, a.Line), To: n.places[r.To].ID,
				Stock: n.origins[a.Request].stock, Notes: n.origins[a.Request].notes,
			})
			stop.Pickup, stop.Dropoff = stop.Pickup+max(a.Change, 0), stop.Dropoff+max(-a.Change, 0)
			room[table.Vehicle] += line.Unit.Room * int64(a.Change)
		}
		if sized {
			stop.Room = new(float64(room[table.Vehicle]) / millionths)
		}
	})
	p.Summary.Requests = len(requests) + len(n.setAside)
	ways := map[string]string{}
	for i, r := range requests {
		if outcome.Delivered[i] == r.Quantity() {
			p.Summary.Served++
			continue
		}
		var from []string
		for _, line := range r.Lines {
			from = append(from, n.places[max(line.From, 0)].Name) // what is on board is always delivered
		}
		ways[r.ID] = way(from, n.places[r.To].Name)
	}
	for _, left := range transfer.Reasons(n.Transfer, trips) {
		left.Name = ways[left.ID]
		p.Unserved = append(p.Unserved, left)
	}
	p.Unserved = append(p.Unserved, n.setAside...)
	if n.spec.Before != nil {
		countRequests(&p)
	} else {
		p.Summary.Cost = float64(outcome.Score.Cost) / millionths
	}
	return p
}

// addItem appends an item, or adds it to the last if that is the same goods going the same way.
func addItem(items []plan.Item, item plan.Item) []plan.Item {
	if len(items) > 0 {
		last := &items[len(items)-1]
		if last.Request == item.Request && last.Item == item.Item && last.From == item.From &&
			(last.Pickup > 0) == (item.Pickup > 0) {
			last.Pickup, last.Dropoff = last.Pickup+item.Pickup, last.Dropoff+item.Dropoff
			return items
		}
	}
	return append(items, item)
}
