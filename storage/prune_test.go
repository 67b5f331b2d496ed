package storage

import (
	"crypto/rand"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/plan/record"
)

func day(n int) time.Time { return time.Date(2026, 1, n, 21, 0, 0, 0, time.UTC) }

func date(n int) string { return day(n).Format(time.DateOnly) }

// incompressiblePart returns a table that does not compress.
func incompressiblePart() record.Part {
	part := record.Part{Kind: record.Sites}
	for range 300 {
		part.Sites = append(part.Sites, record.Site{ID: rand.Text(), Name: rand.Text()})
	}
	return part
}

func addNight(tx *Tx, n int, parts ...record.Part) RunID {
	run := Run{Job: "job", Date: date(n), Status: OK, Started: day(n)}
	tx.PutRun(&run)
	tx.PutRecipe(run.ID, Recipe{Settings: []byte("{}"), Parts: parts})
	tx.PutResult(run.ID, Result{})
	tx.Job("job").Nights().Put(run.Date, Night{Run: run.ID})
	tx.Job("job").Change(func(state *State) { state.Published = run.ID })
	return run.ID
}

func TestUnchangedInputIsStoredOnce(t *testing.T) {
	part := incompressiblePart()
	update(t, open(t, t.TempDir()), func(tx *Tx) {
		for n := 1; n <= 20; n++ {
			part.Source, part.Received = fmt.Sprintf("sites-%d.csv", n), day(n)
			tx.Job("job").PutSnapshot(part)
			recipe, _ := tx.Recipe(addNight(tx, n, part))
			if diff := cmp.Diff([]record.Part{part}, recipe.Parts); diff != "" {
				t.Fatal(diff)
			}
		}
		if n := len(tx.blobs().Keys("")); n != 4 { // settings, matrix, requests and the table
			t.Errorf("%d blobs", n)
		}
	})
}

func TestPruneKeepsWhatIsNeededAndCompactShrinks(t *testing.T) {
	s := open(t, t.TempDir())
	update(t, s, func(tx *Tx) {
		job := tx.Job("job")
		for n := 1; n <= 30; n++ {
			addNight(tx, n, incompressiblePart())
		}
		job.PutSnapshot(record.Part{Kind: record.Stock, Received: day(2)})
		job.Nights().Put(date(1), Night{Run: 1, Transfers: []Transfer{{Done: day(1)}}})
		job.Nights().Put(date(3), Night{Run: 3, Transfers: []Transfer{{Done: day(3)}}})
		job.PutEntries([]Entry{
			{Request: record.Request{ID: "open"}, Received: day(1)},
			{Request: record.Request{ID: "done"}, Received: day(1), Closed: date(2)},
			{Request: record.Request{ID: "still dropped"}, Received: day(45), Closed: date(2)},
			{Request: record.Request{ID: "to come"}, Received: day(1), Closed: date(50)},
		})
	})
	before, _ := s.Size()
	removed, err := s.Prune(day(40))
	must(t, err)
	must(t, s.Compact())
	if after, _ := s.Size(); removed != 28 || after > before/3 {
		t.Errorf("removed %d runs, and went from %d to %d bytes", removed, before, after)
	}
	update(t, s, func(tx *Tx) {
		var kept []string
		for run := range tx.Runs() {
			kept = append(kept, run.ID.String())
		}
		for _, e := range tx.Job("job").Entries("") {
			kept = append(kept, e.Request.ID)
		}
		kept = append(kept, addNight(tx, 41).String())
		if diff := cmp.Diff([]string{"30", "3", "open", "still dropped", "to come", "31"}, kept); diff != "" {
			t.Error(diff)
		}
	})
}

func TestAnyIDMakesAKey(t *testing.T) {
	update(t, open(t, t.TempDir()), func(tx *Tx) {
		for _, id := range []string{"", "a b", string(make([]byte, 40_000))} {
			tx.Job("job").PutEntries([]Entry{{Request: record.Request{ID: id}}})
			if e, found := tx.Job("job").Entry(id); !found || e.Request.ID != id {
				t.Errorf("an id of %d bytes was lost", len(id))
			}
		}
	})
}
