package ingest

import (
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// The limits on the history in one file. They bound the memory that reading it takes.
const (
	maxTableRows   = 20_000_000
	maxHistoryRows = 60_000_000
	maxDays        = 10_000
	maxStationDays = 2_000_000
)

// Contents is all that a file holds.
type Contents struct {
	// Parts is what Read returns, and a feed's types of vehicle.
	Parts []record.Part
	// History holds the trips and counts, and Tables describes the tables that they came from.
	History usage.History
	Tables  []record.Part
	// Personal says that the file has trips, and more of them than stations and times, even if it is refused.
	Personal bool
}

// ReadContents is Read for a file that may also hold trips, or counts of many moments. Times without an offset are
// in zone. If r is a regular file, those tables are streamed, and may be far larger than others.
func ReadContents(name string, r io.Reader, reading record.Reading, zone *time.Location) (Contents, error) {
	f := fileReader{name: name, reading: reading, zone: zone}
	if err := f.read(r); err != nil {
		return Contents{Personal: f.Personal}, err
	}
	return f.Contents, nil
}

// regularFile returns r for reading in any order, or nil if it cannot be read so.
func regularFile(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		Stat() (fs.FileInfo, error)
	})
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return io.NewSectionReader(file, 0, info.Size())
}

// hasLongHistory reports whether the file has a table that is worth streaming.
func (f *fileReader) hasLongHistory(file *io.SectionReader) bool {
	return table.HasLong(file, tableOptions(f.reading), func(t *table.Table) bool {
		if len(t.Header) == 0 {
			return false
		}
		l := f.withTrips(classify(t, f.reading.Columns))
		return l.kind == record.Trips || l.hasTimedCounts()
	})
}

// historyTable gathers the trips or counts of one table.
type historyTable struct {
	usage.Builder
	times    *timeReader
	warnings warnings
	// rows counts the rows so far, and room is how many the table may have.
	rows, room int
	// used counts the rows that were read. FirstLost is the first of the others.
	used      int
	firstLost *plan.InputError
	layout    layout
}

func (f *fileReader) newHistoryTable(l layout) *historyTable {
	times := newTimeReader(f.zone, f.reading.DateOrder, l.table.Header)
	return &historyTable{times: times, layout: l, room: min(maxTableRows, maxHistoryRows-f.historyRows)}
}

// countRow refuses the table once it is past a limit.
func (h *historyTable) countRow(line int) error {
	h.rows++
	return h.checkLimits(line)
}

func (h *historyTable) checkLimits(line int) error {
	var limit string
	switch stations, days, stationDays := h.Size(); {
	case h.rows > h.room:
		limit = fmt.Sprintf("%d rows in a table, or %d in a file", maxTableRows, maxHistoryRows)
	case stations > maxRecords:
		limit = fmt.Sprintf("%d stations", maxRecords)
	case days > maxDays || stationDays > maxStationDays:
		limit = fmt.Sprintf("%d days, or %d for all stations together", maxDays, maxStationDays)
	default:
		return nil
	}
	return h.layout.table.Fault(line, "", "the history has more than the limit of "+limit,
		"divide it into a file for each month")
}

// leaveOut leaves a row out. Rows with one format are counted together.
func (h *historyTable) leaveOut(line int, field, format string, args ...any) {
	const shown = 3
	if h.firstLost == nil {
		h.firstLost = h.layout.table.Fault(line, h.layout.headerOf(field),
			"no row can be used: "+fmt.Sprintf(format, args...),
			"correct the rows, or set columns if the wrong column was taken; `nighthaul inspect` tries a file")
	}
	h.warnings.addUpTo(shown, line, "a row is left out of the history: "+format, args...)
}

// addHistory ends a table, whose times are in the field, and adds it to the file's history.
func (f *fileReader) addHistory(h *historyTable, kind record.Kind, field string) error {
	t := h.layout.table
	if !h.times.finish() {
		return t.Fault(0, h.layout.headerOf(field),
			"the dates could have the day or the month first, and nothing in the table shows which",
			`set date_order = "dmy" or "mdy" in the job, or use --date-order, or write dates as 2026-12-31`)
	}
	if err := h.checkLimits(0); err != nil { // rows that waited for the order may pass a limit
		return err
	}
	switch {
	case h.used > 0:
	case h.firstLost != nil:
		return h.firstLost
	default:
		h.warnings.add(0, "the table of %s has no rows", kind)
	}
	f.historyRows += h.used
	f.History = f.History.Merge(h.History())
	f.Tables = append(f.Tables,
		record.Part{Kind: kind, Source: t.Source, Columns: h.layout.describe(), Warnings: h.warnings.list(t.Source)})
	if len(f.History) > maxDays {
		return t.Fault(0, "", fmt.Sprintf("the history has more than the limit of %d days", maxDays),
			"divide it into a file for each year")
	}
	return nil
}

// dropOldStations leaves out a list of stations without counts that is packed with trips, as Divvy's archives have.
// It is as old as they are, and must not replace the inventory. It reports whether the file is such an archive.
func (f *fileReader) dropOldStations() bool {
	if !hasKind(f.Tables, record.Trips) || hasKind(f.Parts, record.StationStatus) {
		return false
	}
	f.Parts = slices.DeleteFunc(f.Parts, func(p record.Part) bool { return listsPlaces(p.Kind) })
	return true
}

func hasKind(parts []record.Part, kind record.Kind) bool {
	return slices.ContainsFunc(parts, func(p record.Part) bool { return p.Kind == kind })
}

func listsPlaces(kind record.Kind) bool {
	return kind == record.StationInformation || kind == record.Sites
}

// HistoryWarnings returns the warnings of the file's history, and one if an inventory lacks many of its stations.
func (c Contents) HistoryWarnings(inventory []record.Station) []record.Warning {
	// Some stations of any long history have closed since.
	const toleratedPercent, shown = 10, 3
	var list []record.Warning
	for _, t := range c.Tables {
		list = append(list, t.Warnings...)
	}
	if len(inventory) == 0 || len(c.History) == 0 {
		return list
	}
	matcher, tallies := usage.NewMatcher(inventory), c.History.Stations()
	var names []string
	all, lost := 0, 0
	for _, s := range tallies {
		all += s.Entries()
		if matcher.IDOf(s.Station) == "" {
			lost += s.Entries()
			names = append(names, label(s.Label()))
		}
	}
	if 100*lost <= toleratedPercent*all {
		return list
	}
	return append(list, record.Warning{Source: c.Tables[0].Source, Text: fmt.Sprintf(
		"%d of the history's %d stations, with %d%% of its trips and counts, match no station of the inventory by id, "+
			"name or position, such as %s; give the inventory those ids in a column short_name or legacy_id",
		len(names), len(tallies), 100*lost/all, strings.Join(names[:min(len(names), shown)], ", "))})
}
