package travel_test

import (
	"math"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

func TestEstimateFollowsAMeridian(t *testing.T) {
	const metresPerDegree = 111_195.08
	for _, degrees := range []float64{0, 0.001, 0.1, 2.8, 3, 90} {
		places := []plan.Place{
			{Position: plan.Position{Lat: -20, Lon: 7}}, {Position: plan.Position{Lat: degrees - 20, Lon: 7}},
		}
		leg, metres := travel.NewEstimate(places, 36, 1.3).Leg(0, 1), 1.3*degrees*metresPerDegree
		if math.Abs(float64(leg.Distance)-metres) > 1 || float64(leg.Duration) != math.Ceil(metres/10) {
			t.Errorf("%g degrees: got %+v, want %.1f m at 10 m/s", degrees, leg, metres)
		}
	}
}
