package sp

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
)

// maxActions bounds the pool at about 120 MB. When it is full, the older half goes.
const maxActions = 3_000_000

// route is the cheapest way met in which a group of vehicles makes some deliveries.
type route struct {
	trip plan.Trip
	cost plan.Cost
	// key stands for the group and the deliveries, and lastSeen says when the route was last met.
	key      uint64
	lastSeen int
	// reduced is its reduced cost, and entered whether the LP has it.
	reduced float64
	entered bool
}

// pool holds routes. Each line of a split request has a row in the model, and any other request has one.
type pool struct {
	*plan.Transfer
	// firstRow holds each request's, and then that of the first group of vehicles.
	firstRow       []int
	routes         map[uint64]*route
	actions, count int
}

func newPool(p *plan.Transfer) *pool {
	rows := []int{0}
	for i, r := range p.Requests {
		rows = append(rows, rows[i]+1)
		if r.Split {
			rows[i+1] += len(r.Lines) - 1
		}
	}
	return &pool{Transfer: p, firstRow: rows, routes: map[uint64]*route{}}
}

// terms appends the share of each row that the trip delivers, and its group's row. A row may come more than once.
func (p *pool) terms(terms []highs.Term, trip plan.Trip) []highs.Term {
	for _, a := range trip.Actions {
		if r := &p.Requests[a.Request]; a.Change < 0 && (r.Split || a.Line == 0) {
			terms = append(terms, highs.Term{
				Index: p.firstRow[a.Request] + a.Line, Value: float64(-a.Change) / float64(r.Lines[a.Line].Quantity),
			})
		}
	}
	return append(terms, highs.Term{Index: p.firstRow[len(p.Requests)] + p.Vehicles[trip.Vehicle].Group, Value: 1})
}

func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (p *pool) keyOf(trip plan.Trip) uint64 {
	key := mix(^uint64(p.Vehicles[trip.Vehicle].Group))
	for _, a := range trip.Actions {
		if a.Change < 0 {
			key += mix(uint64(a.Request+1)<<32|uint64(a.Line)) * uint64(-a.Change)
		}
	}
	return key
}

// add keeps the trip if it is the cheapest of its kind. Of equals it keeps the
// same one in whichever order they come, so that threads do not change the pool.
func (p *pool) add(trip plan.Trip, cost plan.Cost) {
	key := p.keyOf(trip)
	r := p.routes[key]
	if r == nil {
		r = &route{key: key, cost: plan.Unlimited}
		p.routes[key] = r
	}
	p.count++
	r.lastSeen = p.count
	if cost < r.cost || cost == r.cost && slices.CompareFunc(trip.Actions, r.trip.Actions, compareActions) < 0 {
		p.actions += len(trip.Actions) - len(r.trip.Actions)
		r.trip, r.cost = trip, cost
	}
	if p.actions > maxActions {
		byAge := slices.SortedFunc(maps.Values(p.routes), func(a, b *route) int { return a.lastSeen - b.lastSeen })
		for _, old := range byAge[:len(byAge)/2] {
			p.actions -= len(old.trip.Actions)
			delete(p.routes, old.key)
		}
	}
}

func compareActions(a, b plan.Action) int {
	return cmp.Or(a.Request-b.Request, a.Line-b.Line, cmp.Compare(a.Change, b.Change))
}

// sorted returns the routes in an order that depends on nothing else.
func (p *pool) sorted() []*route {
	return slices.SortedFunc(maps.Values(p.routes), func(a, b *route) int { return cmp.Compare(a.key, b.key) })
}
