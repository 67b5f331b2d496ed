package usage

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"github.com/nighthaul/nighthaul/plan/record"
)

// A packed day is a storage format. Its numbers are varints, and signed ones are zigzag-coded:
//
//	the number of stations, of events and of counts
//	the number of seconds at which there is a count, and the step from each to the next, starting at 0
//	for each station: its id and its name, each after its length; its latitude and longitude in millionths of
//	    a degree (signed); and its number of rents, of returns and of counts
//	for each station, its rents and then its returns: the step in seconds, and two bytes of checksum
//	for each station, its counts: the change in bikes (signed) above two flags, then what the flags announce
//
// So a count usually takes one byte before compression.
const (
	// skipsSeconds announces how many of the day's seconds have no count of this station.
	skipsSeconds = 1 << iota
	// changesRoom announces the change (signed) in bikes plus free docks, which is -1 where docks are unknown.
	changesRoom
	flagBits = iota

	perDegree = 1e6
)

func zigzag(n int) int   { return n<<1 ^ n>>(bits.UintSize-1) }
func unzigzag(n int) int { return n>>1 ^ -(n & 1) }

func appendNumbers(out []byte, numbers ...int) []byte {
	for _, n := range numbers {
		out = binary.AppendUvarint(out, uint64(n))
	}
	return out
}

func pack(stations []stationDay) []byte {
	var events, counts int
	// places holds, for each second with a count, its place among those, from 1.
	places := make([]int32, secondsPerDay)
	for _, s := range stations {
		events, counts = events+len(s.rents)+len(s.returns), counts+len(s.counts)
		for _, c := range s.counts {
			places[c.Second] = 1
		}
	}
	var steps []int
	previous := 0
	for second, used := range places {
		if used != 0 {
			steps, previous = append(steps, second-previous), second
			places[second] = int32(len(steps))
		}
	}
	out := make([]byte, 0, 64*len(stations)+4*events+counts)
	out = appendNumbers(appendNumbers(out, len(stations), events, counts, len(steps)), steps...)
	for _, s := range stations {
		out = append(appendNumbers(out, len(s.ID)), s.ID...)
		out = append(appendNumbers(out, len(s.Name)), s.Name...)
		lat, lon := int(math.Round(s.Position.Lat*perDegree)), int(math.Round(s.Position.Lon*perDegree))
		out = appendNumbers(out, zigzag(lat), zigzag(lon), len(s.rents), len(s.returns), len(s.counts))
	}
	for _, s := range stations {
		out = appendEvents(appendEvents(out, s.rents), s.returns)
	}
	for _, s := range stations {
		out = appendCounts(out, s.counts, places)
	}
	return out
}

func appendEvents(out []byte, events []event) []byte {
	var previous int32
	for _, e := range events {
		out = appendNumbers(out, int(e.second()-previous))
		out = binary.LittleEndian.AppendUint16(out, uint16(e&(1<<checksumBits-1)))
		previous = e.second()
	}
	return out
}

func appendCounts(out []byte, counts []record.Count, places []int32) []byte {
	var lastPlace, lastBikes, lastRoom int
	for _, c := range counts {
		place, bikes, room := int(places[c.Second]), int(c.Bikes), int(c.Bikes)+int(c.Docks)
		if c.Docks == record.NoDocks {
			room = -1
		}
		head := zigzag(bikes-lastBikes) << flagBits
		if place != lastPlace+1 {
			head |= skipsSeconds
		}
		if room != lastRoom {
			head |= changesRoom
		}
		out = appendNumbers(out, head)
		if head&skipsSeconds != 0 {
			out = appendNumbers(out, place-lastPlace-1)
		}
		if head&changesRoom != 0 {
			out = appendNumbers(out, zigzag(room-lastRoom))
		}
		lastPlace, lastBikes, lastRoom = place, bikes, room
	}
	return out
}

var errDamaged = errors.New("a day of the history is not valid")

// unpacker reads a packed day. After a fault it reads zeros.
type unpacker struct {
	data   []byte
	at     int
	failed bool
}

func (u *unpacker) number() int {
	if u.at < len(u.data) && u.data[u.at] < 0x80 {
		u.at++
		return int(u.data[u.at-1])
	}
	n, size := binary.Uvarint(u.data[u.at:])
	if size <= 0 || n > math.MaxInt32 {
		u.fail()
		return 0
	}
	u.at += size
	return int(n)
}

func (u *unpacker) fail() { u.at, u.failed = len(u.data), true }

// length reads a number that may not exceed limit.
func (u *unpacker) length(limit int) int {
	n := u.number()
	if n > limit {
		u.fail()
		return 0
	}
	return n
}

func (u *unpacker) text() string {
	n := u.number()
	if n > len(u.data)-u.at {
		u.fail()
		return ""
	}
	u.at += n
	return string(u.data[u.at-n : u.at])
}

// take cuts a list of the length that is read next from the front of pool.
func take[T any](u *unpacker, pool *[]T) []T {
	n := u.length(len(*pool))
	list := (*pool)[:n:n]
	*pool = (*pool)[n:]
	return list
}

func unpack(data []byte) ([]stationDay, error) {
	u := &unpacker{data: data}
	stations := make([]stationDay, u.length(len(data)))
	events := make([]event, u.length(len(data)))
	counts := make([]record.Count, u.length(len(data)))
	seconds := make([]int32, u.length(secondsPerDay))
	second := 0
	for i := range seconds {
		second += u.length(secondsPerDay - 1 - second)
		seconds[i] = int32(second)
	}
	for i := range stations {
		s := &stations[i]
		s.ID, s.Name = u.text(), u.text()
		s.Position.Lat = float64(unzigzag(u.number())) / perDegree
		s.Position.Lon = float64(unzigzag(u.number())) / perDegree
		s.rents, s.returns, s.counts = take(u, &events), take(u, &events), take(u, &counts)
	}
	for _, s := range stations {
		u.fillEvents(s.rents)
		u.fillEvents(s.returns)
	}
	for _, s := range stations {
		u.fillCounts(s.counts, seconds)
	}
	if u.failed || u.at != len(data) {
		return nil, errDamaged
	}
	return stations, nil
}

func (u *unpacker) fillEvents(events []event) {
	second := 0
	for i := range events {
		second += u.length(secondsPerDay - 1 - second)
		if u.at+2 > len(u.data) {
			u.fail()
			return
		}
		checksum := binary.LittleEndian.Uint16(u.data[u.at:]) & (1<<checksumBits - 1)
		events[i] = event(second)<<checksumBits | event(checksum)
		u.at += 2
	}
}

func (u *unpacker) fillCounts(counts []record.Count, seconds []int32) {
	var place, bikes, room int
	for i := range counts {
		head := u.number()
		bikes += unzigzag(head >> flagBits)
		if head&skipsSeconds != 0 {
			place += u.number()
		}
		if head&changesRoom != 0 {
			room += unzigzag(u.number())
		}
		if place >= len(seconds) {
			u.fail()
			return
		}
		docks := max(room-bikes, record.NoDocks)
		counts[i] = record.Count{Second: seconds[place], Bikes: int16(bikes), Docks: int16(docks)}
		place++
	}
}
