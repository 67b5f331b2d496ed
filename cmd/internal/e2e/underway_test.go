//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// gridOSRM answers for a street grid that is driven at 5 m/s.
func gridOSRM(w http.ResponseWriter, r *http.Request) {
	var points [][2]float64
	for pair := range strings.SplitSeq(path.Base(r.URL.Path), ";") {
		var p [2]float64
		_, _ = fmt.Sscanf(pair, "%f,%f", &p[0], &p[1])
		points = append(points, p)
	}
	query, _ := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, ";", "+"))
	var seconds, metres [][]float64
	for row, source := range strings.Fields(query.Get("sources")) {
		seconds, metres = append(seconds, nil), append(metres, nil)
		for destination := range strings.FieldsSeq(query.Get("destinations")) {
			i, _ := strconv.Atoi(source)
			j, _ := strconv.Atoi(destination)
			length := 1e5 * (math.Abs(points[i][0]-points[j][0]) + math.Abs(points[i][1]-points[j][1]))
			seconds[row], metres[row] = append(seconds[row], length/5), append(metres[row], length)
		}
	}
	route := map[string]any{"geometry": map[string]any{"coordinates": points}}
	_ = json.NewEncoder(w).Encode(
		map[string]any{"code": "Ok", "durations": seconds, "distances": metres, "routes": []any{route}})
}

// TestAShiftUnderWayOnAnyRoads drops two urgent orders at noon, one of them while the daemon is down.
func TestAShiftUnderWayOnAnyRoads(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(gridOSRM))
	t.Cleanup(server.Close)
	const legsCSV = "from,to,seconds,meters\nW,A,900,9000\nW,B,400,3000\nA,B,800,8000\nA,W,900,9000\nB,W,400,3000\n" +
		"B,A,800,8000\ndepot,W,60,600\ndepot,A,900,9000\ndepot,B,300,2000\nW,depot,60,600\nA,depot,900,9000\n" +
		"B,depot,300,2000\n"
	for source, value := range map[string]string{"osm": "river.osm", "matrix": "legs.csv", "osrm": server.URL} {
		t.Run(source, func(t *testing.T) {
			settings := fmt.Sprintf("plan_on_drop = true\ntravel = { %s = %q }\n", source, value)
			s := newSite(t, stores(never+quick+settings)+"shift = '11:00-23:00'\n")
			s.write("river.osm", riverMap)
			s.write("legs.csv", legsCSV)
			s.write("inbox/stores/sites.csv", sitesCSV)
			s.write("inbox/stores/requests.csv", requestHead+"R1,W,A,50\nR2,W,B,10\n")
			s.run(0, "plan", "--now", time.Now().Add(-3*time.Hour).Format(time.RFC3339))
			first := s.published("outbox/stores/latest")
			future := func(stop plan.Stop) bool { return stop.Start.After(time.Now()) }
			begun := first.Routes[0].Stops[:slices.IndexFunc(first.Routes[0].Stops, future)]

			daemon := s.daemon()
			s.write("inbox/stores/urgent.csv", "request,from,to,quantity,priority\nU1,B,A,1,urgent\n")
			s.await("U1", func() bool { return strings.Contains(s.read("outbox/stores/latest/stops.csv"), ",U1,") })
			s.await("the run's end", func() bool { return s.runs()[0].Status == "ok" })
			daemon.kill()
			s.write("inbox/stores/more.csv", "request,from,to,quantity,priority\nU2,A,W,2,urgent\n")
			s.daemon()
			s.await("U2", func() bool { return strings.Contains(s.read("outbox/stores/latest/stops.csv"), ",U2,") })
			s.await("the run's end", func() bool { return s.runs()[0].Status == "ok" })

			last := s.published("outbox/stores/latest")
			for i, was := range begun {
				if is := last.Routes[0].Stops[i]; !is.Kept || is.Site != was.Site || !is.Start.Equal(was.Start) {
					t.Errorf("stop %d was %+v, and is %+v", i, was, is)
				}
			}
			if last.Date != first.Date || last.Summary.Moved != 63 || len(last.Warnings) != 1 {
				t.Errorf("the plan for %s moves %d, with the warnings %q", last.Date, last.Summary.Moved, last.Warnings)
			}
			if hasLine := len(last.Routes[0].Path) > 0; hasLine != (source != "matrix") {
				t.Errorf("the route's line has %d points", len(last.Routes[0].Path))
			}
			s.contains(s.read("outbox/stores/latest/drivers/van-1.html"), "Changed at")
			s.contains(s.run(0, "replay", last.Run), "identical")
		})
	}
}

func TestRejectedOrdersAreToldAtOnce(t *testing.T) {
	const hook = "on_failure = ['sh', '-c', 'echo $NIGHTHAUL_REASON $NIGHTHAUL_TEXT >> told']\n"
	s := newSite(t, stores(never+quick+hook))
	s.write("inbox/stores/sites.csv", sitesCSV)
	s.daemon()
	s.write("inbox/stores/orders.csv", "request,from,to,how many?!\nR3,W,A,lots\n")
	s.await("the alert", func() bool { return strings.HasSuffix(s.read("told"), "\n") })
	s.contains(s.read("told"), "orders_rejected stores will lack orders on", "orders.csv")
	s.contains(s.run(1, "status"), "UNHEALTHY")

	s.write("inbox/stores/orders.csv", requestHead+"R3,W,A,4\n")
	s.run(0, "plan")
	s.run(0, "status")
	if alerts := strings.Count(s.read("told"), "\n"); alerts != 1 {
		t.Errorf("on_failure ran %d times", alerts)
	}
}
