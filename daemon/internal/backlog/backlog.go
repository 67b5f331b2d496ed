// Package backlog is the ledger: it knows what is ordered, planned and delivered.
// No other package works out an open quantity.
//
// An entry keeps the request as it was last dropped (orders.go, list.go), and apart from that the shares
// which the plans in force deliver (publish.go), as corrected by results (results.go). What remains is
// always worked out from the two, so dropping a file or publishing a plan twice changes nothing.
package backlog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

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

// Closed returns the requests that have shares on date, but of which Open leaves nothing.
// A vehicle may have their goods on board all the same.
func Closed(entries []storage.Entry, date string) []record.Request {
	var closed []record.Request
	for _, e := range entries {
		onDate := func(s storage.Share) bool { return s.Date == date }
		if slices.ContainsFunc(e.Planned, onDate) && len(remaining(e, date).Lines) == 0 {
			closed = append(closed, e.Request)
		}
	}
	return closed
}

// Less returns the requests without the items' Dropoff, and without the requests of which that leaves nothing.
func Less(requests []record.Request, items []plan.Item) []record.Request {
	shares := map[string][]storage.Share{}
	for _, item := range items {
		share := storage.Share{From: item.From, Item: item.Item, Quantity: item.Dropoff}
		shares[item.Request] = append(shares[item.Request], share)
	}
	var left []record.Request
	for _, r := range requests {
		r.Lines = withoutEmpty(subtract(r.Lines, shares[r.ID]))
		if len(r.Lines) > 0 {
			left = append(left, r)
		}
	}
	return left
}

// remaining returns the request less its shares, other than those of exceptDate.
func remaining(e storage.Entry, exceptDate string) record.Request {
	r := e.Request
	if r.Cancelled {
		return record.Request{ID: r.ID}
	}
	r.Lines = withoutEmpty(subtract(r.Lines, sharesExcept(unbooked(e), exceptDate)))
	return r
}

// unbooked returns the shares that the request's quantities do not yet reflect.
func unbooked(e storage.Entry) []storage.Share {
	return slices.DeleteFunc(slices.Clone(e.Planned), func(s storage.Share) bool { return s.Date <= e.Booked })
}

// subtract returns a copy of the lines, less what the shares deliver.
func subtract(lines []record.Line, shares []storage.Share) []record.Line {
	lines = slices.Clone(lines)
	units := make([]plan.Load, len(shares))
	for s, share := range shares {
		units[s] = share.Delivered()
	}
	// A share counts for its own line first. If the request now names another
	// source for the item, the goods have travelled all the same.
	for _, anySource := range []bool{false, true} {
		for s, share := range shares {
			for i := 0; i < len(lines) && units[s] > 0; i++ {
				if line := &lines[i]; line.Item == share.Item && (anySource || line.From == share.From) {
					counted := min(line.Quantity, units[s])
					line.Quantity -= counted
					units[s] -= counted
				}
			}
		}
	}
	return lines
}

func withoutEmpty(lines []record.Line) []record.Line {
	return slices.DeleteFunc(lines, func(line record.Line) bool { return line.Quantity <= 0 })
}

func sharesExcept(shares []storage.Share, date string) []storage.Share {
	return slices.DeleteFunc(slices.Clone(shares), func(s storage.Share) bool { return s.Date == date })
}

// LastPlanned returns the last date whose plan in force has some of the request, or "".
func LastPlanned(e storage.Entry) string {
	last := ""
	for _, share := range e.Planned {
		last = max(last, share.Date)
	}
	return last
}

// withClosedDate sets Closed if nothing is left to plan, and clears it otherwise.
func withClosedDate(e storage.Entry) storage.Entry {
	e.Closed = ""
	if e.Expired != "" || len(remaining(e, "").Lines) == 0 {
		e.Closed = cmp.Or(max(e.Expired, LastPlanned(e)), e.Received.Format(time.DateOnly))
	}
	return e
}

// note adds to an entry's history, which keeps its first event and its latest ones.
func note(e *storage.Entry, cause storage.Event, format string, args ...any) {
	const kept = 200
	cause.Text = fmt.Sprintf(format, args...)
	e.History = append(slices.Clip(e.History), cause)
	if len(e.History) > kept {
		e.History = slices.Delete(e.History, 1, 2)
	}
}

// inWords lists quantities of items, as in "5 Flour, 2 Sugar".
func inWords[T any](list []T, goods func(T) (plan.Load, string)) string {
	const shown = 10
	var parts []string
	for _, element := range list[:min(len(list), shown)] {
		quantity, item := goods(element)
		parts = append(parts, strings.TrimSpace(fmt.Sprint(quantity, " ", item)))
	}
	if len(list) > shown {
		parts = append(parts, fmt.Sprintf("and %d more", len(list)-shown))
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing")
}

func linesInWords(lines []record.Line) string {
	return inWords(lines, func(line record.Line) (plan.Load, string) { return line.Quantity, line.Item })
}
