package night

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// maxPieces is the most full vehicle loads that one request may take.
const maxPieces = 1000

// origin is what the plan says of a request, and the problem does not.
type origin struct {
	stock bool
	notes string
	// loadedAt names the site of each line of a request that is on board.
	loadedAt []string
}

// sourceOf returns the id of the site from which a line's goods come.
func (n *Night) sourceOf(request, line int) string {
	if from := n.Transfer.Requests[request].Lines[line].From; from != plan.OnBoard {
		return n.places[from].ID
	}
	return n.origins[request].loadedAt[line]
}

// addRequests adds the orders, then the transfers from stock, and then what is on board.
func (n *Night) addRequests(ctx context.Context, index siteIndex) {
	for _, r := range n.stillToLoad(n.spec.Inputs.Requests) {
		if !r.Cancelled {
			n.admit(r, index, origin{notes: r.Notes})
		}
	}
	n.warnOfOrdersBeyondStock()
	planned := n.stockStillToLoad()
	fromStock, above := n.requestsFromStock(ctx, index)
	for _, r := range joinRequests(planned, fromStock) {
		n.admit(r, index, origin{stock: true})
	}
	n.findTopUps(above)
	n.addOnBoard(index)
	n.weighUrgency()
}

// admit adds a request to the problem, or sets it aside with its reason.
func (n *Night) admit(r record.Request, index siteIndex, from origin) {
	request := plan.Request{
		ID: r.ID, To: index[r.To], Window: n.clock.window(r.DeliverAfter, r.DeliverBefore),
		Priority: valueOr(r.Priority, 1), Allowed: n.fleet.allowed(r.Vehicles),
	}
	reason, detail := n.untimely(r)
	names := []string{r.To}
	for _, line := range r.Lines {
		if line.Quantity > 0 {
			names = append(names, line.From)
			request.Lines = append(request.Lines, plan.Line{
				From: index[line.From], Window: n.clock.window(line.PickupAfter, line.PickupBefore),
				Item: line.Item, Quantity: line.Quantity, Unit: unitSize(line),
			})
		}
	}
	if len(request.Lines) == 0 {
		return
	}
	if r.Incomplete {
		n.warn(
			"Request %q lost a bad row when it was read, and stands without it. "+
				"Drop the whole request again to correct that.",
			r.ID,
		)
	}
	unknown := slices.IndexFunc(names, func(id string) bool { _, ok := index[id]; return !ok })
	if unknown >= 0 && reason != plan.Expired {
		reason, detail = plan.UnknownSite, fmt.Sprintf(
			"Site %q is not in the sites file. The request is held until it is.", names[unknown])
	}
	if reason == "" && len(n.fleet.vehicles) == 0 {
		reason, detail = plan.NoVehicleAllowed, "No vehicle is in service on this night. It is kept for the next."
	}
	if reason == "" {
		fitsWhole, fitsInPieces := n.fits(&request)
		request.Split = valueOr(r.Split, n.spec.Job.Transfer.Split || !fitsWhole)
		if !fitsInPieces {
			reason, detail = plan.TooLarge, fmt.Sprintf(
				"It would take more than %d full vehicle loads. Check its quantity and size.", maxPieces)
		}
	}
	if reason == "" {
		n.Transfer.Requests = append(n.Transfer.Requests, request)
		n.origins = append(n.origins, from)
		n.urgencies = append(n.urgencies, n.urgencyOf(r, &request))
		return
	}
	for i, id := range names {
		if site, ok := index[id]; ok {
			names[i] = n.places[site].Name
		}
	}
	n.setAside = append(n.setAside, plan.Unserved{
		ID: r.ID, Name: way(names[1:], names[0]), Quantity: request.Quantity(), Reason: reason, Detail: detail,
	})
}

// untimely says why a request's own times keep it out of tonight's shifts, if they do.
func (n *Night) untimely(r record.Request) (reason plan.Reason, detail string) {
	judge := func(what string, after, before *record.Moment) {
		w := n.clock.window(after, before)
		stamp := func(d plan.Duration) string { return n.clock.time(d).Format(time.DateOnly + " 15:04") }
		switch late, early := w.Close < n.clock.span.Open, w.Open > n.clock.span.Close; {
		case reason == plan.Expired:
		case late && before.Clock == nil:
			reason, detail = plan.Expired, fmt.Sprintf(
				"Its %s was due by %s, before tonight's shifts. "+
					"Drop it again with a new deadline if it is still wanted.",
				what,
				stamp(w.Close),
			)
		case early && after.Clock == nil:
			reason, detail = plan.NotYetDue, fmt.Sprintf("Its %s may not start before %s. It is kept for that night.",
				what, stamp(w.Open))
		case reason == "" && (late || early):
			reason, detail = plan.ImpossibleAlone, fmt.Sprintf(
				"Its %s window lies outside every shift. Change the window or a shift.", what)
		}
	}
	if n.clock.isBefore(r.Date, r.DateTime) {
		reason, detail = plan.NotYetDue, fmt.Sprintf("Its date is %s. It is kept for that night.", r.Date)
	}
	judge("delivery", r.DeliverAfter, r.DeliverBefore)
	for _, line := range r.Lines {
		if line.Quantity > 0 {
			judge("pickup", line.PickupAfter, line.PickupBefore)
		}
	}
	return reason, detail
}

// unitSize rounds down, so that units which fill a vehicle exactly still fit it.
func unitSize(line record.Line) plan.Size {
	scale := func(value float64) int64 { return int64(min(value*millionths+1e-3, plan.Unlimited)) }
	return plan.Size{Room: scale(valueOr(line.Size, 1)), Weight: scale(line.UnitWeight), Volume: scale(line.UnitVolume)}
}

// fits reports whether some vehicle that may carry the request holds all of it
// at once, and whether any vehicle would within maxPieces loads. It sums in
// floating point, since absurd sizes must not overflow.
func (n *Night) fits(r *plan.Request) (whole, inPieces bool) {
	var room, weight, volume float64
	for _, line := range r.Lines {
		units := float64(line.Quantity)
		room += units * float64(line.Unit.Room)
		weight += units * float64(line.Unit.Weight)
		volume += units * float64(line.Unit.Volume)
	}
	if max(room, weight, volume) > plan.Unlimited {
		return false, false
	}
	for _, v := range n.fleet.vehicles {
		loads := max(room/float64(v.Capacity.Room), weight/float64(v.Capacity.Weight),
			volume/float64(v.Capacity.Volume))
		inPieces = inPieces || loads <= maxPieces
		barred := func(line plan.Line) bool { return !n.Transfer.MayCarry(v.Group, r, line.From) }
		if loads <= 1 && !slices.ContainsFunc(r.Lines, barred) {
			return true, true
		}
	}
	return false, inPieces
}

// way names a request by its sites.
func way(from []string, to string) string {
	for _, name := range from[1:] {
		if name != from[0] {
			return from[0] + " and others → " + to
		}
	}
	return from[0] + " → " + to
}
