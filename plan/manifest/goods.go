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
	From      string
	// Notes are the request's, on the first of its goods at a stop.
	Notes string
	// unloadedAt is the stop at which a pickup comes off again.
	unloadedAt int
}

// Description names the goods, their request and where they come from or go.
func (g goods) Description() string { return joinParts(g.Item, g.Request, g.Direction, g.Notes) }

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

// goodsAt lists what to unload, and then what to load in reverse order of delivery, so that the first to come off
// goes on last. A pickup names the stop at which it comes off.
func goodsAt(r plan.Route, seq int, places map[string]string) []goods {
	type line struct{ request, item, from string }
	unloadedAt := map[line]int{}
	for later := len(r.Stops) - 1; later > seq && r.Stops[seq].Pickup > 0; later-- {
		for _, item := range r.Stops[later].Items {
			if item.Dropoff > 0 {
				unloadedAt[line{item.Request, item.Item, item.From}] = later
			}
		}
	}
	var unload, load []goods
	for _, item := range r.Stops[seq].Items {
		g := goods{Item: item.Item, Request: item.Request, From: item.From, Notes: item.Notes}
		if item.Dropoff > 0 {
			g.Kind, g.Quantity, g.Direction = "dropoff", item.Dropoff, "from "+cmp.Or(places[item.From], item.From)
			unload = append(unload, g)
		}
		if item.Pickup > 0 {
			g.Kind, g.Quantity, g.Direction = "pickup", item.Pickup, "for "+cmp.Or(places[item.To], item.To)
			g.unloadedAt = unloadedAt[line{item.Request, item.Item, item.From}]
			if g.unloadedAt > 0 {
				g.Direction += fmt.Sprintf(" (stop %d)", g.unloadedAt)
			}
			load = append(load, g)
		}
	}
	slices.SortStableFunc(load, func(a, b goods) int { return b.unloadedAt - a.unloadedAt })
	list, noted := append(unload, load...), map[string]bool{}
	for i, g := range list {
		if noted[g.Request] {
			list[i].Notes = ""
		}
		noted[g.Request] = true
	}
	return list
}

// LoadingList returns the index of the goods at which the stop's loading list begins, or -1.
// A stop has one if it loads for several others.
func (s step) LoadingList() int {
	first := slices.IndexFunc(s.Goods, func(g goods) bool { return g.Kind == "pickup" })
	if first < 0 || s.Goods[first].unloadedAt == s.Goods[len(s.Goods)-1].unloadedAt {
		return -1
	}
	return first
}

// Bikes returns the bikes to count at a stop, or nil.
func (s step) Bikes() *goods {
	switch {
	case len(s.Items) > 0 || s.Kind != plan.VisitStop:
	case s.Pickup > 0:
		return &goods{Kind: "pickup", Quantity: s.Pickup}
	case s.Dropoff > 0:
		return &goods{Kind: "dropoff", Quantity: s.Dropoff}
	}
	return nil
}

// Requests lists the requests that a stop handles.
func (s step) Requests() string {
	var ids []string
	for _, item := range s.Items {
		ids = append(ids, item.Request)
	}
	return distinct(ids)
}
