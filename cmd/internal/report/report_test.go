package report

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
)

// night is a plan in which one van calls at a station for each letter, ten minutes apart, and picks up two bikes.
func night(run, sites string) plan.Plan {
	r := plan.Route{Vehicle: "van-1", DistanceM: 8047, DurationS: 3000}
	at := time.Date(2026, 12, 21, 22, 0, 0, 0, time.UTC)
	for _, site := range "-" + sites + "-" {
		s := plan.Stop{Kind: plan.VisitStop, Site: string(site), Name: "Street " + string(site), Pickup: 2, Load: 2}
		if site == '-' {
			s = plan.Stop{Kind: plan.DepotStop, Site: "depot", Name: "Depot"}
		}
		s.Start, s.Depart, at = at, at, at.Add(10*time.Minute)
		r.Stops = append(r.Stops, s)
	}
	return plan.Plan{
		Run: run, Job: "bikes", Kind: plan.KindRebalance, Date: "2026-12-21", Routes: []plan.Route{r},
		Summary:  plan.Summary{Vehicles: 1, DistanceM: 8047, Moved: 4, ShortfallBefore: 10, ShortfallAfter: 6},
		Unserved: []plan.Unserved{{ID: "Z", Name: "Zoo", Quantity: 6, Reason: plan.NoTime}},
	}
}

func wantText(t *testing.T, got *strings.Builder, want string) {
	t.Helper()
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestSummaryAndRoutes(t *testing.T) {
	p := night("7", "AB")
	p.Warnings = []string{"Row 3: \x1b[2J\u202eodd\nname"}
	p.Routes[0].Stops[2].Name = "Tab\tTorg Ø"
	var out strings.Builder
	Summary(&out, p, "miles")
	Routes(&out, p, "miles")
	wantText(t, &out, `bikes, 2026-12-21, run 7
1 van moves 4 bikes over 5.0 mi and cuts the shortfall by 40%.
Shortfall: 10 before, 6 after.

  van-1  22:00–22:30  2 stops  4 bikes  5.0 mi

Left undone:
  No time left in the shifts  1 station  6 bikes

Warnings:
  Row 3: \x1b[2J\u202eodd\nname

van-1: 5.0 mi, 50 min
  seq  time   do         load  place
  0    22:00  Start      0     depot
  1    22:10  Pick up 2  2     Street A (A)
  2    22:20  Pick up 2  2     Tab\tTorg Ø (B)
  3    22:30  Finish     0     depot
`)
}

func TestDiffNamesOnlyWhatWasEdited(t *testing.T) {
	a, b := night("7", "ABCDE"), night("8", "BCDAF")
	b.Routes[0].Stops[2].Pickup = 5
	b.Summary.ShortfallAfter, b.Unserved[0].Quantity, b.Warnings = 3, 3, []string{"Stale."}
	var out strings.Builder
	Diff(a, b).WriteText(&out)
	wantText(t, &out, `Changes from run 7 to run 8:
  shortfall after  6 → 3

van-1: 22:00–23:00
  changed  stop 3 → 2  Street C (C): Pick up 2 → Pick up 5
  moved    stop 1 → 4  Street A (A): Pick up 2
  added    stop 5      Street F (F): Pick up 2
  removed  stop 5      Street E (E): Pick up 2
  2 stops at another time

Left undone:
  6 → 3  Zoo (Z)

Warnings:
  new  Stale.
`)
}

func TestDiffOfEqualPlans(t *testing.T) {
	changes := Diff(night("7", "ABA"), night("8", "ABA"))
	var out strings.Builder
	changes.WriteText(&out)
	wantText(t, &out, "No changes from run 7 to run 8.\n")
	if document, err := json.Marshal(changes); err != nil || strings.Contains(string(document), "null") {
		t.Errorf("got %s, %v", document, err)
	}
}

func TestDiffSeesAVehicleStayHomeAndAnItemChange(t *testing.T) {
	a, b := night("7", "A"), night("8", "A")
	b.Routes[0].Stops[1].Items = []plan.Item{{Request: "R2", Pickup: 2}}
	if c := Diff(a, b); c.Same || c.Routes[0].Stops[0].After.Work != "Pick up 2 (+2 R2)" {
		t.Errorf("got %+v", c)
	}
	b.Routes = nil
	if c := Diff(a, b); c.Same || c.Routes[0].HoursAfter != "" || c.Routes[0].Stops[1].Change != "removed" {
		t.Errorf("got %+v", c)
	}
}
