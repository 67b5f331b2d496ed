package manifest

import (
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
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
	momentCell // a date and a time of day
	clockCell  // a moment shown as a time of day
	blankCell  // left for someone to type a number in
	spanCell   // a number of seconds
)

func text[S ~string](s S) cell                    { return cell{text: string(s)} }
func number[N ~int | ~int64 | ~float64](n N) cell { return cell{kind: numberCell, number: float64(n)} }
func moment(t time.Time) cell                     { return cell{kind: momentCell, time: t} }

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
	for _, r := range routes {
		for seq, s := range r.Stops {
			add := func(pickup, dropoff, load plan.Load, more ...cell) {
				t.rows = append(t.rows, append([]cell{
					text(r.Vehicle), number(seq), text(s.Kind), text(s.Site), text(s.Name), number(s.Lat), number(s.Lon),
					moment(s.Arrive), moment(s.Start), moment(s.Depart), number(pickup), number(dropoff), number(load),
				}, more...))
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
