package ingest

import (
	"cmp"
	"fmt"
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
			if slices.Contains(kinds, p.Kind) {
				return &parts[i]
			}
		}
		return nil
	}
	positions := latest(record.StationTable, record.StationInformation)
	counts := latest(record.StationTable, record.StationStatus)
	targets, sites, stock := latest(record.Targets), latest(record.Sites), latest(record.Stock)

	var in record.Inputs
	for i, p := range parts {
		if p.Kind == record.Requests ||
			slices.Contains([]*record.Part{positions, counts, targets, sites, stock}, &parts[i]) {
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
	addRequests(&in, parts)
	if sites != nil {
		warnOfUnknownSites(&in, parts, stock)
	}
	if positions == nil && counts == nil && targets == nil {
		return in, nil
	}
	err := addStations(&in, positions, counts, targets)
	return in, err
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
					if !known[site] && !done[request.ID] {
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

// checkPair says which half of an inventory is missing.
func checkPair(positions, counts, targets *record.Part) error {
	var have *record.Part
	var what, feed string
	var fields []string
	switch {
	case positions == nil && counts == nil:
		return &plan.InputError{File: targets.Source, Cause: "there are targets but no inventory to lay them over",
			Remedy: "add a GBFS pair, or a table with id, lat, lon, bikes and capacity"}
	case counts == nil:
		have, what = positions, "the counts of bikes are missing: this has the stations' positions only"
		feed, fields = "station_status.json", []string{"bikes"}
	case positions == nil:
		have, what = counts, "the positions are missing: this has the stations' counts only"
		feed, fields = "station_information.json", []string{"lat", "lon"}
	default:
		return nil
	}
	cause, remedy := missingColumns(fields, have.Columns)
	return &plan.InputError{
		File:   have.Source,
		Cause:  what,
		Remedy: fmt.Sprintf("add %s or a table that has them; this one has %s; %s", feed, cause, remedy),
	}
}

func addStations(in *record.Inputs, positions, counts, targets *record.Part) error {
	if err := checkPair(positions, counts, targets); err != nil {
		return err
	}
	counted := byID(counts.Stations)
	var atPositions, atCounts warnings
	shared := 0
	for _, s := range positions.Stations {
		status, ok := counted[s.ID]
		if !ok {
			atPositions.add(s.Row, "station %s is left out: it has a position but no counts", label(s.ID))
			continue
		}
		shared++
		delete(counted, s.ID)
		s = overlay(s, *status)
		s.Bikes, s.Docks, s.Broken, s.Row = status.Bikes, status.Docks, status.Broken, status.Row
		if s.Docks == nil && s.Capacity == nil {
			atCounts.add(s.Row, "station %s is left out: it has neither a capacity nor a count of free docks",
				label(s.ID))
			continue
		}
		if s.Capacity != nil && *s.Bikes > *s.Capacity {
			atCounts.addUpTo(10, s.Row, "station %s has %d bikes, above its capacity of %d", label(s.ID), *s.Bikes,
				*s.Capacity)
		}
		in.Stations = append(in.Stations, s)
	}
	for _, s := range counts.Stations {
		if counted[s.ID] != nil {
			atCounts.add(s.Row, "station %s is left out: it has counts but no position", label(s.ID))
		}
	}
	switch {
	case shared == 0:
		return &plan.InputError{
			File:   counts.Source,
			Cause:  "the counts and the positions have no station id in common",
			Remedy: "use counts of the same system as " + positions.Source,
		}
	case len(in.Stations) == 0:
		cause, remedy := missingColumns([]string{"docks"}, counts.Columns)
		return &plan.InputError{
			File:   counts.Source,
			Cause:  "no station has a capacity or a count of free docks",
			Remedy: "the file has " + cause + "; " + remedy,
		}
	case counts.Kind == record.StationTable && positions != counts:
		atPositions.add(0,
			"the newest table of stations has no column for bikes, so the counts are those of the table before it")
	}
	in.Counted = taken(*counts)
	in.Warnings = slices.Concat(in.Warnings, atPositions.list(positions.Source), atCounts.list(counts.Source))
	if targets != nil {
		applyTargets(in, targets)
	}
	return nil
}

func byID(stations []record.Station) map[string]*record.Station {
	index := make(map[string]*record.Station, len(stations))
	for i, s := range stations {
		index[s.ID] = &stations[i]
	}
	return index
}

// overlay returns s with the settings that over gives. A band is replaced as a whole.
func overlay(s, over record.Station) record.Station {
	if over.Target != nil || over.Min != nil || over.Max != nil {
		s.Target, s.Min, s.Max = over.Target, over.Min, over.Max
	}
	s.Capacity, s.Priority = cmp.Or(over.Capacity, s.Capacity), cmp.Or(over.Priority, s.Priority)
	s.Active = cmp.Or(over.Active, s.Active)
	s.Opens, s.Closes = cmp.Or(over.Opens, s.Opens), cmp.Or(over.Closes, s.Closes)
	return s
}

func applyTargets(in *record.Inputs, targets *record.Part) {
	stations := byID(in.Stations)
	var w warnings
	for _, target := range targets.Stations {
		s := stations[target.ID]
		if s == nil {
			w.add(target.Row, "the target for station %s is not used: the inventory has no such station",
				label(target.ID))
			continue
		}
		// Targets may take a station out of service, but cannot put back one that the feed says is out.
		if s.Active != nil && !*s.Active {
			target.Active = nil
		}
		*s = overlay(*s, target)
	}
	in.Warnings = append(in.Warnings, w.list(targets.Source)...)
}
