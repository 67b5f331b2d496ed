package configs

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan"
)

// Limits far above anything real, which keep the planner's integer sums from overflowing.
const (
	maxQuantity = 1_000_000_000
	maxFleet    = 10_000
	maxPerKm    = 1_000
	maxPerHour  = 10_000
	maxFixed    = 1_000_000
)

// readFleet reads a job's vehicle blocks. One with count = 0 is checked and left out.
func readFleet(job *tree.Value, jobName string) []Vehicle {
	var fleet []Vehicle
	var names []string
	total, last := 0, job
	for _, block := range job.Get("vehicle").Items() {
		v := readVehicle(block)
		if slices.Contains(names, strings.ToLower(v.Name)) {
			block.Get("name").Or(block).Fail(fmt.Sprintf("two vehicle blocks are named %q", v.Name),
				"give each block its own name")
		}
		names = append(names, strings.ToLower(v.Name))
		total, last = total+v.Count, block.Get("count").Or(block)
		if v.Count > 0 {
			fleet = append(fleet, v)
		}
	}
	switch {
	case total == 0:
		last.Fail(fmt.Sprintf("job %q has no vehicles", jobName),
			"give it a [[job.vehicle]] block with a count of at least 1")
	case total > maxFleet:
		last.Fail(fmt.Sprintf("job %q has %d vehicles", jobName, total),
			fmt.Sprintf("plan at most %d in one job", maxFleet))
	}
	return fleet
}

func readVehicle(block *tree.Value) Vehicle {
	v := DefaultVehicle()
	block.Get("name").String(&v.Name)
	if v.Name == "" || len(v.Name) > 100 || hasControl(v.Name) {
		block.Get("name").Refuse("cannot name a vehicle", `write a short name, such as "van"`)
	}
	tree.Int(block.Get("count"), &v.Count, 0, maxFleet)
	tree.Int(block.Get("capacity"), &v.Capacity, 1, maxQuantity)
	block.Get("max_weight").Float(&v.MaxWeight, 0, maxQuantity)
	block.Get("max_volume").Float(&v.MaxVolume, 0, maxQuantity)
	readDuration(block.Get("max_duration"), &v.MaxDuration, 0, 2*day)
	block.Get("max_km").Float(&v.MaxKm, 0, 100_000)
	block.Get("height").Float(&v.Height, 0, 10)
	block.Get("weight").Float(&v.Weight, 0, 200)
	block.Get("fixed_cost").Float(&v.FixedCost, 0, maxFixed)
	block.Get("cost_per_km").Float(&v.CostPerKm, 0, maxPerKm)
	block.Get("cost_per_hour").Float(&v.CostPerHour, 0, maxPerHour)

	if depot := block.Get("depot"); depot != nil {
		v.Depot = readDepot(depot)
	} else {
		block.Fail(fmt.Sprintf("vehicle %q has no depot", v.Name), "add a line such as "+depotExample)
	}
	v.EndDepot = v.Depot
	if depot := block.Get("end_depot"); depot != nil {
		v.EndDepot = readDepot(depot)
	}
	readSpan(block.Get("shift"), &v.Shift)
	readOff(block.Get("off"), &v)
	if rest := block.Get("break"); rest != nil {
		v.Break = readBreak(rest, v.Shift)
	}
	return v
}

const depotExample = "depot = { lat = 59.915, lon = 10.745 }"

var latLonPattern = regexp.MustCompile(`^-?\d+\.\d+[,; ]+-?\d+\.\d+$`)

// readDepot reads a table, or the bare id of a site.
func readDepot(v *tree.Value) Depot {
	var d Depot
	if !v.IsTable() {
		if !v.IsList() {
			v.String(&d.Site)
		}
		if d.Site == "" || latLonPattern.MatchString(d.Site) {
			v.Refuse("is neither a table nor a site's id", "write "+depotExample)
		}
		return d
	}
	v.Get("site").String(&d.Site)
	v.Get("name").String(&d.Name)
	tree.Int(v.Get("spare_bikes"), &d.SpareBikes, 0, maxQuantity)
	tree.Int(v.Get("room"), &d.Room, 0, maxQuantity)
	switch lat, lon := v.Get("lat"), v.Get("lon"); {
	case lat != nil && lon != nil:
		d.Position = new(plan.Position)
		lat.Float(&d.Position.Lat, -90, 90)
		lon.Float(&d.Position.Lon, -180, 180)
	case lat != nil, lon != nil, d.Site == "":
		v.Fail(v.Key()+" needs both lat and lon, or a site", "write "+depotExample+` or depot = { site = "ID" }`)
	}
	return d
}

func readBreak(v *tree.Value, shift Span) *Break {
	const example = `write break = { length = "45m", after = "4h30m" } or { length = "30m", between = "01:00-03:00" }`
	if !v.IsTable() {
		v.Refuse("is not a table", example)
		return nil
	}
	b := &Break{Between: shift}
	length, between, after := v.Get("length"), v.Get("between"), v.Get("after")
	readDuration(after, &b.After, time.Minute, day)
	readDuration(length, &b.Length, time.Second, day)
	readSpan(between, &b.Between)
	switch {
	case length == nil, between == nil && after == nil:
		v.Fail("a break needs a length, and after or between", example)
	case b.Length >= shift.length():
		length.Refuse("takes the whole shift", "shorten the break")
	case !shift.contains(b.Between.From) && !b.Between.contains(shift.From):
		between.Refuse("lies outside the shift "+shift.String(), "move it into the shift")
	}
	return b
}
