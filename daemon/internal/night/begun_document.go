package night

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// unitsOnBoard counts all that the vehicle has on leaving its last kept stop.
func (r *begunRoute) unitsOnBoard() plan.Load {
	if r.isHome() {
		return 0
	}
	units := r.bikes + r.broken
	for _, item := range slices.Concat(r.cargo.OnBoard, r.returning) {
		units += item.Dropoff
	}
	return units
}

// join returns the whole night's route: the kept stops, and then the new ones, which end at the depot.
func (r *begunRoute) join(stops []plan.Stop) plan.Route {
	route := plan.Route{Vehicle: r.Vehicle, Capacity: r.Capacity, Stops: slices.Clone(r.done())}
	for i := range route.Stops {
		route.Stops[i].Kept = true
	}
	if !r.isHome() || len(stops) > 1 {
		end := &stops[len(stops)-1]
		end.Dropoff, end.Load = end.Dropoff+end.Load, 0
		route.Stops = append(route.Stops, stops...)
	}
	route.DistanceM = lengthOf(route.Stops)
	route.DurationS = seconds(route.Stops[len(route.Stops)-1].Depart.Sub(route.Stops[0].Start))
	return route
}

// wayHome returns the last stop of a vehicle that does no more work.
func (n *Night) wayHome(r *begunRoute) []plan.Stop {
	leg := n.roads.Travel.Leg(r.here, r.home)
	leaves := slices.MaxFunc([]time.Time{r.Stops[r.kept-1].Depart, n.present()}, time.Time.Compare)
	at := n.clock.offset(leaves) + leg.Duration
	stop := n.stop(plan.Call{Kind: plan.DepotStop, Place: r.home, Arrive: at, Start: at, Depart: at})
	stop.DistanceM, stop.BrokenDropoff, stop.Load = leg.Distance, r.broken, r.unitsOnBoard()-r.broken
	return []plan.Stop{stop}
}

// completeNight adds the routes of vehicles that do no more work, marks what has changed, and sums up the whole night.
func (n *Night) completeNight(p *plan.Plan) {
	for _, r := range n.begun {
		if r.vehicle == plan.Nowhere && r.kept > 0 {
			p.Routes = append(p.Routes, r.join(n.wayHome(r)))
		}
	}
	rank := map[string]int{}
	for _, block := range n.spec.Job.Vehicles {
		for _, name := range VehicleNames(block) {
			rank[name] = len(rank)
		}
	}
	slices.SortStableFunc(p.Routes, func(a, b plan.Route) int { return rank[a.Vehicle] - rank[b.Vehicle] })

	former := map[string]*begunRoute{}
	for _, r := range n.begun {
		former[r.Vehicle] = r
		if !slices.ContainsFunc(p.Routes, func(route plan.Route) bool { return route.Vehicle == r.Vehicle }) {
			p.Warnings = append(p.Warnings, fmt.Sprintf("%s no longer has a route tonight.", r.Vehicle))
		}
	}
	s := &p.Summary
	*s = plan.Summary{Vehicles: len(p.Routes), Fleet: max(s.Fleet, n.spec.Before.Summary.Fleet)}
	for i := range p.Routes {
		route := &p.Routes[i]
		n.markChanges(route, cmp.Or(former[route.Vehicle], &begunRoute{}))
		s.DistanceM, s.DurationS = s.DistanceM+route.DistanceM, s.DurationS+route.DurationS
		for _, stop := range route.Stops {
			s.Moved, s.BrokenCollected = s.Moved+stop.Pickup, s.BrokenCollected+stop.BrokenPickup
		}
		if block := n.blockOf(route.Vehicle); block != nil && n.Transfer != nil {
			v := n.vehicle(block)
			cost := v.FixedCost + v.PerDistance*plan.Cost(route.DistanceM) + v.PerDuration*plan.Cost(route.DurationS)
			s.Cost += float64(cost) / millionths
		}
	}
}

// markChanges tells a driver how the stops ahead differ from those that they had.
func (n *Night) markChanges(route *plan.Route, former *begunRoute) {
	gone := slices.DeleteFunc(slices.Clone(former.todo()), func(s plan.Stop) bool { return s.Kind != plan.VisitStop })
	added, reordered := 0, false
	for i := former.kept; i < len(route.Stops); i++ {
		stop := &route.Stops[i]
		if stop.Kind != plan.VisitStop {
			continue
		}
		same := slices.IndexFunc(gone, func(old plan.Stop) bool { return sameWork(old, *stop) })
		if same < 0 {
			stop.Changed, added = true, added+1
			same = slices.IndexFunc(gone, func(old plan.Stop) bool { return old.Site == stop.Site })
		} else {
			stop.Changed, reordered = gone[same].Changed, reordered || same > 0
		}
		if same >= 0 {
			gone = slices.Delete(gone, same, same+1)
		}
	}
	var changes, places []string
	if former.vehicle != plan.Nowhere && slices.Contains(n.spec.Before.OutOfService, route.Vehicle) {
		changes = append(changes, "back in service")
	}
	if added > 0 {
		changes = append(changes, "new or different work at "+phrase.Count(added, "stop"))
	}
	for _, stop := range gone {
		places = append(places, phrase.Place(stop))
	}
	switch {
	case former.vehicle == plan.Nowhere && former.kept < len(former.Stops):
		changes = []string{"out of service, with no more stops"}
	case places != nil:
		changes = append(changes, "no longer calls at "+strings.Join(places, ", "))
	case reordered:
		changes = append(changes, "a new order of stops")
	}
	route.Change = former.Change
	if changes != nil {
		route.Change = fmt.Sprintf("Changed at %s: %s.", phrase.Clock(n.spec.Now.In(n.spec.Zone)),
			strings.Join(changes, "; "))
	}
}

func sameWork(a, b plan.Stop) bool {
	if a.Site != b.Site || a.Pickup != b.Pickup || a.Dropoff != b.Dropoff || a.BrokenPickup != b.BrokenPickup {
		return false
	}
	type goods struct{ request, item string }
	balance := map[goods]plan.Load{}
	for sign, items := range map[plan.Load][]plan.Item{1: a.Items, -1: b.Items} {
		for _, item := range items {
			balance[goods{item.Request, item.Item}] += sign * (item.Pickup - item.Dropoff)
		}
	}
	for _, units := range balance {
		if units != 0 {
			return false
		}
	}
	return true
}

// countRequests counts the requests of a whole night, of which the problem has only the rest.
func countRequests(p *plan.Plan) {
	served := map[string]bool{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				if item.Dropoff > 0 {
					served[item.Request] = true
				}
			}
		}
	}
	for _, left := range p.Unserved {
		served[left.ID] = false
	}
	p.Summary.Requests, p.Summary.Served = len(served), 0
	for _, whole := range served {
		if whole {
			p.Summary.Served++
		}
	}
}
