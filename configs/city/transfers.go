package city

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/nighthaul/nighthaul/plan/record"
)

const hour record.Clock = 3600

// retailer generates sites, requests and stock. Its warehouses come first, then its shops.
type retailer struct {
	rng        *rand.Rand
	corners    []corner
	sites      []record.Site
	warehouses int
}

// Transfers returns a retailer's night: its sites, a backlog of requests between
// them, and stock levels with a few shortages. There are at least four sites, and
// the first is a warehouse. Times suit a shift from 22:00 to 06:00. A request that
// may not be split fits a vehicle of capacity 20.
func Transfers(requests, sites int, seed uint64) record.Inputs {
	c := newRetailer(max(sites, 4), rand.New(rand.NewPCG(seed, 2)))
	in := record.Inputs{Sites: c.sites, Stock: c.stock()}
	for i := range requests {
		in.Requests = append(in.Requests, c.request(fmt.Sprintf("R%d", 1001+i)))
	}
	return in
}

func newRetailer(n int, rng *rand.Rand) *retailer {
	c := &retailer{rng: rng, warehouses: max(2, n/8)}
	c.corners, _ = corners(n, min(2.2, 24/float64(n)+0.9), rng)
	rng.Shuffle(n, func(i, j int) { c.corners[i], c.corners[j] = c.corners[j], c.corners[i] })
	for i, at := range c.corners {
		site := record.Site{Position: at.position()}
		if i < c.warehouses {
			site.ID, site.Name = fmt.Sprintf("W%d", i+1), at.avenueName()+" "+pick(warehouseKinds, i)
			site.ServiceMinutes = new(10.0)
		} else {
			site.ID, site.Name = fmt.Sprintf("S%02d", i+1-c.warehouses), at.streetName()+" "+pick(shopKinds, at.avenue)
			site.ServiceMinutes = new(float64(between(rng, 4, 8)))
			switch rng.IntN(8) {
			case 0: // the late staff leave
				site.Opens, site.Closes = new(18*hour), new(2*hour)
			case 1: // the early staff come
				site.Opens, site.Closes = new(3*hour), new(12*hour)
			}
		}
		c.sites = append(c.sites, site)
	}
	return c
}

func (c *retailer) anyShop() int { return c.warehouses + c.rng.IntN(len(c.sites)-c.warehouses) }

// suppliers returns the warehouses nearest to a shop, at most three, in random order.
func (c *retailer) suppliers(shop int) []int {
	nearest := make([]int, 0, 4)
	for w := range c.warehouses {
		at, _ := slices.BinarySearchFunc(nearest, w, func(a, b int) int {
			return cmp.Compare(c.corners[a].kmTo(c.corners[shop]), c.corners[b].kmTo(c.corners[shop]))
		})
		nearest = slices.Insert(nearest, at, w)
		nearest = nearest[:min(len(nearest), 3)]
	}
	c.rng.Shuffle(len(nearest), func(i, j int) { nearest[i], nearest[j] = nearest[j], nearest[i] })
	return nearest
}

func (c *retailer) request(id string) record.Request {
	shop := c.anyShop()
	from := c.suppliers(shop)
	r := record.Request{ID: id, To: c.sites[shop].ID}
	line := func(site, least, most int) {
		r.Lines = append(r.Lines, record.Line{
			From:     c.sites[site].ID,
			Item:     pick(items, c.rng.IntN(len(items))),
			Quantity: between(c.rng, least, most),
		})
	}
	switch kind := c.rng.IntN(20); {
	case kind < 5: // one order, from several warehouses
		for _, warehouse := range from[:min(len(from), 2+c.rng.IntN(2))] {
			line(warehouse, 1, 3)
		}
	case kind < 6: // a bulk load
		line(from[0], 14, 28)
		r.Split = new(true)
	case kind < 8: // empties go back
		line(shop, 2, 6)
		r.To, r.Lines[0].Item = c.sites[from[0]].ID, "Empty cages"
	default:
		line(from[0], 1, 6)
	}
	if c.sites[shop].Opens == nil && c.rng.IntN(3) == 0 {
		opens := 23 + record.Clock(c.rng.IntN(4))
		r.DeliverAfter = &record.Moment{Clock: new(opens % 24 * hour)}
		r.DeliverBefore = &record.Moment{Clock: new((opens + 3) % 24 * hour)}
	}
	if c.rng.IntN(10) == 0 {
		r.Priority = new(int64(3))
	}
	return r
}

// stock gives warehouses a surplus of each counted item, and leaves about one shop's shelf in ten short.
func (c *retailer) stock() []record.StockLevel {
	var levels []record.StockLevel
	for i, site := range c.sites {
		for _, item := range []string{"Coffee", "Flour", "Rice"} {
			level := record.StockLevel{Site: site.ID, Item: item, Min: between(c.rng, 4, 8)}
			level.OnHand, level.Max = level.Min+between(c.rng, 0, 3), new(3*level.Min)
			if i < c.warehouses {
				level.Min, level.OnHand, level.Max = 20, between(c.rng, 30, 90), new(between(c.rng, 10, 15)*10)
			} else if c.rng.IntN(10) == 0 {
				level.OnHand = between(c.rng, 0, 3)
			}
			levels = append(levels, level)
		}
	}
	return levels
}
