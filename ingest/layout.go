package ingest

import (
	"fmt"
	"slices"
	"strings"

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

func bind(
	t *table.Table,
	kind record.Kind,
	schema *header.Schema,
	mapping map[string]string,
	required ...string,
) layout {
	l := layout{table: t, kind: kind, schema: schema, columns: schema.Bind(t, mapping)}
	l.require(required...)
	return l
}

// recognise returns the layouts of a document's tables, usable or not.
func recognise(doc table.Document, mapping map[string]string) ([]layout, error) {
	if isOtherFeed(doc) {
		return nil, nil
	}
	if err := checkEmptyFeed(doc); err != nil {
		return nil, err
	}
	var layouts []layout
	for _, t := range doc.Tables {
		if len(t.Header) > 0 {
			layouts = append(layouts, classify(t, feedMapping(t, mapping)))
		}
	}
	if len(layouts) == 0 || !layouts[0].table.List {
		return layouts, nil
	}
	// Of lists inside one another only one is the table: a city with its own
	// position and count of bikes may hold the stations, which hold their bikes.
	return slices.DeleteFunc(slices.Clone(layouts), func(l layout) bool {
		return slices.ContainsFunc(layouts, func(other layout) bool {
			inside, around := within(other.table.Path, l.table.Path), within(l.table.Path, other.table.Path)
			lead := other.score() - l.score()
			return inside && lead >= 0 || around && lead > 0
		})
	}), nil
}

func within(inner, outer string) bool {
	return inner != outer && (outer == "" || strings.HasPrefix(inner, outer+"."))
}

// score ranks the readings of a table: by its known columns, less those that it lacks.
func (l layout) score() int { return 2*len(l.columns) - len(l.missing) }

// classify tells the kind of a table from its header, or the kind that it comes nearest to.
func classify(t *table.Table, mapping map[string]string) layout {
	requests := bind(t, record.Requests, header.Requests, mapping, "request", "from", "to", "quantity")
	if requests.listsCancellations() {
		requests.missing = nil
	}
	stock := bind(t, record.Stock, header.Stock, mapping, "site", "item", "on_hand", "min")
	for _, l := range []layout{requests, stock} {
		if len(l.missing) == 0 {
			return l
		}
	}
	places := classifyPlaces(t, mapping)
	switch {
	case requests.columns.Has("from", "to") && len(requests.missing) <= 1 && !places.columns.Has("lat", "position"):
		return requests
	case stock.columns.Has("item") && stock.columns.Has("on_hand", "min", "max") &&
		!requests.columns.Has("from", "to") && !places.columns["bikes"].Sure,
		stock.columns["site"].Sure && stock.columns["on_hand"].Sure && places.kind == record.Targets:
		return stock
	}
	return slices.MaxFunc([]layout{places, requests}, func(a, b layout) int { return a.score() - b.score() })
}

// listsCancellations tells a table of ids and statuses from one of requests under headers that are not known.
func (l layout) listsCancellations() bool {
	if !l.columns.Has("request") || !l.columns.Has("status") || l.columns.Has("from", "to", "quantity") {
		return false
	}
	others := slices.ContainsFunc(l.table.Sample, func(row table.Row) bool {
		return value.RequestState(row.At(l.columns["status"].Index).Text) != value.Cancelled
	})
	return len(l.table.Sample) > 0 && !others || l.columns["request"].Sure && len(l.table.Header) <= 3
}

// describe lists each header with the field that it was read as.
func (l layout) describe() []record.Column {
	fields := make([]string, len(l.table.Header))
	for _, field := range l.schema.Fields() {
		if column, ok := l.columns[field]; ok {
			for _, i := range append([]int{column.Index}, column.Competing...) {
				fields[i] = field
			}
		}
	}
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
	if len(l.columns) == 0 && l.schema == header.Places {
		l.kind = "stations, sites, requests or stock"
	}
	cause, remedy := missingColumns(l.missing, l.describe())
	return l.table.Fault(l.table.HeaderLine, "", fmt.Sprintf("as a table of %s, it has %s", l.kind, cause), remedy)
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
