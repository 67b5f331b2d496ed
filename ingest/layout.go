package ingest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/exports"
	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// layout is what a table was recognised as.
type layout struct {
	table   *table.Table
	kind    record.Kind
	schema  *header.Schema
	columns header.Binding
	// mapping names headers by field, as the user, GBFS or the export gives them.
	mapping map[string]string
	// export is the known export that the table is, or the zero Export.
	export *exports.Export
	// joined has the columns whose cells are added to a field's own, and fallback those that stand in for an empty one.
	joined, fallback map[string][]int
	// perSite is set for stock that has columns for each site, and perSiteFields lists what they hold.
	// Another field, such as one column for min, holds at every site.
	perSite       []siteColumns
	perSiteFields []string
	// missing lists the fields that the kind needs and the table lacks.
	missing []string
	// ambiguities are warnings about columns whose headers leave their meaning open.
	ambiguities []string
}

func (l layout) usable() bool { return len(l.missing) == 0 && !l.table.Hidden }

func (l *layout) require(fields ...string) {
	for _, field := range fields {
		if !l.columns.Has(field) {
			l.missing = append(l.missing, field)
		}
	}
}

func (l *layout) ignore(fields ...string) {
	for _, field := range fields {
		delete(l.columns, field)
	}
}

func (l *layout) rename(from, to string) {
	l.columns[to] = l.columns[from]
	delete(l.columns, from)
}

func (l *layout) warn(format string, args ...any) {
	l.ambiguities = append(l.ambiguities, fmt.Sprintf(format, args...))
}

// bind finds the columns of a schema's fields.
func bind(t *table.Table, kind record.Kind, schema *header.Schema, mapping map[string]string) layout {
	columns := schema.Bind(t, mapping)
	if _, named := mapping["name"]; columns.Has("address") && !columns.Has("name") && !named {
		columns["name"] = columns["address"]
	}
	return layout{
		table: t, kind: kind, schema: schema, columns: columns, mapping: mapping,
		export: &exports.Export{}, joined: map[string][]int{}, fallback: map[string][]int{},
	}
}

// score ranks the readings of a table: by its known columns, less those that it lacks.
func (l layout) score() int { return 2*len(l.columns) - len(l.missing) }

func (l layout) headerOf(field string) string {
	if column, ok := l.columns[field]; ok {
		return l.table.Header[column.Index]
	}
	return ""
}

// sample returns the values in a column's first rows, without the empty ones.
func (l layout) sample(column int) []string {
	var texts []string
	for _, row := range l.table.Sample {
		if text := row.At(column).Text; !value.Blank(text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// isUnique reports whether a column's first rows have values, and no two the same.
func (l layout) isUnique(column int) bool {
	texts := l.sample(column)
	slices.Sort(texts)
	return len(texts) > 0 && len(slices.Compact(slices.Clone(texts))) == len(texts)
}

func isNumber(text string) bool { _, ok := value.ParseNumber(text); return ok }

// holdsNumbers reports whether most of a column's first values are numbers.
func (l layout) holdsNumbers(column int) bool {
	texts := l.sample(column)
	return 2*len(slices.DeleteFunc(slices.Clone(texts), isNumber)) < len(texts)
}

// fieldsByColumn returns the field that each column is read as, or "".
func (l layout) fieldsByColumn() []string {
	fields := make([]string, len(l.table.Header))
	for _, field := range slices.Backward(l.schema.Fields()) {
		if column, ok := l.columns[field]; ok {
			for _, i := range slices.Concat([]int{column.Index}, column.Competing, l.joined[field]) {
				fields[i] = field
			}
		}
	}
	for _, site := range l.perSite {
		for field, i := range site.columns {
			fields[i] = field
		}
	}
	return fields
}

// unread returns the columns that have a header and no field.
func (l layout) unread() []int {
	var columns []int
	for i, field := range l.fieldsByColumn() {
		if field == "" && l.table.Header[i] != "" {
			columns = append(columns, i)
		}
	}
	return columns
}

// describe lists each header with the field that it was read as.
func (l layout) describe() []record.Column {
	fields := l.fieldsByColumn()
	var columns []record.Column
	for i, name := range l.table.Header {
		if name != "" {
			columns = append(columns,
				record.Column{Header: name, Field: fields[i], Mapped: l.columns[fields[i]].Mapped})
		}
	}
	return columns
}

// fault says why the table cannot be used.
func (l layout) fault() *plan.InputError {
	if len(l.missing) == 0 {
		return l.table.Fault(0, "", "the sheet is hidden", "unhide it to have it read")
	}
	if l.lacksHeader() {
		return l.table.Fault(l.table.HeaderLine, "", "the table has no header",
			"add one; trips need started_at, ended_at, start_station_id and end_station_id")
	}
	cause, remedy := missingColumns(l.missing, l.describe())
	switch {
	case l.kind == unknownKind:
		_, found, _ := strings.Cut(cause, " among ")
		cause = "it is not a table of stations, sites, requests or stock, going by " + found
		remedy = `name its columns with columns = { id = "HEADER" } in the job, or --columns "id=HEADER": ` +
			"stations and sites need id, lat and lon; requests need request, from, to and quantity; " +
			"stock needs site, item and on_hand"
	case slices.Equal(l.missing, []string{"capacity"}):
		cause = fmt.Sprintf("as a table of %s, it has %s", l.kind, cause)
		remedy += "; for stations without docks, add a column virtual that says yes"
	case l.export.Name != "":
		cause = fmt.Sprintf("as a table of %s (%s), it has %s", l.kind, l.export.Name, cause)
	default:
		cause = fmt.Sprintf("as a table of %s, it has %s", l.kind, cause)
	}
	return l.table.Fault(l.table.HeaderLine, "", cause, remedy)
}

// missingColumns words the lack of fields, with the mapping line to paste.
func missingColumns(missing []string, columns []record.Column) (cause, remedy string) {
	const shown = 60
	var found, unused, setting, flag []string
	for _, c := range columns[:min(len(columns), shown)] {
		found = append(found, quote(c.Header))
		if c.Field == "" {
			unused = append(unused, c.Header)
		}
	}
	if len(columns) > shown {
		found = append(found, fmt.Sprintf("and %d more", len(columns)-shown))
	}
	for _, field := range missing {
		name := "HEADER"
		if len(missing) == 1 && len(unused) == 1 && !header.Mentions(unused[0], "address") {
			name = unused[0]
		}
		setting, flag = append(setting, fmt.Sprintf("%s = %s", field, quote(name))), append(flag, field+"="+name)
	}
	cause = fmt.Sprintf("no column for %s among the headers found: %s", strings.Join(missing, ", "),
		strings.Join(found, ", "))
	if !slices.Contains(record.Fields, missing[0]) {
		return cause, "keep the header that the file was written with"
	}
	return cause, fmt.Sprintf("if it is there under another name, put columns = { %s } in the job, or use --columns %s",
		strings.Join(setting, ", "), quote(strings.Join(flag, ",")))
}
