package ingest

import (
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// limitingFields are optional, so that a plan would be made without them and be wrong.
var limitingFields = strings.Fields(`bikes capacity broken target priority active opens closes closed_on
	service_minutes time_per_unit vehicles pickup_after pickup_before deliver_after deliver_before split status
	weight volume unit_weight unit_volume committed in_transit weekday_min weekday_max weekend_min weekend_max`)

// significantFields lists, for each kind of table, the fields of header.Significant that would change its plan.
var significantFields = map[record.Kind]string{
	record.Requests:           "service_minutes time_per_unit hours closed_on open_days active shipped date",
	record.Sites:              "hours closed_on open_days active quantity",
	record.Stock:              "closed_on open_days active supplies",
	record.StationTable:       "hours closed_on open_days",
	record.StationInformation: "hours closed_on open_days",
	record.Targets:            "hours closed_on open_days",
}

// pastEvent matches the folded headers of dates that only keep a record, and ask for nothing.
var pastEvent = regexp.MustCompile(`creat|modif|updat|chang|post|entered|export|print|approv|timestamp|writedate` +
	`|(order|document|doc|transaction|invoice|request)date|dateorder|orderedat|placed|expir|erstell|beleg|bestelldatum`)

var unfit = value.NewWords("damaged blocked quarantine quarantined expired onhold")

// warnOfIgnored names the ignored columns that would change a plan, or look as if they were meant to be read.
func (r *reader) warnOfIgnored() {
	for _, column := range r.unread() {
		name := r.table.Header[column]
		if len(name) > 64 || r.isSwitchedOff(name) {
			continue
		}
		warn := func(format string, args ...any) {
			r.warnings.add(r.table.HeaderLine, "the column %s "+format, append([]any{quote(name)}, args...)...)
		}
		missed, significant := r.nearMiss(name), r.significantField(column)
		switch {
		case missed != "":
			warn("is ignored; if it is %s, rename it or set columns = { %[2]s = %[1]s }", missed)
		case r.kind == record.Requests && r.holdsTimes(column, true) && !pastEvent.MatchString(value.Fold(name)):
			warn("holds times and is ignored; the day is read from date, and windows from " +
				"pickup_after, pickup_before, deliver_after and deliver_before")
		case significant != "" && slices.Contains(r.schema.Fields(), significant) && r.kind.Job() == plan.KindTransfer,
			significant == "hours" && r.schema == header.Places:
			warn("is ignored, since its values cannot be read as %s", significant)
		case significant != "":
			warn("is ignored, since a table of %s has no use for %s", r.kind, significant)
		case r.kind == record.Sites && r.holdsTimes(column, false):
			warn("holds times and is ignored; a site's hours are read from opens and closes, or from hours")
		case r.kind == record.Stock && !r.columns.Has("available") && slices.ContainsFunc(r.sample(column), unfit.Has):
			warn("is ignored, so stock that it marks as damaged or blocked counts as on hand")
		case r.isOtherQuantity(column):
			field := r.quantityField()
			warn("is ignored, and %s is read from %s; if that is wrong, set columns = { %[2]s = %[1]s }",
				field, quote(r.headerOf(field)))
		}
	}
}

// isSwitchedOff reports whether the header is for a field that the mapping leaves unread.
func (r *reader) isSwitchedOff(name string) bool {
	return slices.ContainsFunc([]*header.Schema{r.schema, header.Significant}, func(s *header.Schema) bool {
		named, mapped := r.mapping[s.FieldOf(name)]
		return mapped && named == ""
	})
}

// significantField returns the field that an ignored column with values would be, if that could change the plan.
func (r *reader) significantField(column int) string {
	field := header.Significant.FieldOf(r.table.Header[column])
	switch {
	case !slices.Contains(strings.Fields(significantFields[r.kind]), field), len(r.sample(column)) == 0,
		r.columns.Has(field), field == "shipped" && r.columns.Has("outstanding"),
		field == "hours" && r.columns.Has("opens", "closes"):
		return ""
	}
	return field
}

func (r *reader) quantityField() string {
	if r.kind == record.Stock {
		return "on_hand"
	}
	return "quantity"
}

// isOtherQuantity reports whether a column could be meant in place of the quantity that is read.
func (r *reader) isOtherQuantity(column int) bool {
	field, name := r.quantityField(), r.table.Header[column]
	chosen, ok := r.columns[field]
	if !ok || chosen.Mapped || r.export.Name != "" || r.columns.Has("outstanding", "shipped") ||
		r.perSite != nil ||
		r.kind == record.Stock && !plainQuantity.Has(r.headerOf(field)) {
		return false
	}
	return header.Mentions(name, "quantity") && r.holdsNumbers(column) &&
		!slices.Equal(r.sample(column), r.sample(chosen.Index))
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

// holdsTimes reports whether a column has times of day or spans of them or, if dates count, dates.
func (r *reader) holdsTimes(column int, dates bool) bool {
	saysDate := strings.Contains(value.Fold(r.table.Header[column]), "date") // then a number may be one
	return slices.ContainsFunc(r.sample(column), func(text string) bool {
		t, isTime := value.ParseTime(text)
		_, _, isSpan := value.ParseHours(text)
		// Codes such as 12A and 10-12 would pass for times.
		clock := strings.Contains(text, ":")
		return isTime && t.HasDate() && dates && (!isNumber(text) || saysDate) ||
			clock && (isSpan || isTime && !t.HasDate())
	})
}
