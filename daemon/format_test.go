package daemon

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"testing"
)

// useFixture makes one of the databases that a release wrote the state. They must open for ever.
func (d *depot) useFixture(name string) {
	d.Helper()
	packed, err := os.Open("../storage/testdata/" + name)
	d.must(err)
	defer packed.Close()
	zip, err := gzip.NewReader(packed)
	d.must(err)
	state, err := io.ReadAll(zip)
	d.must(err)
	d.write("state/nighthaul.db", string(state))
}

// In the file, bikes has a failed run and a plan. stores has a plan, its edit that delivers
// R1 and 10 of R2's 25, a stock transfer on the day before, and a cancelled R3.
func TestFormat1OpensAndPlansOn(t *testing.T) {
	t.Parallel()
	d := newDepot(t, stores(""), bikes(""))
	d.useFixture("format1.db.gz")

	d.expect("history", d.history(), "06 failed, 06 ok, 05 ok, 06 ok, 06 ok")
	edit, err := d.Show(d.Context(), "stores")
	d.must(err)
	d.expect("edit", fmt.Sprint(edit.Run.EditOf, " ", delivered(*edit.Plan)), "4 map[R1:4 R2:10]")
	d.must(Export(d.path("export"), *edit.Plan, edit.Manifest))
	for run, want := range map[string]string{"2": "map[]", "4": "map[R1:4 R2:25]"} {
		replayed, err := d.Replay(d.Context(), run)
		d.must(err)
		d.expect("replay of "+run, delivered(replayed.Again), want)
		again, stored := replayed.Again.Summary, replayed.Stored.Summary
		d.expect("shortfall", fmt.Sprint(again.ShortfallBefore), fmt.Sprint(stored.ShortfallBefore))
	}
	d.expect("next night", delivered(d.plan(tuesday)), "map[R2:15]")
	_, err = d.Compact(d.Context())
	d.must(err)
}

// In the file, each job has plans for two nights, and bikes an edit too. Of the requests, "done" is
// delivered, 16 of the 25 of "partial" are, "later" is not due before 8 January, and "expired" has expired.
func TestFormat1KeepsItsBacklog(t *testing.T) {
	t.Parallel()
	d := newDepot(t, stores(""), bikes(""))
	d.useFixture("format1-backlog.db.gz")

	d.expect("bikes", d.history("bikes"), "06 ok, 07 ok, 07 ok")
	d.expect("stores", d.history("stores"), "06 ok, 07 ok")
	status, err := d.Status(d.Context())
	d.must(err)
	d.expect("open requests", fmt.Sprint(status.Jobs[0].Backlog), "2")
	d.expectIn("notes", status.Jobs[0].Notes, "broken.json")
	for run, want := range map[string]string{"1": "8 map[]", "2": "10 map[done:4 partial:6]", "5": "8 map[]"} {
		stored, err := d.Show(d.Context(), run)
		d.must(err)
		d.expect("run "+run, fmt.Sprint(stored.Plan.Summary.Moved, " ", delivered(*stored.Plan)), want)
	}
	replayed, err := d.Replay(d.Context(), "4")
	d.must(err)
	d.expect("replayed shortfall", fmt.Sprint(replayed.Again.Summary.ShortfallBefore), "22")
	d.expect("next night", delivered(d.plan(wednesday)), "map[later:3 partial:9]")
	_, err = d.Compact(d.Context())
	d.must(err)
}
