package record

import "time"

// UsageDay is one day, in UTC, of a bike-share system's history. It holds stations and times, and nothing of a rider.
type UsageDay struct {
	// Start is the day's midnight.
	Start time.Time
	// Stations is in order of ID, and has only those with a trip or a count.
	Stations []StationDay
}

// StationDay is what happened at one station on one day. Each list is in order of time.
type StationDay struct {
	ID string
	// Rents and Returns are when trips began and ended here, in seconds from the day's Start.
	Rents, Returns []int32
	Counts         []Count
}

// Count is one reading of a station that was in service.
type Count struct {
	// Second counts from the day's Start.
	Second int32
	// Bikes counts the sound bikes, and Docks the free docks. Docks is NoDocks if the reading does not tell.
	Bikes, Docks int16
}

// NoDocks is the Docks of a Count whose free docks are unknown or unlimited.
const NoDocks = -1
