package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/plan/record"
)

// filesOptions replaces a config in `plan --files`.
type filesOptions struct {
	paths, columns                 []string
	vehicles                       int
	capacity                       int64
	out, depot, shift, zone, units string
	reading                        record.Reading
	roads                          mapOptions
}

var filesFlags = []string{
	"vehicles", "capacity", "out", "depot", "shift", "timezone", "units", "columns", "encoding", "date-order",
	"decimal", "osm", "speed-factor", "height", "weight", "ferries",
}

// The largest fleet and capacity that a flag may ask for.
const (
	maxVehicles = 10_000
	maxCapacity = 1_000_000_000
)

func (o *filesOptions) add(flags *pflag.FlagSet) {
	van := configs.DefaultVehicle()
	flags.StringArrayVar(&o.paths, "files", nil, "plan these `FILES`, with commas between, without a config")
	flags.IntVar(&o.vehicles, "vehicles", van.Count, "with --files: the number of vehicles")
	flags.Int64Var(&o.capacity, "capacity", int64(van.Capacity),
		"with --files: the bikes or units that one vehicle holds")
	flags.StringVar(&o.out, "out", "", "with --files: the `DIR` for the manifests")
	flags.StringVar(&o.depot, "depot", "", "with --files: `LAT,LON` or a site's id (default the mean of all positions)")
	flags.StringVar(&o.shift, "shift", van.Shift.String(), "with --files: the working `HOURS`")
	flags.StringVar(&o.zone, "timezone", "",
		"with --files: the `ZONE` of all times, such as Europe/Oslo (default this machine's)")
	flags.StringVar(&o.units, "units", "km", "with --files: km or miles")
	flags.StringArrayVar(&o.columns, "columns", nil,
		"with --files: `field=Header,...` for headers that are not recognised")
	flags.StringVar(&o.reading.Encoding, "encoding", "", "with --files: the character set, such as windows-1250")
	flags.StringVar(&o.reading.DateOrder, "date-order", "", "with --files: dmy or mdy")
	flags.StringVar(&o.reading.Decimal, "decimal", "", "with --files: the decimal mark")
	o.roads.add(flags)
}

func runPlanFiles(ctx context.Context, a *app, o planOptions, args []string, fleets []daemon.Fleet) error {
	files, err := o.files.toFiles(args)
	if err != nil {
		return err
	}
	bar := newSearchBar(a)
	files.Overrides, files.Progress = o.overrides, bar.show
	if fleets != nil {
		trials, err := files.WhatIf(ctx, fleets)
		bar.bar.clear()
		if err != nil {
			return err
		}
		return printTrials(a, trials, func(string) string { return o.files.units })
	}
	if o.files.out == "" {
		return &plan.InputError{Cause: "--files needs a folder for the manifests", Remedy: "add --out DIR"}
	}
	p, err := files.Plan(ctx, o.files.out, manifest.Options{Units: o.files.units})
	bar.bar.clear()
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, p)
	}
	report.Summary(a.stdout, p, o.files.units)
	_, err = fmt.Fprintln(a.stdout, "Manifests:", o.files.out)
	return err
}

// toFiles checks the flags. It takes further files from args, where a shell's wildcard leaves them.
func (o filesOptions) toFiles(args []string) (f daemon.Files, err error) {
	f = daemon.Files{Reading: o.reading, Vehicle: configs.DefaultVehicle(), Zone: time.Local}
	f.Reading.Columns, err = record.ParseColumns(o.columns...)
	if err != nil {
		return f, err
	}
	for _, list := range append(o.paths, args...) {
		if _, err := os.Stat(list); err == nil {
			f.Paths = append(f.Paths, list) // any comma is part of its name
		} else {
			f.Paths = append(f.Paths, strings.FieldsFunc(list, func(r rune) bool { return r == ',' })...)
		}
	}
	switch {
	case o.vehicles < 1:
		return f, &plan.InputError{Cause: "there are no vehicles", Remedy: "give --vehicles 1 or more"}
	case o.vehicles > maxVehicles:
		return f, &plan.InputError{
			Cause:  "--vehicles is too large",
			Remedy: fmt.Sprintf("give at most %d", maxVehicles),
		}
	case o.capacity < 1 || o.capacity > maxCapacity:
		return f, &plan.InputError{
			Cause:  "--capacity is out of range",
			Remedy: fmt.Sprintf("give from 1 to %d", maxCapacity),
		}
	case o.units != "km" && o.units != "miles":
		return f, &plan.InputError{Cause: fmt.Sprintf("--units is %q", o.units), Remedy: "give km or miles"}
	}
	f.Vehicle.Count, f.Vehicle.Capacity = o.vehicles, plan.Load(o.capacity)
	f.Vehicle.Shift, err = configs.ParseSpan(o.shift)
	if err != nil {
		return f, &plan.InputError{Cause: fmt.Sprintf("--shift is %q", o.shift), Remedy: "write it as 22:00-06:00"}
	}
	if o.zone != "" {
		f.Zone, err = time.LoadLocation(o.zone)
		if err != nil {
			return f, &plan.InputError{
				Cause:  fmt.Sprintf("there is no time zone %q", o.zone),
				Remedy: "give a name such as Europe/Oslo",
			}
		}
	}
	if err := o.roads.applyTo(&f); err != nil {
		return f, err
	}
	f.Vehicle.Depot, err = parseDepot(o.depot)
	f.Vehicle.EndDepot = f.Vehicle.Depot
	return f, err
}

func parseDepot(text string) (configs.Depot, error) {
	first, second, isPosition := strings.Cut(text, ",")
	if !isPosition {
		return configs.Depot{Site: text}, nil
	}
	lat, latErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	lon, lonErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if onEarth := math.Abs(lat) <= 90 && math.Abs(lon) <= 180; latErr != nil || lonErr != nil || !onEarth {
		return configs.Depot{}, &plan.InputError{
			Cause:  fmt.Sprintf("--depot %q is not a position", text),
			Remedy: "give latitude and longitude, such as 59.915,10.745",
		}
	}
	return configs.Depot{Position: &plan.Position{Lat: lat, Lon: lon}}, nil
}
