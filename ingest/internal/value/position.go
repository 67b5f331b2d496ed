package value

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

var (
	sexagesimal = regexp.MustCompile(
		`^([NSEW]?) ?(-?)([\d.,]+) ?[°º]? ?(?:([\d.,]+) ?' ?(?:([\d.,]+) ?(?:"|'') ?)?)?([NSEW]?)$`)
	wellKnown   = regexp.MustCompile(`(?i)^(?:SRID=\d+;)?(?:MULTI)?POINT ?Z? ?\(+ ?(\S+) +([^\s)]+)(?: [^\s)]+)? ?\)+$`)
	compassPair = regexp.MustCompile(`^(.*[NS])[,; ]+(.*[EW])$`)
)

// ParseDegrees reads one coordinate: decimal, or in degrees, minutes and
// seconds. Compass holds the two letters that it may carry, such as "NS".
func ParseDegrees(text, compass string) (float64, bool) {
	if n, ok := ParseNumber(text); ok {
		return n.Value, true
	}
	m := sexagesimal.FindStringSubmatch(strings.ToUpper(plain(text)))
	if m == nil {
		return 0, false
	}
	degrees, unit := 0.0, 1.0
	for i, part := range m[3:6] {
		n, ok := ParseNumber(part)
		if part != "" && !ok || i > 0 && n.Value >= 60 {
			return 0, false
		}
		degrees, unit = degrees+n.Value/unit, unit*60
	}
	side := m[1] + m[6]
	if m[2] == "-" || side == compass[1:] {
		degrees = -degrees
	}
	return degrees, side == "" || len(side) == 1 && m[2] == "" && strings.Contains(compass, side)
}

// ParsePosition reads both coordinates from one cell. Well-known text and
// GeoJSON state their own order; lonFirst gives that of a bare pair.
func ParsePosition(text string, lonFirst bool) (plan.Position, bool) {
	if strings.HasPrefix(text, "{") {
		return jsonPosition(strings.ReplaceAll(text, "'", `"`))
	}
	var lat, lon string
	if m := wellKnown.FindStringSubmatch(text); m != nil {
		lat, lon = m[2], m[1]
	} else if m := compassPair.FindStringSubmatch(text); m != nil {
		lat, lon = m[1], m[2]
	} else {
		lat, lon = splitPair(strings.Trim(text, "()[] "))
		if lonFirst {
			lat, lon = lon, lat
		}
	}
	y, latOK := ParseDegrees(strings.TrimSpace(lat), "NS")
	x, lonOK := ParseDegrees(strings.TrimSpace(lon), "EW")
	return plan.Position{Lat: y, Lon: x}, latOK && lonOK
}

// splitPair cuts at the first separator that leaves two parts, so that decimal commas survive.
func splitPair(text string) (first, second string) {
	for _, separator := range []string{";", "/", "|", ", ", " ", ","} {
		// Without a point, 59,91 is one coordinate and not two.
		if strings.Count(text, separator) == 1 && (separator != "," || strings.Contains(text, ".") || text == "0,0") {
			first, second, _ = strings.Cut(text, separator)
			return first, second
		}
	}
	if parts := strings.Split(text, ","); len(parts) == 4 {
		return parts[0] + "," + parts[1], parts[2] + "," + parts[3]
	}
	return "", ""
}

// jsonPosition reads the objects that portals put into a cell of a CSV export.
func jsonPosition(text string) (plan.Position, bool) {
	var object struct {
		Coordinates                        []float64
		Lat, Latitude, Lon, Lng, Longitude json.Number
	}
	if json.Unmarshal([]byte(text), &object) != nil {
		return plan.Position{}, false
	}
	if len(object.Coordinates) >= 2 {
		return plan.Position{Lat: object.Coordinates[1], Lon: object.Coordinates[0]}, true
	}
	lat, latErr := strconv.ParseFloat(string(max(object.Lat, object.Latitude)), 64)
	lon, lonErr := strconv.ParseFloat(string(max(object.Lon, object.Lng, object.Longitude)), 64)
	return plan.Position{Lat: lat, Lon: lon}, latErr == nil && lonErr == nil
}
