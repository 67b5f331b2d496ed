package header

import "strings"

// Trips is for riders' trips, under the headers that operators publish them with.
// It has no field for anything about a rider, so that is never read.
var Trips = newSchema(
	field{name: "started_at", fits: isDate, names: spelt(tripStart, "at time datetime timelocal timems timestamp") +
		" | =01rentaldetailslocalstarttime > " + spelt(tripStart, "date") + " > =departure > =start"},
	field{name: "ended_at", fits: isDate, names: spelt(tripEnd, "at time datetime timelocal timems timestamp") +
		" | =01rentaldetailslocalendtime > " + spelt(tripEnd, "date") + " > =return > =end"},
	field{name: "start_station_id", names: spelt(tripStart+" 03rentalstart", tripStationID) + " | =strtstatn"},
	field{name: "end_station_id", names: spelt(tripEnd+" 02rentalend", tripStationID) + " | =endstatn"},
	field{name: "start_station_name",
		names: spelt(tripStart+" 03rentalstart", "stationname kioskname") + " > " + spelt(tripStart, "station kiosk")},
	field{name: "end_station_name",
		names: spelt(tripEnd+" 02rentalend", "stationname kioskname") + " > " + spelt(tripEnd, "station kiosk")},
	field{name: "start_lat", names: spelt(tripStart, tripLat)},
	field{name: "start_lon", names: spelt(tripStart, tripLon)},
	field{name: "end_lat", names: spelt(tripEnd, tripLat)},
	field{name: "end_lon", names: spelt(tripEnd, tripLon)},
	field{name: "ride", names: "> =rideid > =tripid > =rentalid > =01rentaldetailsrentalid > =journeyid > =number"},
)

const (
	tripStart     = "start started tripstart from origin departure checkout"
	tripEnd       = "end ended tripend stop tripstop to destination return arrival"
	tripStationID = "stationid stationnumber stationcode stationlogicalterminal terminal kioskid"
	tripLat       = "lat latitude stationlat stationlatitude"
	tripLon       = "lng lon longitude stationlng stationlon stationlongitude"
)

// spelt returns the exact spellings that join one of the first words to one of the second.
func spelt(first, second string) string {
	var names []string
	for a := range strings.FieldsSeq(first) {
		for b := range strings.FieldsSeq(second) {
			names = append(names, "="+a+b)
		}
	}
	return strings.Join(names, " | ")
}
