package ingest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// classifyPlaces tells stations, the halves of a feed, targets and sites apart.
func classifyPlaces(t *table.Table, mapping map[string]string) layout {
	l := bind(t, record.StationTable, header.Places, mapping, "id")
	l.resolvePosition()
	l.resolveBikes()
	l.resolveDocks()
	l.resolveOpens()
	has := l.columns.Has
	placed, counted := has("lat", "lon", "position"), has("bikes", "mechanical")
	if placed && !has("position") {
		l.require("lat", "lon")
	}
	switch {
	case placed && counted:
		if !has("docks") {
			l.require("capacity")
		}
	case counted:
		l.kind = record.StationStatus
	case placed && has("docks", "broken"):
		l.require("bikes")
	case placed && l.looksLikeSites():
		l.kind = record.Sites
		l.ignore("capacity", "target", "min", "max", "priority", "active", "installed", "status", "locked", "renting",
			"returning", "loose", "updated")
		return l
	case placed:
		l.kind = record.StationInformation
		l.ignore("updated")
	case has("target", "min", "max") && !has("docks"),
		!has("capacity", "docks") && (has("priority", "opens", "closes", "hours") ||
			has("active") && len(t.Header) <= 3):
		l.kind = record.Targets
		l.ignore("capacity", "broken", "updated")
	default:
		l.require("lat", "lon", "bikes")
	}
	l.ignore("service_minutes", "time_per_unit", "vehicles")
	return l
}

func (l layout) headerOf(field string) string {
	if column, ok := l.columns[field]; ok {
		return l.table.Header[column.Index]
	}
	return ""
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
		l.ambiguities = append(
			l.ambiguities,
			fmt.Sprintf(
				`%s is read as latitude, then longitude; `+
					`if that is right set columns = { position = %[1]s }, else rename it "lon, lat"`,
				quote(name),
			),
		)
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
	if has("bikes") || !has("mechanical") || !has("electric") {
		l.ignore("mechanical", "electric")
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
		l.ambiguities = append(
			l.ambiguities,
			fmt.Sprintf(
				"%s is read as free docks, since it is often below the count of bikes; "+
					"columns = { docks = %[1]s } settles it",
				quote(name),
			),
		)
	default:
		l.rename("places", "capacity")
		const enoughToTell = 20
		if len(l.table.Sample) < enoughToTell {
			l.ambiguities = append(
				l.ambiguities,
				fmt.Sprintf("%s is read as the capacity, not as free docks; columns = { capacity = %[1]s } settles it",
					quote(name)),
			)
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
		case !ok || column.Mapped || value.Fold(l.headerOf(field)) == field || !answers(true) || answers(false):
		case l.columns.Has(flag):
			l.ignore(field)
		default:
			l.rename(field, flag)
		}
	}
	if l.columns.Has("opens", "closes") {
		l.ignore("hours")
	}
}
