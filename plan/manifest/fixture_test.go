package manifest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

var shiftStart = time.Date(2026, 12, 21, 22, 0, 0, 0, time.FixedZone("", 3600))

var depot = plan.Stop{
	Kind:     plan.DepotStop,
	Site:     "depot",
	Name:     "Depot",
	Position: plan.Position{Lat: 59.915, Lon: 10.745},
}

// timedRoute puts stops between two depots, and gives them times and loads that add up.
func timedRoute(vehicle string, stops ...plan.Stop) plan.Route {
	r := plan.Route{Vehicle: vehicle, Capacity: 20, Stops: append(append([]plan.Stop{depot}, stops...), depot)}
	now, load := shiftStart, plan.Load(0)
	for i := range r.Stops {
		s := &r.Stops[i]
		stay := 4 * time.Minute
		switch {
		case s.Kind == plan.BreakStop:
			previous := r.Stops[i-1]
			s.Site, s.Name, s.Position, stay = previous.Site, previous.Name, previous.Position, 30*time.Minute
		case i > 0:
			s.DistanceM, now = 1609, now.Add(5*time.Minute)
		}
		if s.Kind == plan.DepotStop {
			stay, s.BrokenDropoff = 0, load
		}
		s.Arrive = now
		if s.Opens.After(now) {
			now = s.Opens
		}
		s.Start, now = now, now.Add(stay)
		load += s.Pickup + s.BrokenPickup - s.Dropoff - s.BrokenDropoff
		s.Depart, s.Load = now, load
		r.DistanceM += s.DistanceM
	}
	r.DurationS = seconds(shiftStart, now)
	return r
}

func planOf(kind plan.Kind, routes ...plan.Route) plan.Plan {
	p := plan.Plan{Format: plan.Format, Run: "17", Job: "night", Kind: kind, Date: "2026-12-21", Routes: routes}
	p.Summary = plan.Summary{Vehicles: len(routes), Fleet: len(routes)}
	for _, r := range routes {
		p.Summary.DistanceM += r.DistanceM
		p.Summary.DurationS += r.DurationS
		for _, s := range r.Stops {
			p.Summary.Moved += s.Pickup
			p.Summary.BrokenCollected += s.BrokenPickup
		}
	}
	return p
}

// cityPlan is a rebalancing night in which each van makes the given even number
// of visits. Stations take the names given, then numbered ones.
func cityPlan(stations, vans, visits int, names ...string) plan.Plan {
	random := rand.New(rand.NewPCG(1, 2))
	levels := make([]plan.StationLevel, stations)
	var unserved []plan.Unserved
	for i := range levels {
		s := plan.StationLevel{
			ID: fmt.Sprintf("%03d", i), Name: fmt.Sprintf("Street %d", i), Low: 6, High: 14, Usable: 20, Priority: 1,
		}
		if i < len(names) {
			s.Name = names[i]
		}
		s.Position = plan.Position{
			Lat: float64(5988000+random.IntN(7000)) / 1e5,
			Lon: float64(1068000+random.IntN(14000)) / 1e5,
		}
		s.Before = plan.Load(20 * ((i + 1) % 2))
		s.After = s.Before
		if i >= vans*visits {
			unserved = append(unserved, plan.Unserved{
				ID: s.ID, Name: s.Name, Quantity: 6, Reason: plan.NoTime, Detail: "No van has time for " + s.Name + ".",
			})
		}
		levels[i] = s
	}
	var routes []plan.Route
	for van := range vans {
		var stops []plan.Stop
		for i := range visits {
			s := &levels[van*visits+i]
			stop := plan.Stop{Kind: plan.VisitStop, Site: s.ID, Name: s.Name, Position: s.Position}
			if n := plan.Load(6 + i/2%5); i%2 == 0 {
				stop.Pickup = n
			} else {
				stop.Dropoff = n
			}
			s.After += stop.Dropoff - stop.Pickup
			stops = append(stops, stop)
			if i == visits/2 {
				stops = append(stops, plan.Stop{Kind: plan.BreakStop})
			}
		}
		routes = append(routes, timedRoute(fmt.Sprintf("van-%d", van+1), stops...))
	}
	p := planOf(plan.KindRebalance, routes...)
	p.Stations, p.Unserved = levels, unserved
	p.Summary.ShortfallBefore, p.Summary.ShortfallAfter = int64(9*stations), int64(9*len(unserved))
	return p
}

// transferPlan has a request with two pickups, a window that makes the driver wait, and one request left over.
func transferPlan() plan.Plan {
	visit := func(site, name string, lat, lon float64, items ...plan.Item) plan.Stop {
		s := plan.Stop{
			Kind: plan.VisitStop, Site: site, Name: name, Position: plan.Position{Lat: lat, Lon: lon}, Items: items,
		}
		for _, item := range items {
			s.Pickup, s.Dropoff = s.Pickup+item.Pickup, s.Dropoff+item.Dropoff
		}
		return s
	}
	shop := visit("C", "Corner shop", 59.93, 10.79,
		plan.Item{Request: "R1", Item: "flour", Dropoff: 5, From: "A", To: "C"},
		plan.Item{Request: "R1", Item: "sugar", Dropoff: 3, From: "B", To: "C"})
	shop.Opens, shop.Closes = shiftStart.Add(time.Hour), shiftStart.Add(3*time.Hour)
	p := planOf(plan.KindTransfer, timedRoute("truck-1",
		visit("A", "Mill", 59.90, 10.70, plan.Item{Request: "R1", Item: "flour", Pickup: 5, From: "A", To: "C"}),
		visit("B", "Harbour", 59.89, 10.76, plan.Item{Request: "R1", Item: "sugar", Pickup: 3, From: "B", To: "C"}),
		shop))
	p.Summary.Requests, p.Summary.Served, p.Summary.Cost = 2, 1, 41.5
	p.Unserved = []plan.Unserved{
		{ID: "R2", Name: "Mill to Harbour", Quantity: 30, Reason: plan.TooLarge, Detail: "It fits no vehicle."},
	}
	return p
}

// written returns a folder with the manifests of p.
func written(t testing.TB, p plan.Plan, o Options) string {
	t.Helper()
	dir := t.TempDir()
	if err := Write(dir, p, o); err != nil {
		t.Fatal(err)
	}
	return dir
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// tool returns the first of the programs that is on PATH.
func tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing(t, names[0])
	return ""
}

// missing skips a test for want of a tool, except where all tools are required.
func missing(t testing.TB, name string) {
	t.Helper()
	if os.Getenv("NIGHTHAUL_REQUIRE_TOOLS") == "1" {
		t.Fatalf("%s is not installed, and NIGHTHAUL_REQUIRE_TOOLS=1 forbids skipping", name)
	}
	t.Skipf("skipped: %s is not installed", name)
}

// oddNames mean something to one format or another, and must stay text in all.
var oddNames = []string{
	`</script><script>window.injected=1</script>`, `<img src=x onerror="window.injected=1">`, `=SUM(A1:A9)`, `../x`,
	`'quoted'`, `+47 "Kaia"; a,b`, `@home`, `-5`, "two\nlines", "\ttab", `]]> &amp; {{.}} {nb} \( _x0041_`, "Café 🚲",
	"007",
}

// oddPlan has the odd names as stations, vehicles, job and warnings.
func oddPlan() plan.Plan {
	p := cityPlan(40, len(oddNames), 2, append(oddNames, oddNames...)...)
	for i := range p.Routes {
		p.Routes[i].Vehicle = oddNames[i]
	}
	p.Job, p.Warnings = oddNames[0], oddNames
	p.Unserved[0].Name, p.Unserved[0].Detail = oddNames[2], oddNames[1]
	return p
}
