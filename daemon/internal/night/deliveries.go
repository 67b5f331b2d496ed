package night

import (
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// siteList is a copy of the sites that more can be added to.
type siteList struct {
	sites []record.Site
	index siteIndex
}

// add returns the id under which a site is in the list. If another place has its id, it gets a new one.
func (l *siteList) add(s record.Site) string {
	for {
		i, taken := l.index[s.ID]
		if !taken {
			l.index[s.ID], l.sites = len(l.sites), append(l.sites, s)
		}
		if !taken || l.sites[i].Position == s.Position {
			return s.ID
		}
		s.ID += "+"
	}
}

// addDeliverySites turns deliveries with a position of their own into plain requests,
// by adding their sites and the depot's to the night's inputs.
func (n *Night) addDeliverySites() error {
	inputs := &n.spec.Inputs
	if !slices.ContainsFunc(inputs.Requests, func(r record.Request) bool { return r.Site != nil }) {
		return nil
	}
	list := siteList{sites: slices.Clone(inputs.Sites), index: siteIndex{}}
	for i, s := range list.sites {
		list.index[s.ID] = i
	}
	inputs.Requests = slices.Clone(inputs.Requests)
	var fromDepot []*record.Line
	for i := range inputs.Requests {
		r := &inputs.Requests[i]
		if r.Site == nil {
			continue
		}
		// A delivery that names a site of the sites file goes there. A request's own id names no site.
		if at, listed := list.index[r.To]; !listed || at >= len(inputs.Sites) || r.To == r.ID {
			r.To = list.add(*r.Site)
		}
		r.Lines = slices.Clone(r.Lines)
		for j := range r.Lines {
			switch line := &r.Lines[j]; {
			case line.From != record.Depot:
			case r.Origin != nil:
				line.From = list.add(*r.Origin)
				n.defaultDepotTo(line.From)
			default:
				fromDepot = append(fromDepot, line)
			}
		}
	}
	if fromDepot != nil {
		depot, err := n.depotSite(&list)
		if err != nil {
			return err
		}
		for _, line := range fromDepot {
			line.From = depot
		}
	}
	inputs.Sites = list.sites
	return nil
}

// depotSite returns the site at which the first vehicle starts, and adds it to the list if need be.
func (n *Night) depotSite(list *siteList) (string, error) {
	blocks := n.spec.Job.Vehicles
	depot := blocks[slices.IndexFunc(blocks, func(v configs.Vehicle) bool { return v.Count > 0 })].Depot
	if _, listed := list.index[depot.Site]; listed {
		return depot.Site, nil
	}
	known := make([]plan.Place, len(list.sites))
	for i, s := range list.sites {
		known[i].Position = s.Position
	}
	place, err := n.locate(depot, known)
	if err != nil {
		return "", err
	}
	id := list.add(record.Site{ID: place.ID, Name: place.Name, Position: place.Position})
	if n.defaultDepotTo(id) {
		n.warn("No depot is given, so the deliveries are loaded amid their sites. Give --depot to say where they are.")
	}
	return id, nil
}

// defaultDepotTo bases the vehicles that have no depot at a site, and reports whether there were any.
func (n *Night) defaultDepotTo(site string) bool {
	unset := func(v configs.Vehicle) bool { return v.Depot.Site == "" && v.Depot.Position == nil }
	if !slices.ContainsFunc(n.spec.Job.Vehicles, unset) {
		return false
	}
	n.spec.Job.Vehicles = slices.Clone(n.spec.Job.Vehicles)
	for i, v := range n.spec.Job.Vehicles {
		if unset(v) {
			n.spec.Job.Vehicles[i].Depot.Site = site
		}
	}
	return true
}

// isIdle reports whether there is nothing to carry, and the depots can be placed without any site.
func (n *Night) isIdle() bool {
	unplaced := func(v configs.Vehicle) bool { return v.Depot.Position == nil }
	return len(n.spec.Inputs.Requests)+len(n.spec.Inputs.Stock) == 0 &&
		!slices.ContainsFunc(n.spec.Job.Vehicles, unplaced)
}
