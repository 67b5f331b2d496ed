package manifest

import (
	"encoding/xml"
	"fmt"
	"io"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// The fields of these types are in the order that the GPX 1.1 schema demands.

type gpx struct {
	XMLName   xml.Name      `xml:"http://www.topografix.com/GPX/1/1 gpx"`
	Version   string        `xml:"version,attr"`
	Creator   string        `xml:"creator,attr"`
	Name      string        `xml:"metadata>name"`
	Copyright *gpxCopyright `xml:"metadata>copyright"`
	Waypoints []gpxPoint    `xml:"wpt"`
	RouteName string        `xml:"rte>name"`
	Route     []gpxPoint    `xml:"rte>rtept"`
	Track     *gpxTrack     `xml:"trk"`
}

type gpxCopyright struct {
	Author  string `xml:"author,attr"`
	License string `xml:"license"`
}

type gpxTrack struct {
	Name   string     `xml:"name"`
	Points []gpxPoint `xml:"trkseg>trkpt"`
}

type gpxPoint struct {
	Lat         string `xml:"lat,attr"`
	Lon         string `xml:"lon,attr"`
	Time        string `xml:"time,omitempty"`
	Name        string `xml:"name,omitempty"`
	Description string `xml:"desc,omitempty"`
}

// writeGPX gives the stops both as a route and as waypoints, since navigators
// differ in which they import, and the roads as a track where the plan has them.
func (s routeSheet) writeGPX(w io.Writer) error {
	name := s.Vehicle + " " + s.Date
	doc := gpx{Version: "1.1", Creator: "nighthaul", Name: name, RouteName: name}
	for _, stop := range s.Steps {
		if stop.Kind == plan.BreakStop {
			continue
		}
		doc.Route = append(doc.Route, gpxPoint{
			Lat: degrees(stop.Lat), Lon: degrees(stop.Lon), Time: stop.Start.UTC().Format(time.RFC3339),
			Name: fmt.Sprintf("%d %s", stop.Seq, stop.Place), Description: stop.Time + " " + stop.Instruction,
		})
	}
	doc.Waypoints = doc.Route
	if s.basemap.owesCredit() {
		doc.Copyright = &gpxCopyright{mapOwners, "https://www.openstreetmap.org/copyright"}
	}
	if len(s.Path) > 1 {
		doc.Track = &gpxTrack{Name: name}
		for _, p := range routeLine(s.Route) {
			doc.Track.Points = append(doc.Track.Points, gpxPoint{Lat: degrees(p.Lat), Lon: degrees(p.Lon)})
		}
	}
	content, err := xml.MarshalIndent(doc, "", " ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, content)
	return err
}
