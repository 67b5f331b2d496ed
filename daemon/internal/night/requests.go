package night

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// maxPieces is the most full vehicle loads that one request may take.
const maxPieces = 1000

// siteIndex finds a site of the problem by its id.
type siteIndex map[string]int

func (n *Night) prepareTransfer(ctx context.Context) error {
	if err := n.addDeliverySites(); err != nil {
		return err
	}
	inUse := n.addBegunSites()
	job, inputs := n.spec.Job, n.spec.Inputs
	if len(inputs.Sites) == 0 && !n.isIdle() {
		return &plan.InputError{
			Cause:  fmt.Sprintf("job %q has no sites yet", job.Name),
			Remedy: "drop a table of id,name,lat,lon into " + cmp.Or(job.Inbox, "its inbox"),
		}
	}
	known, sites, index := make([]plan.Place, len(inputs.Sites)), []record.Site{}, siteIndex{}
	needed := neededSites(inputs)
	n.contacts = map[string]plan.Contact{}
	for i, s := range inputs.Sites {
		known[i] = plan.Place{ID: s.ID, Name: cmp.Or(s.Name, s.ID), Position: s.Position}
		// A matrix file might know a depot by the id of its site.
		if needed[s.ID] || inUse[s.ID] || job.Travel.Matrix != "" && n.hasDepot(s) {
			n.contacts[s.ID] = s.Contact
			index[s.ID], sites, n.places = len(sites), append(sites, s), append(n.places, known[i])
		}
	}
	if err := n.prepareFleet(known); err != nil {
		return err
	}
	if err := n.openRoads(ctx); err != nil {
		return err
	}
	n.equipFleet(sites)
	n.Transfer = &plan.Transfer{Travel: n.roads.Travel, Vehicles: n.fleet.vehicles}
	open, several := n.siteWindows(sites)
	for i, place := range n.places {
		site := plan.Site{Place: place, Open: plan.Always()}
		if i < len(sites) {
			s := sites[i]
			site.Open, site.Allowed = open[i], n.fleet.allowed(s.Vehicles)
			site.Service = plan.Duration(math.Round(60 * valueOr(s.ServiceMinutes, job.Transfer.ServiceTime.Minutes())))
			site.TimePerUnit = n.timePerUnit(s)
		}
		n.Transfer.Sites = append(n.Transfer.Sites, site)
	}
	n.nextNight = n.startOfNextNight()
	n.addRequests(ctx, index)
	for site, spells := range several {
		if spells != nil {
			n.moveHoursToRequests(site, spells)
		}
	}
	if n.begun != nil {
		n.relaxForOnBoard()
	}
	return nil
}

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
	for _, r := range joinRequests(planned, n.requestsFromStock(ctx, index)) {
		n.admit(r, index, origin{stock: true})
	}
	n.addOnBoard(index)
	n.weighUrgency()
}

// timePerUnit rounds a site's own time up to whole seconds, which is what plans count in.
func (n *Night) timePerUnit(s record.Site) plan.Duration {
	given := valueOr(s.SecondsPerUnit, n.spec.Job.Transfer.TimePerUnit.Seconds())
	whole := math.Ceil(given - 1e-6)
	if whole > 1.1*given {
		n.warn("Site %q has a time_per_unit of %.2g s, which is planned as %.0f s.", s.ID, given, whole)
	}
	return plan.Duration(whole)
}

// neededSites keeps idle sites out of the problem, so that no matrix or server is asked about them.
func neededSites(inputs record.Inputs) map[string]bool {
	needed := map[string]bool{}
	for _, r := range inputs.Requests {
		needed[r.To] = true
		for _, line := range r.Lines {
			needed[line.From] = true
		}
	}
	for _, level := range inputs.Stock {
		needed[level.Site] = true
	}
	return needed
}

// hasDepot reports whether vehicles start or end at a site.
func (n *Night) hasDepot(s record.Site) bool {
	const near = 0.001 // degrees, about 100 m
	at := func(d configs.Depot) bool {
		return d.Site == s.ID ||
			d.Position != nil && math.Abs(d.Position.Lat-s.Lat) < near && math.Abs(d.Position.Lon-s.Lon) < near
	}
	uses := func(v configs.Vehicle) bool { return at(v.Depot) || at(v.EndDepot) }
	return slices.ContainsFunc(n.spec.Job.Vehicles, uses)
}

// equipFleet sets the capacities, and the groups that sites and requests tell apart.
func (n *Night) equipFleet(sites []record.Site) {
	limit := func(value float64) int64 {
		if value <= 0 {
			return plan.Unlimited
		}
		return int64(min(math.Round(value*millionths), plan.Unlimited))
	}
	for i, block := range n.fleet.blocks {
		n.fleet.vehicles[i].Capacity = plan.Size{
			Room:   limit(float64(block.Capacity)),
			Weight: limit(block.MaxWeight),
			Volume: limit(block.MaxVolume),
		}
	}
	var names []string
	for _, s := range sites {
		names = append(names, s.Vehicles...)
	}
	for _, r := range n.spec.Inputs.Requests {
		names = append(names, r.Vehicles...)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	n.fleet.separate(names)
	for _, name := range names {
		if !slices.Contains(n.fleet.allowed([]string{name}), true) {
			n.warn("A site or request asks for vehicle %q, which is not in tonight's fleet.", name)
		}
	}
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
		if loads <= 1 && n.mayCarry(v.Group, r) {
			return true, true
		}
	}
	return false, inPieces
}

func (n *Night) mayCarry(group int, r *plan.Request) bool {
	barred := func(line plan.Line) bool { return !n.Transfer.Sites[line.From].Allowed.Allows(group) }
	return r.Allowed.Allows(group) && n.Transfer.Sites[r.To].Allowed.Allows(group) &&
		!slices.ContainsFunc(r.Lines, barred)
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
