package demand

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Riders is an expected number of riders, in thousandths.
type Riders int64

// Rider is one rider.
const Rider Riders = 1000

// Float returns the number of riders, to a tenth.
func (r Riders) Float() float64 { return math.Round(float64(r)/float64(Rider)*10) / 10 }

// Level is a station as it was counted.
type Level struct {
	ID string
	// Most is the highest level to forecast for. Unless the station is Dockless, it is full then.
	Bikes, Most plan.Load
	Dockless    bool
}

// Forecast is what a night is planned from. A run stores it as JSON.
type Forecast struct {
	Start time.Time `json:"start"`
	Until time.Time `json:"until"`
	// Latest is the end of the last day that it was learned from, and zero if there was none.
	Latest time.Time `json:"latest,omitzero"`
	// Stations holds, by id, those that have enough history.
	Stations map[string]Station `json:"stations"`
}

// Station is the forecast for one station.
type Station struct {
	// Days is the number of past days, of the outlook's main type, that it rests on.
	Days int `json:"days"`
	// FromTrips says that most of those are known from trips, and not from counts.
	FromTrips bool `json:"from_trips,omitempty"`
	// NoBike and NoDock give the riders turned away, by the level: the counted bikes plus what the vans bring.
	NoBike []Riders `json:"no_bike"`
	NoDock []Riders `json:"no_dock"`
	// Usual is the bikes that riders bring, less those that they take, in each hour from the start. It is in tenths.
	Usual []int `json:"usual"`
}

// At returns the riders who find no bike and no dock at a level or, beyond the levels that it has, at the nearest.
func (s Station) At(level plan.Load) (noBike, noDock Riders) {
	return s.NoBike[s.index(level)], s.NoDock[s.index(level)]
}

// TurnedAway is At's two together.
func (s Station) TurnedAway(level plan.Load) Riders {
	noBike, noDock := s.At(level)
	return noBike + noDock
}

func (s Station) index(level plan.Load) int { return min(max(int(level), 0), len(s.NoBike)-1) }

const (
	// leastDays is how often most quarter hours must have been seen for a station to be forecast.
	leastDays = 2
	// mostDocks is the size of the largest station that is forecast. A larger one is a store, or a feed's "no limit".
	mostDocks = 1000
)

// Forecast works the outlook through for each station that has enough history.
func (m *Model) Forecast(levels []Level, o Outlook) *Forecast {
	f := &Forecast{Start: o.Start, Until: o.Until, Stations: map[string]Station{}}
	if len(m.timeline) == 0 {
		return f
	}
	f.Latest = time.Unix(m.timeline.unix(m.timeline.slots()-1)+secondsPerSlot, 0).UTC()
	days, ahead := m.timeline.days(m.zone), newCalendar(o, m.zone)
	weights := [dayTypes][]float64{weightsOf(days[weekday]), weightsOf(days[weekend])}
	var samples [dayTypes]sample
	quarters := make([][]outcome, len(ahead.quarters))
	for _, level := range levels {
		h := m.stations[level.ID]
		if h == nil || h.slots == nil || level.Most > mostDocks {
			continue
		}
		var seen [dayTypes]int
		enough := true
		for kind := range dayTypes {
			samples[kind] = h.sample(days[kind], samples[kind])
			seen[kind] = samples[kind].days()
			enough = enough && (seen[kind] >= leastDays || !ahead.needs(kind))
		}
		if !enough {
			continue
		}
		random := rand.New(rand.NewPCG(1, 2)) // so that one station's forecast does not depend on the others
		for i, q := range ahead.quarters {
			if seen[q.kind] < leastDays { // for the little of the outlook that it has, the other type will do
				q.kind = ahead.mainType()
			}
			quarters[i] = samples[q.kind].outcomes(q.ofDay, weights[q.kind], random)
		}
		station := newStation(quarters, ahead, level)
		station.Days, station.FromTrips = seen[ahead.mainType()], m.FromTrips(level.ID)
		f.Stations[level.ID] = station
	}
	return f
}

func newStation(quarters [][]outcome, ahead calendar, level Level) (s Station) {
	const docklessRoom = 60
	docks := int(level.Most)
	if level.Dockless {
		docks += docklessRoom
	}
	for _, l := range curve(quarters, ahead.start, ahead.visits, int(level.Bikes), int(level.Most), docks) {
		if level.Dockless {
			l.noDock = 0
		}
		s.NoBike = append(s.NoBike, Riders(math.Round(l.noBike*float64(Rider))))
		s.NoDock = append(s.NoDock, Riders(math.Round(l.noDock*float64(Rider))))
	}
	for hour := range slices.Chunk(quarters[ahead.start:], slotsPerHour) {
		net := 0.0
		for _, outcomes := range hour {
			for _, o := range outcomes {
				net += o.chance * float64(o.net)
			}
		}
		s.Usual = append(s.Usual, int(math.Round(10*net)))
	}
	return s
}
