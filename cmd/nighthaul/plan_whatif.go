package main

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// parseFleets reads "vehicles=" or "capacity=" and a list of numbers and ranges.
func parseFleets(text string) ([]daemon.Fleet, error) {
	const mostTrials = 50
	refuse := func(cause string) error {
		return &plan.InputError{
			Cause:  fmt.Sprintf("--what-if %q %s", text, cause),
			Remedy: "write it as vehicles=2..6 or capacity=15,20,25",
		}
	}
	key, list, _ := strings.Cut(text, "=")
	largest, known := map[string]int{"vehicles": maxVehicles, "capacity": maxCapacity}[key]
	if !known {
		return nil, refuse("varies neither vehicles nor capacity")
	}
	var fleets []daemon.Fleet
	for item := range strings.SplitSeq(list, ",") {
		first, last, isRange := strings.Cut(strings.TrimSpace(item), "..")
		if !isRange {
			last = first
		}
		low, lowErr := strconv.Atoi(first)
		high, highErr := strconv.Atoi(last)
		switch {
		case lowErr != nil || highErr != nil || low > high || high > largest:
			return nil, refuse("is not a list of numbers or a range")
		case low < 1:
			return nil, refuse("leaves no " + key)
		case len(fleets)+high-low >= mostTrials:
			return nil, refuse(fmt.Sprintf("asks for more than %d plans", mostTrials))
		}
		for n := low; n <= high; n++ {
			if key == "vehicles" {
				fleets = append(fleets, daemon.Fleet{Vehicles: n})
			} else {
				fleets = append(fleets, daemon.Fleet{Capacity: plan.Load(n)})
			}
		}
	}
	return fleets, nil
}

func unitsOfJob(config *configs.Config, name string) string {
	for _, job := range config.Jobs {
		if job.Name == name {
			return job.Manifest.Units
		}
	}
	return ""
}

func printTrials(a *app, trials []daemon.Trial, units func(job string) string) error {
	if a.json {
		return printJSON(a, trials)
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	for i, t := range trials {
		s := t.Summary
		now, headings := fmt.Sprintf("the shortfall is %d", s.ShortfallBefore), "shortfall\tstations left"
		result := fmt.Sprintf("%d\t%d", s.ShortfallAfter, t.Unserved)
		if t.Kind == plan.KindTransfer {
			now, headings = phrase.Count(s.Requests, "request")+" to serve", "served\tcost"
			result = fmt.Sprintf("%d\t%.2f", s.Served, s.Cost)
		} else if s.CountsRiders() {
			now = fmt.Sprintf("with no van, about %s riders are turned away", phrase.Riders(*s.TurnedAwayBefore))
			headings = "turned away\triders saved"
			result = fmt.Sprintf("%.0f\t%.0f", *s.TurnedAwayAfter, *s.TurnedAwayBefore-*s.TurnedAwayAfter)
		}
		fleet := strconv.Itoa(t.Vehicles)
		if t.Capacity > 0 {
			fleet += fmt.Sprintf(" of %d", t.Capacity)
		}
		if i == 0 || trials[i-1].Job != t.Job {
			fmt.Fprintf(table, "%s, %s: %s\nvehicles\tused\t%s\tmoved\tdistance\tworking time\t\n",
				t.Job, t.Date, now, headings)
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%d\t%s\t%s\t\n", fleet, s.Vehicles, result, s.Moved,
			phrase.Distance(s.DistanceM, units(t.Job)), phrase.Duration(s.DurationS))
	}
	fmt.Fprintln(table, "Nothing was published.")
	return table.Flush()
}
