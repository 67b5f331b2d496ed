package scheduler

import (
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
)

// Slot is a scheduled run.
type Slot struct {
	Job string    `json:"job"`
	At  time.Time `json:"at"`
	// Date is the date that it plans.
	Date string `json:"date"`
}

// Upcoming returns the first n runs after from of the jobs named, or of all jobs.
func Upcoming(config *configs.Config, names []string, from time.Time, n int) ([]Slot, error) {
	selected, err := jobs.Select(config, names)
	if err != nil {
		return nil, err
	}
	slots := []Slot{}
	for _, job := range selected {
		times, err := schedule.Parse(job.Schedule, job.Zone)
		if err != nil {
			return nil, err
		}
		for i, at := 0, times.Next(from.In(job.Zone)); i < n && !at.IsZero(); i, at = i+1, times.Next(at) {
			slots = append(slots, Slot{job.Name, at, night.Date(job.Job, job.Zone, at)})
		}
	}
	slices.SortStableFunc(slots, func(a, b Slot) int { return a.At.Compare(b.At) })
	return slots[:min(n, len(slots))], nil
}
