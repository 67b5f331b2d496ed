package ingest

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/exports"
	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// row holds the cells of the fields that are read, in the order of reader.fields.
type row struct {
	line  int
	cells []table.Cell
	// fault is set for a row whose cells cannot be trusted to be in their columns.
	fault string
}

// source is where in a row the cell of one field is found.
type source struct {
	header.Column
	joined, fallback []int
}

// reader reads the rows of one recognised table.
type reader struct {
	layout
	reading  record.Reading
	fields   []string
	slots    map[string]int
	sources  []source
	rows     []row
	times    map[string]value.Time
	notation notation
	// lonFirst is the order of a position in one column.
	lonFirst bool
	// mercator says that positions are in the metres of web maps, and feed that the table is from GBFS.
	mercator, feed bool
	// history says that older rows were left out, and closedForNight that no station rents.
	history, closedForNight bool
	// depot is the row of a list of deliveries that is the depot, if one is.
	depot *record.Site
	// hasDayColumns says that the table has columns such as weekend_min.
	hasDayColumns bool
	// remote holds the ids of the stations that lie far from most others.
	remote map[string]bool
	// skip has the columns that mark a row of a known export as no record.
	skip []int

	warnings warnings
	// refusal is the first fault that costs the file. Lost counts the rows
	// that were left out, and firstLost is the first of them.
	refusal   error
	lost      int
	firstLost *plan.InputError
	// lostIDs lists the requests of which nothing could be used.
	lostIDs []string

	// width is the number of cells up to the last header. Of the rows seen, uneven counts those with fewer.
	width, seen, uneven int
	// sums counts the cells that were compared with the sum of their column.
	sums int
}

func newReader(l layout, reading record.Reading) *reader {
	r := &reader{layout: l, reading: reading, slots: map[string]int{}, times: map[string]value.Time{}}
	r.hasDayColumns, r.remote = l.columns.Has(dayFields...), map[string]bool{}
	r.lonFirst = lonFirst.MatchString(value.Fold(l.headerOf("position")))
	r.feed, r.skip = isStationFeed(l.table), exports.NewHeaders(l.table.Header).Find(l.export.Skip)
	for _, field := range l.schema.Fields() {
		if l.columns.Has(field) {
			r.slots[field] = len(r.fields)
			r.fields = append(r.fields, field)
			r.sources = append(r.sources, source{l.columns[field], l.joined[field], l.fallback[field]})
		}
	}
	for i, name := range l.table.Header {
		if name != "" {
			r.width = i + 1
		}
	}
	for _, ambiguity := range l.ambiguities {
		r.warnings.add(l.table.HeaderLine, "%s", ambiguity)
	}
	return r
}

func (r *reader) cell(row row, field string) table.Cell {
	if slot, ok := r.slots[field]; ok {
		return row.cells[slot]
	}
	return table.Cell{}
}

// limitsRows reports whether a kind of table has more rows than records, and so the larger limit.
func limitsRows(kind record.Kind) bool {
	return kind == record.Requests || kind == record.Stock || kind == record.StockLimits ||
		kind == record.Results || kind == stopsKind
}

// loadAll loads every row, within the limit for the table's kind.
func (r *reader) loadAll() error {
	limit := maxRecords
	if limitsRows(r.kind) || r.columns.Has("updated") {
		limit = maxRows
	}
	if err := r.load(limit + 1); err != nil {
		return err
	}
	if len(r.rows) > limit {
		return tooMany(r.table.Source, r.kind)
	}
	return nil
}

// load replaces rows with up to n more, and learns from them how the table writes its values.
func (r *reader) load(n int) error {
	r.rows = r.rows[:0]
	for len(r.rows) < n {
		raw, err := r.table.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if r.isNonData(raw) {
			continue
		}
		next, err := r.selectCells(raw)
		if err != nil {
			return err
		}
		if r.perSite != nil {
			r.addSiteRows(raw, next)
		} else {
			r.rows = append(r.rows, next)
		}
	}
	return r.learnNotation()
}

// harmlessFields may be cut short without costing the row.
var harmlessFields = strings.Fields(`name hours address phone notes reason lot bike_types short_name legacy_id
	type_ids type_counts dock_type_ids dock_counts`)

// cell returns the field's value in a row.
func (s source) cell(raw table.Row) table.Cell {
	cell := raw.At(s.Index)
	for _, other := range s.Competing {
		if value.Blank(cell.Text) {
			cell = raw.At(other)
		}
	}
	more := s.joined
	if s.fallback != nil && value.Blank(cell.Text) {
		cell, more = table.Cell{}, slices.Concat(s.fallback, s.joined)
	}
	for _, column := range more {
		switch next := raw.At(column); {
		case value.Blank(next.Text):
		case cell.Text == "":
			cell = next
		default:
			cell = table.Cell{Text: cell.Text + " / " + next.Text}
		}
	}
	return cell
}

// selectCells keeps the cells that are read, and checks the shape of the row.
func (r *reader) selectCells(raw table.Row) (row, error) {
	next := row{line: raw.Line, cells: make([]table.Cell, len(r.fields))}
	names := 0
	for slot, field := range r.fields {
		next.cells[slot] = r.sources[slot].cell(raw)
		if text := next.cells[slot].Text; len(text) > maxCell {
			next.cells[slot].Text = strings.ToValidUTF8(text[:maxCell], "") + "…"
			if !slices.Contains(harmlessFields, field) {
				next.fault = fmt.Sprintf("%s is longer than the limit of %d bytes", field, maxCell)
			}
		} else if !r.table.List && text != "" && text[0] > '9' &&
			slices.Contains(r.table.Header[:min(r.width, 64)], text) {
			names++
		}
	}
	if names > max(2, len(r.fields)/2) {
		return next, r.table.Fault(raw.Line, "", "a second header begins here, with other columns than the first",
			"put each table in a file or sheet of its own")
	}
	if r.table.Separator != 0 {
		if err := r.checkShape(raw, &next); err != nil {
			return next, err
		}
	}
	if next.fault != "" {
		return next, nil
	}
	return next, r.checkCompeting(raw)
}

func isFilled(c table.Cell) bool { return c.Text != "" }

func (r *reader) checkShape(raw table.Row, next *row) error {
	cells, want := len(raw.Cells), len(r.table.Header)
	switch {
	case cells > want && slices.ContainsFunc(raw.Cells[r.width:], isFilled):
		next.fault = fmt.Sprintf("it has %d cells and the header has %d; a value that holds the separator needs quotes",
			cells, want)
	case cells < r.width && raw.Unended && r.seen > 0 && r.uneven == 0 &&
		(cells > 1 || !strings.Contains(raw.Cells[0].Text, " ")):
		if r.kind != record.Requests {
			return r.table.Fault(raw.Line, "",
				"the file ends in the middle of a row, so it is half-written or cut short",
				"copy it again, or finish the row and end the line")
		}
		next.fault = "the file ends in the middle of it, so further rows may be missing"
	}
	r.seen++
	if cells < r.width {
		r.uneven++
	}
	return nil
}

// checkCompeting refuses two columns for one field, unless in every row they say the same or one is empty.
func (r *reader) checkCompeting(raw table.Row) error {
	for slot, field := range r.fields {
		column := &r.sources[slot]
		for _, other := range column.Competing {
			a, b := r.table.Header[column.Index], r.table.Header[other]
			if text := raw.At(other).Text; value.Blank(text) || text == column.cell(raw).Text {
				continue
			}
			remedy := fmt.Sprintf("remove one, or choose with columns = { %s = %s } in the job, or --columns %s", field,
				quote(a), quote(field+"="+a))
			if a == b || !slices.Contains(record.Fields, field) {
				remedy = "remove or rename one of them"
			}
			return r.table.Fault(raw.Line, a,
				fmt.Sprintf("the columns %s and %s could both be %s, and they differ", quote(a), quote(b), field),
				remedy)
		}
	}
	return nil
}

// refuse notes a fault that costs the file.
func (r *reader) refuse(line int, field, cause, remedy string) {
	if r.refusal == nil {
		r.refusal = r.table.Fault(line, r.headerOf(field), cause, remedy)
	}
}

// leaveOut leaves a row out. What names the record, as in "station 7".
func (r *reader) leaveOut(c *cursor, what string) {
	r.lost++
	if r.firstLost == nil {
		r.firstLost = r.table.Fault(c.line, r.headerOf(c.faultField), c.fault, "")
	}
	r.warnings.addUpTo(maxLost, c.line, "%s is left out: %s", what, c.fault)
}

// checkOutcome refuses a table that gave nothing to use.
func (r *reader) checkOutcome(records int) error {
	switch {
	case r.refusal != nil:
		return r.refusal
	case records > 0:
	case r.lost > 0:
		r.firstLost.Cause = "no row can be used: " + r.firstLost.Cause
		r.firstLost.Remedy = "correct the rows, or set columns if the wrong column was taken; " +
			"`nighthaul inspect` tries a file"
		return r.firstLost
	case r.kind == record.Requests || r.kind == record.Targets || r.kind == record.StockLimits,
		r.kind == record.Results:
		r.warnings.add(0, "the table of %s has no rows", r.kind)
	default:
		return r.table.Fault(0, "", "the snapshot is empty: it has no rows below its header", "export it again")
	}
	return nil
}
