// Package backlog knows what is ordered, planned and delivered. No other package works out an open quantity.
//
// An entry keeps the request as it was last dropped, and apart from that the
// shares which the plans in force deliver. What remains is always worked out
// from the two, so dropping a file or publishing a plan twice changes nothing.
package backlog

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Drop returns the entry after r has arrived at the given time; e is zero for a new id.
// The warning, if any, is that a plan in force no longer matches the request.
func Drop(e storage.Entry, r record.Request, at time.Time) (after storage.Entry, warning string) {
	r = withPlannedShipments(e, r)
	changed := !sameRequest(e.Request, r)
	if changed && len(e.Planned) > 0 {
		date := lastDate(e)
		if !r.Cancelled {
			warning = fmt.Sprintf("request %s changed after it was planned for %s; "+
				"plan that date again to apply the change, "+
				"or else only what it adds is planned (new work needs a new id)", r.ID, date)
		} else if date >= at.AddDate(0, 0, -1).Format(time.DateOnly) {
			warning = fmt.Sprintf("request %s was cancelled after it was planned for %s; "+
				"it stays on that date's manifests unless the date is planned again", r.ID, date)
		}
	}
	e.Arrived = cmp.Or(e.Arrived, e.Changed, at)
	if changed {
		e.Expired, e.Changed = "", at
	}
	e.Request, e.Received = r, at
	return withClosedDate(e), warning
}

// withPlannedShipments puts back into r's quantities what its file newly counts as shipped, as far as
// plans have carried as much. Those units are taken off as shares, and must not be taken off twice.
func withPlannedShipments(e storage.Entry, r record.Request) record.Request {
	if len(e.Planned) == 0 {
		return r
	}
	planned, newlyShipped := map[string]plan.Load{}, map[string]plan.Load{}
	for _, share := range e.Planned {
		planned[share.Item] += share.Quantity
	}
	for _, line := range e.Request.Lines {
		newlyShipped[line.Item] -= line.Shipped
	}
	for _, line := range r.Lines {
		newlyShipped[line.Item] += line.Shipped
	}
	r.Lines = slices.Clone(r.Lines)
	for i := range r.Lines {
		line := &r.Lines[i]
		units := max(min(line.Shipped, newlyShipped[line.Item], planned[line.Item]), 0)
		line.Quantity, line.Shipped = line.Quantity+units, line.Shipped-units
		newlyShipped[line.Item] -= units
		planned[line.Item] -= units
	}
	return r
}

// sameRequest compares two requests, ignoring the rows on which the requests stood.
func sameRequest(a, b record.Request) bool {
	content := func(r record.Request) string {
		r.Lines = slices.Clone(r.Lines)
		for i := range r.Lines {
			r.Lines[i].Row = 0
		}
		text, _ := json.Marshal(r) // it is stored in this form, so it has one
		return string(text)
	}
	return a.ID == b.ID && content(a) == content(b)
}

// Open returns what a plan for date has to serve: all that other dates' plans do not.
func Open(entries []storage.Entry, date string) []record.Request {
	var open []record.Request
	for _, e := range entries {
		if e.Expired != "" && e.Expired < date {
			continue
		}
		if r := remaining(e, date); len(r.Lines) > 0 {
			r.Arrived = cmp.Or(e.Arrived, e.Changed)
			open = append(open, r)
		}
	}
	return open
}

// remaining returns the request less its shares, other than those of exceptDate.
func remaining(e storage.Entry, exceptDate string) record.Request {
	r := e.Request
	if r.Cancelled {
		return record.Request{ID: r.ID}
	}
	r.Lines = slices.Clone(r.Lines)
	shares := sharesExcept(e.Planned, exceptDate)
	// A share counts for its own line first. If the request now names another
	// source for the item, the goods have travelled all the same.
	for _, anySource := range []bool{false, true} {
		for s := range shares {
			share := &shares[s]
			for i := 0; i < len(r.Lines) && share.Quantity > 0; i++ {
				if line := &r.Lines[i]; line.Item == share.Item && (anySource || line.From == share.From) {
					counted := min(line.Quantity, share.Quantity)
					line.Quantity -= counted
					share.Quantity -= counted
				}
			}
		}
	}
	r.Lines = slices.DeleteFunc(r.Lines, func(line record.Line) bool { return line.Quantity <= 0 })
	return r
}

func sharesExcept(shares []storage.Share, date string) []storage.Share {
	return slices.DeleteFunc(slices.Clone(shares), func(s storage.Share) bool { return s.Date == date })
}

func lastDate(e storage.Entry) string {
	last := e.Expired
	for _, share := range e.Planned {
		last = max(last, share.Date)
	}
	return last
}

// withClosedDate sets Closed if nothing is left to plan, and clears it otherwise.
func withClosedDate(e storage.Entry) storage.Entry {
	e.Closed = ""
	if e.Expired != "" || len(remaining(e, "").Lines) == 0 {
		e.Closed = lastDate(e)
		if e.Closed == "" {
			e.Closed = e.Received.Format(time.DateOnly)
		}
	}
	return e
}

// Publish makes p the plan in force for its date, in place of any other.
// The backlog that it was made from was read at the time given.
func Publish(job storage.Job, run storage.RunID, p plan.Plan, read time.Time) {
	night := storage.Night{Run: run}
	shares := map[string][]storage.Share{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				switch {
				case item.Dropoff == 0:
				case item.Stock:
					// A plan for a past date is not shown by a snapshot that is older than the plan.
					done := slices.MaxFunc([]time.Time{stop.Depart, read}, time.Time.Compare)
					night.Transfers = append(night.Transfers, storage.Transfer{Item: item, Done: done})
				default:
					share := storage.Share{Date: p.Date, From: item.From, Item: item.Item, Quantity: item.Dropoff}
					shares[item.Request] = append(shares[item.Request], share)
				}
			}
		}
	}
	job.Nights().Put(p.Date, night)
	job.PutEntries(entriesChangedBy(job, p, shares, read))
}

// entriesChangedBy returns the entries that p changes.
func entriesChangedBy(job storage.Job, p plan.Plan, shares map[string][]storage.Share, read time.Time) []storage.Entry {
	expired := map[string]bool{}
	for _, unserved := range p.Unserved {
		if unserved.Reason == plan.Expired {
			expired[unserved.ID] = true
		}
	}
	entries := job.Entries(p.Date)
	listed := map[string]bool{}
	for _, e := range entries {
		listed[e.Request.ID] = true
	}
	for id := range shares {
		if listed[id] {
			continue
		}
		if e, found := job.Entry(id); found { // it was cancelled during the search
			entries = append(entries, e)
		}
	}
	var changed []storage.Entry
	for _, before := range entries {
		e, id := before, before.Request.ID
		e.Planned = append(sharesExcept(e.Planned, p.Date), shares[id]...)
		if expired[id] && !e.Changed.After(read) { // a later change may have moved the deadline
			e.Expired = p.Date
		} else if e.Expired == p.Date {
			e.Expired = ""
		}
		if e.Expired != before.Expired || !slices.Equal(e.Planned, before.Planned) {
			changed = append(changed, withClosedDate(e))
		}
	}
	return changed
}
