package roads

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/configs/city"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

type memoryCache map[string][]byte

func (c memoryCache) LoadLegs(key string) ([]byte, error) { return slices.Clone(c[key]), nil }

func (c memoryCache) StoreLegs(key string, data []byte) error {
	c[key] = data
	return nil
}

// town returns a job that uses the server, and n places of which the first is its depot.
func town(s *fakeOSRM, n int) (configs.Job, []plan.Place) {
	places := []plan.Place{{ID: "depot", Position: city.Centre()}}
	for _, station := range city.Stations(n-1, 1) {
		places = append(places, plan.Place{ID: station.ID, Name: station.Name, Position: *station.Position})
	}
	job := configs.DefaultJob(plan.KindRebalance)
	job.Travel.OSRM = s.URL + "/?key=secret"
	job.Vehicles = []configs.Vehicle{vehicleAt("van", configs.Depot{Position: new(city.Centre())})}
	return job, places
}

func vehicleAt(name string, depot configs.Depot) configs.Vehicle {
	return configs.Vehicle{Name: name, Count: 1, Depot: depot, EndDepot: depot}
}

func mustOpen(t *testing.T, job configs.Job, places []plan.Place, cache travel.Cache) *Roads {
	t.Helper()
	r, err := Open(t.Context(), job, places, cache, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// wantLegs checks every leg: the road's, or the estimate's where it touches one of the estimated places.
func wantLegs(t *testing.T, r *Roads, places []plan.Place, estimated ...int) {
	t.Helper()
	estimate := travel.NewEstimate(places, 22, 1.3)
	for i, from := range places {
		for j, to := range places {
			want := roadLeg(from, to)
			if slices.Contains(estimated, i) || slices.Contains(estimated, j) {
				want = estimate.Leg(i, j)
			}
			if got := r.Travel.Leg(i, j); got != want {
				t.Fatalf("leg %d to %d is %v, want %v", i, j, got, want)
			}
		}
	}
}

// wantWarning checks that there is one warning with all the phrases, or none if there is no phrase.
func wantWarning(t *testing.T, warnings []string, phrases ...string) {
	t.Helper()
	text := strings.Join(warnings, "\n")
	lacks := func(phrase string) bool { return !strings.Contains(text, phrase) }
	if len(warnings) != min(len(phrases), 1) || slices.ContainsFunc(phrases, lacks) ||
		strings.Contains(text, "secret") {
		t.Errorf("warnings %q, want %q", warnings, phrases)
	}
}

func TestLaterNightsAskOnlyAboutNewSites(t *testing.T) {
	s, cache := newFakeOSRM(t), memoryCache{}
	job, places := town(s, 233)
	twin := plan.Place{ID: "twin", Position: places[5].Position}
	backwards := slices.Clone(places)
	slices.Reverse(backwards)
	for _, night := range []struct {
		name   string
		places []plan.Place
		cells  int
	}{
		{"first", places[:230], 230 * 230},
		{"same again", places[:230], 0},
		{"a few of them, two at one position", append(slices.Clone(places[:9]), twin), 0},
		{"three new, in another order", backwards, 233*233 - 230*230},
		{"the depot alone", places[:1], 0},
	} {
		r := mustOpen(t, job, night.places, cache)
		wantLegs(t, r, night.places)
		wantWarning(t, r.Warnings)
		if _, cells, refused := s.counts(); cells != night.cells || refused > 0 {
			t.Errorf("%s: asked for %d legs, want %d; %d requests refused", night.name, cells, night.cells, refused)
		}
	}
}

func TestCacheIsNotUsedWhenItDoesNotApply(t *testing.T) {
	for name, spoil := range map[string]func(*configs.Job, memoryCache){
		"old":           func(job *configs.Job, _ memoryCache) { job.Travel.OSRMRefresh = 0 },
		"other profile": func(job *configs.Job, _ memoryCache) { job.Travel.OSRMProfile = "bike" },
		"exclusion":     func(job *configs.Job, _ memoryCache) { job.Travel.OSRM += "&exclude=toll" },
		"damaged":       func(job *configs.Job, cache memoryCache) { cache[cacheKey(*job)][500]++ },
		"cut short": func(job *configs.Job, cache memoryCache) {
			cache[cacheKey(*job)] = cache[cacheKey(*job)][:34]
		},
	} {
		s, cache := newFakeOSRM(t), memoryCache{}
		job, places := town(s, 20)
		mustOpen(t, job, places, cache)
		s.counts()
		spoil(&job, cache)
		wantLegs(t, mustOpen(t, job, places, cache), places)
		if _, cells, _ := s.counts(); cells != 20*20 {
			t.Errorf("%s: asked for %d legs", name, cells)
		}
	}
}

func TestRequestsShrinkToTheServersLimit(t *testing.T) {
	s := newFakeOSRM(t)
	s.maxTable = 7
	job, places := town(s, 60)
	r := mustOpen(t, job, places, nil)
	wantLegs(t, r, places)
	wantWarning(t, r.Warnings)
}

func TestServerDownUsesCacheThenEstimate(t *testing.T) {
	s, cache := newFakeOSRM(t), memoryCache{}
	job, places := town(s, 12)
	mustOpen(t, job, places[:10], cache)
	s.Close()

	r := mustOpen(t, job, places, cache)
	wantLegs(t, r, places, 10, 11)
	wantWarning(t, r.Warnings, "OSRM", "42 of 132", "cache")

	job.Travel.OSRMRefresh = 0
	r = mustOpen(t, job, places[:10], cache)
	wantLegs(t, r, places[:10])
	wantWarning(t, r.Warnings, "All travel times come from the cache")
}

func TestBadAnswers(t *testing.T) {
	say := func(status int, body string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { http.Error(w, body, status) }
	}
	for name, test := range map[string]struct {
		handler  http.HandlerFunc
		failures int
		warning  string
	}{
		"busy twice":   {say(http.StatusServiceUnavailable, "busy"), 2, ""},
		"rate limit":   {say(http.StatusTooManyRequests, `{"message":"slow down"}`), 1, ""},
		"long address": {say(http.StatusRequestURITooLong, ""), 1, ""},
		"cut off":      {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, 1, ""},
		"always busy":  {say(http.StatusBadGateway, "<html>"), 99, "502"},
		"silent":       {func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, 99, "no answer within"},
		"not OSRM":     {say(http.StatusOK, "<html>"), 99, "without an OSRM answer"},
		"refused":      {say(http.StatusBadRequest, `{"code":"InvalidQuery"}`), 99, "InvalidQuery"},
		"never small":  {say(http.StatusBadRequest, `{"code":"TooBig"}`), 99, "TooBig"},
		"short table":  {say(http.StatusOK, `{"code":"Ok","durations":[[1]],"distances":[[1]]}`), 99, "lacks"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newFakeOSRM(t)
			s.intercept = func(n int, w http.ResponseWriter, r *http.Request) bool {
				if n <= test.failures {
					test.handler(w, r)
				}
				return n <= test.failures
			}
			job, places := town(s, 4)
			if name == "silent" {
				job.Travel.OSRMTimeout = 20 * time.Millisecond
			}
			r := mustOpen(t, job, places, nil)
			if test.warning == "" {
				wantLegs(t, r, places)
				wantWarning(t, r.Warnings)
				return
			}
			wantLegs(t, r, places, 0, 1, 2, 3)
			wantWarning(t, r.Warnings, test.warning, "All travel times are estimates")
		})
	}
}

func TestWhatCameBeforeTheDeadlineIsKept(t *testing.T) {
	s, cache := newFakeOSRM(t), memoryCache{}
	job, places := town(s, 50)
	job.Travel.OSRMTableSize = 5
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.intercept = func(n int, _ http.ResponseWriter, _ *http.Request) bool {
		if n == 40 {
			cancel()
		}
		return false
	}
	r, err := Open(ctx, job, places, cache, Options{})
	if err != nil {
		t.Fatal(err)
	}
	wantWarning(t, r.Warnings, "time_limit", "of 2450 travel times are estimates")

	s.counts()
	wantLegs(t, mustOpen(t, job, places, cache), places)
	if _, cells, _ := s.counts(); cells == 0 || cells > 50*50-30*25 {
		t.Errorf("the next run asked for %d legs", cells)
	}
}

func TestPointsOffTheMapAreEstimated(t *testing.T) {
	s := newFakeOSRM(t)
	job, places := town(s, 130)
	s.void, s.remote = places[7].Position, places[120].Position
	cache := memoryCache{}
	for range 2 {
		r := mustOpen(t, job, places, cache)
		wantLegs(t, r, places, 7, 120)
		wantWarning(t, r.Warnings, "no road near", places[7].Name, places[120].Name)
	}
	s.void, s.remote = plan.Position{}, plan.Position{}
	wantLegs(t, mustOpen(t, job, places, cache), places)
}

func TestIslands(t *testing.T) {
	s := newFakeOSRM(t)
	job, places := town(s, 6)
	s.island = places[3].Position
	r := mustOpen(t, job, places, nil)
	wantWarning(t, r.Warnings, "no route", places[3].Name)
	if r.Travel.Leg(0, 3).Duration != plan.NoRoad || r.Travel.Leg(3, 1).Distance != plan.NoRoad ||
		r.Travel.Leg(1, 2) != roadLeg(places[1], places[2]) {
		t.Error("an island must be out of reach, and only it")
	}

	s.island, places = places[0].Position, append(places, places[0])
	r = mustOpen(t, job, places, nil)
	wantLegs(t, r, places, 0, 6)
	wantWarning(t, r.Warnings, "the depot")
}

func TestTrace(t *testing.T) {
	s := newFakeOSRM(t)
	s.maxRoute = 4
	job, places := town(s, 12)
	r := mustOpen(t, job, places, nil)
	s.island = places[6].Position
	var route plan.Route
	for _, place := range append(places, places[11], places[0]) {
		route.Stops = append(route.Stops, plan.Stop{Position: place.Position})
	}
	p := plan.Plan{Routes: []plan.Route{route}}
	r.Trace(t.Context(), &p)
	wantWarning(t, p.Warnings)
	var path orb.LineString
	for _, pair := range p.Routes[0].Path {
		path = append(path, pair)
	}
	for _, stop := range route.Stops {
		if planar.DistanceFrom(path, orb.Point{stop.Lon, stop.Lat}) > 3e-5 {
			t.Errorf("the path misses %v", stop.Position)
		}
	}
	if home := (orb.Point{places[0].Lon, places[0].Lat}); path[0] != home || path[len(path)-1] != home {
		t.Error("the path does not begin and end at the depot")
	}
	if corner := [2]float64{places[1].Lon, places[0].Lat}; !slices.Contains(p.Routes[0].Path, corner) {
		t.Error("the path does not follow the streets")
	}

	s.Close()
	r.Trace(t.Context(), &p)
	wantWarning(t, p.Warnings, "straight lines")
	if p.Routes[0].Path != nil {
		t.Error("a path without a server")
	}
}
