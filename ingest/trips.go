package ingest

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// No message about a table of trips quotes a cell: in a damaged row, any of them may be about the rider.

// withTrips returns the layout of a table of trips in place of l, if the table is one or comes nearest to that.
func (f *fileReader) withTrips(l layout) layout {
	ordered := l.kind == record.Requests && l.columns.Has("quantity", "outstanding")
	if f.zone == nil || ordered || l.kind == record.Results && l.usable() {
		return l
	}
	trips := bind(l.table, record.Trips, header.Trips, f.reading.Columns)
	trips.require("started_at", "ended_at")
	for _, end := range []string{"start", "end"} {
		if !trips.columns.Has(end + "_station_name") {
			trips.require(end + "_station_id")
		}
	}
	hasStations := trips.columns.Has("start_station_id", "start_station_name", "end_station_id", "end_station_name")
	if len(trips.missing) == 0 || !l.usable() && len(trips.missing) <= 2 && (hasStations || l.kind == unknownKind) {
		return trips
	}
	return l
}

// isPersonal reports whether a table of trips has more than stations and times.
func (l layout) isPersonal() bool {
	return slices.ContainsFunc(l.fieldsByColumn(), func(field string) bool {
		return !strings.HasSuffix(field, "_at") && !strings.Contains(field, "_station_")
	})
}

// checkTrips settles whether a file that was read is Personal. It refuses one
// with tables of trips of which only some can be read, since deleting it would lose the others.
func (f *fileReader) checkTrips() error {
	if !hasKind(f.Tables, record.Trips) {
		f.Personal = false
		return nil
	}
	f.Personal = f.Personal || len(f.unread) > 0
	for _, l := range f.unread {
		if l.kind == record.Trips && len(l.missing) > 0 {
			return l.fault()
		}
	}
	return nil
}

// endColumns is where a table has one end of its trips. A column that it lacks is beyond every row.
type endColumns struct {
	field                    string
	time, id, name, lat, lon int
}

const noColumn = math.MaxInt

func (l layout) columnOf(field string) int {
	if column, ok := l.columns[field]; ok {
		return column.Index
	}
	return noColumn
}

func (l layout) endColumns(field, end string) endColumns {
	c := endColumns{
		field: field, time: l.columnOf(field), id: l.columnOf(end + "_station_id"),
		name: l.columnOf(end + "_station_name"), lat: l.columnOf(end + "_lat"), lon: l.columnOf(end + "_lon"),
	}
	if c.id == noColumn && !l.columns[end+"_station_name"].Sure {
		c.id = c.name // "Start station" holds the one or the other
	}
	return c
}

// tripTable reads the rows of a table of trips.
type tripTable struct {
	*historyTable
	start, end endColumns
	ride       int
	// width is the number of cells up to the last header, and needed that up to the last time or station.
	width, needed int
}

func (f *fileReader) readTrips(doc table.Document, l layout) error {
	t := tripTable{
		historyTable: f.newHistoryTable(l), ride: l.columnOf("ride"),
		start: l.endColumns("started_at", "start"), end: l.endColumns("ended_at", "end"),
	}
	for i, field := range l.fieldsByColumn() {
		if l.table.Header[i] != "" {
			t.width = i + 1
		}
		if strings.HasSuffix(field, "_at") || strings.Contains(field, "_station_") {
			t.needed = i + 1
		}
	}
	if doc.Guess != "" {
		t.warnings.add(0, "the text is not all UTF-8, so its encoding was guessed; "+
			"if stations are not matched by name, set encoding in the job")
	}
	for {
		row, err := l.table.Next()
		if errors.Is(err, io.EOF) {
			return f.addHistory(t.historyTable, record.Trips, "started_at")
		}
		if err == nil {
			err = t.countRow(row.Line)
		}
		if err != nil {
			return err
		}
		t.readRow(row)
	}
}

func (t *tripTable) readRow(row table.Row) {
	source, began, ended := t.layout.table, row.At(t.start.time).Text, row.At(t.end.time).Text
	if source.Separator != 0 {
		switch cells := len(row.Cells); {
		case began == source.Header[t.start.time]: // monthly files that were joined
			return
		case cells > t.width && slices.ContainsFunc(row.Cells[t.width:], isFilled):
			t.leaveOut(row.Line, "", "it has more cells than the header; a value that holds the separator needs quotes")
			return
		case cells < t.width && (row.Unended || cells < t.needed):
			t.leaveOut(row.Line, "", "it has fewer cells than the header, so the file may be cut short")
			return
		}
	}
	trip := tripRow{line: row.Line, began: t.times.read(began), ride: row.At(t.ride).Text}
	if !isMissing(ended) { // else the bike is still out, or was lost
		trip.ended, trip.hasEnd = t.times.read(ended), true
	}
	if trip.began != (stamp{}) { // else the row's other cells are not to be trusted either
		trip.from, trip.to = t.station(row, t.start), t.station(row, t.end)
	}
	if t.times.isSettled(trip.began, trip.ended) {
		t.add(trip)
		return
	}
	waiting := trip
	waiting.ride = strings.Clone(trip.ride) // it would hold on to its whole line
	t.times.wait(func() { t.add(waiting) })
}

// tripRow is what is read of a trip.
type tripRow struct {
	line         int
	began, ended stamp
	hasEnd       bool
	from, to     usage.StationRef
	ride         string
}

func (t *tripTable) add(trip tripRow) {
	start := usage.TripEnd{Station: trip.from, Time: t.times.at(trip.began)}
	end := usage.TripEnd{Station: trip.to, Time: t.times.at(trip.ended)}
	switch {
	case start.Time.IsZero():
		t.leaveOut(trip.line, t.start.field, "started_at is not a date with a time of day")
	case trip.hasEnd && end.Time.IsZero():
		t.leaveOut(trip.line, t.end.field, "ended_at is not a date with a time of day")
	case trip.hasEnd && start.Time.Sub(end.Time) > time.Hour: // clocks go back by that much
		t.leaveOut(trip.line, t.end.field, "the trip ends before it begins")
	default:
		t.used++
		t.AddTrip(start, end, trip.ride)
	}
}

// isMissing reports whether text is one of the ways in which databases export the lack of a value.
func isMissing(text string) bool {
	switch text {
	case "", "NULL", "null", `\N`, "NA", "N/A", "nan", "NaN", "None":
		return true
	}
	return false
}

// station returns the station at one end of a trip. Where there is none, the position is the rider's, and is not read.
func (t *tripTable) station(row table.Row, c endColumns) usage.StationRef {
	const longest = 200
	text := func(column int) string {
		if text := row.At(column).Text; !isMissing(text) && len(text) <= longest {
			return text
		}
		return ""
	}
	ref := t.Station(text(c.id), text(c.name))
	if c.lat != noColumn && t.WantsPosition(ref) {
		lat, lon := degrees(text(c.lat)), degrees(text(c.lon))
		if math.Abs(lat) <= 90 && math.Abs(lon) <= 180 {
			t.Place(ref, plan.Position{Lat: lat, Lon: lon})
		}
	}
	return ref
}

// degrees returns NaN for text that is no number.
func degrees(text string) float64 {
	n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return n
}

// lacksHeader reports whether the row that was taken for the header has two times, as a trip does.
func (l layout) lacksHeader() bool {
	times := 0
	for _, text := range l.table.Header {
		if t, ok := value.ParseTime(text); ok && t.HasDate() && !t.DateOnly && !isNumber(text) {
			times++
		}
	}
	return times >= 2
}
