package ingest

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// limitingFields are optional, so that a plan would be made without them and be wrong.
var limitingFields = strings.Fields(
	`bikes capacity broken target priority active opens closes service_minutes time_per_unit vehicles
	pickup_after pickup_before deliver_after deliver_before split status weight volume unit_weight unit_volume`,
)

var dayWords = value.NewWords("date day night datum tag fecha dia data giorno jour dag")

// warnOfIgnored names the ignored columns that look as if they were meant to be read.
func (r *reader) warnOfIgnored() {
	read := map[string]bool{}
	for _, column := range r.describe() {
		read[column.Header] = column.Field != ""
	}
	for i, name := range r.table.Header {
		if read[name] || name == "" || len(name) > 64 {
			continue
		}
		if field := r.nearMiss(name); field != "" {
			r.warnings.add(r.table.HeaderLine,
				"the column %s is ignored; if it is %s, rename it or set columns = { %[2]s = %[1]s }", quote(name),
				field)
		} else if r.kind == record.Requests && r.holdsWindow(i) {
			r.warnings.add(r.table.HeaderLine, "the column %s holds times and is ignored; "+
				"windows are read from pickup_after, pickup_before, deliver_after and deliver_before", quote(name))
		}
	}
}

// nearMiss returns a field that the table lacks and the header nearly spells.
func (r *reader) nearMiss(name string) string {
	folded := value.Fold(name)
	before, _, remarked := strings.Cut(strings.ReplaceAll(name, "%", "("), "(")
	best, least := "", len(folded)
	for _, field := range r.schema.Fields() {
		if _, mapped := r.reading.Columns[field]; mapped || r.columns.Has(field) ||
			!slices.Contains(limitingFields, field) {
			continue
		}
		spelling := value.Fold(field)
		stem, _, compound := strings.Cut(field, "_")
		switch distance := levenshtein.ComputeDistance(folded, spelling); {
		case distance == 0 && !remarked: // the kind of table has no use for it
		case distance <= len(spelling)/5 && distance < least:
			best, least = field, distance
		case compound && strings.HasPrefix(folded, spelling),
			remarked && strings.TrimSuffix(value.Fold(before), "time") == stem && stem != "pickup" && stem != "deliver":
			return field
		}
	}
	return best
}

func (r *reader) holdsWindow(column int) bool {
	name := r.table.Header[column]
	return (dayWords.Has(name) || header.Mentions(name, "pickup") || header.Mentions(name, "deliver") ||
		header.Mentions(name, "window")) &&
		slices.ContainsFunc(r.table.Sample, func(row table.Row) bool {
			text := row.At(column).Text
			_, isNumber := value.ParseNumber(text)
			_, isTime := value.ParseTime(text)
			_, _, isSpan := value.ParseHours(text)
			return !isNumber && (isTime || isSpan)
		})
}
