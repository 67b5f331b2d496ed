package demand

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

const docks = 20

var oslo, _ = time.LoadLocation("Europe/Oslo")

// at returns a time in Oslo, so many days after Monday 3 March 2031. The clocks go forward on day 27.
func at(day, hour, minute int) time.Time { return time.Date(2031, 3, 3+day, hour, minute, 0, 0, oslo) }

func isWeekday(day int) bool { return typeOf(at(day, 12, 0).Weekday()) == weekday }

// past writes a history.
type past struct {
	usage.Builder
	moves []Move
}

// ride adds so many trips, a minute apart.
func (p *past) ride(from, to string, start time.Time, trips int) {
	for i := range trips {
		leaves := start.Add(time.Duration(i) * time.Minute)
		p.AddTrip(usage.TripEnd{Station: p.Station(from, ""), Time: leaves},
			usage.TripEnd{Station: p.Station(to, ""), Time: leaves.Add(15 * time.Minute)}, "")
	}
}

// count adds a day of counts, ten minutes apart. change gives what happens in the ten minutes from a time.
func (p *past) count(id string, day, bikes int, change func(hour, minute int) int) {
	for t := at(day, 0, 0); t.Before(at(day+1, 0, 0)); t = t.Add(10 * time.Minute) {
		p.AddCount(p.Station(id, ""), t, bikes, docks-bikes)
		bikes = min(max(bikes+change(t.Hour(), t.Minute()), 0), docks)
	}
}

// forecast is for the night of a day, with so many bikes at each station.
func (p *past) forecast(t *testing.T, day int, bikes plan.Load, ids ...string) map[string]Station {
	t.Helper()
	return forecastOf(t, Source{
		History: p.History(), Zone: oslo, Moves: func(_, _ time.Time) []Move { return p.moves },
	}, day, bikes, ids...)
}

func forecastOf(t *testing.T, source Source, day int, bikes plan.Load, ids ...string) map[string]Station {
	t.Helper()
	var levels []Level
	for _, id := range ids {
		source.Inventory = append(source.Inventory, record.Station{ID: id})
		levels = append(levels, Level{ID: id, Bikes: bikes, Most: docks})
	}
	model, err := source.Learn(at(day, 22, 0))
	if err != nil {
		t.Fatal(err)
	}
	night := Outlook{Counted: at(day, 22, 0), Start: at(day, 22, 0), End: at(day+1, 6, 0), Until: at(day+1, 22, 0)}
	return model.Forecast(levels, night).Stations
}

func wantRiders(t *testing.T, what string, got Riders, want, tolerance float64) {
	t.Helper()
	if math.Abs(float64(got)/float64(Rider)-want) > tolerance {
		t.Errorf("%s: %.2f riders, want %v", what, float64(got)/float64(Rider), want)
	}
}

// commuters has twelve riders leave home at 08:00 on weekdays, and five come the other way at 13:00 at weekends.
func commuters(days int) *past {
	p := new(past)
	for day := range days {
		if isWeekday(day) {
			p.ride("home", "work", at(day, 8, 0), 12)
		} else {
			p.ride("work", "home", at(day, 13, 0), 5)
		}
	}
	return p
}

func TestTheCurveCountsTheRidersOfTheComingTypeOfDay(t *testing.T) {
	weekdays := commuters(22).forecast(t, 21, 10, "home", "work")
	weekends := commuters(26).forecast(t, 25, 10, "home", "work")
	for level := range plan.Load(docks + 1) {
		n := float64(level)
		wantRiders(t, "no bike at home", weekdays["home"].NoBike[level], max(12-n, 0), 0)
		wantRiders(t, "no dock at work", weekdays["work"].NoDock[level], max(n+12-docks, 0), 0)
		wantRiders(t, "no dock at home on a weekday", weekdays["home"].NoDock[level], 0, 0)
		wantRiders(t, "no bike at work on a Saturday", weekends["work"].NoBike[level], max(5-n, 0), 0)
	}
	home := weekdays["home"]
	if home.Days != 15 || !home.FromTrips || len(home.Usual) != 24 || home.Usual[10] != -120 {
		t.Errorf("home has %d days, from trips %v, and the usual day %v", home.Days, home.FromTrips, home.Usual)
	}
}

func TestRidersKeepToTheWallClockWhenItChanges(t *testing.T) {
	// The history has eight days of summer time, and the second forecast is for the night of the change.
	if usual := commuters(36).forecast(t, 35, 10, "home")["home"].Usual; usual[10] != -120 {
		t.Errorf("after the change, the usual day is %v", usual)
	}
	if usual := commuters(27).forecast(t, 26, 10, "work")["work"].Usual; len(usual) != 23 || usual[14] != -50 {
		t.Errorf("over the change, the usual day is %v", usual)
	}
}

func TestNothingIsLearnedFromTheFuture(t *testing.T) {
	longer := commuters(22)
	longer.ride("home", "work", at(21, 22, 0), 20)
	for day := 22; day < 30; day++ {
		longer.ride("home", "work", at(day, 9, 0), 30)
	}
	got, want := longer.forecast(t, 21, 10, "home"), commuters(22).forecast(t, 21, 10, "home")
	if !reflect.DeepEqual(got, want) || len(want) != 1 {
		t.Errorf("later days changed the forecast from %v to %v", want, got)
	}
}

func TestDaysWithoutTripsAreGapsAndANewStationStartsWhenItOpens(t *testing.T) {
	p := commuters(5) // then nine days are missing
	for day := 14; day <= 21; day++ {
		p.ride("home", "work", at(day, 8, 0), 12)
		if day >= 17 {
			p.ride("new", "park", at(day, 7, 0), 6)
		}
	}
	p.ride("newest", "park", at(21, 7, 0), 6)
	stations := p.forecast(t, 21, 10, "home", "new", "newest", "unheard of")
	wantRiders(t, "home", stations["home"].NoBike[0], 12, 0)
	wantRiders(t, "the new station", stations["new"].NoBike[0], 6, 0)
	if len(stations) != 2 {
		t.Errorf("%d stations are forecast, and two have too little history", len(stations))
	}
}

func TestAWeekendIsNotForecastFromWeekdays(t *testing.T) {
	if stations := commuters(5).forecast(t, 4, 10, "home"); len(stations) != 0 {
		t.Errorf("got %v", stations)
	}
	if stations := commuters(4).forecast(t, 3, 10, "home"); len(stations) != 1 {
		t.Errorf("three weekdays should do for a fourth, and got %v", stations)
	}
}

// morningRush takes a bike every ten minutes from 08:00 to 10:00.
func morningRush(hour, _ int) int {
	if hour == 8 || hour == 9 {
		return -1
	}
	return 0
}

// seldomEnough returns the bikes that a day starts with. They outlast the morning rush on one day in four.
func seldomEnough(day int) int {
	if day%4 == 0 {
		return 18
	}
	return 3
}

func TestAnEmptyStationDoesNotHideItsDemand(t *testing.T) {
	p := new(past)
	for day := range 22 {
		bikes := seldomEnough(day)
		p.count("a", day, bikes, morningRush)
		p.count("b", day, docks-bikes, func(hour, minute int) int { return -morningRush(hour, minute) })
	}
	// Taken as they are, the counts show about five riders a day.
	stations := p.forecast(t, 21, 10, "a", "b")
	wantRiders(t, "no bike", stations["a"].NoBike[0], 12, 2)
	wantRiders(t, "no dock", stations["b"].NoDock[docks], 12, 2)
	if stations["a"].FromTrips {
		t.Error("the source is said to be trips")
	}
}

func TestCountsShowWhatTheTripsOfAnEmptyStationHide(t *testing.T) {
	p := new(past)
	for day := range 22 {
		bikes := seldomEnough(day)
		p.count("a", day, bikes, morningRush)
		for i := range min(bikes, 12) {
			p.ride("a", "elsewhere", at(day, 8, 5+10*i), 1)
		}
	}
	a := p.forecast(t, 21, 10, "a")["a"]
	wantRiders(t, "no bike", a.NoBike[0], 12, 2)
	if !a.FromTrips {
		t.Error("the source is said to be counts")
	}
}

func TestVansAreNoRiders(t *testing.T) {
	p := new(past)
	for day := range 22 {
		// Our own van brings two bikes, about an hour late. Somebody else's brings twelve.
		p.moves = append(p.moves, Move{Station: "ours", At: at(day, 2, 0), Change: 2})
		for id, bikes := range map[string]int{"ours": 2, "theirs": 12} {
			p.count(id, day, 14-bikes, func(hour, minute int) int {
				if hour == 3 && minute == day%3*10 {
					return bikes
				}
				return morningRush(hour, minute)
			})
		}
	}
	for id, s := range p.forecast(t, 21, 0, "ours", "theirs") {
		wantRiders(t, id, s.NoBike[0], 12, 0.01)
	}
}

func TestATrainLoadOfRidersIsNoVan(t *testing.T) {
	p := new(past)
	for day := range 22 {
		p.count("a", day, 15, func(hour, minute int) int {
			if hour == 8 && minute == 0 {
				return -10
			}
			return 0
		})
	}
	wantRiders(t, "no bike", p.forecast(t, 21, 0, "a")["a"].NoBike[0], 10, 0)
}

func TestCountsThatAreFarApartTeachNothing(t *testing.T) {
	p := new(past)
	for day := range 22 {
		p.count("often", day, 15, morningRush)
		for i, hour := range []int{0, 7, 14, 21} {
			p.AddCount(p.Station("seldom", ""), at(day, hour, 0), 5+i, 15-i)
		}
	}
	if stations := p.forecast(t, 21, 10, "often", "seldom"); len(stations) != 1 || stations["often"].Days != 16 {
		t.Errorf("got %+v", stations)
	}
}

func TestADayShiftCannotSaveTheRidersWhoComeBeforeIt(t *testing.T) {
	p := commuters(22)
	source := Source{History: p.History(), Inventory: []record.Station{{ID: "home"}, {ID: "work"}}, Zone: oslo}
	model, err := source.Learn(at(22, 5, 0))
	if err != nil {
		t.Fatal(err)
	}
	levels := []Level{{ID: "home", Bikes: 15, Most: docks}, {ID: "work", Bikes: 15, Most: docks, Dockless: true}}
	shift := Outlook{Counted: at(22, 5, 0), Start: at(22, 10, 0), End: at(22, 14, 0), Until: at(23, 10, 0)}
	stations := model.Forecast(levels, shift).Stations
	// The morning leaves 3 of the 15, so the van must bring 9 for the next. It can bring 5 by the count.
	wantRiders(t, "with no van", stations["home"].TurnedAway(15), 9, 0)
	wantRiders(t, "with five more", stations["home"].TurnedAway(20), 4, 0)
	wantRiders(t, "with no docks to fill", stations["work"].TurnedAway(20), 0, 0)
}

func TestASlotPlaysAsItsRidersWouldOneByOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var s slot
		var riders []int
		for range random.IntN(12) {
			riders = append(riders, 2*random.IntN(2)-1)
			s.add(riders[len(riders)-1])
		}
		size := max(s.swing(), 1) + random.IntN(4)
		start := random.IntN(size + 1)
		level, want := start, loss{}
		for _, change := range riders {
			switch level + change {
			case -1:
				want.noBike++
			case size + 1:
				want.noDock++
			default:
				level += change
			}
		}
		if end, got := s.play(start, size); end != level || got != want {
			t.Fatalf("%v from %d of %d gives %d and %v, want %d and %v", riders, start, size, end, got, level, want)
		}
	}
}

func TestTheCurveIsTheMeanOfEveryWayThatTheDayCanGo(t *testing.T) {
	const size, steps, start, bikes = 4, 6, 1, 2
	random := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		quarters := make([][]outcome, steps)
		for i := range quarters {
			for _, chance := range []float64{0.25, 0.75} {
				var s slot
				s.add(random.IntN(5) - 2)
				s.add(random.IntN(5) - 2)
				quarters[i] = append(quarters[i], outcome{s, chance})
			}
		}
		visits := []int{1, 3}
		for level, got := range curve(quarters, start, visits, bikes, size, size) {
			var want loss
			for way := range len(visits) << steps {
				now, chance, lost := bikes, 1/float64(len(visits)), loss{}
				for i := range steps {
					if i == visits[way>>steps] {
						now += level - bikes
						lost.add(1, loss{float64(max(-now, 0)), float64(max(now-size, 0))})
						now = min(max(now, 0), size)
					}
					o := quarters[i][way>>i&1]
					next, l := o.play(now, size)
					now, chance = next, chance*o.chance
					if i >= start {
						lost.add(1, l)
					}
				}
				want.add(chance, lost)
			}
			if math.Abs(got.noBike-want.noBike)+math.Abs(got.noDock-want.noDock) > 1e-9 {
				t.Fatalf("level %d of %v: got %v, want %v", level, quarters, got, want)
			}
		}
	}
}
