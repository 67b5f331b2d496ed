package night

import (
	"context"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/solvers/stock"
)

// holding is one site's stock of one item, while shortages are covered.
type holding struct {
	record.StockLevel
	site int
	// expected is what it will have without further transfers to it, and spare without further ones from it.
	expected, spare plan.Load
	// short says that it is below its minimum, and gives that it may give. A site that supplies gives first.
	short, gives, supplies bool
}

// source is a kind of surplus. They are used in this order.
type source int

const (
	suppliers source = iota
	aboveMax
	aboveMin
)

// goal is a level that a site which is short is brought up to.
type goal int

const (
	toMin goal = iota
	toMax
)

func (h *holding) surplus(s source) plan.Load {
	switch {
	case !h.gives, s == suppliers && !h.supplies, s == aboveMax && h.Max == nil:
		return 0
	case s == aboveMax:
		return max(h.spare-max(*h.Max, h.Min), 0)
	}
	return max(h.spare-h.Min, 0)
}

func (h *holding) need(g goal) plan.Load {
	level := valueOr(h.Max, h.Min)
	if g == toMin {
		level = min(level, h.Min)
	}
	if !h.short {
		return 0
	}
	return max(level-h.expected, 0)
}

// sitePair is a donor and a receiver.
type sitePair struct{ from, to int }

// coverage returns, for each donor and receiver, the share of the receiver's short items that the donor can fill.
func coverage(items [][]*holding, s source) map[sitePair]float64 {
	shares, shortItems := map[sitePair]float64{}, map[int]float64{}
	for _, holdings := range items {
		donors, receivers := partners(holdings, s, toMax)
		for _, to := range receivers {
			shortItems[to.site]++
			for _, from := range donors {
				if from.surplus(s) >= to.need(toMax) {
					shares[sitePair{from.site, to.site}]++
				}
			}
		}
	}
	for pair := range shares {
		shares[pair] /= shortItems[pair.to]
	}
	return shares
}

func partners(holdings []*holding, s source, g goal) (donors, receivers []*holding) {
	for _, h := range holdings {
		if h.surplus(s) > 0 {
			donors = append(donors, h)
		}
		if h.need(g) > 0 {
			receivers = append(receivers, h)
		}
	}
	return donors, receivers
}

// stockMove takes units of an item from one site to another.
type stockMove struct {
	from, to *holding
	units    plan.Load
}

// extraPickup is the detour, in metres, that is thought worth making to save a pickup.
const extraPickup = 20_000

// donorChoice is what decides between the donors of one source, besides their distance.
type donorChoice struct {
	source   source
	coverage map[sitePair]float64
	// used holds the pairs between which something is moved already.
	used map[sitePair]bool
}

// fewestDonorsFirst orders the items so that the pickups which cannot be avoided are known before there is a choice.
func fewestDonorsFirst(items [][]*holding, s source) [][]*holding {
	donorsOf := map[string]int{}
	for _, holdings := range items {
		donors, _ := partners(holdings, s, toMax)
		donorsOf[holdings[0].Item] = len(donors)
	}
	return slices.SortedStableFunc(slices.Values(items), func(a, b []*holding) int {
		return donorsOf[a[0].Item] - donorsOf[b[0].Item]
	})
}

// cover moves as much of one item as it can. It prefers near donors, and those that make for few pickups:
// they give to the receiver already, or have all that it needs of this item and of its others.
func (n *Night) cover(ctx context.Context, holdings []*holding, g goal, choice donorChoice) []stockMove {
	donors, receivers := partners(holdings, choice.source, g)
	if donors == nil || receivers == nil {
		return nil
	}
	surplus, need := make([]plan.Load, len(donors)), make([]plan.Load, len(receivers))
	for i, h := range donors {
		surplus[i] = h.surplus(choice.source)
	}
	for i, h := range receivers {
		need[i] = h.need(g)
	}
	distance := func(donor, receiver int) plan.Distance {
		from, to := donors[donor], receivers[receiver]
		pair, haul := sitePair{from.site, to.site}, n.haul(from.site, to.site)
		if choice.used[pair] {
			return haul / 10 // the vehicle drives that way in any case
		}
		pickups := 2 - choice.coverage[pair]
		if surplus[donor] < to.need(toMax) {
			pickups++
		}
		return min(haul+plan.Distance(pickups*extraPickup), plan.NoRoad)
	}
	var moves []stockMove
	for _, m := range stock.Cover(ctx, surplus, need, distance) {
		from, to := donors[m.From], receivers[m.To]
		from.spare, to.expected = from.spare-m.Quantity, to.expected+m.Quantity
		choice.used[sitePair{from.site, to.site}] = true
		moves = append(moves, stockMove{from, to, m.Quantity})
	}
	return moves
}
