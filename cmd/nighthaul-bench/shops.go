package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/plan"
)

func newShopsCommand(s *settings) *cobra.Command {
	var shops int
	cmd := &cobra.Command{
		Use:   "shops DIR",
		Short: "Write a made-up night of two warehouses and their shops, for nighthaul plan",
		Args:  cobra.ExactArgs(1),
	}
	cmd.Flags().IntVar(&shops, "shops", 1000, "shops, each with one order")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if shops < 1 {
			return &plan.InputError{Cause: "--shops is not positive", Remedy: "ask for at least one shop"}
		}
		for name, text := range shopsNight(shops, s.seed) {
			path := filepath.Join(args[0], name)
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				return err
			}
			if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
				return err
			}
		}
		_, err := fmt.Fprintln(cmd.OutOrStdout(), "nighthaul plan -c", filepath.Join(args[0], "nighthaul.toml"))
		return err
	}
	return cmd
}

const shopsConfig = `timezone = "UTC"

[[job]]
name = "shops"
kind = "transfer"
settle = "100ms"

[job.travel]
speed_kmh = 45

[job.transfer]
time_per_unit = "30s"
`

const shopsFleet = `
[[job.vehicle]]
name = %[1]q
depot = %[1]q
count = %[2]d
capacity = 36
fixed_cost = 80
shift = "21:00-06:00"
break = { length = "45m", after = "4h30m" }
`

// shopsNight returns the files of a night, by their paths. The shops are spread evenly over a square of 55 km.
// Nine in ten order from the nearer warehouse, half have a window of three hours, and one in ten has a return.
func shopsNight(shops int, seed uint64) map[string]string {
	random := rand.New(rand.NewPCG(seed, 0))
	var sites, requests strings.Builder
	sites.WriteString("id,name,lat,lon,service_minutes\nwest,West,52,4.8,20\neast,East,52.05,5.25,20\n")
	requests.WriteString("request,from,to,quantity,deliver_after,deliver_before\n")
	for i := range shops {
		lat, lon := 51.75+0.5*random.Float64(), 4.6+0.8*random.Float64()
		fmt.Fprintf(&sites, "S%d,Shop %d,%.5f,%.5f,5\n", i, i, lat, lon)
		from, window := "west", ","
		if (lon > 5.02) != (random.IntN(10) == 0) {
			from = "east"
		}
		if random.IntN(2) == 0 {
			opens := 21 + random.IntN(6)
			window = fmt.Sprintf("%02d:00,%02d:00", opens%24, (opens+3)%24)
		}
		fmt.Fprintf(&requests, "R%d,%s,S%d,%d,%s\n", i, from, i, 1+random.IntN(5), window)
		if random.IntN(10) == 0 {
			fmt.Fprintf(&requests, "B%d,S%d,%s,2,,\n", i, i, from)
		}
	}
	trucks := 2 + shops/30
	return map[string]string{
		"nighthaul.toml": shopsConfig + fmt.Sprintf(
			shopsFleet,
			"west",
			trucks,
		) + fmt.Sprintf(
			shopsFleet,
			"east",
			trucks,
		),
		"inbox/shops/sites.csv":    sites.String(),
		"inbox/shops/requests.csv": requests.String(),
	}
}
