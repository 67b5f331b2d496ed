package configs

import (
	"os"
	"strings"
	"time"
	_ "time/tzdata" // zones must load on machines without a zone database

	"github.com/nighthaul/nighthaul/plan"
)

// DefaultJob returns a job with every setting at its default, and no folders or vehicles.
func DefaultJob(kind plan.Kind) Job {
	job := Job{
		Name:      string(kind),
		Kind:      kind,
		Schedule:  "30 21 * * *",
		TimeLimit: 2 * time.Minute,
		Method:    "auto",
		Seed:      1,
		MaxAge:    12 * time.Hour,
		Settle:    2 * time.Second,
		Poll:      10 * time.Second,
		Travel: Travel{
			SpeedKmh: 22, Detour: 1.3, OSRMProfile: "driving", OSRMTableSize: 100, OSRMTimeout: 20 * time.Second,
			OSRMRefresh: 90 * day,
		},
		Rebalance: Rebalance{Tolerance: 0.1, StopTime: 3 * time.Minute, TimePerBike: 30 * time.Second, MinWorth: 2},
		Transfer:  Transfer{ServiceTime: 5 * time.Minute},
		Manifest:  Manifest{Units: "km", Paper: "a4", CSVSeparator: ","},
	}
	if kind == plan.KindTransfer {
		job.MaxAge = day // stock is usually exported once a day
	}
	return job
}

// DefaultVehicle returns one van on a night shift. Its depot has no position.
func DefaultVehicle() Vehicle {
	return Vehicle{
		Name: "van", Count: 1, Capacity: 20, Shift: Span{From: 22 * 3600, To: 6 * 3600}, CostPerKm: 0.5,
		CostPerHour: 25,
	}
}

// machineZone returns the machine's time zone, under its own name where that can be found.
func machineZone() *time.Location {
	name, set := os.LookupEnv("TZ")
	if !set {
		link, _ := os.Readlink("/etc/localtime")
		_, name, set = strings.Cut(link, "zoneinfo/")
		if !set {
			return time.Local
		}
	}
	if zone, err := time.LoadLocation(strings.TrimPrefix(name, ":")); err == nil {
		return zone
	}
	return time.Local
}
