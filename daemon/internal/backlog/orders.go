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

// drop returns the entry after r has arrived as a change; e is zero for a new id.
// The warning, if any, is that r does less than its sender may expect.
func drop(e storage.Entry, r record.Request, cause storage.Event) (after storage.Entry, warning string) {
	if r.Cancelled {
		r = withdraw(e.Request, r)
	} else {
		r = withPlannedShipments(e, r)
	}
	reopened := e.Request
	reopened.Cancelled, reopened.Status = false, ""
	changed, date := !sameRequest(e.Request, r), LastPlanned(e)
	switch {
	case e.Request.Status == record.StatusDone && sameRequest(reopened, r):
		r = e.Request
		if date == "" {
			warning = fmt.Sprintf("request %s was reported as done, and is not planned again; "+
				"new work needs a new id", r.ID)
		}
	case r.Status == record.StatusDone && slices.ContainsFunc(e.Planned, isShort) && e.Closed == "":
		r = e.Request
		warning = fmt.Sprintf("request %s is called done, but results say that some of it did not arrive, "+
			"so that stays open; cancel the request if it is not wanted", r.ID)
	case !changed, date == "":
	case !r.Cancelled:
		warning = fmt.Sprintf("request %s changed after it was planned for %s; "+
			"plan that date again to apply the change, "+
			"or else only what it adds is planned (new work needs a new id)", r.ID, date)
		if quantityOf(r.Lines) == quantityOf(remaining(e, "").Lines) {
			warning += `. If its quantity is what remains, set requests = "open-list"`
		}
	case r.Status != record.StatusDone && date >= cause.At.AddDate(0, 0, -1).Format(time.DateOnly):
		warning = fmt.Sprintf("request %s was cancelled after it was planned for %s; "+
			"it stays on that date's manifests unless the date is planned again", r.ID, date)
	}
	return replace(e, r, cause), warning
}

// replace makes r the entry's request.
func replace(e storage.Entry, r record.Request, cause storage.Event) storage.Entry {
	e.Arrived = cmp.Or(e.Arrived, e.Changed, cause.At)
	if !sameRequest(e.Request, r) {
		switch {
		case r.Status == record.StatusUnlisted:
			note(&e, cause, "closed: it is not in the open list")
		case r.Cancelled:
			note(&e, cause, "has the status %s", cmp.Or(r.Status, record.StatusCancelled))
		case e.Request.ID == "":
			note(&e, cause, "ordered: %s", linesInWords(r.Lines))
		default:
			note(&e, cause, "changed to: %s", linesInWords(r.Lines))
		}
		e.Expired, e.Changed = "", cause.At
	}
	e.Request, e.Received = r, cause.At
	return withClosedDate(e)
}

// withdraw applies a record that is Cancelled to the request as it is known.
// A request that is withdrawn whole keeps its lines, since some of them may be on their way.
func withdraw(known, r record.Request) record.Request {
	known.ID = r.ID
	left := slices.DeleteFunc(slices.Clone(known.Lines), func(line record.Line) bool {
		return r.Withdrawals == nil ||
			slices.ContainsFunc(r.Withdrawals, func(w record.Withdrawal) bool { return w.Matches(line) })
	})
	if len(left) > 0 {
		known.Lines = left
	} else {
		known.Cancelled, known.Status = true, r.Status
	}
	return known
}

func quantityOf(lines []record.Line) (sum plan.Load) {
	for _, line := range lines {
		sum += line.Quantity
	}
	return sum
}

// withPlannedShipments puts back into r's quantities what its file newly counts as shipped, as far as
// plans have carried as much. Those units are taken off as shares, and must not be taken off twice.
func withPlannedShipments(e storage.Entry, r record.Request) record.Request {
	if len(e.Planned) == 0 {
		return r
	}
	planned, newlyShipped := map[string]plan.Load{}, map[string]plan.Load{}
	for _, share := range unbooked(e) {
		planned[share.Item] += share.Delivered()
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
