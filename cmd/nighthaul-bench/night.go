package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/configs/city"
	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
	"github.com/nighthaul/nighthaul/solvers/rebalance"
)

type nightOptions struct {
	kind                              plan.Kind
	madeUp, sites, vehicles, capacity int
	config                            string
}

func newNightCommand(s *settings, kind plan.Kind) *cobra.Command {
	o := nightOptions{kind: kind}
	cmd := &cobra.Command{Use: "city [FILE...]", Short: "Rebalance a city, beside the greedy dispatcher"}
	axis := "shortfall"
	if kind == plan.KindTransfer {
		cmd.Use, cmd.Short, axis = "transfers [FILE...]", "Plan a night of transfers", "cost"
		cmd.Flags().IntVar(&o.sites, "sites", 0, "sites of the made-up night (default one for every 10 requests)")
	}
	cmd.Long = cmd.Short + ". The job has the default settings, with the depot at the mean of all positions."
	cmd.Flags().IntVar(&o.madeUp, "made-up", 0, "make up this many stations or requests instead of reading files")
	cmd.Flags().IntVar(&o.vehicles, "vehicles", 3, "vehicles")
	cmd.Flags().IntVar(&o.capacity, "capacity", 20, "capacity of each")
	cmd.Flags().StringVarP(
		&o.config,
		"config",
		"c",
		"",
		"take the settings and fleet from this config's first job of the kind",
	)
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		return s.measure(
			axis,
			func(c *chart) error { return runNight(cmd.Context(), cmd.OutOrStdout(), s, o, files, c) },
		)
	}
	return cmd
}

func (o nightOptions) job() (configs.Job, error) {
	if o.config == "" {
		job, van := configs.DefaultJob(o.kind), configs.DefaultVehicle()
		van.Count, van.Capacity = o.vehicles, plan.Load(o.capacity)
		job.Vehicles = []configs.Vehicle{van}
		return job, nil
	}
	config, err := configs.Load(o.config)
	if err != nil {
		return configs.Job{}, err
	}
	for _, job := range config.Jobs {
		if job.Kind == o.kind {
			return job, nil
		}
	}
	return configs.Job{}, &plan.InputError{
		File:   o.config,
		Cause:  "there is no " + string(o.kind) + " job",
		Remedy: "add one",
	}
}

func (o nightOptions) inputs(files []string, reading record.Reading) (record.Inputs, error) {
	const seed = 1
	switch {
	case (o.madeUp > 0) == (len(files) > 0):
		return record.Inputs{}, &plan.InputError{
			Cause:  "there is nothing to plan, or two things",
			Remedy: "give either input files or --made-up",
		}
	case o.madeUp > 0 && o.kind == plan.KindRebalance:
		return record.Inputs{Stations: city.Stations(o.madeUp, seed)}, nil
	case o.madeUp > 0:
		if o.sites <= 0 {
			o.sites = max(o.madeUp/10, 10)
		}
		inputs := city.Transfers(o.madeUp, o.sites, seed)
		inputs.Stock = nil
		return inputs, nil
	}
	var parts []record.Part
	for _, path := range files {
		read, err := readFile(path, reading)
		if err != nil {
			return record.Inputs{}, err
		}
		parts = append(parts, read...)
	}
	return ingest.Combine(parts)
}

func readFile(path string, reading record.Reading) ([]record.Part, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, &plan.InputError{Cause: err.Error(), Remedy: "name an input file"}
	}
	defer file.Close()
	return ingest.Read(filepath.Base(path), file, reading)
}

func runNight(ctx context.Context, w io.Writer, s *settings, o nightOptions, files []string, plot *chart) error {
	began := time.Now()
	job, err := o.job()
	if err != nil {
		return err
	}
	inputs, err := o.inputs(files, job.Reading)
	if err != nil {
		return err
	}
	bikes, goods, err := daemon.Problem(ctx, job, inputs, began.UTC())
	if err != nil {
		return err
	}
	fmt.Fprintf(
		w,
		"%d stations and %d requests, read and set up in %.2f s.\n\n",
		len(inputs.Stations),
		len(inputs.Requests),
		time.Since(began).Seconds(),
	)
	fmt.Fprint(
		w,
		"| plan | left undone | vehicles | km | hours | cost | seconds | MB so far |\n"+
			"|---|--:|--:|--:|--:|--:|--:|--:|\n",
	)
	if bikes != nil {
		return runCity(ctx, w, s, bikes, plot)
	}
	return s.eachSeed(w, plot, func(opts solvers.Options, mark func(float64)) (*plan.Outcome, error) {
		opts.Progress = func(p solvers.Progress) { mark(float64(p.Cost) / costUnit) }
		result, err := method.Transfer(ctx, s.method, goods, opts)
		if err != nil {
			return nil, err
		}
		return goods.Check(result.Routes)
	})
}

func runCity(ctx context.Context, w io.Writer, s *settings, p *plan.Rebalance, plot *chart) error {
	if err := printRow(w, "nothing done", func() (*plan.Outcome, error) { return p.Check(nil) }); err != nil {
		return err
	}
	if err := printRow(w, "greedy", func() (*plan.Outcome, error) { return p.Check(rebalance.Greedy(p)) }); err != nil {
		return err
	}
	return s.eachSeed(w, plot, func(opts solvers.Options, mark func(float64)) (*plan.Outcome, error) {
		opts.Progress = func(p solvers.Progress) { mark(p.Undone) }
		result, err := method.Rebalance(ctx, s.method, p, opts)
		if err != nil {
			return nil, err
		}
		return p.Check(result.Routes)
	})
}

func (s *settings) eachSeed(
	w io.Writer,
	plot *chart,
	solve func(opts solvers.Options, mark func(float64)) (*plan.Outcome, error),
) error {
	for run := range s.seeds {
		opts := s.options(run)
		name := fmt.Sprintf("%s, seed %d", s.method, opts.Seed)
		if err := printRow(w, name, func() (*plan.Outcome, error) { return solve(opts, plot.line(name)) }); err != nil {
			return err
		}
	}
	return nil
}

// costUnit is a real job's plan.Cost for one unit of currency.
const costUnit = 1e6

// printRow times a checked plan. Memory is all that the process has taken from the system.
func printRow(w io.Writer, name string, checked func() (*plan.Outcome, error)) error {
	began := time.Now()
	outcome, err := checked()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	score := outcome.Score
	_, err = fmt.Fprintf(
		w,
		"| %s | %.6g | %d | %.1f | %.2f | %.2f | %.2f | %d |\n",
		name,
		float64(score.Shortfall)+score.Missed,
		score.Vehicles,
		float64(
			score.Distance,
		)/1000,
		float64(score.Duration)/3600,
		float64(score.Cost)/costUnit,
		time.Since(began).Seconds(),
		memory.Sys>>20,
	)
	return err
}
