package manifest

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"slices"
	"testing"
)

func TestGPXHasEveryStopButTheBreak(t *testing.T) {
	p := cityPlan(20, 1, 14, oddNames...)
	p.Routes[0].Path = [][2]float64{{10.7, 59.9}, {10.8, 59.95}}
	type point struct {
		Lat  float64 `xml:"lat,attr"`
		Lon  float64 `xml:"lon,attr"`
		Name string  `xml:"name"`
	}
	var doc struct {
		XMLName   xml.Name `xml:"http://www.topografix.com/GPX/1/1 gpx"`
		Waypoints []point  `xml:"wpt"`
		Route     []point  `xml:"rte>rtept"`
		Track     []point  `xml:"trk>trkseg>trkpt"`
	}
	if err := xml.Unmarshal([]byte(read(t, written(t, p, Options{}), "drivers/van-1.gpx")), &doc); err != nil {
		t.Fatal(err)
	}
	var want []point
	for seq, s := range p.Routes[0].Stops {
		if s.Kind != "break" {
			want = append(want, point{s.Lat, s.Lon, fmt.Sprintf("%d %s", seq, s.Name)})
		}
	}
	near := func(a, b point) bool {
		return a.Name == b.Name && degrees(a.Lat) == degrees(b.Lat) && degrees(a.Lon) == degrees(b.Lon)
	}
	if !slices.EqualFunc(doc.Route, want, near) || !slices.EqualFunc(doc.Waypoints, want, near) {
		t.Errorf("got %v and %v, want %v", doc.Route, doc.Waypoints, want)
	}
	if !slices.Equal(doc.Track, []point{{59.9, 10.7, ""}, {59.95, 10.8, ""}}) {
		t.Errorf("the track is %v", doc.Track)
	}
}

func TestGeoJSONPutsLongitudeFirstAndFollowsTheRoads(t *testing.T) {
	p := transferPlan()
	p.Routes = append(p.Routes, timedRoute("truck-2"))
	p.Routes[1].Path = [][2]float64{{10.7, 59.9}, {10.8, 59.95}}
	var doc struct {
		Type     string
		Features []struct {
			Geometry struct {
				Type        string
				Coordinates json.RawMessage
			}
			Properties struct {
				Kind, Vehicle, Name string
				Pickup              int
			}
		}
	}
	if err := json.Unmarshal([]byte(read(t, written(t, p, Options{}), "routes.geojson")), &doc); err != nil {
		t.Fatal(err)
	}
	if doc.Type != "FeatureCollection" || len(doc.Features) != 9 {
		t.Fatalf("got a %s of %d", doc.Type, len(doc.Features))
	}
	for i, want := range map[int]string{
		0: "LineString [[10.745,59.915],[10.7,59.9],[10.76,59.89],[10.79,59.93],[10.745,59.915]] {route truck-1  0}",
		2: "Point [10.7,59.9] {visit truck-1 Mill 5}",
		6: "LineString [[10.7,59.9],[10.8,59.95]] {route truck-2  0}",
	} {
		f := doc.Features[i]
		if got := fmt.Sprintf("%s %s %v", f.Geometry.Type, f.Geometry.Coordinates, f.Properties); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
