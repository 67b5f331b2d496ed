package manifest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// goods is one item to load or unload.
type goods struct {
	Kind      string // "pickup" or "dropoff"
	Quantity  plan.Load
	Item      string
	Request   string
	Direction string // "for Harbour (stop 7)" or "from Airport"
}

// Description names the goods, their request and where they come from or go.
func (g goods) Description() string { return joinParts(g.Item, g.Request, g.Direction) }

// Order says what to do with the goods.
func (g goods) Order() string {
	if g.Kind == "pickup" {
		return "pick up " + phrase.Number(g.Quantity)
	}
	return "drop off " + phrase.Number(g.Quantity)
}

func placeNames(p plan.Plan) map[string]string {
	names := map[string]string{}
	for _, r := range p.Routes {
		for _, s := range r.Stops {
			if s.Kind == plan.VisitStop {
				names[s.Site] = s.Name
			}
		}
	}
	return names
}

// goodsAt keeps the plan's order, in which the load fits after every item. A
// pickup names the stop at which it comes off, so that the driver can load in order.
func goodsAt(r plan.Route, seq int, places map[string]string) []goods {
	var list []goods
	for _, item := range r.Stops[seq].Items {
		if item.Dropoff > 0 {
			list = append(list, goods{
				"dropoff", item.Dropoff, item.Item, item.Request, "from " + cmp.Or(places[item.From], item.From),
			})
		}
		if item.Pickup == 0 {
			continue
		}
		direction := "for " + cmp.Or(places[item.To], item.To)
		delivers := func(other plan.Item) bool {
			return other.Dropoff > 0 && other.Request == item.Request && other.Item == item.Item &&
				other.From == item.From
		}
		receives := func(s plan.Stop) bool { return slices.ContainsFunc(s.Items, delivers) }
		if i := slices.IndexFunc(r.Stops[seq+1:], receives); i >= 0 {
			direction += fmt.Sprintf(" (stop %d)", seq+1+i)
		}
		list = append(list, goods{"pickup", item.Pickup, item.Item, item.Request, direction})
	}
	return list
}

// Requests lists the requests that a stop handles.
func (s step) Requests() string {
	var ids []string
	for _, item := range s.Items {
		ids = append(ids, item.Request)
	}
	return distinct(ids)
}
