package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/configs/city"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/plan/travel/osm"
)

func newRoadsCommand(s *settings) *cobra.Command {
	var junctions, places int
	var uniform bool
	cmd := &cobra.Command{
		Use:   "roads",
		Short: "Time the router on a made-up city: preparing it, then a matrix from the cache",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if junctions < 100 || places < 2 || places > min(junctions/2, travel.MaxPlaces) {
				return &plan.InputError{
					Cause: "--junctions or --places is out of range",
					Remedy: fmt.Sprintf("give 2 to %d places, and at least twice as many junctions and 100",
						travel.MaxPlaces),
				}
			}
			return s.measure("", func(*chart) error {
				const junctionsPerStation = 6.76
				var streets network = city.NewStreets(int(float64(junctions)/junctionsPerStation), s.seed)
				if uniform {
					streets = newUniformGrid(junctions, s.seed)
				}
				return measureRoads(cmd.Context(), cmd.OutOrStdout(), s, streets, places)
			})
		},
	}
	cmd.Flags().IntVar(&junctions, "junctions", 500_000, "about how many junctions the city has")
	cmd.Flags().IntVar(&places, "places", 2500, "places, spread over the whole city")
	cmd.Flags().BoolVar(&uniform, "uniform", false, "a square grid of residential streets, with no main roads")
	return cmd
}

// network is a made-up map.
type network interface {
	WriteOSM(io.Writer) error
	Corners() []plan.Position
}

func measureRoads(ctx context.Context, out io.Writer, s *settings, streets network, places int) error {
	dir, err := os.MkdirTemp("", "nighthaul-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	options := osm.Options{Path: filepath.Join(dir, "city.osm"), CacheDir: dir, Threads: s.threads}
	file, err := os.Create(options.Path)
	if err != nil {
		return err
	}
	if err := errors.Join(streets.WriteOSM(file), file.Close()); err != nil {
		return err
	}
	corners := streets.Corners()
	junctions := len(corners)
	rng := rand.New(rand.NewPCG(s.seed, 0))
	rng.Shuffle(junctions, func(i, j int) { corners[i], corners[j] = corners[j], corners[i] })
	corners = corners[:places]

	began := time.Now()
	if _, err := osm.Open(ctx, corners, options); err != nil {
		return err
	}
	prepared := time.Now()
	roads, err := osm.Open(ctx, corners, options)
	if err != nil {
		return err
	}
	if _, err := roads.Legs(ctx); err != nil {
		return err
	}
	fmt.Fprint(out, "| junctions | places | prepare | matrix |\n|--:|--:|--:|--:|\n")
	_, err = fmt.Fprintf(out, "| %d | %d | %.1f s | %.1f s |\n",
		junctions, places, prepared.Sub(began).Seconds(), time.Since(prepared).Seconds())
	return err
}
