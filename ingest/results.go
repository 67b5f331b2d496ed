package ingest

import (
	"cmp"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// asResults reports whether a table is meant as results: a driver's table of stops, or totals by request.
func asResults(t *table.Table, mapping map[string]string) (layout, bool) {
	stops := bind(t, record.Results, header.Stops, nil)
	stops.require("vehicle", "site", "pickup", "dropoff")
	if len(stops.missing) == 0 {
		if !stops.columns.Has("done") {
			stops.require("actual")
		}
		if !stops.columns.Has("start") {
			stops.require("date")
		}
		return stops, true
	}
	totals := bind(t, record.Results, header.Results, mapping)
	if !totals.columns.Has("request") || !totals.columns.Has("delivered") {
		return totals, false
	}
	totals.require("date")
	// An export of orders may say how much of each is delivered.
	orders := bind(t, record.Requests, header.Requests, mapping).columns
	travels := orders["from"].Sure || orders["to"].Sure || orders.Has("from") && orders.Has("to")
	return totals, !travels && !bind(t, record.Sites, header.Places, mapping).columns.Has("lat", "position")
}

func (r *reader) results() []record.Result {
	var results []record.Result
	for _, row := range r.rows {
		var c *cursor
		var result record.Result
		var given bool
		if r.schema == header.Stops {
			r.unescape(row)
			c = r.at(row, "the stop of", "vehicle")
			result, given = c.stopResult()
		} else {
			c = r.at(row, "request", "request")
			result = record.Result{Request: c.key, Count: c.count("delivered")}
			given = result.Count != nil
		}
		result.Row, result.Item, result.Date = row.line, c.id("item"), c.resultDate()
		result.Reason = cmp.Or(c.text("reason"), result.Reason)
		if given && result.Date == "" && result.Start == nil {
			c.fail("date", "date is empty")
		}
		if c.fault != "" {
			r.leaveOut(c, "a result")
		} else if given {
			results = append(results, result)
		}
	}
	return results
}

// stopResult reads a row of a table of stops, and reports whether it says what happened there.
func (c *cursor) stopResult() (record.Result, bool) {
	load := func(field string) plan.Load { return *cmp.Or(c.count(field), new(plan.Load)) }
	result := record.Result{
		Vehicle: c.key, Seq: int(load("seq")), Site: c.id("site"), Request: c.id("request"), From: c.id("from"),
		Pickup: load("pickup") > 0, Count: c.count("actual"),
	}
	if !result.Pickup && (load("dropoff") == 0 || value.Fold(c.id("kind")) == string(plan.DepotStop)) {
		return result, false
	}
	if t, ok := c.parseTime(c.cell(c.row, "start").Text); ok && t.HasDate() && !c.columns.Has("date") {
		if _, depends := t.Order(); depends && c.notation.order == "" {
			c.refuseDateOrder(c.line, "start", c.text("start"))
		}
		result.Start = c.moment("start")
	}
	if result.Count != nil {
		return result, true
	}
	text := c.text("done")
	switch done, isAnswer := value.YesNo(text); {
	case text == "":
		if c.text("reason") == "" {
			return result, false
		}
		result.Count = new(plan.Load)
	case done, value.RequestState(text) == value.Done:
	case isAnswer:
		result.Count, result.Reason = new(plan.Load), plan.NotDone
	default:
		result.Count = c.count("done")
	}
	return result, true
}

// resultDate returns the date of the plan that a row is about. Unlike an order's, it is never guessed.
func (c *cursor) resultDate() string {
	text := c.text("date")
	if text == "" {
		return ""
	}
	t, _ := c.parseTime(text)
	if _, depends := t.Order(); depends && c.notation.order == "" {
		c.refuseDateOrder(c.line, "date", text)
	}
	day, ok := t.AsWritten(c.notation.order)
	if !ok {
		c.fail("date", "date is %s, which is no date", quote(text))
	}
	return day.Format(time.DateOnly)
}

// text returns a cell that may hold any words.
func (c *cursor) text(field string) string {
	if text := c.cell(c.row, field).Text; !value.Blank(text) && !value.SpreadsheetError(text) {
		return text
	}
	return ""
}

// localStamp returns the latest of the rows' times that have no zone, or nil.
func (r *reader) localStamp() *record.Moment {
	if !r.columns.Has("updated") || r.learnOrder("updated") != nil {
		return nil
	}
	var latest time.Time
	var stamp *record.Moment
	previous := ""
	for _, row := range r.rows {
		text := r.cell(row, "updated").Text
		if text == previous {
			continue
		}
		previous = text
		t, ok := r.parseTime(text)
		if _, depends := t.Order(); !ok || depends && r.notation.order == "" {
			continue
		}
		moment, _ := t.Moment(r.notation.order)
		if at, dated := moment.In(time.UTC); dated && at.After(latest) {
			latest, stamp = at, &moment
		}
	}
	return stamp
}
