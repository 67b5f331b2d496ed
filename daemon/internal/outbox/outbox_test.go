package outbox

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writes(run string, result error) func(string) error {
	return func(dir string) error {
		return errors.Join(result, os.WriteFile(filepath.Join(dir, "plan.json"), []byte(`{"run":"`+run+`"}`), 0o666),
			os.WriteFile(filepath.Join(dir, run), nil, 0o666))
	}
}

func expect(t *testing.T, dir, want string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != want {
		t.Errorf("%s holds %q, want %q", dir, got, want)
	}
}

const date = "2026-01-05"

func TestPublishReplacesWholeOrNotAtAll(t *testing.T) {
	o := Outbox(filepath.Join(t.TempDir(), "new"))
	must(t, o.Publish(date, writes("1", nil)))
	must(t, o.Publish(date, writes("2", nil)))
	if o.Publish(date, writes("3", errors.New("disk full"))) == nil {
		t.Error("the failure went unnoticed")
	}
	must(t, o.SetLatest(date))
	expect(t, string(o), date+" latest")
	expect(t, o.Folder(o.Latest()), "2 plan.json")
	if run := o.Run(date); run != "2" {
		t.Errorf("it holds run %q", run)
	}
}

func TestCleanUpAfterACrashBetweenTwoRenames(t *testing.T) {
	o := Outbox(t.TempDir())
	must(t, o.Publish(date, writes("1", nil)))
	must(t, os.Rename(o.path(date), o.path(oldPrefix+date)))
	must(t, os.Mkdir(o.path(tempPrefix+date), 0o777))
	o.CleanUp()
	expect(t, string(o), date)
	expect(t, o.Folder(date), "1 plan.json")
}

func TestPruneKeepsLatestAndWhatIsNotOurs(t *testing.T) {
	o := Outbox(t.TempDir())
	for _, name := range []string{"2020-01-01", "2020-01-02", "2999-01-01", "notes"} {
		must(t, o.Publish(name, writes("1", nil)))
	}
	must(t, o.SetLatest("2020-01-02"))
	if n, err := o.Prune(time.Now().Add(-time.Hour)); n != 0 || err != nil {
		t.Errorf("removed %d folders that were just written, %v", n, err)
	}
	_, err := o.Prune(time.Now().Add(time.Hour))
	must(t, err)
	expect(t, string(o), "2020-01-02 2999-01-01 latest notes")
}
