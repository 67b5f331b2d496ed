package manifest

import (
	"fmt"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// comparison sets what results say of a night against its plan.
type comparison struct {
	Day, Totals string
	Differences []difference
}

// difference is a pickup or dropoff whose count was not the planned one.
type difference struct {
	Vehicle, Time, Place, Goods, Action, Reason string
	Planned, Actual                             plan.Load
}

// comparisons covers the plans that have any reports.
func comparisons(plans ...*plan.Plan) []comparison {
	var list []comparison
	for _, p := range plans {
		if p == nil {
			continue
		}
		if c, reported := compare(*p); reported {
			list = append(list, c)
		}
	}
	return list
}

func compare(p plan.Plan) (c comparison, reported bool) {
	var planned, checked, delivered plan.Load
	for _, at := range visitsInOrder(p) {
		stop := at.stop(p)
		items := stop.Items
		if p.Kind == plan.KindRebalance {
			items = []plan.Item{{Pickup: stop.Pickup, Dropoff: stop.Dropoff, Report: stop.Report}}
		}
		for _, item := range items {
			planned += item.Dropoff
			if item.Actual == nil {
				continue
			}
			reported = true
			action := "Pick up"
			if item.Dropoff > 0 {
				action, checked, delivered = "Drop off", checked+item.Dropoff, delivered+*item.Actual
			}
			if units := item.Pickup + item.Dropoff; *item.Actual != units {
				c.Differences = append(c.Differences, difference{
					Vehicle: p.Routes[at.route].Vehicle, Time: phrase.Clock(stop.Start), Place: phrase.Place(*stop),
					Goods: joinParts(item.Request, item.Item), Action: action, Reason: item.Reason,
					Planned: units, Actual: *item.Actual,
				})
			}
		}
	}
	c.Day = dayInWords(p.Date)
	c.Totals = fmt.Sprintf("Of %s planned, %s were reported as delivered and %s as not delivered. %s had no report.",
		phrase.Count(planned, phrase.Cargo(p.Kind)), phrase.Number(delivered),
		phrase.Number(max(checked-delivered, 0)), phrase.Number(planned-checked))
	return c, reported
}
