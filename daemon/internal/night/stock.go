package night

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

type siteItem struct{ site, item string }

// requestsFromStock fills each site that is below its minimum of an item, and returns
// one request for each receiving site. A shortage that nothing can cover is set aside.
// It also returns how far above their minimums the sites will then be.
func (n *Night) requestsFromStock(ctx context.Context, index siteIndex) ([]record.Request, map[siteItem]plan.Load) {
	n.warnIfNoMinimum()
	items := n.stockByItem(index)
	var all []stockMove
	used := map[sitePair]bool{}
	for _, source := range []source{suppliers, aboveMax, aboveMin} {
		choice := donorChoice{source: source, coverage: coverage(items, source), used: used}
		for _, holdings := range fewestDonorsFirst(items, source) {
			// Every site gets its minimum before any gets more.
			all = append(all, n.cover(ctx, holdings, toMin, choice)...)
			all = append(all, n.cover(ctx, holdings, toMax, choice)...)
		}
	}
	above := map[siteItem]plan.Load{}
	for _, h := range slices.Concat(items...) {
		if h.expected > h.Min && (h.short || n.begun != nil) { // no other site receives anything
			above[siteItem{h.Site, h.Item}] = h.expected - h.Min
		}
		if name := n.places[h.site].Name; h.need(toMin) > 0 {
			detail := fmt.Sprintf("%s stays %d short of its minimum of %s, and no site within reach can spare "+
				"more. Order it from outside.", name, h.need(toMin), h.Item)
			n.setAsideShortage(h.StockLevel, name, h.need(toMin), plan.NoSurplus, detail)
		}
	}
	return n.stockRequests(linesByReceiver(all)), above
}

// linesByReceiver sums the moves into one line for each receiver, item and donor.
func linesByReceiver(moves []stockMove) map[string][]record.Line {
	slices.SortStableFunc(moves, func(a, b stockMove) int {
		return cmp.Or(cmp.Compare(a.to.Item, b.to.Item), a.from.site-b.from.site)
	})
	lines := map[string][]record.Line{}
	for _, m := range moves {
		own := lines[m.to.Site]
		if last := len(own) - 1; last >= 0 && own[last].Item == m.to.Item && own[last].From == m.from.Site {
			own[last].Quantity += m.units
			continue
		}
		lines[m.to.Site] = append(own, record.Line{
			From: m.from.Site, Item: m.to.Item, Quantity: m.units, Size: cmp.Or(m.from.Size, m.to.Size),
		})
	}
	return lines
}

// stockByItem returns, for each item, what the sites that take part hold of it.
func (n *Night) stockByItem(index siteIndex) [][]*holding {
	sites := map[string]record.Site{}
	supplies := map[string]bool{}
	for _, s := range n.spec.Inputs.Sites {
		sites[s.ID], supplies[s.ID] = s, valueOr(s.Supplies, n.hasDepot(s))
	}
	arriving, leaving := n.expectedMoves()
	byItem := map[string][]*holding{}
	for _, level := range n.spec.Inputs.Stock {
		key, s := siteItem{level.Site, level.Item}, sites[level.Site]
		site, known := index[level.Site]
		free := level.OnHand - level.Committed
		// What the file says is in transit may be the very goods that nighthaul has planned.
		h := &holding{
			StockLevel: level, site: site, supplies: supplies[level.Site],
			expected: free + max(arriving[key], level.InTransit), spare: free - leaving[key],
		}
		h.short = h.expected < min(level.Min, valueOr(level.Max, level.Min))
		switch {
		case !valueOr(s.Active, true):
		case known:
			h.gives = !h.short && valueOr(s.Supplies, true) && !n.Transfer.Sites[site].Open.Empty()
			byItem[level.Item] = append(byItem[level.Item], h)
		case h.short:
			n.setAsideShortage(level, level.Site, h.need(toMin), plan.UnknownSite,
				fmt.Sprintf("Site %q is not in the sites file.", level.Site))
		}
	}
	var items [][]*holding
	for _, item := range slices.Sorted(maps.Keys(byItem)) {
		items = append(items, byItem[item])
	}
	return items
}

// warnOfOrdersBeyondStock names the requests that take more of an item than their source has on hand.
func (n *Night) warnOfOrdersBeyondStock() {
	const shown = 20
	taken := map[siteItem]plan.Load{}
	for _, item := range n.spec.Underway {
		taken[siteItem{item.From, item.Item}] += item.Dropoff
		taken[siteItem{item.To, item.Item}] -= item.Dropoff
	}
	count := 0
	for _, r := range n.Transfer.Requests {
		for _, line := range r.Lines {
			from := n.places[line.From]
			level, key := n.levelOf(from.ID, line.Item), siteItem{from.ID, line.Item}
			left := max(level.OnHand-taken[key], 0)
			taken[key] += line.Quantity
			if level.Site == "" || line.Quantity <= left {
				continue
			}
			count++
			if count <= shown {
				n.warn("Request %q takes %d of %s from %s, which has only %d left on hand.",
					r.ID, line.Quantity, line.Item, from.Name, left)
			}
		}
	}
	if count > shown {
		n.warn("Another %d lines of requests take more than is on hand.", count-shown)
	}
}

// levelOf returns a site's stock of an item, which is zero if the snapshot has no row for it.
func (n *Night) levelOf(site, item string) record.StockLevel {
	if n.levels == nil {
		n.levels = make(map[siteItem]int, len(n.spec.Inputs.Stock))
		for i, level := range n.spec.Inputs.Stock {
			n.levels[siteItem{level.Site, level.Item}] = i
		}
	}
	if i, found := n.levels[siteItem{site, item}]; found {
		return n.spec.Inputs.Stock[i]
	}
	return record.StockLevel{}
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
