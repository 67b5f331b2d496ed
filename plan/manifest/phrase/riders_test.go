package phrase

import (
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
)

func TestTheHeadlineSaysWhenRidersAreSaved(t *testing.T) {
	spans := map[string][2]int{"tomorrow": {22, 46}, "by Tue 06:00": {6, 30}, "by Thu 22:00": {22, 94}}
	for want, hours := range spans {
		day := time.Date(2031, 3, 3, 0, 0, 0, 0, time.UTC)
		at := func(hour int) time.Time { return day.Add(time.Duration(hour) * time.Hour) }
		p := plan.Plan{Date: "2031-03-03", Demand: &plan.Demand{From: at(hours[0]), Until: at(hours[1])}}
		if got := horizon(p); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
