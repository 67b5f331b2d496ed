package ingest

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

var (
	totalWords = value.NewWords(`total totals grandtotal subtotal sum totaux totalgeneral soustotal somme suma totales
		summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt totale totalecomplessivo totalgeral soma totaal
		eindtotaal subtotaal`)
	unitWords = value.NewWords(`
		deg degree degrees degres grados grad gradi graus graden decimal dd wgs84 n e pcs pc pieces piece units unit
		ea each count number no nb qty bikes docks slots velos places bicis stuck stk anzahl pz uds unidades unites
		stuks aantal items pallets boxes kg g t lb lbs m3 l m km meters metres s sec seconds min mins minutes h hours
		hhmm hhmmss time clock date datetime yyyymmdd yyyymmddhhmm text string str id code name int integer float bool
		boolean yn yesno truefalse 01 na none`)
)

// isNonData reports whether a row holds no record: a comment, the header
// again, a row of units, a line of dashes, or totals.
func (r *reader) isNonData(raw table.Row) bool {
	if r.isSkipped(raw) {
		return true
	}
	if r.table.List {
		return false
	}
	first := slices.IndexFunc(raw.Cells, func(c table.Cell) bool { return c.Text != "" })
	text := raw.Cells[first].Text
	switch {
	case r.table.Separator != 0 && first == 0 && isComment(text, raw):
		return true
	case first < len(r.table.Header) && text == r.table.Header[first] &&
		!slices.ContainsFunc(r.fields, func(f string) bool { return raw.At(r.columns[f].Index).Text != r.headerOf(f) }):
		return true
	case r.seen+len(r.rows) == 0 && r.isUnits(raw):
		r.checkUnits(raw)
		return true
	case strings.Trim(text, "-=_:") == "" && r.isUnits(raw):
		return true
	}
	return r.isTotals(raw) || r.isGroupHeading(raw, first)
}

// isSkipped reports whether a known export marks the row as one that does not count.
func (r *reader) isSkipped(raw table.Row) bool {
	return slices.ContainsFunc(r.skip, func(column int) bool {
		text := raw.At(column).Text
		marked, isAnswer := value.YesNo(text)
		return marked || !isAnswer && !value.Blank(text)
	})
}

var groupHeading = regexp.MustCompile(`^\*+$|. \(\d+\)$`)

// isGroupHeading knows the sums that a grouped list has between its records: Odoo's "WH/Stock (12)" and SAP's "*".
// First is the row's first cell that is not empty.
func (r *reader) isGroupHeading(raw table.Row, first int) bool {
	text := raw.Cells[first].Text
	last := text[len(text)-1]
	if last != ')' && last != '*' || !groupHeading.MatchString(text) {
		return false
	}
	lacksKey := slices.ContainsFunc([]string{"site", "item", "to"}, func(field string) bool {
		column, ok := r.columns[field]
		return ok && raw.At(column.Index).Text == ""
	})
	isText := func(c table.Cell) bool { return c.Text != "" && !isNumber(c.Text) }
	return lacksKey && (last == '*' || first == 0 && !slices.ContainsFunc(raw.Cells[1:], isText))
}

// isComment reports whether a line is a comment. An id such as #12 is not one.
func isComment(text string, raw table.Row) bool {
	return strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "//") || text[0] == '#' && len(raw.Cells) == 1
}

func (r *reader) isUnits(raw table.Row) bool {
	return !slices.ContainsFunc(r.fields, func(field string) bool {
		text := raw.At(r.columns[field].Index).Text
		bracketed := len(text) > 1 && strings.Contains("([", text[:1]) && !strings.ContainsAny(text, "0123456789")
		return isNumber(text) || value.Fold(text) != "" && !bracketed && !unitWords.Has(text)
	})
}

// scales has, for each unit of time or length, the only fields that may be given in it.
var scales = map[string]string{
	"s": "seconds", "sec": "seconds", "seconds": "seconds", "min": "minutes service_minutes",
	"mins":    "minutes service_minutes",
	"minutes": "minutes service_minutes", "h": "", "hours": "", "m": "meters", "meters": "meters", "metres": "meters",
	"km": "km",
}

// checkUnits refuses a row of units that contradicts the header.
func (r *reader) checkUnits(raw table.Row) {
	for _, field := range r.fields {
		unit := raw.At(r.columns[field].Index).Text
		fields, isScale := scales[value.Fold(unit)]
		measured := slices.Contains([]string{"service_minutes", "seconds", "minutes", "meters", "km", "miles"}, field)
		if measured && isScale && !strings.Contains(fields, field) ||
			strings.Contains(unit, "%") && slices.Contains(wholeFields, field) {
			r.refuse(raw.Line, field,
				fmt.Sprintf("the row of units gives %s in %s, which is not the unit of that field", field, quote(unit)),
				"convert the values, or correct the unit")
		}
	}
}

// isTotals knows a totals row by its label, in a row that has nothing else of
// a record. A filling station called Total has a position like its neighbours'.
func (r *reader) isTotals(raw table.Row) bool {
	at := -1
	for i, cell := range raw.Cells {
		if cell.Text != "" && cell.Text[0] > '9' {
			at = i
			break
		}
	}
	// Every label begins with one of these letters, so most rows need no folding.
	if at < 0 || !strings.ContainsRune("tsgziel", rune(raw.Cells[at].Text[0]|0x20)) {
		return false
	}
	label, _, _ := strings.Cut(raw.Cells[at].Text, "(")
	if len(label) > 24 || !totalWords.Has(strings.TrimRight(label, ": ")) {
		return false
	}
	telling := []string{"from", "to", "item", "position", "kind", "lat"}
	if !r.columns.Has("lat") {
		telling = append(telling, "id")
	}
	return !slices.ContainsFunc(telling, func(field string) bool {
		column, ok := r.columns[field]
		return ok && column.Index != at && !r.isSum(raw, field)
	})
}

// isSum reports whether a field's cell is empty, or the sum of the column so far.
func (r *reader) isSum(raw table.Row, field string) bool {
	text := raw.At(r.columns[field].Index).Text
	n, ok := value.ParseNumber(text)
	if !ok || r.sums > 8 {
		return value.Blank(text)
	}
	r.sums++ // few tables have more than one such row, and each costs a pass
	sum := 0.0
	for _, row := range r.rows {
		term, _ := value.ParseNumber(r.cell(row, field).Text)
		sum += term.Value
	}
	return len(r.rows) > 1 && math.Abs(sum-n.Value) < 0.01
}
