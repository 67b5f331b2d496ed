package profile

import (
	"strconv"
	"strings"
)

// Each parser here returns zero for a value that sets no limit, or that it cannot read.

// leadingNumber splits "3.5 t" into 3.5 and "t". Of a list, it reads the first.
func leadingNumber(value string) (number float64, unit string) {
	value, _, _ = strings.Cut(strings.TrimSpace(value), ";")
	unit = strings.TrimLeft(value, "0123456789.,")
	if len(unit) == len(value) {
		return 0, unit
	}
	number, err := strconv.ParseFloat(strings.Replace(value[:len(value)-len(unit)], ",", ".", 1), 64)
	if err != nil {
		return 0, ""
	}
	return number, strings.TrimSpace(unit)
}

// zoneSpeeds are for values such as "DE:urban", in km/h.
var zoneSpeeds = map[string]float64{
	"walk": 6, "living_street": 10, "urban": 50, "rural": 80, "nsl_single": 96, "nsl_dual": 112, "trunk": 100,
	"motorway": 120, "none": 130,
}

// parseSpeed returns km/h.
func parseSpeed(value string) float64 {
	zone := value[strings.LastIndex(value, ":")+1:]
	if kmh, ok := zoneSpeeds[zone]; ok {
		return kmh
	}
	number, unit := leadingNumber(strings.TrimPrefix(zone, "zone"))
	switch unit {
	case "mph":
		return number * 1.609344
	case "knots":
		return number * 1.852
	}
	return number
}

// parseHeight returns metres.
func parseHeight(value string) float64 {
	const foot = 0.3048
	number, unit := leadingNumber(value)
	for _, feet := range []string{"'", "′", "ft", "feet"} {
		if rest, ok := strings.CutPrefix(unit, feet); ok {
			inches, _ := leadingNumber(rest)
			return (number + inches/12) * foot
		}
	}
	if unit == "cm" {
		return number / 100
	}
	return number
}

// parseWeight returns tonnes.
func parseWeight(value string) float64 {
	if strings.Contains(value, "lb") || strings.Contains(value, "kg") {
		value = strings.ReplaceAll(value, ",", "") // between thousands
	}
	number, unit := leadingNumber(value)
	switch unit {
	case "kg":
		return number / 1000
	case "lbs", "lb":
		return number * 0.00045359237
	case "st":
		return number * 0.90718474
	}
	return number
}

// parseDuration returns the seconds in mm, hh:mm or hh:mm:ss.
func parseDuration(value string) float64 {
	parts := strings.Split(value, ":")
	var total float64
	for _, part := range parts {
		number, unit := leadingNumber(part)
		if unit != "" || len(parts) > 3 {
			return 0
		}
		total = 60*total + number
	}
	if len(parts) < 3 {
		total *= 60
	}
	return min(total, 7*24*3600)
}
