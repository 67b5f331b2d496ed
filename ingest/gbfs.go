package ingest

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
)

const stationsPath = "data.stations"

// feedKeys has the keys of GBFS 1.0 to 3.x for each field, newest first.
var feedKeys = map[string][]string{
	"id":        {"station_id"},
	"name":      {"name"},
	"lat":       {"lat"},
	"lon":       {"lon"},
	"capacity":  {"capacity"},
	"bikes":     {"num_vehicles_available", "num_bikes_available"},
	"electric":  {"num_ebikes_available", "num_bikes_available_types.ebike", "num_bikes_available_types.electric"},
	"docks":     {"num_docks_available"},
	"broken":    {"num_vehicles_disabled", "num_bikes_disabled"},
	"installed": {"is_installed"},
	"renting":   {"is_renting"},
	"returning": {"is_returning"},
	"virtual":   {"is_virtual_station"},
	"hours":     {"station_opening_hours"},
}

func isStationFeed(t *table.Table) bool {
	return t.Path == stationsPath && slices.Contains(t.Header, "station_id")
}

// feedMapping makes the standard's keys win over whatever else a feed has added. The user's mapping wins over both.
func feedMapping(t *table.Table, mapping map[string]string) map[string]string {
	if !isStationFeed(t) {
		return mapping
	}
	merged := map[string]string{"vehicles": "", "opens": "", "closes": "", "hours": ""}
	maps.Copy(merged, mapping)
	for field, keys := range feedKeys {
		named, mapped := mapping[field]
		if i := slices.IndexFunc(keys, func(key string) bool { return slices.Contains(t.Header, key) }); i >= 0 &&
			(!mapped || named != "" && !slices.Contains(t.Header, named)) {
			merged[field] = keys[i]
		}
	}
	return merged
}

// isOtherFeed reports whether the document is one of a GBFS system's files that are not about stations.
func isOtherFeed(doc table.Document) bool {
	has := func(path string) bool { _, ok := doc.Outline[path]; return ok }
	if !has("ttl") || has(stationsPath) {
		return false
	}
	for path := range doc.Outline {
		// Before 3.0, the discovery file lists its feeds under each language.
		if key, ok := strings.CutPrefix(path, "data."); ok &&
			(slices.Contains(otherFeedKeys, key) || strings.HasSuffix(key, ".feeds")) {
			return true
		}
	}
	return false
}

var otherFeedKeys = strings.Fields(`system_id vehicle_types bikes vehicles regions plans alerts rental_hours calendars
	geofencing_zones versions datasets feeds`)

// checkEmptyFeed refuses a station file without stations, which feeds give while they are down.
func checkEmptyFeed(doc table.Document) error {
	if _, ok := doc.Outline[stationsPath]; !ok ||
		slices.ContainsFunc(doc.Tables, func(t *table.Table) bool { return t.Path != "" }) {
		return nil
	}
	return &plan.InputError{
		File:   doc.Source,
		Cause:  "the snapshot is empty: it lists no stations",
		Remedy: "fetch it again once the feed is back",
	}
}

// updated returns when the counts were taken: by the document's own stamp, else
// by its latest row. A time without an offset says too little, and is not used.
func (r *reader) updated(doc table.Document) (latest time.Time) {
	instant := func(text string) time.Time {
		t, _ := value.ParseTime(text)
		moment, _ := t.Moment(value.DayFirst)
		if _, depends := t.Order(); depends || moment.Instant.IsZero() {
			return time.Time{}
		}
		return moment.Instant.UTC()
	}
	for _, key := range []string{"last_updated", "lastUpdatedOther", "stations.lastUpdate"} {
		if t := instant(doc.Outline[key]); !t.IsZero() && !r.history {
			return t
		}
	}
	previous := ""
	for _, row := range r.rows {
		if text := r.cell(row, "updated").Text; text != previous {
			if t := instant(text); t.After(latest) {
				latest = t
			}
			previous = text
		}
	}
	return latest
}
