package manifest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// review is what index.html shows.
type review struct {
	plan.Plan
	Day, Headline string
	Rebalance     bool
	Leaflet       bool
	Figures       []figure
	// Notices holds the plan's warnings, then those about the manifests themselves.
	Notices  []string
	Vehicles []vehicleView
	Map      *mapView
	Ticks    []axisTick
	Balance  []balanceBar
	Requests []delivery
	Riders   *ridersView
	Undone   []undoneGroup
	Trend    []trendNight
	Actuals  []comparison
}

// figure is one of the totals at the top. Before is empty unless the night changes it.
type figure struct{ Label, Before, Value, Note string }

// vehicleView is a route as the list, the map and the timeline show it.
type vehicleView struct {
	routeSheet
	Style lineStyle
	Lane  lane
}

// lineStyle tells routes apart by colour and, once the colours run out, by dashes.
type lineStyle struct{ Colour, Dashes string }

// lineStyleFor takes its colours from Paul Tol's "muted" scheme, which is made for colour-blind readers.
func lineStyleFor(route int) lineStyle {
	colours := []string{"#332288", "#117733", "#CC6677", "#44AA99", "#882255", "#999933", "#AA4499"}
	dashes := []string{"none", "7 5", "1 5", "11 5 1 5"}
	return lineStyle{colours[route%len(colours)], dashes[route/len(colours)%len(dashes)]}
}

// undoneGroup shows its largest work at once, and the rest on request.
type undoneGroup struct {
	phrase.Undone
	Total         string
	Largest, Rest undoneRows
}

type undoneRows struct {
	Stations bool
	Work     []plan.Unserved
}

// delivery is a request's goods, or part of them, arriving on one vehicle.
type delivery struct {
	Request, Items, From, To, Vehicle, Time, Window string
	Quantity                                        plan.Load
}

func newReview(p plan.Plan, sheets []routeSheet, o Options, printing []string) review {
	r := review{
		Plan: p, Day: dayInWords(p.Date), Headline: phrase.Headline(p, o.Units),
		Rebalance: p.Kind == plan.KindRebalance, Leaflet: HasLeaflet(),
		Figures: figures(p, o.Units), Notices: slices.Concat(p.Warnings, printing), Map: newMap(p, sheets, o),
		Balance: balanceBars(p.Stations), Requests: deliveries(p, sheets), Trend: trend(p, o),
		Actuals: comparisons(&p, o.Previous), Riders: newRiders(p),
	}
	axis := newAxis(p.Routes)
	r.Ticks = axis.ticks(p.Routes)
	for i, s := range sheets {
		r.Vehicles = append(r.Vehicles, vehicleView{routeSheet: s, Style: lineStyleFor(i), Lane: axis.lane(s)})
	}
	for _, group := range phrase.ByReason(p.Unserved) {
		total := joinParts(phrase.Count(len(group.Work), phrase.Task(p.Kind)),
			phrase.Count(group.Quantity, phrase.Cargo(p.Kind)))
		shown := len(group.Work)
		if shown > 8 {
			shown = 5
		}
		r.Undone = append(r.Undone, undoneGroup{
			group, total, undoneRows{r.Rebalance, group.Work[:shown]}, undoneRows{r.Rebalance, group.Work[shown:]},
		})
	}
	return r
}

// Left counts what is undone: "47 stations".
func (r review) Left() string { return phrase.Count(len(r.Unserved), phrase.Task(r.Kind)) }

func figures(p plan.Plan, units string) []figure {
	s := p.Summary
	var list []figure
	change := func(label string, before, after int64, note string) {
		list = append(list, figure{label, phrase.Number(before), phrase.Number(after), note})
	}
	if p.Kind == plan.KindRebalance {
		before, after := countStates(p.Stations)
		if s.CountsRiders() {
			before, after := phrase.Riders(*s.TurnedAwayBefore), phrase.Riders(*s.TurnedAwayAfter)
			list = append(list, figure{"Riders turned away", before, after, "expected, for want of a bike or a dock"})
		} else {
			change("Shortfall", s.ShortfallBefore, s.ShortfallAfter, "lower is better")
		}
		change("Stations on target", before[onTarget], after[onTarget], "of "+phrase.Number(len(p.Stations)))
		change("Empty stations", before[empty], after[empty], "no bike to rent")
		change("Full stations", before[full], after[full], "no free dock")
	} else {
		list = append(list,
			figure{
				Label: "Requests delivered",
				Value: phrase.Number(s.Served),
				Note:  "of " + phrase.Number(s.Requests),
			},
			figure{Label: "Left undone", Value: phrase.Number(len(p.Unserved)), Note: "in whole or in part"},
			figure{Label: "Units carried", Value: phrase.Number(s.Moved)},
			figure{Label: "Cost", Value: fmt.Sprintf("%.2f", s.Cost)})
	}
	fleet := fmt.Sprintf("%d of %s", s.Vehicles, phrase.Count(max(s.Fleet, s.Vehicles), phrase.Vehicle(p.Kind)))
	stops := 0
	for _, r := range p.Routes {
		visits, _ := phrase.Work(r)
		stops += visits
	}
	return append(list,
		figure{Label: "Distance", Value: phrase.Distance(s.DistanceM, units), Note: phrase.Count(stops, "stop")},
		figure{Label: "Working time", Value: phrase.Duration(s.DurationS), Note: fleet})
}

// deliveries answers "where is my request?": a row for each request at each stop that receives it.
func deliveries(p plan.Plan, sheets []routeSheet) []delivery {
	places := placeNames(p)
	var list []delivery
	for _, c := range visitsInOrder(p) {
		stop := sheets[c.route].Steps[c.seq]
		arriving := slices.DeleteFunc(slices.Clone(stop.Items), func(item plan.Item) bool { return item.Dropoff == 0 })
		slices.SortStableFunc(arriving, func(a, b plan.Item) int { return cmp.Compare(a.Request, b.Request) })
		for len(arriving) > 0 {
			d := delivery{
				Request: arriving[0].Request, To: stop.Place, Vehicle: sheets[c.route].Vehicle, Time: stop.Time,
				Window: stop.Window,
			}
			var items, sources []string
			for ; len(arriving) > 0 && arriving[0].Request == d.Request; arriving = arriving[1:] {
				item := arriving[0]
				d.Quantity += item.Dropoff
				items, sources = append(items, item.Item), append(sources, cmp.Or(places[item.From], item.From))
			}
			d.Items, d.From = distinct(items), distinct(sources)
			list = append(list, d)
		}
	}
	return list
}

func distinct(names []string) string {
	slices.Sort(names)
	return strings.Join(slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" }), ", ")
}
