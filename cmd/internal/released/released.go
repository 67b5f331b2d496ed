// Package released lets tests check that every name in the last release still exists.
//
// A test lists the names that the program has now, one a line, and Check compares
// them with a file recorded from the release. New names pass, and missing ones fail.
package released

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

// recordVariable is the environment variable that makes Check rewrite its file. Set it only to make a release.
const recordVariable = "NIGHTHAUL_RECORD_RELEASE"

// Names is a set of lines, each of which names something that users can rely on.
type Names map[string]bool

// Add adds the line that the words make.
func (n Names) Add(words ...string) { n[strings.TrimSpace(strings.Join(words, " "))] = true }

// Check fails the test for each line of the file that is not among the names.
func (n Names) Check(t testing.TB, path string) {
	t.Helper()
	recorded, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(recorded)) {
		if name := strings.TrimSpace(line); !n[name] {
			t.Errorf("released, and now missing or changed: %s", name)
		}
	}
	if os.Getenv(recordVariable) != "" && !t.Failed() {
		lines := strings.Join(slices.Sorted(maps.Keys(n)), "\n") + "\n"
		if err := os.WriteFile(path, []byte(lines), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
