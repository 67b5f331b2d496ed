package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest/phrase"
)

// mapOptions replaces the config's keys for a map, with --files.
type mapOptions struct {
	path                        string
	speedFactor, height, weight float64
	ferries                     bool
}

var mapFlags = []string{"osm", "speed-factor", "height", "weight", "ferries"}

func (o *mapOptions) add(flags *pflag.FlagSet) {
	flags.StringVar(&o.path, "osm", "", "with --files: drive on the roads of this OpenStreetMap `EXTRACT`")
	flags.Float64Var(&o.speedFactor, "speed-factor", 1, "with --osm: scales the roads' speeds")
	flags.Float64Var(&o.height, "height", 0, "with --osm: the vehicles' height in `METRES` (default a small van's)")
	flags.Float64Var(&o.weight, "weight", 0, "with --osm: the vehicles' weight in `TONNES` (default a small van's)")
	flags.BoolVar(&o.ferries, "ferries", false, "with --osm: allow car ferries")
}

func (o mapOptions) applyTo(f *daemon.Files) error {
	within := func(value, least, most float64) bool { return least <= value && value <= most }
	switch {
	case o.path == "" && o != mapOptions{speedFactor: 1}:
		return &plan.InputError{
			Cause:  "--speed-factor, --height, --weight and --ferries need a map",
			Remedy: "add --osm EXTRACT",
		}
	case !within(o.speedFactor, 0.1, 10):
		return &plan.InputError{Cause: "--speed-factor is out of range", Remedy: "give from 0.1 to 10"}
	case !within(o.height, 0, 10) || !within(o.weight, 0, 200):
		return &plan.InputError{
			Cause:  "--height or --weight is out of range",
			Remedy: "give up to 10 metres, and up to 200 tonnes",
		}
	}
	f.OSM, f.SpeedFactor, f.Ferries = o.path, o.speedFactor, o.ferries
	f.Vehicle.Height, f.Vehicle.Weight = o.height, o.weight
	return nil
}

func newMatrixCommand(a *app) *cobra.Command {
	var (
		o       filesOptions
		out     string
		threads uint8
	)
	cmd := &cobra.Command{
		Use:   "matrix [JOB] --out FILE",
		Short: "Write the travel time and distance between every two places",
		Long: `Write from,to,seconds,meters for every pair of a job's stations or sites and its
depots, in the form that the key matrix reads. The legs are those that a plan would use.

With --files there is no config, and the legs come from --osm or else the estimate.`,
		Example: `  nighthaul matrix bikes --out travel.csv
  nighthaul matrix --files stations.csv --osm city.osm.pbf --out travel.csv`,
	}
	// These flags are the same as those of plan.
	shared, flags := pflag.NewFlagSet("", pflag.ContinueOnError), cmd.Flags()
	o.add(shared)
	names := slices.Concat([]string{"files"}, mapFlags, []string{"depot", "columns", "encoding", "decimal"})
	flags.SortFlags = false
	flags.StringVar(&out, "out", "", "the `FILE` to write")
	for _, name := range names {
		flags.AddFlag(shared.Lookup(name))
	}
	flags.Lookup("files").Usage = "take the places from these `FILES`, with commas between"
	flags.Lookup("depot").Usage = "with --files: `LAT,LON` of a place to add with the id depot"
	flags.Uint8Var(&threads, "threads", 0, "with --files: the threads to use (default all cores)")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.Changed("files") {
			files, err := o.toFiles(args)
			if err != nil {
				return err
			}
			files.Overrides.Threads = int(threads)
			return runMatrix(cmd.Context(), a, out, files.Matrix, &files.Progress)
		}
		if len(args) != 1 || slices.ContainsFunc(append(names, "threads"), flags.Changed) {
			return &plan.InputError{
				Cause:  "matrix takes either one job, whose settings are in its config, or --files",
				Remedy: "write `matrix JOB --out FILE`, or `matrix --files FILES --osm EXTRACT --out FILE`",
			}
		}
		client, err := a.client()
		if err != nil {
			return err
		}
		write := func(ctx context.Context, w io.Writer) (daemon.MatrixSummary, error) {
			return client.Matrix(ctx, args[0], w)
		}
		return runMatrix(cmd.Context(), a, out, write, &client.Progress)
	}
	return cmd
}

// runMatrix sets *progress, and writes the file.
func runMatrix(
	ctx context.Context, a *app, out string,
	write func(context.Context, io.Writer) (daemon.MatrixSummary, error), progress *func(daemon.Progress),
) error {
	bar := newSearchBar(a)
	*progress = bar.show
	var summary daemon.MatrixSummary
	err := replaceFile(out, func(w io.Writer) (err error) {
		summary, err = write(ctx, w)
		return err
	})
	bar.bar.clear()
	if err != nil {
		return err
	}
	if a.json {
		return printJSON(a, summary)
	}
	for _, warning := range summary.Warnings {
		a.warn(warning)
	}
	_, err = fmt.Fprintf(a.stdout, "Wrote %s between %s to %s\n",
		phrase.Count(summary.Legs, "leg"), phrase.Count(summary.Places, "place"), out)
	return err
}

// replaceFile leaves a file that is already at path alone until the new one is whole, since a job may be reading it.
func replaceFile(path string, write func(io.Writer) error) error {
	temporary := fmt.Sprintf("%s.%d.part", path, os.Getpid())
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		temporary = path // a link, a pipe or a device must not be replaced
	}
	file, err := os.Create(temporary)
	if err != nil {
		return &plan.InputError{
			File: path, Cause: fmt.Sprint("it cannot be written: ", errors.Unwrap(err)), Remedy: "give another --out",
		}
	}
	err = write(file)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if temporary == path {
		return err
	}
	defer os.Remove(temporary)
	if err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
