package city

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
)

func TestStationsAreSoundAtEverySize(t *testing.T) {
	for _, n := range []int{0, 1, 7, 150, 20_000} {
		stations := Stations(n, 3)
		positions := map[plan.Position]bool{}
		var empty, full int
		for _, s := range stations {
			positions[*s.Position] = true
			if *s.Bikes < 0 || *s.Docks < 0 || *s.Bikes+*s.Docks+*s.Broken != *s.Capacity {
				t.Fatalf("station %s does not add up", s.ID)
			}
			if *s.Bikes == 0 {
				empty++
			} else if *s.Docks == 0 {
				full++
			}
		}
		if len(positions) != n {
			t.Errorf("%d positions for %d stations", len(positions), n)
		}
		if n > 1000 && (min(empty, full) < n/200 || max(empty, full) > n/4) {
			t.Errorf("%d empty and %d full of %d", empty, full, n)
		}
	}
}

func TestRequestsCanBeCarried(t *testing.T) {
	for _, sites := range []int{4, 25, 1000} {
		in := Transfers(500, sites, 3)
		known := map[string]bool{}
		for _, site := range in.Sites {
			known[site.ID] = true
		}
		var multi, split int
		for _, r := range in.Requests {
			var total plan.Load
			for _, line := range r.Lines {
				total += line.Quantity
				if !known[line.From] || !known[r.To] || line.From == r.To {
					t.Fatalf("%s goes from %s to %s", r.ID, line.From, r.To)
				}
			}
			if r.Split != nil {
				split++
			} else if total > 20 {
				t.Errorf("%s holds %d", r.ID, total)
			}
			if len(r.Lines) > 1 {
				multi++
			}
		}
		if len(known) != sites || len(in.Requests) != 500 || multi == 0 || split == 0 {
			t.Errorf("%d sites, %d requests, %d multi-pickup, %d split", len(known), len(in.Requests), multi, split)
		}
	}
}

func TestSeedFixesTheCity(t *testing.T) {
	if !cmp.Equal(Stations(50, 1), Stations(50, 1)) || !cmp.Equal(Transfers(50, 9, 1), Transfers(50, 9, 1)) {
		t.Error("one seed gave two cities")
	}
	if cmp.Equal(Stations(50, 1), Stations(50, 2)) || cmp.Equal(Transfers(50, 9, 1), Transfers(50, 9, 2)) {
		t.Error("two seeds gave one city")
	}
}
