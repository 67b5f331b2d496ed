package ingest

import (
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Combine returns the picture that parts give together, oldest first. Of each
// kind of snapshot the last counts; a later request replaces an earlier one
// with its id, and cancelled ones are kept as such. It is an error if there are
// stations but they cannot be planned, as with half of a GBFS pair; the
// other records and the warnings are returned even then.
// The parts are not changed, and the result shares memory with them.
func Combine(parts []record.Part) (record.Inputs, error) {
	latest := func(kinds ...record.Kind) *record.Part {
		for i, p := range slices.Backward(parts) {
			outdates := func(earlier record.Part) bool { return isOutdated(earlier, p) }
			if slices.Contains(kinds, p.Kind) && !slices.ContainsFunc(parts[:i], outdates) {
				return &parts[i]
			}
		}
		return nil
	}
	positions := latest(record.StationTable, record.StationInformation)
	counts := latest(record.StationTable, record.StationStatus)
	targets, sites, stock := latest(record.Targets), latest(record.Sites), latest(record.Stock)
	limits := latest(record.StockLimits)

	var in record.Inputs
	for i, p := range parts {
		if p.Kind == record.Requests ||
			slices.Contains([]*record.Part{positions, counts, targets, sites, stock, limits}, &parts[i]) {
			in.Warnings = append(in.Warnings, p.Warnings...)
		}
	}
	if positions == nil && counts != nil && sites != nil {
		converted, _ := ForJob(plan.KindRebalance, *sites)
		positions, sites = &converted, nil
	}
	if sites != nil {
		in.Sites = sites.Sites
	}
	if stock != nil {
		in.Stock, in.Counted = stock.Stock, taken(*stock)
	}
	if limits != nil {
		applyLimits(&in, limits)
	}
	addRequests(&in, parts)
	if sites != nil {
		warnOfUnknownSites(&in, parts, stock)
	}
	if positions == nil && counts == nil && targets == nil {
		return in, nil
	}
	in.VehicleTypes = typesIn(parts)
	err := addStations(&in, positions, counts, targets)
	return in, err
}

// typesIn returns the types of vehicle of the last part that lists any.
func typesIn(parts []record.Part) []record.VehicleType {
	for _, p := range slices.Backward(parts) {
		if p.VehicleTypes != nil {
			return p.VehicleTypes
		}
	}
	return nil
}

func taken(p record.Part) time.Time {
	if p.Updated.IsZero() {
		return p.Received
	}
	return p.Updated
}

func addRequests(in *record.Inputs, parts []record.Part) {
	places := map[string]int{}
	for _, p := range parts {
		for _, request := range p.Requests {
			if i, ok := places[request.ID]; ok {
				in.Requests[i] = request
			} else {
				places[request.ID] = len(in.Requests)
				in.Requests = append(in.Requests, request)
			}
		}
	}
}

func warnOfUnknownSites(in *record.Inputs, parts []record.Part, stock *record.Part) {
	known := ids(record.Part{Sites: in.Sites})
	// Spreadsheets drop leading zeros, and people change case.
	loosely := func(id string) string { return strings.TrimLeft(value.Fold(id), "0") }
	alike := make(map[string]string, len(in.Sites))
	for _, site := range in.Sites {
		alike[loosely(site.ID)] = site.ID
	}
	hint := func(id string) string {
		if other := alike[loosely(id)]; other != "" {
			return "; it does have " + label(other)
		}
		return ""
	}
	done := map[string]bool{}
	for _, p := range slices.Backward(parts) {
		var w warnings
		for _, request := range p.Requests {
			for _, line := range request.Lines {
				for _, site := range []string{line.From, request.To} {
					ownSite := request.Site != nil && (site == request.To || site == record.Depot)
					if !known[site] && !ownSite && !done[request.ID] {
						w.addUpTo(maxLost, line.Row,
							"request %s names the unknown site %s, and is held until the sites file has it%s",
							label(request.ID), label(site), hint(site))
						done[request.ID] = true
					}
				}
			}
			done[request.ID] = true
		}
		in.Warnings = append(in.Warnings, w.list(p.Source)...)
	}
	var w warnings
	for _, level := range in.Stock {
		if !known[level.Site] {
			w.add(level.Row, "the stock at the unknown site %s is not used until the sites file has it%s",
				label(level.Site), hint(level.Site))
			known[level.Site] = true
		}
	}
	if stock != nil {
		in.Warnings = append(in.Warnings, w.list(stock.Source)...)
	}
}
