package intake

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/storage"
)

func newIntake(t *testing.T) (*testsite.Site, *Intake) {
	t.Parallel()
	s := testsite.New(t, testsite.Stores(""))
	return s, New(s.OpenStore(), health.NewTracker(), slog.New(slog.DiscardHandler))
}

// stored lists the job's snapshots, and counts its open requests.
func stored(s *testsite.Site, in *Intake) string {
	text, err := txn.Read(in.store, func(tx *storage.Tx) string {
		var sources []string
		for _, label := range tx.Job("stores").Labels() {
			sources = append(sources, label.Source)
		}
		return fmt.Sprint(sources, tx.Job("stores").OpenEntries())
	})
	s.Must(err)
	return text
}

func TestDrainStoresGoodFilesAndExplainsBadOnes(t *testing.T) {
	s, in := newIntake(t)
	s.Write("inbox/stores/sites.csv", testsite.SitesCSV)
	s.Write("inbox/stores/requests.csv", testsite.RequestsHeader+"R1,W,A,4\nR2,W,B,1\n")
	s.Write("inbox/stores/stations.csv", testsite.StationsCSV)
	s.Write("inbox/stores/folder/more.csv", testsite.RequestsHeader)

	s.ExpectIn("warnings", in.Drain(s.Context(), s.Job(), 0, time.Minute), "a folder in the inbox is not read")
	s.Expect("stored", stored(s, in), "[sites.csv] 2")
	s.Expect("accepted", s.Read("inbox/stores/accepted/sites.csv"), testsite.SitesCSV)
	s.ExpectIn("explanation", s.Read("inbox/stores/rejected/stations.csv.error.txt"), "remedy:")
	s.Expect("new input", []bool{in.ClearNew("stores"), in.ClearNew("stores")}, "[true false]")
}

func TestStoredBatchIsNotReadAgainAfterACrash(t *testing.T) {
	s, in := newIntake(t)
	s.Write("inbox/stores/.taking/batch/sites.csv", testsite.SitesCSV)
	s.Must(txn.Write(in.store, func(tx *storage.Tx) {
		tx.Job("stores").Change(func(state *storage.State) { state.Receipt.Batch = "batch" })
	}))
	in.Drain(s.Context(), s.Job(), 0, 0)
	s.Expect("stored", stored(s, in), "[] 0")
	s.Expect("accepted", s.Read("inbox/stores/accepted/sites.csv"), testsite.SitesCSV)
}

func TestPreviewChangesNothing(t *testing.T) {
	s, in := newIntake(t)
	s.Write("inbox/stores/sites.csv", testsite.SitesCSV)
	s.Write("inbox/stores/broken.json", "{")
	preview := in.Preview(s.Job())
	s.Expect("files and errors", []int{len(preview.Files), len(preview.Errors)}, "[1 1]")
	s.Expect("stored", stored(s, in), "[] 0")
	s.Expect("inbox", s.Read("inbox/stores/broken.json"), "{")
}

func TestWarningIsShownForOneDate(t *testing.T) {
	s, in := newIntake(t)
	s.Must(txn.Write(in.store, func(tx *storage.Tx) {
		job := tx.Job("stores")
		Apply(job, s.Job(), []File{{name: "a.csv", err: errors.New("no header")}})
		first := WarningsFor(job, "2031-01-06")
		s.ExpectIn("first plan", first, "no header")
		MarkShown(job, "2031-01-06", first)
		s.ExpectIn("the same date again", WarningsFor(job, "2031-01-06"), "no header")
		s.Expect("the next date", WarningsFor(job, "2031-01-07"), "[]")
	}))
}

func TestWatchSignalsNewInput(t *testing.T) {
	s, in := newIntake(t)
	ctx, stop := context.WithTimeout(s.Context(), time.Minute)
	newInput := wait.NewSignal()
	var watching sync.WaitGroup
	defer watching.Wait()
	defer stop()
	watching.Go(func() { in.Watch(ctx, jobs.NewLiveConfig(s.Config), "stores", newInput, nil) })
	s.Write("sites.csv", testsite.SitesCSV)
	s.Must(os.MkdirAll(s.Job().Inbox, 0o777))
	s.Must(os.Rename(s.Path("sites.csv"), s.Path("inbox/stores/sites.csv")))
	in.Wake("stores")
	select {
	case <-newInput:
		s.Expect("stored", stored(s, in), "[sites.csv] 0")
	case <-ctx.Done():
		t.Error("the file was not taken in")
	}
}
