package manifest

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// table is what a CSV file and a worksheet have in common.
type table struct {
	header []string
	rows   [][]cell
}

// cell is a typed value, so that each format can keep text apart from numbers and times.
type cell struct {
	kind   cellKind
	text   string
	number float64
	time   time.Time
}

type cellKind int

const (
	textCell cellKind = iota
	numberCell
	dateTimeCell // a date and a time of day
	clockCell    // a moment shown as a time of day
	blankCell    // left for someone to type a number in
	durationCell // a number of seconds
)

func text[S ~string](s S) cell                    { return cell{text: string(s)} }
func number[N ~int | ~int64 | ~float64](n N) cell { return cell{kind: numberCell, number: float64(n)} }
func dateTime(t time.Time) cell                   { return cell{kind: dateTimeCell, time: t} }

// stopsTable is the table that a dispatcher may edit and have checked. A
// transfer has a row for each item, whose load is what is on board after that item.
func stopsTable(p plan.Plan, routes []plan.Route) table {
	t := table{header: strings.Split("vehicle,seq,kind,site,name,lat,lon,arrive,start,depart,pickup,dropoff,load", ",")}
	transfer, broken := p.Kind == plan.KindTransfer, collectsBroken(p)
	if transfer {
		t.header = append(t.header, "request", "item", "from")
	} else if broken {
		t.header = append(t.header, "broken_pickup")
	}
	if hasMix(p) {
		t.header = append(t.header, mixHeader...)
	}
	for _, r := range routes {
		for seq, s := range r.Stops {
			add := func(pickup, dropoff, load plan.Load, more ...cell) {
				t.rows = append(t.rows, slices.Concat([]cell{
					text(r.Vehicle), number(seq), text(s.Kind), text(s.Site), text(s.Name), number(s.Lat),
					number(s.Lon),
					dateTime(s.Arrive), dateTime(s.Start), dateTime(s.Depart), number(pickup), number(dropoff),
					number(load),
				}, more, mixCells(p, s)))
			}
			switch {
			case transfer && len(s.Items) > 0:
				load := s.Load - s.Pickup + s.Dropoff
				for _, item := range s.Items {
					load += item.Pickup - item.Dropoff
					add(item.Pickup, item.Dropoff, load, text(item.Request), text(item.Item), text(item.From))
				}
			case transfer:
				add(s.Pickup, s.Dropoff, s.Load, cell{}, cell{}, cell{})
			case broken:
				add(s.Pickup, s.Dropoff, s.Load, number(s.BrokenPickup))
			default:
				add(s.Pickup, s.Dropoff, s.Load)
			}
		}
	}
	return t
}

func collectsBroken(p plan.Plan) bool {
	return slices.ContainsFunc(p.Routes, func(r plan.Route) bool {
		return slices.ContainsFunc(r.Stops, func(s plan.Stop) bool { return s.BrokenPickup > 0 })
	})
}

func unservedTable(p plan.Plan) table {
	t := table{header: []string{"id", "name", "quantity", "reason", "detail"}}
	for _, u := range p.Unserved {
		t.rows = append(t.rows, []cell{text(u.ID), text(u.Name), number(u.Quantity), text(u.Reason), text(u.Detail)})
	}
	return t
}

func summaryTable(p plan.Plan, units string) table {
	t, s := table{header: []string{"what", "value"}}, p.Summary
	add := func(what string, value cell) { t.rows = append(t.rows, []cell{text(what), value}) }
	length, symbol := phrase.Length(s.DistanceM, units)
	add("Job", text(p.Job))
	add("Date", text(p.Date))
	add("Run", text(p.Run))
	add("Result", text(phrase.Headline(p, units)))
	add("Vehicles", number(s.Vehicles))
	add("Distance ("+symbol+")", number(math.Round(length*10)/10))
	add("Working time", cell{kind: durationCell, number: float64(s.DurationS)})
	add("Moved", number(s.Moved))
	if p.Kind == plan.KindRebalance {
		add("Broken collected", number(s.BrokenCollected))
		add("Shortfall before", number(s.ShortfallBefore))
		add("Shortfall after", number(s.ShortfallAfter))
		if s.CountsRiders() {
			add("Riders turned away before", number(*s.TurnedAwayBefore))
			add("Riders turned away after", number(*s.TurnedAwayAfter))
		}
	} else {
		add("Requests", number(s.Requests))
		add("Served", number(s.Served))
		add("Cost", number(s.Cost))
	}
	if s.Bound != "" {
		add("Bound", text(s.Bound))
	}
	for _, warning := range p.Warnings {
		add("Warning", text(warning))
	}
	return t
}

func stationsTable(p plan.Plan) table {
	t := table{header: strings.Split("id,name,lat,lon,before,after,low,high,usable,priority", ",")}
	if hasMix(p) {
		t.header = append(t.header, "electric_before", "electric_after")
	}
	if p.Demand != nil {
		t.header = append(t.header, "turned_away_before", "turned_away_after", "turned_away_least", "best")
	}
	riders := func(t plan.TurnedAway) cell { return number(math.Round(t.Total()*10) / 10) }
	for _, s := range p.Stations {
		row := []cell{
			text(s.ID), text(s.Name), number(s.Lat), number(s.Lon), number(s.Before), number(s.After),
			number(s.Low), number(s.High), number(s.Usable), number(s.Priority),
		}
		row = append(row, electricCells(s)...)
		if r := s.Riders; r != nil && p.Demand != nil {
			row = append(row, riders(r.Before), riders(r.After), riders(r.Least), number(r.Best))
		}
		t.rows = append(t.rows, append(row, make([]cell, len(t.header)-len(row))...))
	}
	return t
}

// table is a driver's worksheet, with an empty column for the actual counts.
func (s routeSheet) table() table {
	t := table{header: []string{"Stop", "Time", "Place", "Do", "Pick up", "Drop off", "On board", "Actual", "Notes"}}
	for _, stop := range s.Steps {
		t.rows = append(t.rows, []cell{
			number(stop.Seq), {kind: clockCell, time: stop.Start}, text(stop.Place), text(stop.Instruction),
			number(stop.Pickup), number(stop.Dropoff), number(stop.Load), {kind: blankCell}, text(stop.Notes()),
		})
		for _, g := range stop.Goods {
			t.rows = append(t.rows, []cell{2: text(g.Description()), 3: text(g.Order()), 7: {kind: blankCell}, 8: {}})
		}
	}
	return t
}
