// Command nighthaul plans a fleet's nightly routes from files dropped in a folder.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/nighthaul/nighthaul/cmd/internal/report"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/highs"
)

// Exit codes. A plan with unserved work is done, not failed.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

func main() { os.Exit(execute()) }

func execute() int {
	// The first signal ends the context, so that work stops in good order. A second one kills.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	if cache, err := os.UserCacheDir(); err == nil {
		highs.UseCache(filepath.Join(cache, "nighthaul"))
	}
	a := &app{stdout: os.Stdout, stderr: os.Stderr}
	cmd, err := newRootCommand(a).ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
	for i, line := range lines {
		lines[i] = report.Plain(line) // an error may quote a user's file name
	}
	fmt.Fprintln(a.stderr, "nighthaul:", strings.Join(lines, "\n"))
	if !a.started {
		fmt.Fprintf(a.stderr, "See `%s --help`.\n", cmd.CommandPath())
		return exitBadInput
	}
	if _, mistake := errors.AsType[*plan.InputError](err); mistake {
		return exitBadInput
	}
	return exitFailed
}
