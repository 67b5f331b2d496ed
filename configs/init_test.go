package configs

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan"
)

func TestInitWritesAConfigThatLoads(t *testing.T) {
	t.Setenv("TZ", "Asia/Tokyo")
	for demo, wantFiles := range map[bool]int{false: 0, true: 6} {
		dir := filepath.Join(t.TempDir(), "new", "city")
		made, err := Init(dir, demo)
		if err != nil {
			t.Fatal(err)
		}
		loaded, err := Load(made.Path)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(made.Jobs, loaded.Jobs); diff != "" {
			t.Error(diff)
		}
		if text, _ := os.ReadFile(made.Path); !regexp.MustCompile(`(?m)^timezone = "Asia/Tokyo"$`).Match(text) {
			t.Error("the machine's zone is not written down")
		}
		if files, _ := filepath.Glob(filepath.Join(dir, "inbox", "*", "*")); len(files) != wantFiles {
			t.Errorf("demo %v: inboxes hold %q", demo, files)
		}
	}
}

func TestInitReplacesNothing(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, fileName)
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, target := range []string{dir, path} {
		if _, err := Init(target, true); !errors.As(err, new(*plan.InputError)) {
			t.Errorf("Init(%s): %v", target, err)
		}
	}
	entries, _ := os.ReadDir(dir)
	if text, _ := os.ReadFile(path); string(text) != "mine" || len(entries) != 1 {
		t.Errorf("left %q among %v", text, entries)
	}
}

func TestEveryCommentedSettingWorks(t *testing.T) {
	text := regexp.MustCompile(`(?m)^# (\[|\w+ = )`).ReplaceAllString(exampleConfig, "$1")
	text = regexp.MustCompile(`(?m)^(matrix|osm) .*`).ReplaceAllString(text, "") // they exclude osrm
	c := mustParse(t, text)
	if len(c.Jobs) != 2 || c.Jobs[1].Kind != plan.KindTransfer ||
		c.Jobs[1].Inbox != filepath.FromSlash("/var/lib/nighthaul/inbox/stores") {
		t.Errorf("jobs: %+v", c.Jobs)
	}
}
