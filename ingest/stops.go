package ingest

import (
	"cmp"
	"io"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const stopsKind record.Kind = "stops"

// ReadStops reads a plan's stops.csv or workbook, as a dispatcher may have
// saved it. Rows come in file order, with Kind in lower case and empty
// quantities as zero. A bad row is an error.
func ReadStops(name string, r io.Reader) ([]record.StopRow, error) {
	docs, err := table.Open(name, r, table.Options{Known: header.Known(nil, header.Stops)})
	if err != nil {
		return nil, err
	}
	l, err := firstUsable(name, docs, func(t *table.Table) layout {
		l := bind(t, stopsKind, header.Stops, nil)
		l.ignore("start", "date", "done", "actual", "reason")
		l.require("vehicle", "site", "pickup", "dropoff")
		return l
	})
	if err != nil {
		return nil, err
	}
	reader := newReader(l, record.Reading{})
	if err := reader.loadAll(); err != nil {
		return nil, err
	}
	stops := make([]record.StopRow, 0, len(reader.rows))
	for _, row := range reader.rows {
		reader.unescape(row)
		c := reader.at(row, "the stop of", "vehicle")
		load := func(field string) plan.Load { return *cmp.Or(c.count(field), new(plan.Load)) }
		stops = append(stops, record.StopRow{
			Row: row.line, Vehicle: c.key, Kind: value.Fold(c.id("kind")), Site: c.id("site"),
			Request: c.id("request"), Item: c.id("item"), From: c.id("from"),
			Pickup: load("pickup"), Dropoff: load("dropoff"), BrokenPickup: load("broken_pickup"),
		})
		if seq, ok := value.ParseNumber(c.text("seq")); ok {
			stops[len(stops)-1].Seq, stops[len(stops)-1].HasSeq = seq.Value, true
		}
		if err := c.strict(); err != nil {
			return nil, err
		}
	}
	return stops, nil
}

// unescape takes off the apostrophe that keeps a spreadsheet from taking text for a formula.
func (r *reader) unescape(row row) {
	for i := range row.cells {
		text, escaped := strings.CutPrefix(row.cells[i].Text, "'")
		if escaped && r.table.Separator != 0 && strings.IndexAny(text, "=+-@'") == 0 {
			row.cells[i].Text = text
		}
	}
}
