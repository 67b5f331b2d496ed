package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/near"
)

// Network is a problem's sites and the legs between them. Several models of one problem can share it.
//
// The drive from a site to itself is minus its service time. Visits that follow
// each other there then take one service between them, with no special case.
type Network struct {
	Problem *plan.Transfer
	// Places holds the problem's index of each site. The first Stops of them are where goods
	// are handled; the rest are depots, which are never the same site as a stop.
	Places []int
	Stops  int
	// Neighbours lists the nearest stops of each stop, nearest first. A Sketch has none.
	Neighbours [][]int32

	// stopAt and depotAt hold the site of each of the problem's places, or None.
	stopAt, depotAt []int32
	// repeated marks the problem's places that a route might visit twice in a row.
	repeated []bool
	// night runs from the start of the first shift to the end of the last.
	night plan.Window
	// table has a row for each site. In a Sketch none is filled,
	// and where there are too many sites only the warehouses' are.
	table     eval.Table
	symmetric bool
	// groups holds the first vehicle of each group.
	groups []*plan.Vehicle
	// carrier holds the group of the vehicle under way that has each request on board, or None.
	carrier []int
	// WorthOfPriority is the worth of a whole request of priority 1, and unitWorth that of one unit of each request.
	WorthOfPriority float64
	unitWorth       []float64
	// sources lists the warehouses, after the entry for AtStart.
	sources []source
}

// NewNetwork prepares the problem's sites for a search in which goods are loaded at warehouses.
func NewNetwork(p *plan.Transfer) *Network {
	n := NewPairNetwork(p)
	n.findWarehouses()
	for _, from := range n.sources[AtStart+1:] {
		if site := n.stopAt[from.place]; n.table[site].DistFrom == nil {
			n.table[site] = n.newRow()
			for other := range int32(len(n.Places)) {
				n.askBothWays(site, other, &n.table[site])
			}
		}
	}
	return n
}

// NewPairNetwork is NewNetwork with no warehouses: every load keeps a pickup of its own.
func NewPairNetwork(p *plan.Transfer) *Network {
	n := listSites(p)
	n.renumber()
	n.symmetric = near.Symmetric(p.Travel, n.Places)
	if len(n.Places) <= params.MostTabulated {
		n.table = eval.NewTable(len(n.Places), n.ask)
	}
	return n
}

func listSites(p *plan.Transfer) *Network {
	n := &Network{
		Problem: p, repeated: make([]bool, len(p.Sites)), sources: []source{AtStart: {}},
		stopAt: slices.Repeat([]int32{None}, len(p.Sites)), depotAt: slices.Repeat([]int32{None}, len(p.Sites)),
		night: plan.Window{Open: plan.Unlimited, Close: -plan.Unlimited},
	}
	add := func(sites []int32, place int) (known bool) {
		known = sites[place] != None
		if !known {
			sites[place], n.Places = int32(len(n.Places)), append(n.Places, place)
		}
		return known
	}
	for _, r := range p.Requests {
		for _, line := range r.Lines {
			for _, place := range [...]int{line.From, r.To} {
				if place != plan.OnBoard {
					n.repeated[place] = add(n.stopAt, place) || r.Split
				}
			}
		}
	}
	n.Stops = len(n.Places)
	for _, v := range p.Vehicles {
		add(n.depotAt, v.Start)
		add(n.depotAt, v.End)
		n.night = plan.Window{Open: min(n.night.Open, v.Shift.Open), Close: max(n.night.Close, v.Shift.Close)}
	}
	n.table = make(eval.Table, len(n.Places))
	n.listGroups()
	n.value()
	return n
}

// renumber finds the neighbours of the stops, and numbers the stops along a walk from each to its nearest.
// Sites that are close then have close numbers, which keeps their legs together in memory and orders a first plan.
func (n *Network) renumber() {
	lists := near.Lists(n.Problem.Travel, n.Places[:n.Stops], params.Neighbours)
	number := slices.Repeat([]int32{None}, n.Stops)
	unseen := func(site int32) bool { return number[site] == None }
	next := int32(0)
	for start := range int32(n.Stops) {
		for path := []int32{start}; len(path) > 0; {
			here := path[len(path)-1]
			if unseen(here) {
				number[here] = next
				next++
			}
			if at := slices.IndexFunc(lists[here], unseen); at >= 0 {
				path = append(path, lists[here][at])
			} else {
				path = path[:len(path)-1]
			}
		}
	}
	places := slices.Clone(n.Places)
	n.Neighbours = make([][]int32, n.Stops)
	for old, site := range number {
		n.Places[site], n.stopAt[places[old]], n.Neighbours[site] = places[old], site, lists[old]
		for i, other := range lists[old] {
			lists[old][i] = number[other]
		}
	}
}

// windowAt returns when a pickup or delivery may start at the place.
// An end that no shift reaches is left open, so that windows which mean the same tonight are equal.
func (n *Network) windowAt(place int, own plan.Window) plan.Window {
	window := eval.WindowAt(&n.Problem.Sites[place], own)
	if window.Empty() {
		return window
	}
	if window.Open <= n.night.Open {
		window.Open = -plan.Unlimited
	}
	if window.Close >= n.night.Close {
		window.Close = plan.Unlimited
	}
	return window
}

// Leg returns the distance and the drive between two sites.
func (n *Network) Leg(from, to int32) (dist, drive int64) {
	if row := &n.table[from]; row.DistFrom != nil {
		return row.DistFrom[to], row.DriveFrom[to]
	}
	return n.ask(from, to)
}

// Distance returns the distance between two sites.
func (n *Network) Distance(from, to int32) int64 {
	if row := &n.table[from]; row.DistFrom != nil {
		return row.DistFrom[to]
	}
	dist, _ := n.ask(from, to)
	return dist
}

func (n *Network) ask(from, to int32) (dist, drive int64) {
	if place := n.Places[from]; from == to && int(from) < n.Stops && n.repeated[place] {
		return 0, -int64(n.Problem.Sites[place].Service)
	}
	leg := n.Problem.Travel.Leg(n.Places[from], n.Places[to])
	return int64(leg.Distance), int64(leg.Duration)
}

// rowOf returns the legs between a site and the visits. If the table lacks them it fills and returns spare.
func (n *Network) rowOf(site int32, visits []Visit, spare *eval.Row) *eval.Row {
	if row := &n.table[site]; row.DistFrom != nil {
		return row
	}
	n.fill(site, visits, spare)
	return spare
}

func (n *Network) fill(site int32, visits []Visit, row *eval.Row) {
	if row.DistTo == nil {
		*row = n.newRow()
	}
	for i := range visits {
		if i == 0 || visits[i].Site != visits[i-1].Site {
			n.askBothWays(site, visits[i].Site, row)
		}
	}
}

func (n *Network) newRow() eval.Row {
	column := func() []int64 { return make([]int64, len(n.Places)) }
	row := eval.Row{DistTo: column(), DriveTo: column()}
	row.DistFrom, row.DriveFrom = row.DistTo, row.DriveTo
	if !n.symmetric {
		row.DistFrom, row.DriveFrom = column(), column()
	}
	return row
}

func (n *Network) askBothWays(site, other int32, row *eval.Row) {
	row.DistTo[other], row.DriveTo[other] = n.ask(other, site)
	if !n.symmetric {
		row.DistFrom[other], row.DriveFrom[other] = n.ask(site, other)
	}
}
