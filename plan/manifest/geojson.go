package manifest

import (
	"encoding/json"
	"io"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// These few types stand in for paulmach/orb/geojson, which would link a MongoDB driver into the binary.

type feature struct {
	Type       string     `json:"type"`
	Geometry   geometry   `json:"geometry"`
	Properties properties `json:"properties"`
}

type geometry struct {
	Type string `json:"type"`
	// Coordinates is a [lon, lat] pair, or a list of them.
	Coordinates json.RawMessage `json:"coordinates"`
}

// properties has the fields of either a route or a stop.
type properties struct {
	Kind    string `json:"kind"`
	Vehicle string `json:"vehicle"`
	*routeProperties
	*stopProperties
}

type routeProperties struct {
	DistanceM plan.Distance `json:"distance_m"`
	DurationS plan.Duration `json:"duration_s"`
	Stroke    string        `json:"stroke"`
}

type stopProperties struct {
	Seq      int            `json:"seq"`
	Site     string         `json:"site"`
	Name     string         `json:"name"`
	Start    time.Time      `json:"start"`
	Pickup   plan.Load      `json:"pickup"`
	Dropoff  plan.Load      `json:"dropoff"`
	Load     plan.Load      `json:"load"`
	Classic  *plan.Handling `json:"classic,omitempty"`
	Electric *plan.Handling `json:"electric,omitempty"`
}

// writeGeoJSON writes a line for each route, followed by a point for each of its stops.
func writeGeoJSON(w io.Writer, p plan.Plan) error {
	features := []feature{}
	for i, r := range p.Routes {
		var line [][2]float64
		for _, at := range routeLine(r) {
			line = append(line, [2]float64{at.Lon, at.Lat})
		}
		coordinates, err := json.Marshal(line)
		if err != nil {
			return err
		}
		features = append(features, feature{"Feature", geometry{"LineString", coordinates}, properties{
			Kind: "route", Vehicle: r.Vehicle,
			routeProperties: &routeProperties{r.DistanceM, r.DurationS, lineStyleFor(i).Colour},
		}})
		for seq, s := range r.Stops {
			coordinates, err = json.Marshal([2]float64{s.Lon, s.Lat})
			if err != nil {
				return err
			}
			features = append(features, feature{"Feature", geometry{"Point", coordinates}, properties{
				Kind: string(s.Kind), Vehicle: r.Vehicle,
				stopProperties: &stopProperties{
					seq, s.Site, s.Name, s.Start, s.Pickup, s.Dropoff, s.Load, s.Classic, s.Electric,
				},
			}})
		}
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features})
}
