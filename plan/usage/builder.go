package usage

import (
	"hash/crc32"
	"hash/fnv"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Builder gathers the trips and counts of one table, in any order. The zero value is ready for use.
type Builder struct {
	stations []builderStation
	refs     map[string]StationRef
	key      []byte
	// days holds each day's entries, by days since 1970.
	days        map[int64]map[StationRef]*entries
	stationDays int
}

// StationRef stands for one of a Builder's stations.
type StationRef int32

// NoStation is the place of a trip's end that was not at a station.
const NoStation StationRef = 0

// positionsKept is how many of a station's positions are kept, of which the median counts:
// some files give a bike's own reading.
const positionsKept = 9

type builderStation struct {
	Station
	// hash is the same for every spelling of the id.
	hash       uint32
	lats, lons []float64
}

// entries holds each event above the hash of its ride's id.
type entries struct {
	rents, returns []uint64
	counts         []record.Count
}

// Station returns the reference for an id and a name, or NoStation if both are empty.
func (b *Builder) Station(id, name string) StationRef {
	if id == "" && name == "" {
		return NoStation
	}
	b.key = append(append(append(b.key[:0], id...), 0), name...)
	if ref, known := b.refs[string(b.key)]; known {
		return ref
	}
	if b.refs == nil {
		b.refs, b.days = map[string]StationRef{}, map[int64]map[StationRef]*entries{}
	}
	key := string(b.key) // a copy, since id and name may be parts of a long line
	s := builderStation{Station: Station{ID: key[:len(id)], Name: key[len(id)+1:]}}
	s.hash = crc32.ChecksumIEEE([]byte(looseID(id)))
	if id == "" {
		s.hash = crc32.ChecksumIEEE([]byte(looseName(name)))
	}
	b.stations = append(b.stations, s)
	b.refs[key] = StationRef(len(b.stations))
	return b.refs[key]
}

// WantsPosition reports whether Place would make use of another position for the station.
func (b *Builder) WantsPosition(ref StationRef) bool {
	return ref != NoStation && len(b.stations[ref-1].lats) < positionsKept
}

// Place notes a position that the table gives for a station.
func (b *Builder) Place(ref StationRef, at plan.Position) {
	if b.WantsPosition(ref) && at != (plan.Position{}) {
		s := &b.stations[ref-1]
		s.lats, s.lons = append(s.lats, at.Lat), append(s.lons, at.Lon)
	}
}

// TripEnd is where and when a trip began or ended. One without a station or a time is not kept.
type TripEnd struct {
	Station StationRef
	Time    time.Time
}

// AddTrip adds a trip. Equal trips are two, unless they have the same ride id. That may be empty, and is not kept.
func (b *Builder) AddTrip(start, end TripEnd, ride string) {
	var rideHash uint64
	if ride != "" {
		hash := fnv.New32a()
		_, _ = hash.Write([]byte(ride)) // a hash takes everything
		rideHash = uint64(max(hash.Sum32(), 1))
	}
	if start.Station != NoStation && !start.Time.IsZero() {
		e, second := b.entriesAt(start.Station, start.Time)
		e.rents = append(e.rents, uint64(b.event(second, end))<<32|rideHash)
	}
	if end.Station != NoStation && !end.Time.IsZero() {
		e, second := b.entriesAt(end.Station, end.Time)
		e.returns = append(e.returns, uint64(b.event(second, start))<<32|rideHash)
	}
}

// event computes the checksum, which is part of the storage format: another would count stored trips again.
func (b *Builder) event(second int32, other TripEnd) event {
	const multiplier = 0x9E3779B97F4A7C15 // 2^64 divided by the golden ratio, which spreads near values apart
	sum := uint64(uint32(other.Time.Unix()))
	if other.Station != NoStation {
		sum |= uint64(b.stations[other.Station-1].hash) << 32
	}
	sum *= multiplier
	sum = (sum ^ sum>>32) * multiplier
	return event(second)<<checksumBits | event(sum>>(64-checksumBits))
}

// MaxCount is the most bikes or docks that a count can hold.
const MaxCount = math.MaxInt16

// AddCount adds a reading of a station. Docks is record.NoDocks if unknown. Of two at one second, the later counts.
func (b *Builder) AddCount(ref StationRef, at time.Time, bikes, docks int) {
	if ref == NoStation {
		return
	}
	e, second := b.entriesAt(ref, at)
	e.counts = append(e.counts, record.Count{
		Second: second, Bikes: int16(min(max(bikes, 0), MaxCount)),
		Docks: int16(min(max(docks, record.NoDocks), MaxCount)),
	})
}

func (b *Builder) entriesAt(ref StationRef, at time.Time) (*entries, int32) {
	day, second := at.Unix()/secondsPerDay, at.Unix()%secondsPerDay
	if second < 0 {
		day, second = day-1, second+secondsPerDay
	}
	stations := b.days[day]
	if stations == nil {
		stations = map[StationRef]*entries{}
		b.days[day] = stations
	}
	e := stations[ref]
	if e == nil {
		e = new(entries)
		stations[ref] = e
		b.stationDays++
	}
	return e, int32(second)
}

// Size returns the numbers of stations, of days and of pairs of the two so far. With the rows, they set the memory.
func (b *Builder) Size() (stations, days, stationDays int) {
	return len(b.stations), len(b.days), b.stationDays
}

// History returns what was added, and leaves the Builder empty.
func (b *Builder) History() History {
	for i := range b.stations {
		if s := &b.stations[i]; len(s.lats) > 0 {
			slices.Sort(s.lats)
			slices.Sort(s.lons)
			s.Position = plan.Position{Lat: s.lats[len(s.lats)/2], Lon: s.lons[len(s.lons)/2]}
		}
	}
	var history History
	for _, day := range slices.Sorted(maps.Keys(b.days)) {
		stations := make([]stationDay, 0, len(b.days[day]))
		for ref, e := range b.days[day] {
			stations = append(stations, stationDay{
				Station: b.stations[ref-1].Station,
				rents:   sortedEvents(e.rents), returns: sortedEvents(e.returns), counts: sortedCounts(e.counts),
			})
		}
		delete(b.days, day)
		slices.SortFunc(stations, func(a, b stationDay) int { return compareStations(a.Station, b.Station) })
		history = append(history, newDay(time.Unix(day*secondsPerDay, 0).UTC(), stations))
	}
	*b = Builder{}
	return history
}

func sortedEvents(withRides []uint64) []event {
	slices.Sort(withRides)
	events := make([]event, 0, len(withRides))
	for i, e := range withRides {
		if hasRide := uint32(e) != 0; i == 0 || !hasRide || e != withRides[i-1] {
			events = append(events, event(e>>32))
		}
	}
	return events
}

func sortedCounts(counts []record.Count) []record.Count {
	slices.SortStableFunc(counts, compareCounts)
	kept := counts[:0]
	for i, c := range counts {
		if i+1 == len(counts) || counts[i+1].Second != c.Second {
			kept = append(kept, c)
		}
	}
	return kept
}
