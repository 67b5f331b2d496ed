package ingest

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// hasTimedCounts reports whether each row has a count of bikes and its time of day, as a table of counts does.
func (l layout) hasTimedCounts() bool {
	column, timed := l.columns["updated"]
	return timed && l.usable() && holdsCounts(l.kind) && !isStationFeed(l.table) &&
		slices.ContainsFunc(l.sample(column.Index), func(text string) bool { return !isDateAlone(text) })
}

func holdsCounts(kind record.Kind) bool {
	return kind == record.StationTable || kind == record.StationStatus
}

// loadCounts loads a table that has timed counts. If they are of many moments, they go into the file's history, the
// latest row of each station stays loaded, and the part says so. Otherwise the table is an inventory like any other.
func (f *fileReader) loadCounts(r *reader, part *record.Part) error {
	const atOnce = 10_000
	if err := r.load(maxRecords + 1); err != nil {
		return err
	}
	ids, times := map[string]bool{}, map[string]bool{}
	for _, row := range r.rows {
		ids[r.cell(row, "id").Text], times[r.cell(row, "updated").Text] = true, true
	}
	if len(ids) > maxRecords {
		return tooMany(r.table.Source, r.kind)
	}
	// An inventory too may give each station's own time, and list a few of them twice.
	if len(times) < 2 || len(r.rows) <= maxRecords && 2*len(r.rows) < 3*len(ids) {
		if len(times) == 1 {
			clock := newTimeReader(f.zone, f.reading.DateOrder, nil)
			if s := clock.read(r.cell(r.rows[0], "updated").Text); clock.isSettled(s) {
				part.Sampled = clock.at(s)
			}
		}
		if len(r.rows) > maxRecords {
			return tooMany(r.table.Source, r.kind)
		}
		return nil
	}
	t := countTable{historyTable: f.newHistoryTable(r.layout), latest: map[string]timedRow{}}
	// What a row warns of is told once it turns out to be its station's latest.
	ofTable := r.warnings
	r.warnings = warnings{}
	for len(r.rows) > 0 {
		for _, row := range r.rows {
			if err := t.countRow(row.line); err != nil {
				return err
			}
			t.readRow(r, row)
		}
		if err := cmp.Or(r.refusal, r.load(atOnce)); err != nil {
			return err
		}
	}
	if err := f.addHistory(t.historyTable, record.Counts, "updated"); err != nil {
		return err
	}
	r.warnings = ofTable
	byLine := func(a, b timedRow) int { return a.line - b.line }
	for _, latest := range slices.SortedFunc(maps.Values(t.latest), byLine) {
		r.rows = append(r.rows, latest.row)
		if latest.at.After(part.Updated) {
			part.Updated = latest.at
		}
	}
	part.InHistory = true
	return nil
}

// countTable reads the rows of a table of counts.
type countTable struct {
	*historyTable
	latest map[string]timedRow
}

type timedRow struct {
	row
	at time.Time
}

func (t *countTable) readRow(r *reader, source row) {
	c := r.at(row{line: source.line, cells: slices.Clone(source.cells), fault: source.fault}, "station", "id")
	s, wanted := c.station()
	if !wanted {
		return
	}
	if c.fault != "" {
		t.leaveOut(c.line, c.faultField, "%s", c.fault)
		return
	}
	text := r.cell(source, "updated").Text
	when := t.times.read(text)
	add := func() {
		at := t.times.at(when)
		if at.IsZero() {
			t.leaveOut(source.line, "updated", "its time is %s, which is not a date with a time of day", quote(text))
			return
		}
		t.used++
		if !at.Before(t.latest[s.ID].at) {
			t.latest[s.ID] = timedRow{source, at}
		}
		ref := t.Station(s.ID, s.Name)
		if s.Position != nil {
			t.Place(ref, *s.Position)
		}
		addCount(&t.Builder, ref, at, s)
	}
	if t.times.isSettled(when) {
		add()
	} else {
		t.times.wait(add)
	}
}

// addCount adds a station's counts, unless riders cannot use it.
func addCount(b *usage.Builder, ref usage.StationRef, at time.Time, s record.Station) {
	if !isInService(s) || s.NotRenting || s.Bikes == nil {
		return
	}
	docks := record.NoDocks
	switch {
	case s.Docks != nil:
		docks = int(*s.Docks)
	case hasCapacity(s) && s.Broken != nil:
		docks = int(max(*s.Capacity-*s.Bikes-*s.Broken, 0))
	case hasCapacity(s):
		docks = int(max(*s.Capacity-*s.Bikes, 0))
	}
	b.AddCount(ref, at, int(*s.Bikes), docks)
}

// Sample returns the counts of an inventory that has been received, as a history of one moment. Other parts give none,
// and nor does one whose counts are in a history already. InForce may describe its types, and wanted is as for OfTypes.
func Sample(part record.Part, inForce []record.Part, wanted []string) usage.History {
	if !holdsCounts(part.Kind) || part.InHistory {
		return nil
	}
	at := cmp.Or(part.Updated, part.Sampled)
	if at.IsZero() || at.After(part.Received.Add(time.Hour)) { // a stamp from the future comes from a wrong clock
		at = part.Received
	}
	stations := slices.Clone(part.Stations)
	checkDocks(stations, new(warnings))
	// Types that match nothing leave no station. The plan says so.
	stations, _, _ = OfTypes(stations, typesIn(append(slices.Clip(inForce), part)), wanted)
	var b usage.Builder
	for _, s := range stations {
		addCount(&b, b.Station(s.ID, ""), at, s)
	}
	return b.History()
}

// isOutdated reports whether next is the end of a table of counts, and older than the counts of inventory.
func isOutdated(inventory, next record.Part) bool {
	counted := taken(inventory)
	return next.InHistory && holdsCounts(inventory.Kind) && (counted.IsZero() || next.Updated.Before(counted))
}
