package configs

import (
	"slices"
	"strings"
)

// keyPlaces says where keys belong. A line added at the end of a TOML file lands
// in the last table, so a right key in the wrong place is a common mistake.
var keyPlaces = []struct{ place, keys string }{
	{"at the top of the file, before any [heading]",
		"timezone data_dir state_dir log_format log_level listen retention"},
	{"directly under [[job]], before the job's other [headings]",
		"kind inbox outbox schedule time_limit method seed threads iterations max_age settle poll " +
			"plan_on_drop gbfs gbfs_headers sample_every language encoding date_order decimal columns on_success " +
			"on_failure"},
	{"under [retention]", "usage"},
	{"under [job.travel]",
		"speed_kmh detour osm speed_factor ferries matrix osrm osrm_profile osrm_table_size osrm_timeout osrm_refresh"},
	{"under [job.rebalance]",
		"target_fill tolerance stop_time time_per_bike max_visits min_move preemption collect_broken targets " +
			"horizon min_worth vehicle_types"},
	{"under [job.transfer]", "service_time time_per_unit split statuses requests booking_lag"},
	{"under [job.manifest]", "units paper csv_separator font tiles attribution"},
	{"under [[job.vehicle]]",
		"count capacity max_weight max_volume max_duration max_km depot end_depot shift break fixed_cost " +
			"off height weight cost_per_km cost_per_hour"},
	{"inside break = { … }", "length between after"},
	{"inside depot = { … }", "lat lon site spare_bikes room"},
	{"in a job, written as [[job.vehicle]]", "vehicle"},
	{"in a job, written as [job.rebalance]", "rebalance"},
	{"in a job, written as [job.transfer]", "transfer"},
}

// synonyms holds what people write for a key that no spelling rule would find.
var synonyms = map[string]string{
	"tz": "timezone", "cron": "schedule", "type": "kind", "lng": "lon", "longitude": "lon", "latitude": "lat",
	"url": "webhook", "charset": "encoding", "metrics": "listen", "fleet": "vehicle", "delimiter": "csv_separator",
}

// hint returns the remedy for an unknown key that is not simply misspelt, or "".
func hint(key string) string {
	if meant, ok := synonyms[key]; ok {
		return `did you mean "` + meant + `"?`
	}
	for _, entry := range keyPlaces {
		if slices.Contains(strings.Fields(entry.keys), key) {
			return "it belongs " + entry.place
		}
	}
	return ""
}
