package roads

import (
	"encoding/json"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// fakeOSRM follows OSRM's HTTP API for the table and route services, on a street
// grid where driving west is slower. It refuses what the API does not allow.
type fakeOSRM struct {
	*httptest.Server
	maxTable, maxRoute int
	// A large island has no route to anywhere, and a small one is moved to the mainland.
	// A void has no segment, and a remote point is far from any road.
	island, smallIsland, void, remote plan.Position
	// intercept may answer the nth request, counted from 1, in the fake's place.
	intercept func(n int, w http.ResponseWriter, r *http.Request) bool

	mu                       sync.Mutex
	requests, cells, refused int
}

func newFakeOSRM(t *testing.T) *fakeOSRM {
	s := &fakeOSRM{maxTable: 100, maxRoute: 500}
	s.Server = httptest.NewServer(s)
	t.Cleanup(s.Close)
	return s
}

// counts returns the requests made, the table cells served and the refusals since the last call.
func (s *fakeOSRM) counts() (requests, cells, refused int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	requests, cells, refused = s.requests, s.cells, s.refused
	s.requests, s.cells, s.refused = 0, 0, 0
	return requests, cells, refused
}

func drive(from, to plan.Position) (seconds, metres float64) {
	metres = math.Round(1e6*(math.Abs(from.Lat-to.Lat)+0.6*math.Abs(from.Lon-to.Lon))) / 10
	if to.Lon < from.Lon {
		return math.Round(metres*10/7) / 10, metres
	}
	return math.Round(metres) / 10, metres
}

func roadLeg(from, to plan.Place) plan.Leg {
	seconds, metres := drive(from.Position, to.Position)
	return plan.Leg{Duration: plan.Duration(math.Ceil(seconds)), Distance: plan.Distance(math.Round(metres))}
}

type reply struct {
	Code         string         `json:"code"`
	Durations    [][]*float64   `json:"durations,omitempty"`
	Distances    [][]*float64   `json:"distances,omitempty"`
	Sources      []replyPoint   `json:"sources,omitempty"`
	Destinations []replyPoint   `json:"destinations,omitempty"`
	Routes       []replyPathway `json:"routes,omitempty"`
}

type replyPoint struct {
	Distance float64 `json:"distance"`
}

type replyPathway struct {
	Geometry struct {
		Coordinates [][2]float64 `json:"coordinates"`
	} `json:"geometry"`
}

func (s *fakeOSRM) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	s.requests++
	n := s.requests
	s.mu.Unlock()
	if s.intercept != nil && s.intercept(n, w, r) {
		return
	}
	if len(r.RequestURI) > 25_000 {
		panic(http.ErrAbortHandler)
	}
	answer := s.answer(r)
	s.mu.Lock()
	s.cells += len(answer.Sources) * len(answer.Destinations)
	if answer.Code != "Ok" {
		s.refused++
		w.WriteHeader(http.StatusBadRequest)
	}
	s.mu.Unlock()
	_ = json.NewEncoder(w).Encode(answer) // the client may have gone
}

func (s *fakeOSRM) answer(r *http.Request) reply {
	parts := strings.Split(r.URL.Path, "/")
	options, err := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, ";", "%3B"))
	if len(parts) != 5 || parts[2] != "v1" || err != nil {
		return reply{Code: "InvalidUrl"}
	}
	var points []plan.Position
	for pair := range strings.SplitSeq(parts[4], ";") {
		var lonLat [2]float64
		if json.Unmarshal([]byte("["+pair+"]"), &lonLat) != nil {
			return reply{Code: "InvalidUrl"}
		}
		points = append(points, plan.Position{Lon: lonLat[0], Lat: lonLat[1]})
		if points[len(points)-1] == s.void {
			return reply{Code: "NoSegment"}
		}
	}
	switch {
	case len(points) < 2:
		return reply{Code: "InvalidOptions"}
	case parts[1] == "table":
		return s.table(points, options)
	case parts[1] == "route" && options.Get("geometries") == "geojson" && options.Get("overview") == "full":
		return s.route(points)
	}
	return reply{Code: "InvalidService"}
}

func (s *fakeOSRM) table(points []plan.Position, options url.Values) reply {
	side := func(option string) (chosen []plan.Position, snaps []replyPoint) {
		for text := range strings.SplitSeq(options.Get(option), ";") {
			i, err := strconv.Atoi(text)
			if err != nil || i < 0 || i >= len(points) {
				return nil, nil
			}
			chosen, snaps = append(chosen, points[i]), append(snaps, replyPoint{Distance: 12})
			switch points[i] {
			case s.remote:
				snaps[len(snaps)-1].Distance = 40_000
			case s.smallIsland:
				snaps[len(snaps)-1].Distance = 420
			}
		}
		return chosen, snaps
	}
	sources, sourceSnaps := side("sources")
	destinations, destinationSnaps := side("destinations")
	if sources == nil || destinations == nil {
		return reply{Code: "InvalidOptions"}
	}
	if len(sources)*len(destinations) > s.maxTable*s.maxTable {
		return reply{Code: "TooBig"}
	}
	a := reply{Code: "Ok", Sources: sourceSnaps, Destinations: destinationSnaps}
	for _, from := range sources {
		durations, distances := make([]*float64, len(destinations)), make([]*float64, len(destinations))
		for j, to := range destinations {
			if (from == s.island) == (to == s.island) {
				seconds, metres := drive(from, to)
				durations[j], distances[j] = &seconds, &metres
			}
		}
		a.Durations = append(a.Durations, durations)
		if strings.Contains(options.Get("annotations"), "distance") {
			a.Distances = append(a.Distances, distances)
		}
	}
	return a
}

// route drives along the parallel, then along the meridian.
func (s *fakeOSRM) route(points []plan.Position) reply {
	if len(points) > s.maxRoute {
		return reply{Code: "TooBig"}
	}
	var way replyPathway
	for i, p := range points {
		if p == s.island {
			return reply{Code: "NoRoute"}
		}
		if i > 0 {
			way.Geometry.Coordinates = append(way.Geometry.Coordinates, [2]float64{p.Lon, points[i-1].Lat})
		}
		way.Geometry.Coordinates = append(way.Geometry.Coordinates, [2]float64{p.Lon, p.Lat})
	}
	return reply{Code: "Ok", Routes: []replyPathway{way}}
}
