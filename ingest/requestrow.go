package ingest

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// openQuantity returns what is left to carry of a row, and what has been shipped already.
func (c *cursor) openQuantity() (open, shipped plan.Load) {
	ordered, outstanding := c.count("quantity"), c.count("outstanding")
	switch {
	case outstanding != nil:
		return *outstanding, max(*cmp.Or(ordered, outstanding)-*outstanding, 0)
	case ordered != nil:
		shipped = min(*cmp.Or(c.count("shipped"), new(plan.Load)), *ordered)
		return *ordered - shipped, shipped
	case !c.columns.Has("quantity", "outstanding"): // a list of deliveries, each of one unit
		return 1, 0
	}
	c.fail("quantity", "quantity is empty")
	return 0, 0
}

// completeLine reads the rest of a line that has its quantity.
func (c *cursor) completeLine(line *record.Line) {
	if line.From == "" {
		line.From = c.needID("from")
	}
	line.Item, line.Size, line.Row = c.id("item"), c.size(), c.line
	if line.Quantity == 0 {
		c.fail("quantity", "quantity is 0")
		return
	}
	line.UnitWeight = c.perUnit("weight", "unit_weight", *line)
	line.UnitVolume = c.perUnit("volume", "unit_volume", *line)
	line.PickupAfter, line.PickupBefore = c.window("pickup_after", "pickup_before")
}

// perUnit returns the measure of one unit, from the row's total or from its own column.
func (c *cursor) perUnit(totalField, unitField string, line record.Line) float64 {
	total, hasTotal := c.amount(totalField)
	unit, hasUnit := c.amount(unitField)
	units := float64(line.Quantity + line.Shipped)
	switch {
	case !hasUnit:
		// Twelve digits, so that 0.3 for 3 units is the same as 0.1 for each.
		if total != 0 {
			unit, _ = strconv.ParseFloat(strconv.FormatFloat(total/units, 'g', 12, 64), 64)
		}
	case hasTotal && math.Abs(unit*units-total) > 0.01*max(total, units):
		c.fail(totalField, "%s (%s) is not quantity times %s (%s)", totalField, plainNumber(total), unitField,
			plainNumber(unit))
	}
	return unit
}

// requestFields returns what a row says about its request as a whole.
func (c *cursor) requestFields() record.Request {
	row := record.Request{
		ID: c.key, To: c.id("to"), Priority: c.priority(), Split: c.answer("split"), Vehicles: c.vehicles(),
		Notes: c.text("notes"),
	}
	row.DeliverAfter, row.DeliverBefore = c.window("deliver_after", "deliver_before")
	span := parsed(c, "window", "a span such as 22:00-06:00", func(text string) (record.Span, bool) {
		from, to, ok := value.ParseHours(text)
		return record.Span{From: from, To: to}, ok
	})
	if span != nil {
		row.DeliverAfter = cmp.Or(row.DeliverAfter, &record.Moment{Clock: &span.From})
		row.DeliverBefore = cmp.Or(row.DeliverBefore, &record.Moment{Clock: &span.To})
	}
	row.Date, row.DateTime = c.runDate()
	return row
}

// runDate returns the date on which a request may first go, and the time of day if one came with it.
// Where that is in doubt it errs towards going early, since an order that waits unseen is worse.
func (c *cursor) runDate() (date string, at *record.Clock) {
	text := c.cell(c.row, "date").Text
	if value.Blank(text) || value.NoDate(text) {
		return "", nil
	}
	t, _ := c.parseTime(text)
	moment, ok := t.AsWritten(c.notation.order)
	if !ok {
		c.warnings.add(c.line, "%s: date is %s, which is no date, so it may go at once", c.what(), quote(text))
		return "", nil
	}
	if _, depends := t.Order(); depends && c.notation.order == "" {
		if other, _ := t.AsWritten(value.MonthFirst); other.Before(moment) {
			moment = other
		}
		c.warnings.addUpTo(1, c.line, "%s: the date %s could have the day or the month first, and is read as "+
			`the earlier, %s; date_order = "dmy" or "mdy" settles it`, c.what(), quote(text),
			moment.Format(time.DateOnly))
	}
	// Systems write midnight for a date without a time.
	if clock := record.Clock(moment.Hour()*3600 + moment.Minute()*60); clock != 0 {
		at = &clock
	}
	return moment.Format(time.DateOnly), at
}

func (c *cursor) window(afterField, beforeField string) (after, before *record.Moment) {
	after, before = c.moment(afterField), c.moment(beforeField)
	if after != nil && before != nil {
		// Clock times may span midnight, and only the job's zone relates a local time to an instant.
		from, dated := after.In(time.UTC)
		if until, ok := before.In(time.UTC); ok && dated && after.Instant.IsZero() == before.Instant.IsZero() &&
			until.Before(from) {
			c.warnings.add(c.line, "%s: %s is later than %s, so it cannot be met", c.what(), afterField, beforeField)
		}
	}
	return after, before
}
