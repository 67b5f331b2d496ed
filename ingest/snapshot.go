package ingest

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

// collect reads a record from each row of a snapshot that read wants, and leaves out bad rows.
// A row that repeats a key is given to add or, if that is nil, left out.
func collect[T any](
	r *reader, noun, keyField string, read func(*cursor) (record T, wanted bool), add func(sum *T, next T),
) (records []T, lines []int) {
	records = make([]T, 0, len(r.rows))
	first := make(map[[3]string]int, len(r.rows))
	repeats, firstRepeat := 0, 0
	for _, row := range r.rows {
		c := r.at(row, noun, keyField)
		next, wanted := read(c)
		key := [3]string{c.key, c.item, c.variant}
		switch i, repeated := first[key]; {
		case !wanted:
		case c.fault != "":
			r.leaveOut(c, c.what())
		case !repeated:
			first[key] = len(records)
			records, lines = append(records, next), append(lines, c.line)
		case add != nil:
			add(&records[i], next)
		case reflect.DeepEqual(records[i], next):
			r.warnings.add(c.line, "%s is listed twice; the duplicate row is left out", c.what())
		default:
			repeats, firstRepeat = repeats+1, cmp.Or(firstRepeat, c.line)
			r.warnings.addUpTo(maxLost, c.line,
				"%s is a duplicate id, with other values than before; the first row counts and this one is left out",
				c.what())
		}
	}
	if repeats >= 10 && 2*repeats > len(records) {
		cause := fmt.Sprintf("%d rows have duplicate ids with other values, so this is a history without its times, "+
			"or the column is not the id", repeats)
		r.refuse(firstRepeat, keyField, cause, "export only the latest row for each, or use columns to name the id, "+
			"the time of each row (updated) or, for stock whose rows add up, the lot")
	}
	return records, lines
}

// rowKey identifies what a row is about: a station, or a lot of an item at a site.
type rowKey [3]string

// keepLatest turns a history into a snapshot: of the rows that share the key fields, those with the latest time stay.
func (r *reader) keepLatest(keyFields ...string) error {
	if !r.columns.Has("updated") {
		return nil
	}
	keyOf := func(row row) (key rowKey) {
		for i, field := range keyFields {
			key[i] = r.cell(row, field).Text
		}
		return key
	}
	seen := make(map[rowKey]bool, len(r.rows))
	for _, row := range r.rows {
		seen[keyOf(row)] = true
	}
	if len(seen) == len(r.rows) {
		return nil
	}
	if err := r.learnOrder("updated"); err != nil {
		return err
	}
	kept := r.latestRows(keyOf, cmp.Or(r.notation.order, value.DayFirst))
	sameLine := func(a, b row) bool { return a.line == b.line }
	if r.notation.order == "" && !slices.EqualFunc(kept, r.latestRows(keyOf, value.MonthFirst), sameLine) {
		r.refuseDateOrder(kept[0].line, "updated", r.cell(kept[0], "updated").Text)
	}
	if older := len(r.rows) - len(kept); older > 0 {
		r.warnings.add(0, "the table is a history: of rows with a duplicate id the latest counts, "+
			"and %d older ones are left out", older)
		r.rows, r.history = kept, true
	}
	return nil
}

func (r *reader) latestRows(keyOf func(row) rowKey, order value.Order) []row {
	times, latest := make([]time.Time, len(r.rows)), map[rowKey]time.Time{}
	for i, row := range r.rows {
		if t, ok := r.parseTime(r.cell(row, "updated").Text); ok {
			moment, _ := t.Moment(order)
			times[i], _ = moment.In(time.UTC)
		}
		if key := keyOf(row); times[i].After(latest[key]) {
			latest[key] = times[i]
		}
	}
	var kept []row
	for i, row := range r.rows {
		if times[i].Equal(latest[keyOf(row)]) {
			kept = append(kept, row)
		}
	}
	return kept
}
