package ingest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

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
		s.Electric, s.Types = status.Electric, status.Types
		s.ShortName, s.LegacyID = cmp.Or(s.ShortName, status.ShortName), cmp.Or(s.LegacyID, status.LegacyID)
		s.Dockless, s.NotRenting = s.Dockless || status.Dockless, status.NotRenting
		if s.Docks == nil && s.Capacity == nil && !s.Dockless {
			atCounts.add(s.Row, "station %s is left out: it has neither a capacity nor a count of free docks",
				label(s.ID))
			continue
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
	checkDocks(in.Stations, &atCounts)
	in.Warnings = slices.Concat(in.Warnings, atPositions.list(positions.Source), atCounts.list(counts.Source))
	if targets != nil {
		applyTargets(in, targets)
	}
	var twice warnings
	in.Stations = withoutCopies(in.Stations, &twice)
	in.Warnings = append(in.Warnings, twice.list(counts.Source)...)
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
	if hasBand(over) {
		s.Target, s.Min, s.Max, s.ByDay = over.Target, over.Min, over.Max, nil
	}
	s.ByDay, s.Vehicles = cmp.Or(over.ByDay, s.ByDay), cmp.Or(over.Vehicles, s.Vehicles)
	s.Capacity, s.Priority = cmp.Or(over.Capacity, s.Capacity), cmp.Or(over.Priority, s.Priority)
	s.Active = cmp.Or(over.Active, s.Active)
	if over.Hours != nil || over.Opens != nil || over.Closes != nil {
		s.Hours = over.Hours
	}
	s.Opens, s.Closes = cmp.Or(over.Opens, s.Opens), cmp.Or(over.Closes, s.Closes)
	s.ClosedOn = cmp.Or(over.ClosedOn, s.ClosedOn)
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
		*s = withTarget(*s, target)
	}
	in.Warnings = append(in.Warnings, w.list(targets.Source)...)
}

// withoutCopies leaves out a station in service that has the name, position and counts of an earlier one. Feeds list
// stations twice while they move from one system of ids to another. The copy's targets pass to the station that stays.
func withoutCopies(stations []record.Station, w *warnings) []record.Station {
	same := func(a, b *plan.Load) bool { return a == b || a != nil && b != nil && *a == *b }
	type identity struct {
		name     string
		position plan.Position
	}
	first := make(map[identity]int, len(stations))
	kept := stations[:0]
	for _, s := range stations {
		key := identity{s.Name, *s.Position}
		switch i, seen := first[key]; {
		case !isInService(s):
		case !seen:
			first[key] = len(kept)
		case same(kept[i].Bikes, s.Bikes) && same(kept[i].Docks, s.Docks) && same(kept[i].Capacity, s.Capacity):
			w.addUpTo(3, s.Row, "station %s is left out as a duplicate: it has the name, position and counts of %s",
				label(s.ID), label(kept[i].ID))
			kept[i] = overlay(kept[i], s)
			continue
		default:
			w.addUpTo(3, s.Row, "station %s has the name and position of %s, but other counts; both are planned",
				label(s.ID), label(kept[i].ID))
		}
		kept = append(kept, s)
	}
	return kept
}
