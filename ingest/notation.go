package ingest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

var (
	wholeFields = strings.Fields(`bikes mechanical electric capacity docks broken target min max priority quantity
		outstanding shipped on_hand available committed in_transit pickup dropoff broken_pickup delivered actual
		weekday_target weekday_min weekday_max weekend_target weekend_min weekend_max`)
	decimalFields = strings.Fields(`lat lon service_minutes time_per_unit size weight volume unit_weight unit_volume
		seconds minutes meters km miles`)
	momentFields = strings.Fields("pickup_after pickup_before deliver_after deliver_before date start")
	idFields     = strings.Fields("id request from to site item")
)

// notation is how a table writes its values, as far as its rows prove it.
type notation struct {
	// columns has the evidence of each field, in the order of reader.fields, and all has those of the whole table.
	columns []evidence
	all     evidence
	order   value.Order
}

// evidence is what the values of a column show about its notation.
type evidence struct {
	// point and comma say which decimal marks were seen, and small that a plain whole number below 1000 was.
	point, comma, small bool
	// threeZeros says that a number such as 40,000 was seen.
	threeZeros bool
	// dotted says that ids such as 6140.05 were seen, so that 12.0 is not a number's spelling of 12.
	dotted bool
}

// mark returns the decimal mark, if exactly one was seen.
func (h evidence) mark() byte {
	switch {
	case h.point == h.comma:
		return 0
	case h.point:
		return '.'
	}
	return ','
}

var (
	decimalID = regexp.MustCompile(`^\d+[.,]\d+$`)
	wholeID   = regexp.MustCompile(`^(0|[1-9]\d*)[.,]00?$`)
)

func (r *reader) learnNotation() error {
	if r.notation.columns == nil {
		r.notation = notation{columns: make([]evidence, len(r.fields)), order: value.Order(r.reading.DateOrder)}
	}
	for slot, field := range r.fields {
		h := &r.notation.columns[slot]
		switch {
		case slices.Contains(wholeFields, field), slices.Contains(decimalFields, field):
			r.learnMarks(slot, field == "lat" || field == "lon")
			r.notation.all.point, r.notation.all.comma = r.notation.all.point ||
				h.point, r.notation.all.comma ||
				h.comma
		case slices.Contains(idFields, field):
			h.dotted = h.dotted || slices.ContainsFunc(r.rows, func(row row) bool {
				text := row.cells[slot].Text
				return strings.ContainsAny(text, ".,") && decimalID.MatchString(text) && !wholeID.MatchString(text)
			})
		}
	}
	return r.learnOrder(momentFields...)
}

func (r *reader) learnMarks(slot int, degrees bool) {
	h := &r.notation.columns[slot]
	for _, row := range r.rows {
		cell := row.cells[slot]
		if !strings.ContainsAny(cell.Text, ".,") {
			h.small = h.small || cell.Text != "" && len(cell.Text) <= 3 && cell.Text[0] > '0' && cell.Text[0] <= '9'
			continue
		}
		if n, ok := value.ParseNumber(cell.Text); ok && !cell.Number && row.fault == "" {
			if degrees && n.Ambiguous != 0 {
				n.Decimal = n.Ambiguous
			}
			h.threeZeros = h.threeZeros || n.Ambiguous != 0 && strings.HasSuffix(cell.Text, "000")
			h.point, h.comma = h.point || n.Decimal == '.', h.comma || n.Decimal == ','
		}
	}
}

// decimalMark returns the decimal mark for a number such as 1.200, or zero if nothing settles it.
func (r *reader) decimalMark(field string, n value.Number) byte {
	column := r.notation.columns[r.slots[field]]
	// Programs write JSON, XML and comma-separated text with decimal points.
	pointed := r.table.List || r.table.Separator == ','
	// Beside a plain 12, a count of 1.200 is no more than a formatted 1200.
	whole := slices.Contains(wholeFields, field)
	counted := whole && column.small
	switch {
	case r.reading.Decimal != "":
		return r.reading.Decimal[0]
	case column.point || column.comma:
		return column.mark()
	case counted && n.Ambiguous == '.' && (pointed || r.notation.all.point) && !r.notation.all.comma:
		return 0
	case r.notation.all.point || r.notation.all.comma:
		return r.notation.all.mark()
	case r.export.ThreeDecimals && !column.small && column.threeZeros:
		return n.Ambiguous
	case counted:
		return value.OtherMark(n.Ambiguous)
	case pointed && whole == (n.Ambiguous == ','): // a count of 1,200 or a weight of 1.234
		return '.'
	}
	return 0
}

// learnOrder infers the order of day and month from all the dates in the fields.
func (r *reader) learnOrder(fields ...string) error {
	proof := ""
	for _, field := range fields {
		if !r.columns.Has(field) || r.reading.DateOrder != "" {
			continue
		}
		previous := ""
		for _, row := range r.rows {
			text := r.cell(row, field).Text
			if len(text) < len("1/2/26") || previous != "" && strings.HasPrefix(text, previous) {
				continue
			}
			t, ok := r.parseTime(text)
			if ok && text[0] <= '9' { // dates that begin alike prove the same
				previous = text[:len("31/12/")]
			}
			switch proven, _ := t.Order(); {
			case !ok || proven == "" || proven == r.notation.order:
			case r.notation.order == "":
				r.notation.order, proof = proven, text
			default:
				cause := fmt.Sprintf("the dates %s and %s have day and month in different orders",
					quote(proof), quote(text))
				return r.table.Fault(row.line, r.headerOf(field), cause,
					`write all dates as 2026-12-31, or set date_order = "dmy" or "mdy" in the job `+
						`to leave out the rows in the other order`)
			}
		}
	}
	return nil
}

// refuseDateOrder refuses the table for a date that could have the day or the month first.
func (r *reader) refuseDateOrder(line int, field, text string) {
	cause := fmt.Sprintf("the date %s could have the day or the month first, and no date in the table shows which",
		quote(text))
	r.refuse(line, field, cause,
		`set date_order = "dmy" or "mdy" in the job, or use --date-order, or write dates as 2026-12-31`)
}

// parseTime remembers its first answers, since a table repeats a few times very often.
func (r *reader) parseTime(text string) (value.Time, bool) {
	const remembered = 4096
	t, ok := r.times[text]
	if !ok {
		t, ok = value.ParseTime(text)
		if ok && len(r.times) < remembered {
			r.times[text] = t
		}
	}
	return t, ok
}
