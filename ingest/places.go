package ingest

import (
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// asPlaces tells stations, the halves of a feed, targets and sites apart. L is bound to header.Places.
func asPlaces(l layout) layout {
	l.resolvePosition()
	l.resolveBikes()
	l.resolveDocks()
	l.resolveOpens()
	has := l.columns.Has
	placed, counted := has("lat", "lon", "position"), has("bikes", "mechanical")
	l.resolveID(placed || l.columns["bikes"].Sure)
	if placed && !has("position") {
		l.require("lat", "lon")
	}
	column, ok := l.columns["vehicles"]
	if ok && !column.Mapped && (counted || !placed) && l.holdsNumbers(column.Index) {
		l.ignore("vehicles") // a count, and no list of vans
	}
	hasSettings := has("priority", "opens", "closes", "hours", "closed_on", "vehicles") ||
		has("active") && len(l.table.Header) <= 3
	switch {
	case placed && counted:
		if !has("docks", "virtual") && !l.export.Dockless {
			l.require("capacity")
		}
	case counted:
		l.kind = record.StationStatus
	case placed && has("docks", "broken"):
		l.require("bikes")
	case placed && l.looksLikeSites():
		l.kind = record.Sites
		l.ignore("capacity", "target", "min", "max", "priority", "installed", "renting", "returning", "virtual",
			"loose", "spot", "bike_types", "updated", "short_name", "legacy_id", "days")
		l.ignore(dayFields...)
		l.ignoreUnlessStates("active", "status", "locked")
		return l
	case placed:
		l.kind = record.StationInformation
		l.ignore("updated")
	case (has("target", "min", "max") || has(dayFields...)) && !has("docks"),
		!has("capacity", "docks") && hasSettings:
		l.kind = record.Targets
		// Here a list of days says when the row holds, not when the station is open.
		if has("open_days") && !l.columns["open_days"].Sure && !has("days") {
			l.rename("open_days", "days")
		}
		l.ignore("capacity", "broken", "updated", "open_days")
	default:
		l.require("lat", "lon", "bikes")
	}
	if l.kind != record.Targets {
		l.ignore("days")
	}
	l.ignore("service_minutes", "time_per_unit")
	return l
}

// resolveID lets unique names, or else postcodes, stand in for ids where the table is clearly one of places.
func (l *layout) resolveID(isPlaces bool) {
	// A first column of unique values is the id under a header that is not known, unless it only numbers the rows.
	unnamedID := slices.Contains(l.unread(), 0) && !l.table.List && len(l.table.Sample) > 1 && l.isUnique(0) &&
		!rowNumberHeaders.Has(l.table.Header[0]) && !header.Mentions(l.table.Header[0], "address")
	for _, field := range []string{"name", "postcode"} {
		column, ok := l.columns[field]
		if ok && isPlaces && !unnamedID && !l.columns.Has("id") &&
			(l.isUnique(column.Index) || l.columns.Has("updated")) {
			l.columns["id"] = header.Column{Index: column.Index}
		}
	}
	l.ignore("postcode")
	l.require("id")
}

var rowNumberHeaders = value.NewWords("unnamed0 index row #")

// ignoreUnlessStates keeps, for each field, the one column that mostly says "in service" or not, if there is one.
// A shop's "state" may be Ontario, which is written ON.
func (l *layout) ignoreUnlessStates(fields ...string) {
	holdsStates := func(column int) bool {
		texts := l.sample(column)
		others := slices.DeleteFunc(slices.Clone(texts), func(text string) bool {
			_, known := value.InService(text)
			return known && text != "ON"
		})
		return 2*len(others) <= len(texts)
	}
	for _, field := range fields {
		column, ok := l.columns[field]
		if !ok || column.Mapped {
			continue
		}
		l.ignore(field)
		candidates := append([]int{column.Index}, column.Competing...)
		if i := slices.IndexFunc(candidates, holdsStates); i >= 0 {
			l.columns[field] = header.Column{Index: candidates[i]}
		}
	}
}

// looksLikeSites judges a table of positions. ForJob corrects it where it is wrong.
func (l layout) looksLikeSites() bool {
	id := l.headerOf("id")
	if l.columns.Has("service_minutes", "time_per_unit", "vehicles") || header.Mentions(id, "site") {
		return true
	}
	return !l.columns.Has("capacity", "target", "min", "max") && value.Fold(id) != "number" &&
		!header.Mentions(id+" "+l.headerOf("name")+" "+l.table.Path, "station")
}

// resolvePosition keeps either the pair of columns or the single one.
func (l *layout) resolvePosition() {
	lat, lon, position := l.columns["lat"], l.columns["lon"], l.columns["position"]
	switch pair := l.columns.Has("lat") && l.columns.Has("lon"); {
	case !l.columns.Has("position"):
	case lat.Mapped || lon.Mapped || pair && lat.Sure && !position.Mapped:
		l.ignore("position")
	default:
		l.ignore("lat", "lon")
		l.warnOfCoordinateOrder()
	}
}

// warnOfCoordinateOrder warns of an array under a name that GeoJSON uses, since it is in GeoJSON's order as often as
// not.
func (l *layout) warnOfCoordinateOrder() {
	position, name := l.columns["position"], l.headerOf("position")
	isArray := func(row table.Row) bool {
		cell := row.At(position.Index)
		return cell.Number || strings.HasPrefix(cell.Text, "[")
	}
	if folded := value.Fold(name); !position.Mapped && (folded == "coordinates" || folded == "geometry") &&
		slices.ContainsFunc(l.table.Sample, isArray) {
		l.warn(`%s is read as latitude, then longitude; `+
			`if that is right set columns = { position = %[1]s }, else rename it "lon, lat"`, quote(name))
	}
}

// resolveBikes takes the total if there is one, else the sum of both types.
func (l *layout) resolveBikes() {
	has := l.columns.Has
	id := l.headerOf("id")
	// "Stock" or "available" in a list of shops is not a count of bikes.
	if has("bikes") && !l.columns["bikes"].Sure && (has("service_minutes") || header.Mentions(id, "site") ||
		!has("capacity", "docks", "places") && !header.Mentions(id, "station")) {
		l.ignore("bikes")
	}
	if !has("bikes") && (!has("mechanical") || !has("electric")) {
		l.ignore("mechanical", "electric")
	}
	// Beside a total they only add detail, and go wherever they are in doubt. "Electric" alone may mean a charger.
	both := has("mechanical") && has("electric")
	for _, field := range []string{"mechanical", "electric"} {
		name := l.headerOf(field)
		counts := both || l.columns[field].Mapped || strings.Contains(value.Fold(name), "bike") ||
			header.Mentions(name, "bikes")
		if has("bikes") && (!counts || l.columns[field].Competing != nil) {
			l.ignore(field)
		}
	}
}

// resolveDocks decides whether a column such as "stands" counts all docks or the free ones.
func (l *layout) resolveDocks() {
	has, name := l.columns.Has, l.headerOf("places")
	if has("spare_quantity") && has("docks") && !has("capacity", "places") {
		l.rename("spare_quantity", "capacity")
	}
	l.ignore("spare_quantity")
	switch {
	case name == "":
	case has("docks") && has("capacity"),
		value.Fold(name) != "docks" && l.share("places", "capacity", func(a, b float64) bool { return a == b }) == 1:
		l.ignore("places")
	case has("docks"), !has("bikes", "mechanical", "capacity"):
		l.rename("places", "capacity")
	case !has("bikes", "mechanical"):
		l.ignore("places")
	case has("capacity"), value.Fold(name) == "docks":
		l.rename("places", "docks")
	case l.share("places", "bikes", func(a, b float64) bool { return a < b }) > 0.1:
		l.rename("places", "docks")
		l.warn("%s is read as free docks, since it is often below the count of bikes; "+
			"columns = { docks = %[1]s } settles it", quote(name))
	default:
		l.rename("places", "capacity")
		const enoughToTell = 20
		if len(l.table.Sample) < enoughToTell {
			l.warn("%s is read as the capacity, not as free docks; columns = { capacity = %[1]s } settles it",
				quote(name))
		}
	}
}

// share returns the part of the sampled rows in which two fields' numbers are so related.
func (l layout) share(first, second string, related func(a, b float64) bool) float64 {
	if !l.columns.Has(first) || !l.columns.Has(second) {
		return 0
	}
	holds, rows := 0, 0
	for _, row := range l.table.Sample {
		a, aOK := value.ParseNumber(row.At(l.columns[first].Index).Text)
		b, bOK := value.ParseNumber(row.At(l.columns[second].Index).Text)
		if aOK && bOK {
			rows++
			if related(a.Value, b.Value) {
				holds++
			}
		}
	}
	return float64(holds) / float64(max(rows, 1))
}

func isDateAlone(text string) bool { t, ok := value.ParseTime(text); return ok && t.DateOnly }

// resolveOpens takes "open" and "closed" as flags where they hold answers and not times.
func (l *layout) resolveOpens() {
	for field, flag := range map[string]string{"opens": "active", "closes": "locked"} {
		column, ok := l.columns[field]
		answers := func(want bool) bool {
			return slices.ContainsFunc(l.table.Sample, func(row table.Row) bool {
				text := row.At(column.Index).Text
				_, isAnswer := value.InService(text)
				return text != "" && isAnswer == want
			})
		}
		switch {
		case ok && !column.Mapped && slices.ContainsFunc(l.sample(column.Index), isDateAlone):
			l.ignore(field) // the day on which a shop first opened
		case !ok || column.Mapped || value.Fold(l.headerOf(field)) == field || !answers(true) || answers(false):
		case l.columns.Has(flag):
			l.ignore(field)
		default:
			l.rename(field, flag)
		}
	}
}
