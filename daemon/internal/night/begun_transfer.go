package night

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// addBegunSites adds the sites of the plan in force that have left the sites file, and returns all of that plan's.
func (n *Night) addBegunSites() map[string]bool {
	used, known := map[string]bool{}, map[string]bool{}
	if n.spec.Before == nil {
		return used
	}
	inputs := &n.spec.Inputs
	for _, s := range inputs.Sites {
		known[s.ID] = true
	}
	for _, route := range n.spec.Before.Routes {
		for _, stop := range route.Stops {
			if stop.Kind == plan.VisitStop && !known[stop.Site] {
				site := record.Site{ID: stop.Site, Name: stop.Name, Position: stop.Position, Contact: stop.Contact}
				inputs.Sites, known[stop.Site] = append(slices.Clip(inputs.Sites), site), true
			}
			used[stop.Site] = true
		}
	}
	return used
}

// stillToLoad returns the requests less what tonight's vehicles have loaded. It sets aside what they take home.
func (n *Night) stillToLoad(requests []record.Request) []record.Request {
	if n.begun == nil {
		return requests
	}
	var taken []plan.Item
	for _, r := range n.begun {
		for _, d := range r.cargo.Delivered {
			taken = append(taken, d.Goods())
			if d.Stop.Depart.After(n.spec.Inputs.Counted) {
				n.spec.Underway = append(slices.Clip(n.spec.Underway), d.Goods())
			}
		}
		taken = slices.Concat(taken, r.cargo.OnBoard, r.cargo.Refused, n.leftAtDepot(r))
		for _, item := range r.cargo.Refused {
			n.setAsideGoods(item, fmt.Sprintf("The driver of %s reported: %s.", r.Vehicle, item.Reason))
		}
		n.sortCargo(r)
		n.spec.Underway = slices.Concat(n.spec.Underway, r.cargo.OnBoard, r.cargo.Refused)
	}
	requests = backlog.Less(requests, taken)
	dropoffs := n.dropoffStops()
	for i, r := range requests {
		if dropoffs[r.ID] > 1 { // the rest of a large request stays divided, even if it would now fit
			requests[i].Split = cmp.Or(r.Split, new(true))
		}
	}
	return requests
}

// sortCargo moves the goods on board that will not be delivered tonight to those that are returning.
func (n *Night) sortCargo(r *begunRoute) {
	r.cargo.OnBoard = slices.DeleteFunc(r.cargo.OnBoard, func(item plan.Item) bool {
		goesHome := n.noteIfStranded(r, item)
		if goesHome {
			r.returning = append(r.returning, item)
		}
		return goesHome
	})
}

// leftAtDepot returns the goods that a vehicle has brought home, and that cannot be loaded again tonight.
func (n *Night) leftAtDepot(r *begunRoute) (left []plan.Item) {
	for _, d := range r.cargo.Unloaded {
		switch {
		case n.noteIfStranded(r, d.Item):
		case d.Stop.Site == d.Item.From:
			continue
		default:
			n.setAsideGoods(d.Item, fmt.Sprintf("%s has brought it to its depot.", r.Vehicle))
		}
		left = append(left, d.Item)
	}
	return left
}

// noteIfStranded reports whether goods that were loaded cannot be delivered, and says why on the plan.
func (n *Night) noteIfStranded(r *begunRoute, item plan.Item) bool {
	switch request := n.orderOf(item.Request); {
	case request.Cancelled && request.Status != record.StatusDone && request.Status != record.StatusUnlisted:
		n.warn("Request %q was withdrawn after %s had loaded it, so %d %s go back to the depot.",
			item.Request, r.Vehicle, item.Dropoff, cmp.Or(item.Item, "units"))
	case r.vehicle == plan.Nowhere:
		n.setAsideGoods(item, fmt.Sprintf("It is on board %s, which does no more work tonight.", r.Vehicle))
	default:
		return false
	}
	return true
}

func (n *Night) setAsideGoods(item plan.Item, why string) {
	detail := why + " It goes from its origin on a later night."
	same := func(u plan.Unserved) bool { return u.ID == item.Request && u.Detail == detail }
	if i := slices.IndexFunc(n.setAside, same); i >= 0 {
		n.setAside[i].Quantity += item.Dropoff
		return
	}
	n.setAside = append(n.setAside, plan.Unserved{
		ID: item.Request, Name: way([]string{n.siteName(item.From)}, n.siteName(item.To)), Quantity: item.Dropoff,
		Reason: plan.Returned, Detail: detail,
	})
}

func (n *Night) siteName(id string) string {
	if i := slices.IndexFunc(n.places, func(p plan.Place) bool { return p.ID == id }); i >= 0 {
		return n.places[i].Name
	}
	return id
}

// orderOf returns what is known of a request of the plan in force, which may be nothing.
func (n *Night) orderOf(id string) record.Request {
	if n.orders == nil {
		n.orders = map[string]record.Request{}
		for _, r := range slices.Concat(n.spec.Closed, n.spec.Inputs.Requests) {
			n.orders[r.ID] = r
		}
	}
	return n.orders[id]
}

// dropoffStops counts, for each request, the stops of the plan in force that are still to deliver some of it.
func (n *Night) dropoffStops() map[string]int {
	stops := map[string]int{}
	for _, r := range n.begun {
		for _, stop := range r.todo() {
			seen := map[string]bool{}
			for _, item := range stop.Items {
				if item.Dropoff > 0 && !seen[item.Request] {
					seen[item.Request] = true
					stops[item.Request]++
				}
			}
		}
	}
	return stops
}

// stockStillToLoad returns the transfers from stock that the plan in force has and nobody has loaded yet.
// They stand as they are, so that drivers keep their work, and count as under way for further shortages.
func (n *Night) stockStillToLoad() []record.Request {
	var requests []record.Request
	index := map[string]int{}
	for _, r := range n.begun {
		for _, stop := range r.todo() {
			for _, item := range stop.Items {
				if !item.Stock || item.Pickup == 0 {
					continue
				}
				if _, seen := index[item.Request]; !seen {
					index[item.Request] = len(requests)
					requests = append(requests, record.Request{ID: item.Request, To: item.To, Split: new(true)})
				}
				line, request := n.lineOf(item), &requests[index[item.Request]]
				line.Quantity = item.Pickup
				request.Lines = append(request.Lines, line)
				n.spec.Underway = append(n.spec.Underway,
					plan.Item{Item: item.Item, From: item.From, To: item.To, Dropoff: item.Pickup})
			}
		}
	}
	return requests
}

// joinRequests adds more requests to a list, and the lines of those that it has already.
func joinRequests(requests, more []record.Request) []record.Request {
	known := len(requests)
	for _, r := range more {
		sameID := func(other record.Request) bool { return other.ID == r.ID }
		if i := slices.IndexFunc(requests[:known], sameID); i >= 0 {
			requests[i].Lines = append(requests[i].Lines, r.Lines...)
		} else {
			requests = append(requests, r)
		}
	}
	return requests
}

// lineOf returns the line that an item of the plan in force came from, for the size of its units.
func (n *Night) lineOf(item plan.Item) record.Line {
	line := record.Line{From: item.From, Item: item.Item}
	if item.Stock {
		sizeAt := func(site string) *float64 { return n.levelOf(site, item.Item).Size }
		line.Size = cmp.Or(sizeAt(item.From), sizeAt(item.To))
	}
	for _, ordered := range slices.Backward(n.orderOf(item.Request).Lines) {
		if ordered.Item == item.Item {
			line.Size, line.UnitWeight, line.UnitVolume = ordered.Size, ordered.UnitWeight, ordered.UnitVolume
		}
	}
	return line
}

func (n *Night) sizeOf(items []plan.Item) (size plan.Size) {
	for _, item := range items {
		size = size.Plus(unitSize(n.lineOf(item)).Times(item.Dropoff))
	}
	return size
}

// addOnBoard adds a request for each vehicle's part of each request, and leaves it the room that is really free.
func (n *Night) addOnBoard(index siteIndex) {
	dropoffs := n.dropoffStops()
	for _, r := range n.begun {
		if r.kept == 0 || r.vehicle == plan.Nowhere {
			continue
		}
		v, at := &n.Transfer.Vehicles[r.vehicle], map[string]int{}
		for _, item := range r.cargo.OnBoard {
			if _, seen := at[item.Request]; !seen {
				order := n.orderOf(item.Request)
				at[item.Request] = len(n.Transfer.Requests)
				v.Underway.Requests = append(v.Underway.Requests, at[item.Request])
				n.Transfer.Requests = append(n.Transfer.Requests, plan.Request{
					ID: item.Request, To: index[item.To], Priority: valueOr(order.Priority, 1),
					Window: n.clock.window(order.DeliverAfter, order.DeliverBefore), Split: dropoffs[item.Request] > 1,
				})
				n.origins = append(n.origins, origin{stock: item.Stock, notes: cmp.Or(order.Notes, item.Notes)})
				n.urgencies = append(n.urgencies, urgency{arrived: n.spec.Now})
			}
			request, from := &n.Transfer.Requests[at[item.Request]], &n.origins[at[item.Request]].loadedAt
			request.Lines = append(request.Lines, plan.Line{
				From: plan.OnBoard, Window: plan.Always(), Item: item.Item, Quantity: item.Dropoff,
				Unit: unitSize(n.lineOf(item)),
			})
			*from = append(*from, item.From)
		}
		if !r.isHome() {
			idle, needed := n.sizeOf(slices.Concat(r.returning, r.cargo.Undelivered)), n.sizeOf(r.cargo.OnBoard)
			v.Capacity = plan.Size{
				Room:   max(v.Capacity.Room-idle.Room, needed.Room, 1),
				Weight: max(v.Capacity.Weight-idle.Weight, needed.Weight, 1),
				Volume: max(v.Capacity.Volume-idle.Volume, needed.Volume, 1),
			}
		}
	}
}

// onBoardTrips returns trips that deliver what is on board, in the order of the plan in force, and nothing else.
func (n *Night) onBoardTrips() []plan.Trip {
	var trips []plan.Trip
	for _, r := range n.begun {
		if r.kept == 0 || r.vehicle == plan.Nowhere {
			continue
		}
		when := func(request int) int {
			return slices.IndexFunc(r.todo(), func(s plan.Stop) bool {
				return slices.ContainsFunc(s.Items, func(item plan.Item) bool {
					return item.Dropoff > 0 && item.Request == n.Transfer.Requests[request].ID
				})
			})
		}
		requests := slices.Clone(n.Transfer.Vehicles[r.vehicle].Underway.Requests)
		slices.SortStableFunc(requests, func(a, b int) int { return when(a) - when(b) })
		trip := plan.Trip{Vehicle: r.vehicle}
		for _, request := range requests {
			for i, line := range n.Transfer.Requests[request].Lines {
				trip.Actions = append(trip.Actions, plan.Action{Request: request, Line: i, Change: -line.Quantity})
			}
		}
		trips = append(trips, trip)
	}
	return trips
}

// relaxForOnBoard lifts the rules that goods on board can no longer keep, since the night must have a plan.
func (n *Night) relaxForOnBoard() {
	trips := n.onBoardTrips()
	for {
		outcome, faults := n.checkInAnySpell(trips)
		// Windows go first, since waiting for one may be what breaks the other rules.
		i := max(slices.IndexFunc(faults, func(f plan.Fault) bool { return f.Rule == plan.RuleWindow }), 0)
		if len(faults) == 0 || faults[i].Route == plan.Nowhere || !n.relax(faults[i], trips[faults[i].Route], outcome) {
			return
		}
		n.warn("What is on board is delivered all the same, although %s.", faults[i].Detail)
	}
}

// relax lifts the rule that a trip breaks, and reports whether that changed anything.
func (n *Night) relax(fault plan.Fault, trip plan.Trip, outcome *plan.Outcome) bool {
	v := &n.Transfer.Vehicles[trip.Vehicle]
	before := *v
	switch fault.Rule {
	case plan.RuleWindow, plan.RuleAllowed:
		request := &n.Transfer.Requests[trip.Actions[fault.Step].Request]
		site := &n.Transfer.Sites[request.To]
		changed := request.Window != plan.Always() || site.Open != plan.Always() || !site.Allowed.Allows(v.Group)
		n.moveHoursToRequests(request.To, []plan.Window{site.Open})
		n.spells = slices.DeleteFunc(n.spells, func(s *spellChoice) bool { return s.window == &request.Window })
		request.Window = plan.Always()
		if site.Allowed != nil {
			site.Allowed[v.Group] = true
		}
		return changed
	case plan.RuleShift:
		for _, table := range outcome.Timetables {
			if table.Vehicle == trip.Vehicle {
				v.Shift.Close = max(v.Shift.Close, table.Calls[len(table.Calls)-1].Depart)
			}
		}
	case plan.RuleBreak:
		v.Break = plan.Break{}
	case plan.RuleLength:
		v.MaxDuration, v.MaxDistance = 0, 0
	}
	return *v != before
}
