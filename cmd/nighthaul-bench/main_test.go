package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func bench(t *testing.T, args ...string) string {
	t.Helper()
	var out strings.Builder
	cmd := newRootCommand()
	cmd.SetOut(&out)
	cmd.SetArgs(args)
	if err := cmd.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSetComparesWithBestValues(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"pair.txt": "3\n1 0 0\n2 3 0 0 3\n3 3 4 1 2\n-999\n",
		"cases.csv": caseColumns + "\ntiny,met,pair.txt,tsppd,,,12\n" +
			"tiny,missed,pair.txt,tsppd,--round ceil,,10\nother,unread,absent.txt,tsppd,,,1\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	out := bench(
		t,
		"set",
		"cases.csv",
		"--set",
		"tiny",
		"--seeds",
		"2",
		"--iterations",
		"50",
		"--plot",
		"gap.svg",
		"--cpuprofile",
		"cpu.prof",
	)
	for _, want := range []string{"| missed | 2 | 12.00 | +20.00% | 0 |", "| **tiny** | 4 | 12.00 | +10.00% | 2 |"} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
	var plot struct {
		Titles []string `xml:"svg>polyline>title"`
	}
	if data, err := os.ReadFile("gap.svg"); err != nil || xml.Unmarshal(data, &plot) != nil || len(plot.Titles) != 4 {
		t.Errorf("the plot has lines %q (%v), want one for each run", plot.Titles, err)
	}
	if profiles, _ := filepath.Glob("*.prof"); len(profiles) != 1 {
		t.Error("no profile was written")
	}
}

func TestMadeUpNights(t *testing.T) {
	city := bench(t, "city", "--made-up", "20", "--iterations", "200000")
	if !regexp.MustCompile(`nothing done \| [1-9].*\n\| greedy .*\n\| auto, seed 1 \| 0 \|`).MatchString(city) {
		t.Errorf("a small city is not set right:\n%s", city)
	}
	if transfers := bench(
		t,
		"transfers",
		"--made-up",
		"8",
		"--iterations",
		"200",
	); !strings.Contains(
		transfers,
		"| auto, seed 1 | 0 |",
	) {
		t.Errorf("a small night is not served:\n%s", transfers)
	}
}

func TestShopsWritesANightThatCanBeServed(t *testing.T) {
	t.Chdir(t.TempDir())
	bench(t, "shops", ".", "--shops", "60")
	out := bench(t, "transfers", "-c", "nighthaul.toml", "inbox/shops/sites.csv", "inbox/shops/requests.csv",
		"--iterations", "500")
	if !strings.Contains(out, "| auto, seed 1 | 0 |") {
		t.Errorf("got %s", out)
	}
}
