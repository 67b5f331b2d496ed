package osm

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/area"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/extract"
	"github.com/nighthaul/nighthaul/plan/travel/osm/internal/profile"
)

func TestTheCacheGoesByContent(t *testing.T) {
	prepared := false
	o := Options{CacheDir: t.TempDir(), Progress: func(float64) { prepared = true }}
	want := func(why string, preparation bool, metres plan.Distance) {
		t.Helper()
		prepared = false
		if leg, _ := thereAndBack(t, o, west, east); prepared != preparation || leg.Distance != metres {
			t.Errorf("%s: prepared %v, and the leg is %d m", why, prepared, leg.Distance)
		}
	}
	low := shortCut(street+" maxheight=3", "")
	o.Path = writeMap(t, low...)
	want("at first", true, direct)
	o.Path, o.SpeedFactor = writeMap(t, low...), 2
	want("a copy, and another speed", false, direct)
	first := mustOpen(t, o, west, east).Map(nil)
	path := filepath.Join(o.CacheDir, first.Key+extension)
	whole, _ := os.ReadFile(path)
	flipped := slices.Clone(whole)
	flipped[len(whole)/2]++
	for _, damaged := range [][]byte{whole[:len(whole)-5], flipped, make([]byte, len(whole))} {
		if err := os.WriteFile(path, damaged, 0o600); err != nil {
			t.Fatal(err)
		}
		want("a damaged cache", true, direct)
	}
	o.Height = 4
	want("a taller vehicle", true, around)

	o.Height, o.Path = 0, writeMap(t, shortCut("highway=path", "")...)
	want("another map", true, around)
	o.SHA256 = first.SHA256
	want("the old map, from the cache", false, direct)
	o.CacheDir = o.Path // a file, so nothing can be kept
	if _, err := Open(t.Context(), []plan.Position{west}, o); !errors.Is(err, ErrChanged) {
		t.Errorf("the old map, without the cache: %v", err)
	}
	o.SHA256 = ""
	if mustOpen(t, o, west).CacheError() == nil {
		t.Error("no error from a cache that cannot be written")
	}
}

func TestOnlyTheAreaIsRead(t *testing.T) {
	far := []string{node(8, 30_000, 0, ""), node(9, 31_000, 0, ""), way(5, street, 5, 8, 9)}
	r := mustOpen(t, Options{Path: writeMap(t, append(shortCut(street, ""), far...)...)}, west, east)
	if len(r.network.Segments) != 4 {
		t.Errorf("%d segments were read", len(r.network.Segments))
	}

	// The only bridge is beyond the first margin.
	o := Options{Path: writeMap(t,
		node(1, 0, 0, ""), node(2, 0, 5000, ""), node(3, 0, 30_000, ""),
		node(4, 300, 30_000, ""), node(5, 300, 5000, ""), node(6, 300, 0, ""), way(1, street, 1, 2, 3, 4, 5, 6))}
	if leg, _ := thereAndBack(t, o, at(0, 0), at(300, 0)); leg.Distance != 60_300 {
		t.Errorf("across the river: %v", leg)
	}
}

func TestWaysMayComeBeforeTheirNodes(t *testing.T) {
	elements := shortCut(street, "barrier=block")
	slices.Reverse(elements)
	if leg, _ := thereAndBack(t, Options{Path: writeMap(t, elements...)}, west, east); leg.Distance != around {
		t.Errorf("got %v", leg)
	}
}

func TestLinesFollowTheStreets(t *testing.T) {
	r := mustOpen(t, Options{Path: writeMap(t, shortCut(street+" oneway=yes", "")...)}, west, east, at(0, -5000))
	lines, err := r.Lines(t.Context(), [][]int{{0, 1, 0, 2}})
	if err != nil {
		t.Fatal(err)
	}
	want := []plan.Position{west, east, at(1000, 0), at(1000, 1000), at(0, 1000), at(0, 0), west, at(0, -5000)}
	if !slices.EqualFunc(lines[0], want, func(got [2]float64, p plan.Position) bool {
		return planar.Distance(got, orb.Point{p.Lon, p.Lat}) < 2e-6
	}) {
		t.Errorf("got %v, want %v", lines[0], want)
	}
}

func TestWaterIsFilled(t *testing.T) {
	o := Options{CacheDir: t.TempDir(), Path: writeMap(t, append(shortCut(street, ""),
		// The sea is to the south, on the right of a coast that runs east.
		node(10, -8000, -500, ""), node(11, 500, -400, ""), node(12, 8000, -500, ""),
		way(11, "natural=coastline", 11, 12), way(10, "natural=coastline", 10, 11),
		node(20, 200, 200, ""), node(21, 800, 200, ""), node(22, 800, 800, ""), node(23, 200, 800, ""),
		way(20, "", 20, 21, 22), way(21, "", 20, 23, 22),
		relation("type=multipolygon natural=water", "outer=w20 outer=w21"))...)}
	places := []plan.Position{west, east}
	m := mustOpen(t, o, places...).Map(places)
	for p, wet := range map[plan.Position]bool{at(0, -900): true, at(500, 500): true, at(500, -100): false} {
		if got := slices.ContainsFunc(m.Shapes, func(s plan.Shape) bool {
			var ring orb.Ring
			for _, p := range s.Points {
				ring = append(ring, orb.Point{p.Lon, p.Lat})
			}
			return s.Kind == plan.Water && planar.RingContains(ring, orb.Point{p.Lon, p.Lat})
		}); got != wet {
			t.Errorf("%v is in water: %v", p, got)
		}
	}
	if diff := cmp.Diff(m.Shapes, CachedShapes(o.CacheDir, m.Key, places)); diff != "" {
		t.Error(diff)
	}
}

func TestUnusableMapsAreNamed(t *testing.T) {
	for _, path := range []string{"missing.osm", t.TempDir(), writeMap(t, node(1, 0, 0, "")), writeMap(t, "<way>")} {
		_, err := Open(t.Context(), []plan.Position{west}, Options{Path: path})
		if mistake, ok := errors.AsType[*plan.InputError](err); !ok || mistake.File != path || mistake.Remedy == "" {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// FuzzOpen takes whatever the readers accept through to a table. A panic would come back as another kind of error.
func FuzzOpen(f *testing.F) {
	f.Add(strings.Join(append(shortCut(street+" maxheight=9'6 maxspeed=20~mph", "barrier=gate"),
		way(8, "natural=coastline", 1, 6, 5), way(9, "route=ferry duration=1:30", 1, 7),
		relation("type=restriction restriction=only_u_turn", "from=w1 via=w2 to=w4"),
		relation("type=multipolygon natural=water", "outer=w8 inner=w9")), ""))
	f.Fuzz(func(t *testing.T, elements string) {
		places := []plan.Position{west, east, at(500, 600)}
		r, err := Open(t.Context(), places, Options{Path: writeMap(t, elements), Ferries: true, Threads: 1})
		if _, refused := errors.AsType[*plan.InputError](err); refused {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		r.Map(places)
		_, legsErr := r.Legs(t.Context())
		if _, err := r.Lines(t.Context(), [][]int{{0, 1, 2, 0}}); errors.Join(legsErr, err) != nil {
			t.Fatal(legsErr, err)
		}
	})
}

func TestAnAreaWithTooManyPointsIsRefused(t *testing.T) {
	text := "<osm>" + strings.Join(shortCut(street, ""), "") + "</osm>"
	open := func() io.Reader { return strings.NewReader(text) }
	_, err := area.Read(open, areaAround([]extract.Point{extract.PointAt(west)}, margin), profile.New(0, 0, false), 20)
	if err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}
