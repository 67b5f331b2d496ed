package usage

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

var start = time.Date(2024, 5, 3, 0, 0, 0, 0, time.UTC)

func entriesOf(t *testing.T, h History, inventory []record.Station) (list []string) {
	for day, err := range h.Usage(inventory, time.Time{}, time.Time{}) {
		if err != nil {
			t.Fatal(err)
		}
		base := int32(day.Start.Sub(start) / time.Second)
		for _, s := range day.Stations {
			for _, second := range s.Rents {
				list = append(list, fmt.Sprint(s.ID, " rent ", base+second))
			}
			for _, second := range s.Returns {
				list = append(list, fmt.Sprint(s.ID, " return ", base+second))
			}
			for _, c := range s.Counts {
				list = append(list, fmt.Sprint(s.ID, " count ", base+c.Second, c.Bikes, c.Docks))
			}
		}
	}
	slices.Sort(list)
	return list
}

func TestOverlappingFilesGiveEachEntryOnce(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 2))
		var files [2]Builder
		var want []string
		for i := range 300 {
			second, id, other := i*700+r.IntN(700), fmt.Sprint(r.IntN(5)), fmt.Sprint(r.IntN(5))
			at, bikes, docks := start.Add(time.Duration(second)*time.Second), r.IntN(400), r.IntN(30)-1
			friends := r.IntN(3)
			for _, file := range [][]int{{0}, {1}, {0, 1}}[r.IntN(3)] {
				b := &files[file]
				b.AddCount(b.Station(id, ""), at, bikes, docks)
				for range friends {
					b.AddTrip(TripEnd{b.Station(id, ""), at}, TripEnd{b.Station(other, ""), at.Add(time.Hour)}, "")
				}
			}
			want = append(want, fmt.Sprint(id, " count ", second, bikes, docks))
			for range friends {
				want = append(want, fmt.Sprint(id, " rent ", second), fmt.Sprint(other, " return ", second+3600))
			}
		}
		slices.Sort(want)
		merged := files[0].History().Merge(files[1].History())
		sum := merged.Summary()
		diff := cmp.Diff(want, entriesOf(t, merged, nil))
		if diff != "" || sum.Rents+sum.Returns+sum.Counts != len(want) {
			t.Fatalf("seed %d: %+v\n%s", seed, sum, diff)
		}
	}
}

func north(metres float64) plan.Position {
	return plan.Position{Lat: 60 + metres/metresPerDegree, Lon: 10}
}

var inventory = []record.Station{
	{ID: "1", Name: "Quay", ShortName: "6140.50", Position: new(north(0))},
	{ID: "01", Name: "Église & Mill", LegacyID: "72", Position: new(north(1000))},
	{ID: "3", Name: "Park", ShortName: "1", Position: new(north(2000))},
}

func TestMatching(t *testing.T) {
	for name, c := range map[string]struct {
		station Station
		want    string
	}{
		"the id before a short name":  {Station{ID: "1"}, "1"},
		"the exact id before a loose": {Station{ID: "01"}, "01"},
		"a short name that lost a 0":  {Station{ID: "6140.5"}, "1"},
		"a legacy id":                 {Station{ID: "72.0"}, "01"},
		"a name":                      {Station{Name: "eglise and mill"}, "01"},
		"an id that was used again":   {Station{ID: "3", Name: "Quay"}, "1"},
		"a position":                  {Station{ID: "x", Position: north(2040)}, "3"},
		"too far":                     {Station{ID: "x", Position: north(2060)}, ""},
		"a name in another town":      {Station{ID: "x", Name: "Park", Position: north(9000)}, ""},
	} {
		if got := NewMatcher(inventory).IDOf(c.station); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAClosedNeighbourGivesItsRidersButNotItsCounts(t *testing.T) {
	var b Builder
	for i, id := range []string{"1", "0-closed"} {
		ref, at := b.Station(id, ""), start.Add(time.Duration(i)*time.Second)
		b.Place(ref, north(10))
		b.AddTrip(TripEnd{ref, at}, TripEnd{}, "")
		b.AddCount(ref, at, 3, 4)
	}
	if got := fmt.Sprint(entriesOf(t, b.History(), inventory)); got != "[1 count 0 3 4 1 rent 0 1 rent 1]" {
		t.Error(got)
	}
}

func TestADayThatIsCutShortIsRefused(t *testing.T) {
	var b Builder
	b.AddTrip(TripEnd{b.Station("1", "Quay"), start}, TripEnd{b.Station("2", ""), start}, "")
	b.AddCount(b.Station("2", ""), start, 3, record.NoDocks)
	packed := b.History()[0].Packed
	for size := range packed {
		if (Day{Packed: packed[:size]}).Check() == nil {
			t.Errorf("%d of %d bytes pass", size, len(packed))
		}
	}
}
