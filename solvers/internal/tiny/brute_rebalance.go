package tiny

import (
	"cmp"

	"github.com/nighthaul/nighthaul/plan"
)

// bruteTours tries every plan of a problem with a visit limit, and lets the checker judge each.
// Like the search, it never makes two visits in a row to one station, which only a break between them could repay.
type bruteTours struct {
	*plan.Rebalance
	tours []plan.Tour
	used  []plan.Visit // by station: what is taken so far, with Station counting the visits
	best  *plan.Outcome
}

// BestTours returns the outcome of the best plan of a problem with a visit limit, or nil if no plan keeps the rules.
func BestTours(p *plan.Rebalance) *plan.Outcome {
	b := bruteTours{Rebalance: p, tours: make([]plan.Tour, len(p.Vehicles)), used: make([]plan.Visit, len(p.Stations))}
	b.begin(0)
	return b.best
}

// CompareTours is negative if the outcome a ranks above b, and zero if they rank alike.
func CompareTours(p *plan.Rebalance, a, b *plan.Outcome) int {
	return cmp.Or(
		cmp.Compare(p.Objective(a.Score), p.Objective(b.Score)), cmp.Compare(a.Score.Duration, b.Score.Duration),
	)
}

func (b *bruteTours) begin(van int) {
	if van == len(b.tours) {
		outcome, err := b.Check(b.tours)
		if err == nil && (b.best == nil || CompareTours(b.Rebalance, outcome, b.best) < 0) {
			b.best = outcome
		}
		return
	}
	if u := b.Vehicles[van].Underway; u != nil {
		b.tours[van] = plan.Tour{Vehicle: van, StartLoad: u.Bikes}
		b.extend(van, u.Bikes, u.Broken)
		return
	}
	for load := range plan.Load(b.Vehicles[van].Capacity.Room) + 1 {
		if load == 0 || b.Circuit || len(b.Depots) > 0 {
			b.tours[van] = plan.Tour{Vehicle: van, StartLoad: load}
			b.extend(van, load, 0)
		}
	}
}

func (b *bruteTours) extend(van int, load, held plan.Load) {
	tour := &b.tours[van]
	if load == 0 || load == tour.StartLoad || len(b.Depots) > 0 && len(tour.Visits) > 0 {
		b.begin(van + 1)
	}
	for i, s := range b.Stations {
		was := b.used[i]
		again := len(tour.Visits) > 0 && tour.Visits[len(tour.Visits)-1].Station == i
		if was.Station == b.MaxVisits || again {
			continue
		}
		for broken := range s.Broken - was.Broken + 1 {
			for next := range plan.Load(b.Vehicles[van].Capacity.Room) - held - broken + 1 {
				change := next - load
				idle := change == 0 && broken == 0 && !b.VisitAll && (!b.Circuit || len(tour.Visits) > 0)
				level := s.Bikes - was.Change - change
				if idle || level < 0 || level > max(s.Usable, s.Bikes) || change*was.Change < 0 && !b.Preemption {
					continue
				}
				b.used[i] = plan.Visit{
					Station: was.Station + 1, Change: was.Change + change, Broken: was.Broken + broken,
				}
				tour.Visits = append(tour.Visits, plan.Visit{Station: i, Change: change, Broken: broken})
				b.extend(van, next, held+broken)
				tour.Visits, b.used[i] = tour.Visits[:len(tour.Visits)-1], was
			}
		}
	}
}
