package daemon

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"testing"
)

// The file was made by a real nighthaul of format 1, and must open for ever. In it:
// bikes has a failed run and a plan; stores has a plan, its edit that delivers
// R1 and 10 of R2's 25, a stock transfer on the day before, and a cancelled R3.
func TestFormat1OpensAndPlansOn(t *testing.T) {
	t.Parallel()
	d := newDepot(t, stores(""), bikes(""))
	packed, err := os.Open("../storage/testdata/format1.db.gz")
	d.must(err)
	defer packed.Close()
	zip, err := gzip.NewReader(packed)
	d.must(err)
	state, err := io.ReadAll(zip)
	d.must(err)
	d.write("state/nighthaul.db", string(state))

	d.expect("history", d.history(), "06 failed, 06 ok, 05 ok, 06 ok, 06 ok")
	edit, err := d.Show(d.Context(), "stores")
	d.must(err)
	d.expect("edit", fmt.Sprint(edit.Run.EditOf, " ", delivered(*edit.Plan)), "4 map[R1:4 R2:10]")
	d.must(Export(d.path("export"), *edit.Plan, edit.Manifest))
	for run, want := range map[string]string{"2": "map[]", "4": "map[R1:4 R2:25]"} {
		replayed, err := d.Replay(d.Context(), run)
		d.must(err)
		d.expect("replay of "+run, delivered(replayed.Again), want)
		d.expect("shortfall", fmt.Sprint(replayed.Again.Summary.ShortfallBefore), fmt.Sprint(replayed.Stored.Summary.ShortfallBefore))
	}
	d.expect("next night", delivered(d.plan(tuesday)), "map[R2:15]")
	_, err = d.Compact(d.Context())
	d.must(err)
}
