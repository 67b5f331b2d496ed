package night

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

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
	n.separateVehicles(names, "A site or request")
}
