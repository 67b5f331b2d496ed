package night

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/solvers/stock"
)

type siteItem struct{ site, item string }

// requestsFromStock covers each shortage from the nearest surplus, and returns
// one request for each receiving site. What nothing can cover is set aside.
func (n *Night) requestsFromStock(ctx context.Context, index siteIndex) []record.Request {
	n.warnIfNoMinimum()
	inactive := map[string]bool{}
	for _, s := range n.spec.Inputs.Sites {
		inactive[s.ID] = !valueOr(s.Active, true)
	}
	arriving, leaving := n.expectedMoves()
	byItem := map[string][]record.StockLevel{}
	for _, level := range n.spec.Inputs.Stock {
		byItem[level.Item] = append(byItem[level.Item], level)
	}
	lines := map[string][]record.Line{}
	for _, item := range slices.Sorted(maps.Keys(byItem)) {
		var donors, receivers []record.StockLevel
		var spare, short []plan.Load
		for _, level := range byItem[item] {
			key := siteItem{level.Site, item}
			site, known := index[level.Site]
			free := level.OnHand - level.Committed
			// What the file says is in transit may be the very goods that nighthaul has planned.
			need := min(level.Min, valueOr(level.Max, level.Min)) - free - max(arriving[key], level.InTransit)
			switch over := free - leaving[key] - level.Min; {
			case inactive[level.Site]:
			case need > 0 && !known:
				n.setAsideShortage(level, level.Site, need, plan.UnknownSite,
					fmt.Sprintf("Site %q is not in the sites file.", level.Site))
			case need > 0:
				receivers, short = append(receivers, level), append(short, need)
			case over > 0 && known && !n.Transfer.Sites[site].Open.Empty():
				donors, spare = append(donors, level), append(spare, over)
			}
		}
		from, to := sitesOf(donors, index), sitesOf(receivers, index)
		distance := func(donor, receiver int) plan.Distance { return n.haul(from[donor], to[receiver]) }
		for _, move := range stock.Cover(ctx, spare, short, distance) {
			donor, receiver := donors[move.From], receivers[move.To]
			short[move.To] -= move.Quantity
			lines[receiver.Site] = append(lines[receiver.Site], record.Line{
				From: donor.Site, Item: item, Quantity: move.Quantity, Size: cmp.Or(donor.Size, receiver.Size),
			})
		}
		for i, level := range receivers {
			if name := n.places[to[i]].Name; short[i] > 0 {
				detail := fmt.Sprintf("%s stays %d short of its minimum of %s, and no site within reach can spare "+
					"more. Order it from outside.", name, short[i], item)
				n.setAsideShortage(level, name, short[i], plan.NoSurplus, detail)
			}
		}
	}
	return n.stockRequests(lines)
}

// warnIfNoMinimum explains why a stock file that says nothing of what is wanted moves next to nothing.
func (n *Night) warnIfNoMinimum() {
	levels := n.spec.Inputs.Stock
	if len(levels) > 0 && !slices.ContainsFunc(levels, func(level record.StockLevel) bool { return level.Min > 0 }) {
		n.warn("No site has a minimum of any item, so none is restocked. " +
			"Add a min column to the stock, or a table of site,item,min,max.")
	}
}

func (n *Night) stockRequests(lines map[string][]record.Line) []record.Request {
	taken := map[string]bool{}
	for _, r := range n.spec.Inputs.Requests {
		taken[r.ID] = true
	}
	var requests []record.Request
	for _, site := range slices.Sorted(maps.Keys(lines)) {
		id := "stock:" + site
		for taken[id] {
			id += "+"
		}
		taken[id] = true
		requests = append(requests, record.Request{ID: id, To: site, Lines: lines[site], Split: new(true)})
	}
	return requests
}

// expectedMoves sums what the snapshot does not show. Earlier plans count in
// full. Tonight's requests may go unserved, so they only ever make the job
// take less from a site and bring less to one.
func (n *Night) expectedMoves() (arriving, leaving map[siteItem]plan.Load) {
	arriving, leaving = map[siteItem]plan.Load{}, map[siteItem]plan.Load{}
	for _, item := range n.spec.Underway {
		arriving[siteItem{item.To, item.Item}] += item.Dropoff
		leaving[siteItem{item.From, item.Item}] += item.Dropoff
	}
	for _, r := range n.Transfer.Requests {
		for _, line := range r.Lines {
			arriving[siteItem{n.places[r.To].ID, line.Item}] += line.Quantity
			leaving[siteItem{n.places[line.From].ID, line.Item}] += line.Quantity
		}
	}
	return arriving, leaving
}

func sitesOf(levels []record.StockLevel, index siteIndex) []int {
	sites := make([]int, len(levels))
	for i, level := range levels {
		sites[i] = index[level.Site]
	}
	return sites
}

// haul is the distance from a donor to a receiver, or plan.NoRoad if no vehicle could drive it.
func (n *Night) haul(from, to int) plan.Distance {
	leg := n.Transfer.Travel.Leg(from, to)
	a, b := n.Transfer.Sites[from].Allowed, n.Transfer.Sites[to].Allowed
	shared := a == nil && b == nil
	for group := range max(len(a), len(b)) {
		shared = shared || a.Allows(group) && b.Allows(group)
	}
	if !shared || leg.Duration > n.clock.span.Close-n.clock.span.Open {
		return plan.NoRoad
	}
	return leg.Distance
}

func (n *Night) setAsideShortage(
	level record.StockLevel,
	siteName string,
	units plan.Load,
	reason plan.Reason,
	detail string,
) {
	n.setAside = append(n.setAside, plan.Unserved{
		ID: "stock:" + level.Site + ":" + level.Item, Name: level.Item + " at " + siteName, Quantity: units,
		Reason: reason, Detail: detail,
	})
}
