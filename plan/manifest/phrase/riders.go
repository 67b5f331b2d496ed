package phrase

import (
	"fmt"
	"math"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

// Riders rounds an expected number of riders: to a tenth below two, and to a whole number from there.
func Riders(n float64) string {
	n = math.Round(n*10) / 10
	if n < 2 && n != math.Round(n) {
		return fmt.Sprintf("%.1f", n)
	}
	return Number(int64(math.Round(n)))
}

// ridersSaved is "about 210 fewer riders turned away tomorrow", or "" if the plan saves none or does not count them.
func ridersSaved(p plan.Plan) string {
	s := p.Summary
	if p.Demand == nil || !s.CountsRiders() {
		return ""
	}
	saved := int64(math.Round(*s.TurnedAwayBefore - *s.TurnedAwayAfter))
	switch {
	case saved < 1:
		return ""
	case saved == 1:
		return "about 1 rider fewer turned away " + horizon(p)
	case saved >= 100:
		saved = (saved + 5) / 10 * 10
	}
	return fmt.Sprintf("about %s fewer riders turned away %s", Number(saved), horizon(p))
}

// horizon says over what time a plan from demand counts its riders: "tomorrow", or "by Mon 22:00".
func horizon(p plan.Plan) string {
	from, until := p.Demand.From, p.Demand.Until
	date, _ := time.Parse(time.DateOnly, p.Date)
	noon := time.Date(date.Year(), date.Month(), date.Day()+1, 12, 0, 0, 0, from.Location())
	if noon.Sub(from) <= 19*time.Hour && until.After(noon) && until.Sub(noon) <= 18*time.Hour {
		return "tomorrow"
	}
	return "by " + until.Format("Mon 15:04")
}
