package backlog

import (
	"iter"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Delivery is one dropoff of a transfer plan. Units is what arrives: what was reported
// or, without a report, as much of what was planned as the vehicle has on board.
type Delivery struct {
	Stop  *plan.Stop
	Item  plan.Item
	Units plan.Load
}

// Deliveries yields a plan's dropoffs, route by route.
func Deliveries(p plan.Plan) iter.Seq[Delivery] {
	return func(yield func(Delivery) bool) {
		for _, route := range p.Routes {
			for _, d := range CargoAfter(route.Stops).Delivered {
				if !yield(d) {
					return
				}
			}
		}
	}
}

// Cargo says what has become of the goods that a vehicle was to handle. An item's Dropoff is its quantity.
type Cargo struct {
	Delivered []Delivery
	// OnBoard is still to be delivered. Undelivered is on board too, since its stop did not take it.
	OnBoard, Undelivered []plan.Item
	// Unloaded was still on board when the vehicle came to a depot, and is there now.
	Unloaded []Delivery
	// Refused is what a driver could not load or deliver, for a reason that trying again that night would not cure.
	Refused []plan.Item
}

// CargoAfter follows the goods through a vehicle's first stops.
func CargoAfter(stops []plan.Stop) Cargo {
	type goods struct{ request, item, from string }
	var c Cargo
	index := map[goods]int{}
	for i := range stops {
		if stops[i].Kind == plan.DepotStop {
			c.unload(&stops[i])
		}
		for _, item := range stops[i].Items {
			key := goods{item.Request, item.Item, item.From}
			at, loaded := index[key]
			planned := item.Pickup + item.Dropoff
			moved := item.Or(planned)
			switch {
			case item.Dropoff == 0 && !loaded:
				index[key], c.OnBoard = len(c.OnBoard), append(c.OnBoard, unitsOf(item, moved))
			case item.Dropoff == 0:
				c.OnBoard[at].Dropoff += moved
			case loaded:
				offered := min(planned, c.OnBoard[at].Dropoff)
				c.OnBoard[at].Dropoff -= offered
				planned, moved = offered, item.Or(offered)
				c.Undelivered = append(c.Undelivered, unitsOf(item, offered-moved))
			}
			if item.Dropoff > 0 {
				c.Delivered = append(c.Delivered, Delivery{&stops[i], item, moved})
			}
			if item.Reason != "" && item.Reason != plan.NotDone && moved < planned {
				refused := unitsOf(item, planned-moved)
				refused.Reason = item.Reason
				c.Refused = append(c.Refused, refused)
			}
		}
	}
	isEmpty := func(item plan.Item) bool { return item.Dropoff <= 0 }
	c.OnBoard, c.Undelivered = slices.DeleteFunc(c.OnBoard, isEmpty), slices.DeleteFunc(c.Undelivered, isEmpty)
	return c
}

func (c *Cargo) unload(depot *plan.Stop) {
	for i, item := range c.OnBoard {
		if item.Dropoff > 0 {
			c.Unloaded, c.OnBoard[i].Dropoff = append(c.Unloaded, Delivery{depot, item, item.Dropoff}), 0
		}
	}
	c.Undelivered = nil
}

// unitsOf returns so many units of an item's goods, as its Dropoff.
func unitsOf(item plan.Item, units plan.Load) plan.Item {
	item.Pickup, item.Dropoff, item.Report = 0, units, plan.Report{}
	return item
}

// Goods returns what arrives, as an item's Dropoff.
func (d Delivery) Goods() plan.Item { return unitsOf(d.Item, d.Units) }

// transfer returns the delivery as a stock snapshot will show it. night is its plan's.
func (d Delivery) transfer(night storage.Night) storage.Transfer {
	// A plan for a past date is not shown by a snapshot that is older than the plan.
	if night.Read.After(d.Stop.Depart) && !d.Stop.Kept {
		return storage.Transfer{Item: d.Goods(), Done: night.Read}
	}
	return storage.Transfer{Item: d.Goods(), Done: d.Stop.Depart}
}
