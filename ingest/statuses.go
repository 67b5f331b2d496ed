package ingest

import (
	"cmp"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// statuses has the meanings that the user or a known export gives to folded words.
type statuses map[string]value.State

func (r *reader) newStatuses() statuses {
	s := statuses{}
	for word, state := range r.export.Statuses {
		s[value.Fold(word)] = state
	}
	for word, meaning := range r.reading.Statuses {
		s[value.Fold(word)] = value.State(meaning)
	}
	return s
}

// takeStatus notes a row's status in its request, and reports whether the row is still to be carried.
func (d *draft) takeStatus(c *cursor, own statuses) bool {
	if !c.columns.Has("status") {
		return true
	}
	status, given := c.given("status")
	state, isOwn := own[value.Fold(status.Text)]
	if c.fault != "" || !given && !isOwn {
		return true
	}
	if !isOwn {
		state = value.RequestState(status.Text)
	}
	switch state {
	case value.Open:
	case value.Partial:
		if !c.columns.Has("outstanding", "shipped") {
			c.warnings.addUpTo(3, c.line, "%s has the status %s, and is planned in full, "+
				"since no column says what is outstanding or shipped", c.what(), quote(status.Text))
		}
	case value.Unknown:
		c.warnings.add(c.line, `%s has the status %s, which is not known, so it stays open; `+
			`"cancelled" withdraws a request, and the statuses setting maps other words`, c.what(), quote(status.Text))
	default:
		if state != value.Cancelled && !isOwn {
			d.settledAs = status.Text
		}
		d.withdraw(c.id("from"), c.id("item"), record.Status(state))
		if state == value.Done {
			d.addDone(c.id("item"), *cmp.Or(c.count("quantity"), new(plan.Load)))
		}
		return false
	}
	return true
}

// withdraw notes that a row's line is not to be carried.
func (d *draft) withdraw(from, item string, status record.Status) {
	d.withdrawals = append(d.withdrawals, record.Withdrawal{From: from, Item: item, Status: status})
}

func (d *draft) addDone(item string, units plan.Load) {
	if d.doneUnits == nil {
		d.doneUnits = map[string]plan.Load{}
	}
	d.doneUnits[item] += units
}

// countDoneAsShipped moves the units of rows that are done to an open line of the same item. Systems divide a
// line when a part of it is delivered, and what plans have carried must not be taken off the part that is left.
func (d *draft) countDoneAsShipped() {
	for i, line := range d.Lines {
		d.Lines[i].Shipped += d.doneUnits[line.Item]
		delete(d.doneUnits, line.Item)
	}
}
