package usage

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	// samePlace is how near, in metres, a station must be to be known by its position alone.
	samePlace = 50
	// sameArea is how far, in metres, a station may have moved and still be known by an id or its name alone.
	sameArea = 500

	metresPerDegree = 111_195
)

// Matcher finds the stations of a history in an inventory. It is not safe for concurrent use.
type Matcher struct {
	// exact and loose hold stations by id, then by short name, then by legacy id.
	exact, loose map[string][]*record.Station
	names        map[string][]*record.Station
	byLatitude   []*record.Station
	found        map[Station]match
}

type match struct {
	// station is nil if there is none.
	station *record.Station
	// byID is false for a match by name or position, which may be a neighbour that has closed.
	byID bool
}

// NewMatcher returns a Matcher for an inventory, which may be empty.
func NewMatcher(inventory []record.Station) *Matcher {
	m := &Matcher{
		exact: map[string][]*record.Station{}, loose: map[string][]*record.Station{},
		names: map[string][]*record.Station{}, found: map[Station]match{},
	}
	for rank := range 3 {
		for i := range inventory {
			s := &inventory[i]
			if id := [...]string{s.ID, s.ShortName, s.LegacyID}[rank]; id != "" {
				m.exact[id] = append(m.exact[id], s)
				m.loose[looseID(id)] = append(m.loose[looseID(id)], s)
			}
		}
	}
	for i := range inventory {
		s := &inventory[i]
		if name := looseName(s.Name); name != "" {
			m.names[name] = append(m.names[name], s)
		}
		if s.Position != nil {
			m.byLatitude = append(m.byLatitude, s)
		}
	}
	slices.SortStableFunc(m.byLatitude, func(a, b *record.Station) int { return cmp.Compare(a.Lat, b.Lat) })
	return m
}

// IDOf returns a station's id in the inventory, or "" if that lacks it.
func (m *Matcher) IDOf(s Station) string {
	if found := m.find(s).station; found != nil {
		return found.ID
	}
	return ""
}

func (m *Matcher) find(s Station) match {
	found, known := m.found[s]
	if !known {
		found = m.search(s)
		m.found[s] = found
	}
	return found
}

// search goes by id, else by name, else by position. Operators have used one number for different
// stations over the years, so an id gives way where the name or the position speaks for another station.
func (m *Matcher) search(s Station) match {
	byID, named := slices.Concat(m.exact[s.ID], m.loose[looseID(s.ID)]), m.names[looseName(s.Name)]
	for _, candidate := range byID {
		if slices.Contains(named, candidate) {
			return match{candidate, true}
		}
	}
	for _, candidate := range byID {
		metres, known := distance(s, candidate)
		if known && metres <= samePlace || len(named) != 1 && (!known || metres <= sameArea) {
			return match{candidate, true}
		}
	}
	if len(named) == 1 {
		if metres, known := distance(s, named[0]); !known || metres <= sameArea {
			return match{station: named[0]}
		}
	}
	if near := cmp.Or(nearest(s, named, sameArea), nearest(s, m.atLatitude(s), samePlace)); near != nil {
		return match{station: near}
	}
	if same := m.exact[s.ID]; len(same) > 0 && same[0].ID == s.ID {
		return match{same[0], true}
	}
	return match{}
}

// atLatitude returns the stations that are within samePlace to the north or south.
func (m *Matcher) atLatitude(s Station) []*record.Station {
	const reach = float64(samePlace) / metresPerDegree
	order := func(other *record.Station, lat float64) int { return cmp.Compare(other.Lat, lat) }
	low, _ := slices.BinarySearchFunc(m.byLatitude, s.Position.Lat-reach, order)
	high, _ := slices.BinarySearchFunc(m.byLatitude, s.Position.Lat+reach, order)
	return m.byLatitude[low:high]
}

func nearest(s Station, candidates []*record.Station, within float64) (best *record.Station) {
	for _, candidate := range candidates {
		if metres, known := distance(s, candidate); known && metres < within {
			best, within = candidate, metres
		}
	}
	return best
}

func distance(s Station, other *record.Station) (metres float64, known bool) {
	if s.Position == (plan.Position{}) || other.Position == nil {
		return 0, false
	}
	east := (s.Position.Lon - other.Lon) * math.Cos(other.Lat*math.Pi/180)
	return metresPerDegree * math.Hypot(s.Position.Lat-other.Lat, east), true
}

// rename gives a day's stations their ids in the inventory, and joins those that are then the same.
func (m *Matcher) rename(stations []stationDay) []stationDay {
	var byID, others []stationDay
	for _, s := range stations {
		found := m.find(s.Station)
		if found.station != nil {
			s.ID = found.station.ID
		}
		switch {
		case found.byID:
			byID = append(byID, s)
		case s.ID != "":
			others = append(others, s)
		}
	}
	places := make(map[string]int, len(stations))
	joined := stations[:0]
	for i, s := range append(byID, others...) {
		place, known := places[s.ID]
		if !known {
			places[s.ID], joined = len(joined), append(joined, s)
			continue
		}
		joined[place].addTrips(s)
		// The riders of a closed neighbour come here, but its counts are not this station's.
		if i < len(byID) || len(joined[place].counts) == 0 {
			joined[place].addCounts(s)
		}
	}
	slices.SortFunc(joined, func(a, b stationDay) int { return strings.Compare(a.ID, b.ID) })
	return joined
}

// looseID undoes what spreadsheets and exports do to an id: case, leading zeros, zeros after a
// decimal point, and the prefix that Transport for London's feed has and its trips lack.
func looseID(id string) string {
	id = strings.TrimPrefix(strings.ToLower(id), "bikepoints_")
	whole, fraction, _ := strings.Cut(id, ".")
	if whole == "" || strings.Trim(whole+fraction, "0123456789") != "" {
		return id
	}
	whole, fraction = cmp.Or(strings.TrimLeft(whole, "0"), "0"), strings.TrimRight(fraction, "0")
	return strings.TrimSuffix(whole+"."+fraction, ".")
}

// looseName keeps a name's letters and digits, without case or accents.
func looseName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(strings.ReplaceAll(name, "&", "and")))
}
