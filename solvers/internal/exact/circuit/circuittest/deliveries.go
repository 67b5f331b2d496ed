package circuittest

import (
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/branch"
)

const customers = 4

// Deliveries returns a problem of split deliveries to a few stations, from a depot at the last place.
func Deliveries(seed uint64) *plan.Rebalance {
	rng := rand.New(rand.NewPCG(seed, 5))
	van := plan.Vehicle{
		Start: customers, End: customers, Shift: plan.Window{Close: plan.Unlimited}, Capacity: plan.Size{Room: 4},
	}
	p := &plan.Rebalance{
		Places: make([]plan.Place, customers+1), Travel: AnyLegs(rng, customers+1),
		Depots:   []plan.Depot{{Place: customers, Spare: plan.Unlimited}},
		Vehicles: slices.Repeat([]plan.Vehicle{van}, 3+rng.IntN(2)), Complete: true, VisitAll: rng.IntN(2) == 0,
		MaxVisits: 1 + min(rng.IntN(6), 1), MinMove: plan.Load(rng.IntN(3)),
	}
	for i := range customers {
		need := plan.Load(rng.IntN(6))
		p.Stations = append(p.Stations, plan.Station{
			Place: i, Usable: need, Low: need, High: need, Priority: 1, Open: plan.Always(),
		})
	}
	return p
}

// round is how far the vans have come, if they drive one after another.
type round struct {
	given, visits   [customers]plan.Load
	at, vans, cargo int
}

// BestDeliveries returns the least cost of a problem from Deliveries, or branch.None.
// It tries every visit of every size.
func BestDeliveries(p *plan.Rebalance) int64 {
	known := map[round]int64{}
	var rest func(r round) int64
	rest = func(r round) int64 {
		if cost, ok := known[r]; ok {
			return cost
		}
		best, done := int64(branch.None), r.at == customers
		drive := func(next round) {
			if cost := rest(next); cost != branch.None {
				best = min(best, cost+int64(p.Travel.Leg(r.at, next.at).Duration))
			}
		}
		if r.at != customers {
			drive(round{given: r.given, visits: r.visits, at: customers, vans: r.vans + 1})
		}
		for i, s := range p.Stations {
			done = done && r.given[i] == s.Low && (r.visits[i] > 0 || !p.VisitAll)
			for amount := range min(s.Low-r.given[i], plan.Load(p.Vehicles[0].Capacity.Room)-plan.Load(r.cargo)) + 1 {
				enough := amount == 0 || amount >= p.LeastMove(i)
				if enough && r.vans < len(p.Vehicles) && int(r.visits[i]) < p.MaxVisits {
					next := r
					next.at, next.cargo = i, r.cargo+int(amount)
					next.given[i], next.visits[i] = r.given[i]+amount, r.visits[i]+1
					drive(next)
				}
			}
		}
		if done {
			best = 0
		}
		known[r] = best
		return best
	}
	return rest(round{at: customers})
}
