package ingest

import (
	"maps"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/exports"
	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// unknownKind is for a table that shows no sign of any kind.
const unknownKind record.Kind = ""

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

// classify tells the kind of a table, or the kind that it comes nearest to. A known export goes first.
func classify(t *table.Table, mapping map[string]string) layout {
	if results, ok := asResults(t, mapping); ok {
		return results
	}
	var lacking []layout
	for _, export := range exports.Recognise(t.Header) {
		l := asExport(t, export, mapping)
		if len(l.missing) == 0 {
			return l
		}
		lacking = append(lacking, l)
	}
	l := classifyByHeaders(t, mapping)
	if len(l.missing) > 0 && len(lacking) > 0 {
		return lacking[0]
	}
	return l
}

// asExport reads a table as a known export. What the user maps wins over the export's own headers.
func asExport(t *table.Table, export *exports.Export, user map[string]string) layout {
	headers := exports.NewHeaders(t.Header)
	isUsers := func(column int) bool {
		return slices.ContainsFunc(slices.Collect(maps.Values(user)), func(named string) bool {
			return header.Same(t.Header[column], named)
		})
	}
	mapping := map[string]string{}
	for _, field := range export.Exclusive {
		mapping[field] = ""
	}
	for field, names := range export.Columns {
		if columns := slices.DeleteFunc(headers.Find(names), isUsers); len(columns) > 0 {
			mapping[field] = t.Header[columns[0]]
		}
	}
	for field, named := range user {
		if named == "" || slices.ContainsFunc(t.Header, func(h string) bool { return header.Same(h, named) }) {
			mapping[field] = named
		}
	}
	schema, finish := header.Places, asPlaces
	switch export.Kind {
	case record.Requests:
		schema, finish = header.Requests, func(l layout) layout { return asRequests(l, user) }
	case record.Stock:
		schema, finish = header.Stock, func(l layout) layout { return asStock(l, user) }
	}
	l := bind(t, export.Kind, schema, mapping)
	l.export = export
	for field, names := range export.Fallback {
		l.fallback[field] = headers.Find(names)
	}
	l.joined["item"] = slices.DeleteFunc(headers.Find(export.Variants), isUsers)
	l = finish(l)
	for field, column := range l.columns {
		column.Mapped = column.Mapped && mapping[field] == user[field]
		l.columns[field] = column
	}
	return l
}

// classifyByHeaders tries each kind of table on the headers.
func classifyByHeaders(t *table.Table, mapping map[string]string) layout {
	requests := asRequests(bind(t, record.Requests, header.Requests, mapping), mapping)
	places := asPlaces(bind(t, record.StationTable, header.Places, mapping))
	deliveries, isDeliveries := asDeliveries(bind(t, record.Requests, header.Deliveries, mapping), places, mapping)
	stock := asStock(bind(t, record.Stock, header.Stock, mapping), mapping)

	// A column that tells of a journey or of an item rules out a table of places, and the reverse.
	travels := requests.columns.Has("from") && requests.columns.Has("to") || requests.columns["from"].Sure ||
		requests.columns["to"].Sure
	ordered := requests.columns["request"].Sure
	placed := places.columns.Has("lat", "lon", "position")
	hasBikes := places.columns["bikes"].Sure || places.columns.Has("docks")
	stocked := stock.columns.Has("item") && (!placed || stock.columns.Has("on_hand", "min", "max")) ||
		stock.columns["site"].Sure && stock.columns["on_hand"].Sure && !placed
	// Orders that lack their sites must not pass for stock.
	mayBeStock := stock.columns.Has("min") && stock.columns.Has("on_hand") || !travels && !ordered
	switch {
	case isDeliveries && len(deliveries.missing) == 0:
		return deliveries
	case len(requests.missing) == 0:
		return requests
	case len(stock.missing) == 0 && mayBeStock:
		return stock
	case isDeliveries && !stocked:
		return deliveries
	case travels && !placed && !hasBikes && (len(requests.missing) <= 2 || stocked), ordered && stocked && !hasBikes:
		return requests
	case stocked && !hasBikes:
		return stock
	case len(places.missing) == 0 && !travels, places.score() >= requests.score() && showsPlaces(places):
		return places
	case travels || ordered:
		return requests
	case stock.columns.Has("on_hand", "min", "max"):
		return stock
	}
	places.kind = unknownKind
	return places
}

// showsPlaces reports whether anything in a table suggests stations or sites, if only values that look like degrees.
func showsPlaces(l layout) bool {
	if len(l.missing) == 0 || l.columns.Has("lat", "lon", "position", "capacity", "docks", "target") ||
		l.columns["bikes"].Sure || header.Mentions(l.headerOf("id")+" "+l.headerOf("name"), "station") {
		return true
	}
	const decimals = 3
	return slices.ContainsFunc(l.unread(), func(column int) bool {
		return slices.ContainsFunc(l.sample(column), func(text string) bool {
			n, ok := value.ParseNumber(text)
			mark := strings.LastIndexAny(text, ".,")
			return ok && mark > 0 && len(text)-mark > decimals && -90 < n.Value && n.Value < 90 &&
				!strings.HasSuffix(text, "000")
		})
	})
}

// asRequests completes a layout that is bound to header.Requests. User is the user's own mapping.
func asRequests(l layout, user map[string]string) layout {
	l.require("request", "from", "to")
	l.resolveQuantity(user)
	// Where a status says whether an order has gone, "quantity transferred" alone is the order's size.
	if has := l.columns.Has; !has("quantity", "outstanding") && has("shipped") && has("status") {
		l.warn("%s is read as the quantity to carry; columns = { quantity = %[1]s } settles it",
			quote(l.headerOf("shipped")))
		l.rename("shipped", "quantity")
	}
	if !l.columns.Has("outstanding") {
		l.require("quantity")
	}
	if l.listsCancellations() {
		l.missing = nil
	}
	return l
}

// resolveQuantity takes a quantity that the user has named as it stands.
func (l *layout) resolveQuantity(user map[string]string) {
	if !l.columns["quantity"].Mapped || l.mapping["quantity"] != user["quantity"] {
		return
	}
	for _, field := range []string{"outstanding", "shipped"} {
		if user[field] == "" {
			l.ignore(field)
		}
	}
}

// listsCancellations tells a table of ids and statuses from one of requests under headers that are not known.
func (l layout) listsCancellations() bool {
	if !l.columns.Has("request") || !l.columns.Has("status") || l.columns.Has("from", "to", "quantity", "outstanding") {
		return false
	}
	others := slices.ContainsFunc(l.table.Sample, func(row table.Row) bool {
		return value.RequestState(row.At(l.columns["status"].Index).Text) != value.Cancelled
	})
	return len(l.table.Sample) > 0 && !others || l.columns["request"].Sure && len(l.table.Header) <= 3
}
