package night

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
	"github.com/nighthaul/nighthaul/plan/record"
)

// work is what one row of a table of stops does.
type work struct {
	site, request, item string
	pickup, dropoff     plan.Load
}

func (w work) isDoneBy(row record.StopRow) bool {
	return w == work{row.Site, row.Request, cmp.Or(row.Item, w.item), row.Pickup, row.Dropoff}
}

// worksOf returns the rows that a stop is written as.
func worksOf(stop plan.Stop) []work {
	if len(stop.Items) == 0 {
		return []work{{site: stop.Site, pickup: stop.Pickup, dropoff: stop.Dropoff}}
	}
	var works []work
	for _, item := range stop.Items {
		works = append(works, work{stop.Site, item.Request, item.Item, item.Pickup, item.Dropoff})
	}
	return works
}

func isVisit(row record.StopRow) bool {
	return row.Kind == "" || strings.EqualFold(row.Kind, string(plan.VisitStop))
}

// inOrder sorts a vehicle's rows by seq, if the dispatcher has typed any seq of its visits.
// Where they all still have the number that they were published with, rows have been moved instead.
func inOrder(rows []record.StopRow, original plan.Plan) []record.StopRow {
	type numbered struct {
		site, request string
		seq           float64
	}
	published := map[numbered]bool{}
	for _, route := range original.Routes {
		for seq, stop := range route.Stops {
			for _, w := range worksOf(stop) {
				published[numbered{w.site, w.request, float64(seq)}] = true
			}
		}
	}
	typed := map[string]bool{}
	previous := map[string]float64{}
	rows = slices.Clone(rows)
	for i, row := range rows {
		vehicle := strings.ToLower(row.Vehicle)
		if !row.HasSeq {
			rows[i].Seq = previous[vehicle]
		} else if isVisit(row) && !published[numbered{row.Site, row.Request, row.Seq}] {
			typed[vehicle] = true
		}
		previous[vehicle] = rows[i].Seq
	}
	for i, row := range rows {
		if !typed[strings.ToLower(row.Vehicle)] {
			rows[i].Seq = 0
		}
	}
	slices.SortStableFunc(rows, func(a, b record.StopRow) int { return cmp.Compare(a.Seq, b.Seq) })
	return rows
}

// withoutKept takes out the rows of the stops that have begun, and refuses an edit that changes one.
func (e *edit) withoutKept(rows []record.StopRow) []record.StopRow {
	for _, r := range e.begun {
		own := func(row record.StopRow) bool { return strings.EqualFold(row.Vehicle, r.Vehicle) }
		if r.kept > 0 || r.vehicle == plan.Nowhere {
			rows = slices.DeleteFunc(rows, func(row record.StopRow) bool { return own(row) && !isVisit(row) })
		}
		for seq, stop := range r.done() {
			if stop.Kind != plan.VisitStop {
				continue
			}
			for _, w := range worksOf(stop) {
				i := slices.IndexFunc(rows, func(row record.StopRow) bool { return own(row) && w.isDoneBy(row) })
				if i >= 0 {
					rows = slices.Delete(rows, i, i+1)
					continue
				}
				e.refuse(0, plan.RuleBegun, fmt.Sprintf("stop %d of %s, at %s, has begun or is being driven to, and "+
					"must stay as it is; a results file records what went differently",
					seq, r.Vehicle, phrase.Place(stop)))
			}
		}
	}
	return rows
}
