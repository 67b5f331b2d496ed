package ingest

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// draft is a request while its rows are gathered.
type draft struct {
	record.Request
	// line is that of its first row.
	line int
	// open says that a row has a status which asks for it to be planned.
	open bool
	// withdrawn counts its cancelled rows. A cancellation that names no line is for the whole request.
	withdrawn    int
	withdrawnAll bool
	// lostLine is the first row that it lost; conflict says how its rows contradict each other.
	lostLine, conflictLine int
	conflict               string
}

func (r *reader) requests() ([]record.Request, error) {
	var drafts []*draft
	var previous *draft
	byID := make(map[string]*draft, min(len(r.rows), maxRecords))
	for _, row := range r.rows {
		c := r.at(row, "request", "request")
		if c.key == "" {
			// People leave the id out on the further rows of a request.
			if _, isLine := c.given("from"); isLine && previous != nil &&
				cmp.Or(c.id("to"), previous.To) == previous.To {
				previous.lostLine = cmp.Or(previous.lostLine, c.line)
			}
			r.leaveOut(c, "a row")
			continue
		}
		d := byID[c.key]
		if d == nil {
			if len(drafts) == maxRecords {
				return nil, tooMany(r.table.Source, r.kind)
			}
			d = &draft{Request: record.Request{ID: c.key}, line: c.line}
			byID[c.key], drafts = d, append(drafts, d)
		}
		previous = d
		d.addRow(c)
	}
	requests := make([]record.Request, 0, len(drafts))
	for _, d := range drafts {
		if request, ok := d.finish(r); ok {
			requests = append(requests, request)
		}
	}
	return requests, nil
}

func (d *draft) addRow(c *cursor) {
	if status, given := c.given("status"); given && c.fault == "" {
		switch value.RequestState(status.Text) {
		case value.Open:
			d.open = true
		case value.Unknown:
			c.warnings.add(c.line,
				`%s has the status %s, which is not known, so it stays open; "cancelled" withdraws a request`, c.what(),
				quote(status.Text))
		case value.Settled:
			c.warnings.addUpTo(3, c.line, "%s has the status %s, so it is withdrawn", c.what(), quote(status.Text))
			fallthrough
		case value.Cancelled:
			_, isLine := c.given("from")
			d.withdrawn, d.withdrawnAll = d.withdrawn+1, d.withdrawnAll || !isLine
			return
		}
	}
	line, row := c.requestLine(), c.requestFields()
	if row.To == "" && d.To == "" {
		c.fail("to", "to is empty")
	}
	if line.From == cmp.Or(row.To, d.To) {
		c.fail("to", "from and to are the same site, %s", label(line.From))
	}
	if c.fault != "" {
		d.lostLine = cmp.Or(d.lostLine, c.line)
		c.leaveOut(c, "a row of "+c.what())
		return
	}
	d.merge(c, row)
	// Only the last few lines are compared, so that a huge request takes linear time.
	if slices.ContainsFunc(d.Lines[max(0, len(d.Lines)-20):], func(l record.Line) bool {
		return l.From == line.From && l.Item == line.Item && l.Quantity == line.Quantity
	}) {
		c.warnings.add(c.line, "%s has a duplicate row, for %d from %s; both are planned", c.what(), line.Quantity,
			label(line.From))
	}
	d.Lines = append(d.Lines, line)
}

func (c *cursor) requestLine() record.Line {
	line := record.Line{
		From:     c.needID("from"),
		Item:     c.id("item"),
		Quantity: c.needCount("quantity"),
		Size:     c.size(),
		Row:      c.line,
	}
	if line.Quantity == 0 {
		c.fail("quantity", "quantity is 0")
		return line
	}
	line.UnitWeight = c.perUnit("weight", "unit_weight", line)
	line.UnitVolume = c.perUnit("volume", "unit_volume", line)
	line.PickupAfter, line.PickupBefore = c.window("pickup_after", "pickup_before")
	return line
}

// perUnit returns the measure of one unit, from the row's total or from its own column.
func (c *cursor) perUnit(totalField, unitField string, line record.Line) float64 {
	total, hasTotal := c.amount(totalField)
	unit, hasUnit := c.amount(unitField)
	units := float64(line.Quantity)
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
	row := record.Request{To: c.id("to"), Priority: c.priority(), Split: c.answer("split"), Vehicles: c.vehicles()}
	row.DeliverAfter, row.DeliverBefore = c.window("deliver_after", "deliver_before")
	return row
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

// merge adds what a row says about the whole request. An empty cell says nothing.
func (d *draft) merge(c *cursor, row record.Request) {
	differ := func(field string, differs bool) {
		if differs && d.conflict == "" {
			d.conflict, d.conflictLine = field, c.line
		}
	}
	sameMoment := func(a, b record.Moment) bool {
		return a.String() == b.String() || !a.Instant.IsZero() && a.Instant.Equal(b.Instant)
	}
	differ("to", d.To != "" && row.To != "" && d.To != row.To)
	differ("vehicles", d.Vehicles != nil && row.Vehicles != nil && !slices.Equal(d.Vehicles, row.Vehicles))
	differ("deliver_after",
		d.DeliverAfter != nil && row.DeliverAfter != nil && !sameMoment(*d.DeliverAfter, *row.DeliverAfter))
	differ("deliver_before",
		d.DeliverBefore != nil && row.DeliverBefore != nil && !sameMoment(*d.DeliverBefore, *row.DeliverBefore))
	d.To = cmp.Or(d.To, row.To)
	d.DeliverAfter = cmp.Or(d.DeliverAfter, row.DeliverAfter)
	d.DeliverBefore = cmp.Or(d.DeliverBefore, row.DeliverBefore)
	if d.Vehicles == nil {
		d.Vehicles = row.Vehicles
	}
	if d.Priority != nil && row.Priority != nil && *d.Priority != *row.Priority {
		c.warnings.add(c.line, "the rows of %s differ in priority; the highest counts", c.what())
		*d.Priority = max(*d.Priority, *row.Priority)
	}
	if d.Split != nil && row.Split != nil && *d.Split != *row.Split {
		c.warnings.add(c.line, "the rows of %s differ in split; it is not divided", c.what())
		*d.Split = false
	}
	d.Priority, d.Split = cmp.Or(d.Priority, row.Priority), cmp.Or(d.Split, row.Split)
}

// finish returns the request, and false if nothing of it can be used.
func (d *draft) finish(r *reader) (record.Request, bool) {
	what := "request " + label(d.ID)
	switch {
	case d.withdrawn > 0 && (d.withdrawnAll || !d.open):
		if !d.withdrawnAll && len(d.Lines) > 0 {
			r.warnings.add(
				d.line,
				`%s is cancelled on some of its rows, which withdraws all of it; `+
					`give the others the status "open" to keep them`,
				what,
			)
		}
		return record.Request{ID: d.ID, Lines: []record.Line{}, Cancelled: true}, true
	case len(d.Lines) == 0:
		return record.Request{}, false
	case d.conflict != "":
		c := &cursor{reader: r, row: row{line: d.conflictLine}}
		c.fail(d.conflict,
			"its rows differ in %s, and one request has one delivery; give each delivery an id of its own", d.conflict)
		r.leaveOut(c, what)
		return record.Request{}, false
	case d.withdrawn > 0:
		r.warnings.add(d.line, "%s is cancelled on some of its rows; the open ones are planned", what)
	}
	d.Incomplete = d.lostLine > 0
	if d.Incomplete {
		r.warnings.addUpTo(maxLost, d.lostLine,
			"%s is incomplete: it is planned without a row that was left out; drop all its rows again to complete it",
			what)
	}
	return d.Request, true
}
