package backlog

import (
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// IsList reports whether a table of requests can be an open list. One of ids and statuses alone cannot.
func IsList(part record.Part) bool {
	says := func(c record.Column) bool { return c.Field == "to" || c.Field == "lat" || c.Field == "position" }
	return slices.ContainsFunc(part.Columns, says) ||
		slices.ContainsFunc(part.Requests, func(r record.Request) bool { return !r.Cancelled })
}

// AddList takes in every open order, with the quantities that remain after the nights up to and including shown.
// An order that it lacks is closed, unless that is because its rows could not be read.
func (c *Changes) AddList(part record.Part, shown string) []record.Warning {
	c.Save()
	cause, state := storage.Event{At: part.Received, File: part.Source}, c.job.State()
	listed := map[string]bool{}
	for _, id := range part.Unread {
		listed[id] = true
	}
	for _, r := range part.Requests {
		e := c.entry(r.ID)
		listed[r.ID] = true
		if r.Cancelled {
			r.Withdrawals = nil
			*e = closeListed(*e, r, shown, cause)
		} else {
			*e = replace(book(*e, r.Lines, shown, cause), r, cause)
		}
	}
	var unserved []string
	for _, known := range c.job.Entries(state.Booked) {
		id := known.Request.ID
		hasNews := func(s storage.Share) bool { return s.Date <= shown }
		if listed[id] || known.Request.Cancelled && !slices.ContainsFunc(unbooked(known), hasNews) {
			continue
		}
		if known.Closed == "" {
			unserved = append(unserved, id)
		}
		unlisted := record.Request{ID: id, Cancelled: true, Status: record.StatusUnlisted}
		if known.Request.Cancelled {
			unlisted.Status = known.Request.Status
		}
		*c.entry(id) = closeListed(known, unlisted, shown, cause)
	}
	c.job.Change(func(s *storage.State) { s.Listed, s.Booked = part.Received, max(s.Booked, shown) })
	if unserved == nil {
		return nil
	}
	text := fmt.Sprintf("requests that were still open are not in this open list, and are closed: %s", some(unserved))
	return []record.Warning{{Source: part.Source, Text: text}}
}

// closeListed closes an order of which a list has nothing open. Its lines keep what was never delivered.
func closeListed(e storage.Entry, r record.Request, shown string, cause storage.Event) storage.Entry {
	before := len(e.Shown)
	e = book(e, nil, shown, cause)
	e.Request.Lines = withoutEmpty(subtract(e.Request.Lines, e.Shown[before:]))
	return replace(e, withdraw(e.Request, r), cause)
}

// book marks the shares up to the date shown as reflected in the lines that now remain.
// They count as delivered as far as the order's quantities have fallen.
func book(e storage.Entry, now []record.Line, shown string, cause storage.Event) storage.Entry {
	fallen := map[string]plan.Load{}
	for _, line := range e.Request.Lines {
		fallen[line.Item] += line.Quantity
	}
	for _, line := range now {
		fallen[line.Item] -= line.Quantity
	}
	var delivered []storage.Share
	booked := false
	for _, share := range unbooked(e) {
		if share.Date > shown {
			continue
		}
		booked, e.Booked = true, max(e.Booked, share.Date)
		if units := min(share.Quantity, fallen[share.Item]); units > 0 {
			fallen[share.Item] -= units
			delivered = append(delivered,
				storage.Share{Date: share.Date, From: share.From, Item: share.Item, Quantity: units})
		}
	}
	if booked {
		e.Shown = slices.Concat(e.Shown, delivered)
		note(&e, cause, "the open list shows as delivered: %s", sharesInWords(delivered))
	}
	return e
}
