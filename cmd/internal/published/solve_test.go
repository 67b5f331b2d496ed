package published_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/nighthaul/nighthaul/cmd/internal/published"
	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers"
)

// The nodes of these instances lie on a line or on the corners of a 3 by 4
// rectangle, and windows, loads or one-way legs leave each a single best answer.
const (
	oneCommodity = "DIMENSION: 3\nCAPACITY: 4\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\nDEMAND_SECTION\n1 0\n2 4\n" +
		"3 -4\nEOF\n"
	twoPickups = "1 9\n0 0 0 0 0 99 0 -1 -1\n0 3 0 2 0 3 0 0 0\n1 3 4 3 0 50 0 0 0\n2 0 4 -5 0 60 0 1 0\n"
)

// twoPairs has its deliveries close before their pickups can be reached.
const twoPairs = "2 9 1\n0 0 0 0 0 5 0 0 0\n1 3 0 2 0 50 0 0 2\n2 4 0 -2 0 1 0 1 0\n3 5 0 2 0 50 0 0 4\n" +
	"4 6 0 -2 0 1 0 3 0\n"

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, format, text, flags string) *instance.Instance {
	t.Helper()
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	overrides := published.AddFlags(set)
	if err := set.Parse(strings.Fields(flags)); err != nil {
		t.Fatal(err)
	}
	in, err := overrides.Read(format, write(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func solve(t *testing.T, format, text, flags string) (published.Answer, error) {
	t.Helper()
	in := read(t, format, text, flags)
	opts := solvers.Options{Iterations: 500, Threads: 1, Seed: 1}
	if in.Rebalance != nil {
		opts.Iterations = 50_000
	}
	return published.Solve(t.Context(), in, "auto", opts)
}

func TestAnswersUseTheFilesNodesAndUnits(t *testing.T) {
	for _, c := range []struct{ format, text, flags, want string }{
		{"1pdtsp", oneCommodity, "--start-load 0", "leaving with 0: 0(+0) 1(+4) 2(-4)\ncost 12, routes 1\n"},
		{
			"1pdtsp", oneCommodity, "--capacity 2 --max-visits 2 --start-load 0",
			"0(+0) 1(+2) 2(-2) 1(+2) 2(-2)\ncost 20,",
		},
		{"1pdtsp", oneCommodity, "--capacity 3 --partial", "cost 12, routes 1, unserved 2\n"},
		{"brp", "3 0 2 -3 4  0 1 9  9 0 1  1 9 0", "", ": 0(+0) 1(+2) 2(-3)\ncost 3,"},
		{"sdvrp", "1 4  8  0 0  3 4", "", "route 2, leaving with 4: 0(+0) 1(-4)\ncost 20,"},
		{"sdvrp", "3 3  2 2 2  0 0  9 0  9 1  9 2", "--min-move-percent 50", "routes 2"},
		{"sdvrp", "3 3  2 2 2  0 0  9 0  9 1  9 2", "--min-move-percent 51", "routes 3"},
		{"mpdptw", twoPickups, "", "leaving with 0: 0(+0) 1(+2) 2(+3) 3(-5)\ncost 14,"},
		{"mpdptw", strings.Replace(twoPickups, "1 9", "1 4", 1), "--capacity 0", "cost 14,"},
		{
			"lilim", "1 9 1\n0 0 0 0 0 99 0 0 0\n1 1 1 2 0 50 1 0 2\n2 2 2 -2 0 50 1 1 0\n", "",
			"0(+0) 1(+2) 2(-2)\ncost 5.656854,",
		},
		{"lilim", twoPairs, "--ignore-windows", "cost 12, routes 1"},
		{"lilim", twoPairs, "--ignore-windows --routes 2", "cost 20, routes 2"},
		{"pdpsl", "4 14 2  0 0  3 0  3 4  0 0  8 8", "", "route 2, leaving with 0: 0(+0) 1(+4) 2(-4)\ncost 24,"},
		{"tsppd", "3\n1 0 0\n2 3 4 1 3\n3 3 0 0 2\n-999\n", "", "0(+0) 2(+1) 1(-1)\ncost 12,"},
		{
			"vrplib", "DIMENSION: 2\nCAPACITY: 4\nNODE_COORD_SECTION\n1 3 4\n2 0 0\nDEMAND_SECTION\n1 3\n2 0\n" +
				"DEPOT_SECTION\n2\n-1\n", "", "leaving with 3: 1(+0) 0(-3)\ncost 10,",
		},
	} {
		if answer, err := solve(t, c.format, c.text, c.flags); err != nil || !strings.Contains(answer.Text(), c.want) {
			t.Errorf("%s %s: got %q (%v), want %q", c.format, c.flags, answer.Text(), err, c.want)
		}
	}
}

func TestAnIncompletePlanIsAnError(t *testing.T) {
	if _, err := solve(t, "mpdptw", twoPickups, "--max-length 13"); err == nil ||
		!strings.Contains(err.Error(), "serves everything") {
		t.Errorf("got %v", err)
	}
}

func TestAnAnswerIsAStart(t *testing.T) {
	for format, text := range map[string]string{"mpdptw": twoPickups, "pdpsl": "4 14 2  0 0  3 0  3 4  0 0  7 7"} {
		answer, _ := solve(t, format, text, "")
		data, _ := json.Marshal(answer)
		in := read(t, format, text, "")
		trips, err := published.ReadStart(in, write(t, string(data)))
		if err != nil {
			t.Fatal(err)
		}
		if outcome, _ := in.Transfer.Check(trips); float64(outcome.Score.Cost)/in.Ticks != answer.Cost {
			t.Errorf("%s: the start costs %d, and the answer %v", format, outcome.Score.Cost, answer.Cost)
		}
	}
}

func TestAStartInRouteLines(t *testing.T) {
	in := read(t, "lilim", twoPairs, "--ignore-windows")
	trips, err := published.ReadStart(in, write(t, "Solution\r\nRoute 1 : 3 4\r\nRoute #2: 1 2\r\nCost 20\r\n"))
	if err != nil || len(trips) != 2 || in.Transfer.SiteOf(trips[0].Actions[1]) != 4 {
		t.Errorf("got %v, %v", trips, err)
	}
	for _, c := range []struct {
		text, cause string
		line        int
	}{
		{"Route 1: 1 2\nRoute 2: 4 3", "delivers 2", 2},
		{"Route 1: 1 2", "lacks 2", 0},
		{"\nRoute 1: 1 two", `"two" is not`, 2},
		{"Route 1: 1 2 3 4 5", "no customer at node 5", 1},
		{"Route 1: 1 2\nRoute 2: 3 4\nRoute 3: 3 4", "the most is 2", 0},
		{"1 2 3 4", "no routes", 0},
		{"{\n\"routes\": [}", "invalid character", 2},
	} {
		_, err := published.ReadStart(in, write(t, c.text))
		e, ok := errors.AsType[*plan.InputError](err)
		if !ok || !strings.Contains(e.Cause, c.cause) || e.Line != c.line {
			t.Errorf("%q: got %v, want %q at line %d", c.text, err, c.cause, c.line)
		}
	}
}
