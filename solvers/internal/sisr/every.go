package sisr

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// forEveryVehicle restates a problem in which every vehicle must have work. Each vehicle starts with one request,
// unless there is a start already, and each route earns a reward above the cost of any such route.
// The reports of progress leave the rewards out.
func forEveryVehicle(
	p *plan.Transfer, opts solvers.Options, start []plan.Trip,
) (*plan.Transfer, solvers.Options, []plan.Trip) {
	if !p.EveryVehicle {
		return p, opts, start
	}
	var (
		reward  plan.Cost
		singles []single
		seeds   []plan.Trip
	)
	taken := make([]bool, len(p.Requests))
	for vehicle, v := range p.Vehicles {
		if vehicle == 0 || v.Group != p.Vehicles[vehicle-1].Group {
			singles = singlesOf(p, v)
		}
		if i := slices.IndexFunc(singles, func(s single) bool { return !taken[s.request] }); i >= 0 {
			reward, taken[singles[i].request] = max(reward, 4*singles[len(singles)-1].cost+1), true
			seeds = append(seeds, plan.Trip{Vehicle: vehicle, Actions: wholeRequest(p, singles[i].request)})
		}
	}
	rewarded := *p
	rewarded.Vehicles, rewarded.FewestVehicles = slices.Clone(p.Vehicles), false
	for i := range rewarded.Vehicles {
		rewarded.Vehicles[i].FixedCost -= reward
	}
	if report := opts.Progress; report != nil {
		opts.Progress = func(progress solvers.Progress) {
			progress.Cost += int64(reward) * int64(len(p.Vehicles))
			report(progress)
		}
	}
	if start == nil {
		start = seeds
	}
	return &rewarded, opts, start
}

// single is a route for one request.
type single struct {
	request int
	cost    plan.Cost
}

// singlesOf returns those that the vehicle can drive, cheapest first.
func singlesOf(p *plan.Transfer, v plan.Vehicle) []single {
	var singles []single
	for request := range p.Requests {
		alone := plan.Transfer{
			Sites: p.Sites, Travel: p.Travel, Requests: p.Requests[request : request+1], Vehicles: []plan.Vehicle{v},
		}
		alone.Vehicles[0].Underway = nil
		if outcome, err := alone.Check([]plan.Trip{{Actions: wholeRequest(&alone, 0)}}); err == nil {
			singles = append(singles, single{request, outcome.Score.Cost})
		}
	}
	slices.SortStableFunc(singles, func(a, b single) int { return cmp.Compare(a.cost, b.cost) })
	return singles
}

// wholeRequest returns the actions that collect a request's lines in order, and then deliver them.
func wholeRequest(p *plan.Transfer, request int) []plan.Action {
	var pickups, deliveries []plan.Action
	for index, line := range p.Requests[request].Lines {
		if line.From != plan.OnBoard {
			pickups = append(pickups, plan.Action{Request: request, Line: index, Change: line.Quantity})
		}
		deliveries = append(deliveries, plan.Action{Request: request, Line: index, Change: -line.Quantity})
	}
	return append(pickups, deliveries...)
}
