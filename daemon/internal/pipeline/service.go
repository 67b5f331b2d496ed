package pipeline

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// This file takes vehicles out of service for a date, and puts them back.

// outOfService returns the vehicles that a run leaves out. Those that were out stay out until
// they are put back, or a user plans the date afresh before its shifts and names no vehicle.
func outOfService(tx *storage.Tx, r Request, resumed bool) []string {
	var names []string
	if resumed || r.Trigger != storage.ByCommand || r.OutOfService != nil || r.InService != nil {
		names = append(names, lastOutOfService(tx, r.Job.Name, r.Date)...)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(r.InService, name) })
	return slices.Compact(slices.Sorted(slices.Values(append(names, r.OutOfService...))))
}

func lastOutOfService(tx *storage.Tx, job, date string) []string {
	if names, found := tx.Job(job).State().OutOfService[date]; found {
		return names
	}
	return tx.Outline(history.PlanInForce(tx, job, date).ID).OutOfService
}

// rememberOutOfService stores what a run leaves out, so that the next run knows of it even if this one fails.
func rememberOutOfService(tx *storage.Tx, job jobs.Job, date string, names []string) {
	if slices.Equal(names, lastOutOfService(tx, job.Name, date)) {
		return
	}
	lastWeek := job.Now().AddDate(0, 0, -7).Format(time.DateOnly)
	tx.Job(job.Name).Change(func(state *storage.State) {
		kept := map[string][]string{}
		maps.Copy(kept, state.OutOfService)
		maps.DeleteFunc(kept, func(date string, _ []string) bool { return date < lastWeek })
		kept[date], state.OutOfService = names, kept
	})
}

// vehiclesNamed returns the vehicles of a job that a list of vehicles and blocks names, and marks the names as used.
func vehiclesNamed(job configs.Job, list string, used map[string]bool) []string {
	var vehicles []string
	for _, name := range splitNames(list) {
		for _, block := range job.Vehicles {
			for _, vehicle := range night.VehicleNames(block) {
				if strings.EqualFold(name, vehicle) || strings.EqualFold(name, block.Name) {
					vehicles, used[name] = append(vehicles, vehicle), true
				}
			}
		}
	}
	return vehicles
}

func splitNames(list string) (names []string) {
	for name := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		names = append(names, strings.TrimSpace(name))
	}
	return names
}

// requireVehicles checks that each of the names in the overrides has been used, and that none is in both lists.
func (o Overrides) requireVehicles(used map[string]bool) error {
	out := splitNames(o.OutOfService)
	for i, name := range slices.Concat(out, splitNames(o.InService)) {
		flag, cause := "--out-of-service", "there is no such vehicle"
		if i >= len(out) {
			flag = "--in-service"
		}
		if i >= len(out) && slices.Contains(out, name) {
			cause = "so does --out-of-service"
		} else if used[name] {
			continue
		}
		return &plan.InputError{
			Cause:  fmt.Sprintf("%s names %q, and %s", flag, name, cause),
			Remedy: "give a vehicle once, as its manifest names it, such as truck-2",
		}
	}
	return nil
}
