package night

import (
	"slices"
	"sort"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// What other things are worth in a night that is planned from demand.
const (
	// fillUnit is for a bike outside the band of a station with too little history, and for a broken bike.
	fillUnit = demand.Rider * 3 / 10
	// ownLimitUnit is for a bike outside a user's own min and max. No bike can save that many riders, so they hold.
	ownLimitUnit = 3 * demand.Rider
	// bandTolerance is how much more than the best level a level of the band may cost.
	bandTolerance = demand.Rider / 2
)

// setObjective gives the problem its least worth of work and, if there is a forecast, its curves.
// stations are the records of the problem's.
func (n *Night) setObjective(stations []record.Station) {
	p, perHour := n.Rebalance, n.spec.Job.Rebalance.MinWorth
	curves, learned := make([]plan.Curve, len(stations)), 0
	for i, s := range stations {
		if forecast, found := n.forecastOf(i); found {
			curves[i], learned = curveOf(forecast, &p.Stations[i], hasOwnBand(s)), learned+1
		}
	}
	if learned > 0 {
		p.Curves = &plan.Curves{ByStation: curves, Unit: int64(fillUnit)}
		perHour *= float64(demand.Rider)
		setBands(p, stations)
	}
	p.TimeCost = perHour / time.Hour.Seconds()
	n.warnOfHistory(learned)
}

func (n *Night) forecastOf(station int) (demand.Station, bool) {
	if n.spec.Forecast == nil {
		return demand.Station{}, false
	}
	forecast, found := n.spec.Forecast.Stations[n.places[n.Rebalance.Stations[station].Place].ID]
	return forecast, found
}

// curveOf returns what each level costs. With own set, the station's band is the user's.
func curveOf(forecast demand.Station, s *plan.Station, own bool) plan.Curve {
	curve := make(plan.Curve, max(s.Usable, s.Bikes)+1)
	for level := range curve {
		cost := forecast.TurnedAway(plan.Load(level))
		if outside := max(s.Low-plan.Load(level), plan.Load(level)-s.High); own && outside > 0 {
			cost += ownLimitUnit * demand.Riders(outside)
		}
		curve[level] = s.Priority * int64(cost)
	}
	return curve
}

// setBands gives each station with a curve the levels that are nearly best. There are only so many bikes, so
// "best" charges each a price: the one at which the stations' best levels add up to the bikes that there are.
func setBands(p *plan.Rebalance, records []record.Station) {
	var bikes, spare, room plan.Load
	var dearest int64
	for i, s := range p.Stations {
		if curve := p.Curve(i); curve != nil {
			bikes, dearest = bikes+s.Bikes, max(dearest, slices.Max(curve))
		}
	}
	for _, d := range p.Depots {
		spare, room = spare+d.Spare, room+d.Room
	}
	// wanted returns the fewest and the most bikes that the stations want at a price.
	wanted := func(price int64) (fewest, most plan.Load) {
		for i, s := range p.Stations {
			if curve := p.Curve(i); curve != nil {
				low, high := nearBest(curve[:s.Usable+1], price, 0)
				fewest, most = fewest+low, most+high
			}
		}
		return fewest, most
	}
	price := int64(sort.Search(int(dearest), func(price int) bool {
		fewest, _ := wanted(int64(price))
		return fewest <= bikes+spare
	}))
	if price == 0 {
		price = -int64(sort.Search(int(dearest), func(reward int) bool {
			_, most := wanted(-int64(reward))
			return most >= bikes-room
		}))
	}
	for i := range p.Stations {
		s, curve := &p.Stations[i], p.Curve(i)
		if curve == nil || s.Priority == 0 {
			continue
		}
		low, high := nearBest(curve[:s.Usable+1], price, s.Priority*int64(bandTolerance))
		if hasOwnBand(records[i]) {
			low, high = min(max(low, s.Low), s.High), min(max(high, s.Low), s.High)
		}
		s.Low, s.High = low, high
	}
}

// nearBest returns the lowest and the highest level that cost at most so much more than the best, at a bike's price.
func nearBest(curve plan.Curve, price, tolerance int64) (low, high plan.Load) {
	cost := func(level plan.Load) int64 { return curve[level] + price*int64(level) }
	least := cost(0)
	for level := range plan.Load(len(curve)) {
		least = min(least, cost(level))
	}
	high = plan.Load(len(curve) - 1)
	for cost(low) > least+tolerance {
		low++
	}
	for cost(high) > least+tolerance {
		high--
	}
	return low, high
}

func (n *Night) warnOfHistory(learned int) {
	const old = 60 * 24 * time.Hour
	forecast, all := n.spec.Forecast, len(n.Rebalance.Stations)
	switch {
	case forecast == nil:
		return
	case learned == 0:
		n.warn("Too little history to plan from demand, so all %d stations aim at the fill. It takes two days like "+
			"the coming one, from trip files, tables of counts, or the daemon's own samples of gbfs.", all)
		return
	case learned < all:
		n.warn("Stations with too little history (%d of %d) aim at the fill, and their riders are not counted.",
			all-learned, all)
	}
	if forecast.Start.Sub(forecast.Latest) > old {
		n.warn("The history ends on %s, so demand may have changed since.",
			forecast.Latest.Add(-time.Second).Format(time.DateOnly))
	}
}
