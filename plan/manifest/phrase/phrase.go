// Package phrase formats a plan as text, so that the pages, the PDFs and the
// terminal say the same thing in the same way. It escapes nothing.
package phrase

import (
	"fmt"
	"strconv"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Number groups the digits of n in threes: "12,345".
func Number[N ~int | ~int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count puts n before a noun with a regular plural: "1 van", "3 vans".
func Count[N ~int | ~int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Length converts metres to units, which is "miles" or else kilometres, and gives the unit's symbol.
func Length(d plan.Distance, units string) (value float64, symbol string) {
	if units == "miles" {
		return float64(d) / 1609.344, "mi"
	}
	return float64(d) / 1000, "km"
}

// Distance formats metres in units: "4.2 km", "1,204 mi".
func Distance(d plan.Distance, units string) string {
	value, symbol := Length(d, units)
	if value >= 99.95 {
		return Number(int64(value+0.5)) + " " + symbol
	}
	return fmt.Sprintf("%.1f %s", value, symbol)
}

// Duration formats seconds to the nearest minute: "7 h 05 min", "12 min".
func Duration(d plan.Duration) string {
	minutes := (d + 30) / 60
	if minutes < 60 {
		return fmt.Sprintf("%d min", minutes)
	}
	return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
}

// Clock is the time of day on the job's own clock: "22:05".
func Clock(t time.Time) string { return t.Format("15:04") }

// Hours is when a route leaves and when it finishes: "22:00–05:48".
func Hours(r plan.Route) string {
	if len(r.Stops) == 0 {
		return ""
	}
	return Clock(r.Stops[0].Start) + "–" + Clock(r.Stops[len(r.Stops)-1].Depart)
}

// Work counts a route's visits, and the working bikes or units that it loads.
func Work(r plan.Route) (visits int, moved plan.Load) {
	for _, s := range r.Stops {
		if s.Kind == plan.VisitStop {
			visits++
		}
		moved += s.Pickup
	}
	return visits, moved
}

// Cargo is the noun for one unit of what a job carries.
func Cargo(kind plan.Kind) string {
	if kind == plan.KindRebalance {
		return "bike"
	}
	return "unit"
}

// Vehicle is the noun for one of a job's vehicles.
func Vehicle(kind plan.Kind) string {
	if kind == plan.KindRebalance {
		return "van"
	}
	return "vehicle"
}

// Task is the noun for what a job may leave undone.
func Task(kind plan.Kind) string {
	if kind == plan.KindRebalance {
		return "station"
	}
	return "request"
}
