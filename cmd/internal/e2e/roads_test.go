//go:build linux

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// riverMap puts the station "empty" across a river, whose only bridge is 3 m high and far to the north.
const riverMap = `<osm>
<node id="1" lat="59.91" lon="10.74"/><node id="2" lat="59.915" lon="10.745"/><node id="3" lat="59.93" lon="10.75"/>
<node id="4" lat="59.96" lon="10.75"/><node id="5" lat="59.96" lon="10.76"/><node id="6" lat="59.92" lon="10.76"/>
<node id="7" lat="59.9" lon="10.755"/><node id="8" lat="59.97" lon="10.755"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="4"/><nd ref="5"/><tag k="highway" v="residential"/><tag k="maxheight" v="3"/></way>
<way id="3"><nd ref="5"/><nd ref="6"/><tag k="highway" v="residential"/></way>
<way id="4"><nd ref="7"/><nd ref="8"/><tag k="waterway" v="river"/></way>
</osm>`

func TestAJobOnAMap(t *testing.T) {
	cache, err := os.UserCacheDir()
	if err != nil {
		t.Skip("there is no cache folder:", err)
	}
	withAndWithoutDaemon(t, bikes(never+quick+"travel = { osm = 'river.osm' }\n"), func(s *site) {
		ownMap := riverMap + fmt.Sprintf("<!-- %x -->", s.dir) // no other test shares its entry in the cache
		s.write("river.osm", ownMap)
		s.write("inbox/bikes/stations.csv", stationsCSV+"lost,Lost,59.5,10.2,10,20\n")
		s.contains(s.run(0, "matrix", "bikes", "--out", "travel.csv"), "20 legs between 5 places", `"lost"`)
		s.contains(s.read("travel.csv"), "from,to,seconds,meters\n", "\nhalf,empty,1201,8340\n", "\ndepot,full,")
		s.contains(s.run(0, "plan", "--date", monday), `no connected road within 1 km of "lost"`)
		onMap := s.published("outbox/bikes/latest")
		s.contains(s.read("outbox/bikes/latest/drivers/van-1.gpx"), `<trkpt lat="59.960000" lon="10.760000">`)
		s.run(0, "export", "1", "--out", "again")
		s.contains(s.read("again/index.html"), `<path class="river"`, `<path class="street"`, "© OpenStreetMap")
		s.contains(s.run(0, "replay", "1"), "identical")

		s.write("river.osm", riverMap[:300])
		s.must(os.Remove(filepath.Join(cache, "nighthaul", "maps", onMap.Map.Key+".roads")))
		s.contains(s.run(2, "replay", "1"), "river.osm", "the map has changed")
		s.contains(s.run(2, "validate"), "river.osm", "truncated")
		s.contains(s.run(2, "matrix", "bikes", "--out", "travel.csv"), "truncated")
		s.contains(s.run(0, "plan", "--date", monday), "estimates", "truncated")
		s.write("river.osm", ownMap)
		s.contains(s.run(0, "replay", "2"), "identical")

		config := s.read("nighthaul.toml")
		s.write("nighthaul.toml", strings.Replace(config, "osm = 'river.osm'", "matrix = 'travel.csv'", 1))
		s.run(0, "plan", "--date", monday)
		if got := s.published("outbox/bikes/latest").Summary; got.DistanceM != onMap.Summary.DistanceM {
			s.Errorf("the matrix gives %d m, and its map %d m", got.DistanceM, onMap.Summary.DistanceM)
		}
	})
}

func TestFilesOnAMap(t *testing.T) {
	s := newSite(t)
	s.write("river.osm", riverMap)
	s.write("stations.csv", stationsCSV)
	s.write("sites.csv", strings.Replace(sitesCSV, "\nA,", "\n\"A, east\",", 1))
	matrix := []string{"matrix", "--files", "sites.csv", "--osm", "river.osm", "--out", "travel.csv"}
	s.contains(s.run(0, matrix...), "6 legs")
	s.contains(s.read("travel.csv"), "\nB,\"A, east\",1201,8340\n")
	s.contains(s.run(0, append(matrix, "--height", "3.5")...), `"A, east" (Shop A) at`, "walk")
	s.contains(s.run(2, "matrix", "--out", "travel.csv"), "either one job")

	plan := []string{"plan", "--files", "stations.csv", "--depot=full", "--iterations=100", "--out", "out", "--osm"}
	s.run(0, append(plan, "river.osm")...)
	if metres := s.published("out").Summary.DistanceM; metres < 20_000 {
		t.Errorf("%d m is not by the bridge", metres)
	}
	s.write("made-up.osm", strings.Replace(riverMap, "<osm>", `<osm generator="nighthaul">`, 1))
	s.run(0, append(plan, "made-up.osm")...)
	page := s.read("out/index.html")
	if strings.Contains(page, "© OpenStreetMap") || !strings.Contains(page, `"river"`) {
		t.Error("a made-up map is credited to OpenStreetMap, or not drawn")
	}
	s.contains(s.run(2, append(plan, "stations.csv")...), "not an OpenStreetMap extract")
}
