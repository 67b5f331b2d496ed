package ingest

import (
	"math"
	"regexp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/project"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
)

// lonFirst matches the folded header of a pair that begins with the longitude.
var lonFirst = regexp.MustCompile(`(lon|lng).*lat|xy$|geometrycoordinates`)

// webMercator matches the codes of the projection that web maps use.
var webMercator = regexp.MustCompile(`(^|:)(3857|102100|102113|900913)$`)

// isMercator reports whether an ArcGIS or GeoJSON document says that its positions are in that projection.
func isMercator(doc table.Document) bool {
	return webMercator.MatchString(doc.Outline["spatialReference.wkid"]) ||
		webMercator.MatchString(doc.Outline["crs.properties.name"])
}

// position returns nil for a table without positions. After a fault it is meaningless, but not nil.
func (c *cursor) position() *plan.Position {
	var p *plan.Position
	field := "lat"
	switch {
	case c.columns.Has("position"):
		field = "position"
		p = parsed(c, field, "a position such as 59.91, 10.75",
			func(text string) (plan.Position, bool) { return value.ParsePosition(text, c.lonFirst) })
	case c.columns.Has("lat"):
		if lat, lon := c.degrees("lat", "NS"), c.degrees("lon", "EW"); lat != nil && lon != nil {
			p = &plan.Position{Lat: *lat, Lon: *lon}
		}
	default:
		return nil
	}
	if p == nil {
		c.fail(field, "its position (lat, lon) is missing")
		return &plan.Position{}
	}
	if c.mercator && max(math.Abs(p.Lat), math.Abs(p.Lon)) > 180 {
		const digits = 1e7 // about a centimetre
		point := project.Mercator.ToWGS84(orb.Point{p.Lon, p.Lat})
		p = &plan.Position{Lat: math.Round(point.Lat()*digits) / digits, Lon: math.Round(point.Lon()*digits) / digits}
	}
	switch lat, lon := math.Abs(p.Lat), math.Abs(p.Lon); {
	case lat == 0 && lon == 0:
		c.fail(field, "its position is 0,0, which stands for none")
	case lat > 90 && lat <= 180 && lon <= 90:
		c.fail(field, "its position %g, %g has latitude and longitude swapped", p.Lat, p.Lon)
	case lat > 90 || lon > 180:
		c.fail(field, "its position %s, %s is not a latitude and longitude in degrees (WGS 84)", plainNumber(p.Lat),
			plainNumber(p.Lon))
	}
	return p
}

func (c *cursor) degrees(field, compass string) *float64 {
	return parsed(c, field, "a number of degrees",
		func(text string) (float64, bool) { return value.ParseDegrees(text, compass) })
}

// located is what checkPositions needs of a station or a site.
type located struct {
	noun, id string
	plan.Position
	line int
}

func (s located) swapped() plan.Position { return plan.Position{Lat: s.Lon, Lon: s.Lat} }

func kilometres(a, b plan.Position) float64 {
	return geo.DistanceHaversine(orb.Point{a.Lon, a.Lat}, orb.Point{b.Lon, b.Lat}) / 1000
}

const (
	remotePlace   = "%s is %.0f km from most others, at %g, %g: it is in another city, or its position is wrong"
	remoteStation = "station " + remotePlace
)

// checkPositions warns of records that lie far from the rest. It leaves out
// those that would lie among the rest if latitude and longitude were exchanged.
func checkPositions[T any](r *reader, records []T, locate func(T) located) []T {
	// Far is beyond both a night's drive and several times the radius that holds half of the records.
	const stationsKm, sitesKm, radii = 50, 300, 6
	if len(records) < 2 {
		return records
	}
	median := func(measure func(plan.Position) float64) float64 {
		values := make([]float64, len(records))
		for i, record := range records {
			values[i] = measure(locate(record).Position)
		}
		slices.Sort(values)
		return values[len(values)/2]
	}
	centre := plan.Position{
		Lat: median(func(p plan.Position) float64 { return p.Lat }),
		Lon: median(func(p plan.Position) float64 { return p.Lon }),
	}
	radius := median(func(p plan.Position) float64 { return kilometres(centre, p) })
	if len(records) == 2 || radius > sitesKm {
		// There is no clear majority to go by, but two records may still be each other's mirror.
		first := locate(records[0])
		for _, record := range records[1:] {
			if s := locate(record); kilometres(first.Position, s.Position) > sitesKm &&
				kilometres(first.Position, s.swapped()) < stationsKm {
				r.warnings.add(s.line,
					"%s %s and %s lie far apart, and one of them seems to have latitude and longitude swapped",
					s.noun+"s", label(first.id), label(s.id))
			}
		}
	}
	near := max(stationsKm, radii*radius)
	return slices.DeleteFunc(records, func(record T) bool {
		s := locate(record)
		away := kilometres(centre, s.Position)
		switch swapped := kilometres(centre, s.swapped()); {
		case away <= near:
		case math.Abs(s.Lon) <= 90 && (swapped < away/10 || swapped < sitesKm && away > 5*sitesKm):
			r.warnings.addUpTo(maxLost, s.line, "%s %s is left out: its position %g, %g is %.0f km from the others, "+
				"and seems to have latitude and longitude swapped", s.noun, label(s.id), s.Lat, s.Lon, away)
			return true
		case s.noun == "station":
			r.remote[s.id] = true
			r.warnings.addUpTo(10, s.line, remoteStation, label(s.id), away, s.Lat, s.Lon)
		case away > sitesKm:
			r.warnings.addUpTo(10, s.line, "%s "+remotePlace, s.noun, label(s.id), away, s.Lat, s.Lon)
		}
		return false
	})
}
