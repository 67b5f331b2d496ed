package ingest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// draft is a request while its rows are gathered.
type draft struct {
	record.Request
	// line is that of its first row.
	line int
	// withdrawals has the rows that are not to be carried. One that names no line is for the whole request.
	withdrawals []record.Withdrawal
	// doneUnits counts, by item, the units of the rows that are done.
	doneUnits map[string]plan.Load
	// settledAs is the status of a row that is done or on hold.
	settledAs string
	// lostLine is the first row that it lost; conflict says how its rows contradict each other.
	lostLine, conflictLine int
	conflict               string
}

func (r *reader) requests() ([]record.Request, error) {
	var drafts []*draft
	var previous *draft
	byID := make(map[string]*draft, min(len(r.rows), maxRecords))
	states, units := r.newStatuses(), unitCheck{}
	for i, row := range r.rows {
		if previous != nil && r.continues(row, previous) {
			r.fillFromAbove(row, r.rows[i-1])
		}
		c := r.at(row, "request", "request")
		if c.key == "" {
			// It may have been meant as a further line.
			if _, isLine := c.given("from"); isLine && previous != nil && c.id("to") == "" {
				previous.lostLine = cmp.Or(previous.lostLine, c.line)
			}
			r.leaveOut(c, "a row")
			previous = nil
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
		if d.takeStatus(c, states) && d.addRow(c) {
			units.add(c, d.Lines[len(d.Lines)-1].Item)
		}
	}
	units.warnOfMixture(r)
	requests := make([]record.Request, 0, len(drafts))
	for _, d := range drafts {
		if request, ok := d.finish(r); ok {
			requests = append(requests, request)
		} else {
			r.lostIDs = append(r.lostIDs, d.ID)
		}
	}
	if r.schema == header.Deliveries {
		requests = r.finishDeliveries(requests)
	}
	return requests, nil
}

// continues reports whether a row without an id is a further line of the request above it.
// ERP systems write an order's own fields on its first line only.
func (r *reader) continues(row row, above *draft) bool {
	given := func(field string) bool { return !value.Blank(r.cell(row, field).Text) }
	if given("request") || !given("quantity") && !given("outstanding") || !given("item") && !given("from") ||
		given("lat") || given("position") {
		return false
	}
	if !given("to") || r.export.Name != "" {
		return true
	}
	if r.cell(row, "to").Text != above.To {
		return false
	}
	r.warnings.addUpTo(3, row.line, "a row whose request is empty is read as a further line of request %s",
		label(above.ID))
	return true
}

// fillFromAbove gives a continuing row the cells that it leaves to the row above.
func (r *reader) fillFromAbove(row, above row) {
	fields := []string{"request", "from", "to", "status"}
	if value.Blank(r.cell(row, "from").Text) {
		fields = append(fields, "pickup_after", "pickup_before")
	}
	for _, field := range fields {
		if slot, ok := r.slots[field]; ok && value.Blank(row.cells[slot].Text) {
			row.cells[slot] = above.cells[slot]
		}
	}
}

// addRow reports whether the row gave the request a line.
func (d *draft) addRow(c *cursor) bool {
	var line record.Line
	var site *record.Site
	if c.schema == header.Deliveries {
		site, line.From = d.deliverySite(c), cmp.Or(c.id("from"), record.Depot)
		if c.isDepot(site) {
			c.depot = site
			return false
		}
	}
	row := c.requestFields()
	if site != nil {
		row.To, row.Site = site.ID, site
	}
	// Further rows may leave the request's own fields to this one, even if its line comes to nothing.
	if c.fault == "" && len(d.Lines) == 0 && row.To != "" && row.To != d.To {
		d.Request = row
	}
	line.Quantity, line.Shipped = c.openQuantity()
	if line.Quantity == 0 && c.fault == "" && (line.Shipped > 0 || c.columns.Has("outstanding")) {
		d.withdraw(cmp.Or(line.From, c.id("from")), c.id("item"), record.StatusDone)
		d.addDone(c.id("item"), line.Shipped)
		return false
	}
	c.completeLine(&line)
	if row.To == "" && d.To == "" {
		c.fail("to", "to is empty")
	}
	if line.From == cmp.Or(row.To, d.To) {
		c.fail("to", "from and to are the same site, %s", label(line.From))
	}
	if c.fault != "" {
		d.lostLine = cmp.Or(d.lostLine, c.line)
		c.leaveOut(c, "a row of "+c.what())
		return false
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
	return true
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
	differ("position", d.Site != nil && row.Site != nil && d.Site.Position != row.Site.Position)
	d.To, d.Site = cmp.Or(d.To, row.To), cmp.Or(d.Site, row.Site)
	if d.Date != "" && row.Date != "" && d.Date != row.Date {
		c.warnings.addUpTo(3, c.line, "the rows of %s differ in date; all may go on the earliest", c.what())
	}
	if row.Date != "" && (d.Date == "" || row.Date < d.Date) {
		d.Date, d.DateTime = row.Date, row.DateTime
	}
	d.DeliverAfter = cmp.Or(d.DeliverAfter, row.DeliverAfter)
	d.DeliverBefore = cmp.Or(d.DeliverBefore, row.DeliverBefore)
	if !strings.Contains(d.Notes, row.Notes) && len(d.Notes) < maxCell {
		d.Notes = strings.TrimPrefix(d.Notes+"; "+row.Notes, "; ")
	}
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
	all := slices.IndexFunc(d.withdrawals, func(w record.Withdrawal) bool { return w.From == "" && w.Item == "" })
	switch {
	case all >= 0, len(d.withdrawals) > 0 && len(d.Lines) == 0:
		if d.settledAs != "" {
			r.warnings.addUpTo(3, d.line, "%s has the status %s, so it is withdrawn", what, quote(d.settledAs))
		}
		request := record.Request{ID: d.ID, Lines: []record.Line{}, Cancelled: true}
		request.Status, request.Incomplete = d.withdrawals[max(all, 0)].Status, d.lostLine > 0 && all < 0
		if all < 0 {
			request.Withdrawals = d.withdrawals
		}
		return request, true
	case len(d.Lines) == 0:
		return record.Request{}, false
	case d.conflict != "":
		c := &cursor{reader: r, row: row{line: d.conflictLine}}
		c.fail(d.conflict,
			"its rows differ in %s, and one request has one delivery; give each delivery an id of its own", d.conflict)
		r.leaveOut(c, what)
		return record.Request{}, false
	case slices.ContainsFunc(d.withdrawals, func(w record.Withdrawal) bool { return w.Status != record.StatusDone }),
		d.settledAs != "":
		r.warnings.add(d.line, "%s is cancelled, done or on hold on some of its rows; the open ones are planned", what)
	}
	d.countDoneAsShipped()
	d.Incomplete = d.lostLine > 0
	if d.Incomplete {
		r.warnings.addUpTo(maxLost, d.lostLine,
			"%s is incomplete: it is planned without a row that was left out; drop all its rows again to complete it",
			what)
	}
	return d.Request, true
}
