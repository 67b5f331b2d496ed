package scheduler

import (
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
)

func TestUpcomingMergesTheJobs(t *testing.T) {
	s := testsite.New(t, testsite.Bikes(""), testsite.Stores("schedule = '0 20 * * tue'"))
	monday := time.Date(2031, 1, 6, 12, 0, 0, 0, s.Config.Zone)
	slots, err := Upcoming(s.Config, nil, monday, 3)
	s.Must(err)
	var got []string
	for _, slot := range slots {
		got = append(got, slot.Job+slot.At.Format(" Mon 15:04 ")+slot.Date)
	}
	s.Expect("slots", got, "[bikes Mon 21:30 2031-01-06 stores Tue 20:00 2031-01-07 bikes Tue 21:30 2031-01-07]")
}
