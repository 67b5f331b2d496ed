// Command nighthaul-bench measures the solvers: on published instances against
// a table of best values, and on real or made-up nights. It prints Markdown tables.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/pprof"
	"time"

	"github.com/spf13/cobra"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
	"github.com/nighthaul/nighthaul/solvers/method"
)

// settings are the flags that every measurement takes.
type settings struct {
	limit         time.Duration
	iterations    int64
	threads       int
	seed          uint64
	seeds         int
	method        string
	profile, plot string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := newRootCommand().ExecuteContext(ctx)
	stop()
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "nighthaul-bench:", err)
	if _, mistake := errors.AsType[*plan.InputError](err); mistake {
		os.Exit(2)
	}
	os.Exit(1)
}

func newRootCommand() *cobra.Command {
	s := &settings{}
	root := &cobra.Command{
		Use:           "nighthaul-bench",
		Short:         "Measure nighthaul's solvers",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	flags := root.PersistentFlags()
	flags.DurationVar(&s.limit, "time-limit", 10*time.Second, "time for each run")
	flags.Int64Var(&s.iterations, "iterations", 0, "iterations for each run, within the time limit")
	flags.IntVar(&s.threads, "threads", 1, "threads for each run")
	flags.Uint64Var(&s.seed, "seed", 1, "first seed")
	flags.IntVar(&s.seeds, "seeds", 1, "runs of each case, with seeds counting up")
	flags.StringVar(&s.method, "method", method.Auto, "method, as for nighthaul solve")
	flags.StringVar(&s.profile, "cpuprofile", "", "write a CPU profile to this `FILE`")
	flags.StringVar(&s.plot, "plot", "", "write the best value against time to this SVG `FILE`")
	root.AddCommand(
		newSetCommand(s),
		newShopsCommand(s),
		newNightCommand(s, plan.KindRebalance),
		newNightCommand(s, plan.KindTransfer),
	)
	root.AddCommand(newRoadsCommand(s))
	return root
}

// options are for the given run of a case, counting from zero.
func (s *settings) options(run int) solvers.Options {
	return solvers.Options{TimeLimit: s.limit, Iterations: s.iterations, Threads: s.threads, Seed: s.seed + uint64(run)}
}

// measure runs work under the profiler, and then draws what it plotted.
func (s *settings) measure(axis string, work func(*chart) error) (err error) {
	if s.seeds < 1 || s.limit <= 0 {
		return &plan.InputError{
			Cause:  "--seeds or --time-limit is not positive",
			Remedy: "give at least one run some time",
		}
	}
	if s.profile != "" {
		file, createErr := os.Create(s.profile)
		if createErr != nil {
			return createErr
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	c := &chart{axis: axis}
	if err := work(c); err != nil || s.plot == "" {
		return err
	}
	return os.WriteFile(s.plot, []byte(c.svg()), 0o666)
}
