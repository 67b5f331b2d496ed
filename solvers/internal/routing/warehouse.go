package routing

import (
	"cmp"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// AtStart is the Source of goods that are on board when the vehicle leaves.
const AtStart = 0

// mostSources is how many sources a sourceSet holds.
const mostSources = 64

// sourceSet has a bit for each source.
type sourceSet uint64

func only(source int32) sourceSet { return 1 << (uint32(source) % mostSources) }

// source is a warehouse and the time by which some of its goods must be loaded.
//
// A job from a source has no pickup of its own: its goods are loaded at the vehicle's last loading there
// before the delivery. Loading them sooner would only take up room, unless they had an earlier deadline than the rest.
type source struct {
	place    int
	deadline plan.Duration
}

// HasWarehouses reports whether any goods are loaded at a warehouse.
func (n *Network) HasWarehouses() bool { return len(n.sources) > AtStart+1 }

func (n *Network) sourceOf(line *plan.Line) source {
	return source{line.From, n.windowAt(line.From, line.Window).Close}
}

// findWarehouses lists the sources, those that ship to most sites first.
func (n *Network) findWarehouses() {
	type shipment struct {
		from source
		to   int
	}
	seen, sites, sitesOfPlace := map[shipment]bool{}, map[source]int{}, map[int]int{}
	var candidates []source
	for _, r := range n.Problem.Requests {
		for i := range r.Lines {
			if r.Lines[i].From == plan.OnBoard {
				continue
			}
			s := shipment{n.sourceOf(&r.Lines[i]), r.To}
			if seen[s] {
				continue
			}
			if sites[s.from] == 0 {
				candidates = append(candidates, s.from)
			}
			seen[s] = true
			sites[s.from]++
			sitesOfPlace[s.from.place]++
		}
	}
	candidates = slices.DeleteFunc(candidates, func(s source) bool {
		count := sitesOfPlace[s.place]
		large := count >= params.WarehouseSites && float64(count) >= params.WarehouseShare*float64(len(seen))
		return !large && (count < 2 || !n.hasDepot(s.place))
	})
	slices.SortStableFunc(candidates, func(a, b source) int { return cmp.Compare(sites[b], sites[a]) })
	n.sources = append(n.sources, candidates[:min(len(candidates), mostSources-1)]...)
}

func (n *Network) hasDepot(place int) bool {
	return slices.ContainsFunc(n.Places[n.Stops:], func(depot int) bool {
		return n.Problem.Travel.Leg(depot, place).Distance == 0
	})
}
