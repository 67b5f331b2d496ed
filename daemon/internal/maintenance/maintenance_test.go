package maintenance

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/storage"
)

func newMaintainer(t *testing.T, retention string) (*testsite.Site, *Maintainer) {
	t.Parallel()
	s := testsite.New(t, retention, testsite.Bikes(""))
	store, log := s.OpenStore(), slog.New(slog.DiscardHandler)
	return s, &Maintainer{
		Store: store, Intake: intake.New(store, health.NewTracker(), log), Log: log,
		RunLocks: jobs.NewMap(wait.NewLock), WakeScheduler: jobs.NewMap(wait.NewSignal),
	}
}

// addRun stores a failed run that started the given time ago, with an alert.
func addRun(s *testsite.Site, m *Maintainer, date string, age time.Duration) storage.RunID {
	run := storage.Run{Job: "bikes", Date: date, Status: storage.Failed, Started: time.Now().Add(-age)}
	s.Must(txn.Write(m.Store, func(tx *storage.Tx) {
		tx.PutRun(&run)
		tx.Job("bikes").AddAlert(storage.Alert{Event: "failure"})
	}))
	return run.ID
}

func TestCompactRemovesOnlyWhatIsPastTheRetention(t *testing.T) {
	s, m := newMaintainer(t, "retention = { history = '1d', outbox = '1d' }\n")
	addRun(s, m, "2020-01-01", 48*time.Hour)
	addRun(s, m, "2020-01-02", time.Hour)
	s.Write("inbox/bikes/accepted/kept.csv", "there is no retention for this")
	s.Write("outbox/bikes/2020-01-01/plan.json", "{}")
	s.Must(os.Chtimes(s.Path("outbox/bikes/2020-01-01"), time.Time{}, time.Now().Add(-48*time.Hour)))
	done, err := m.Compact(s.Context(), s.Config)
	s.Must(err)
	s.Expect("removed", fmt.Sprintf("%+v", done.Pruned), "{Runs:1 Accepted:0 Outbox:1 UsageDays:0}")
	s.Expect("history", testsite.Statuses(s.Runs(m.Store)), "02 failed")
}

func TestRestoreDropsOldAlertsAndSkipsUsedRunNumbers(t *testing.T) {
	s, m := newMaintainer(t, "")
	addRun(s, m, "2031-01-06", 0)
	_, err := SaveBackup(s.Path("backup.db"), s.Config.StateDir, m.Store.Backup)
	s.Must(err)
	addRun(s, m, "2031-01-07", 0)
	s.Write("outbox/bikes/2031-01-07/plan.json", `{"run": "41"}`)
	s.Must(s.Job().OutboxDir().SetLatest("2031-01-07"))

	staged, err := StageBackup(s.Path("backup.db"), s.Config.StateDir)
	s.Must(err)
	restored, err := m.Restore(s.Context(), s.Config, filepath.Base(staged))
	s.Must(err)
	s.Expect("restored", fmt.Sprint(restored.Runs, " ", restored.Newest.Date), "1 2031-01-06")
	s.Expect("alerts", s.Alerts(m.Store, "bikes"), "")
	s.Expect("next run", addRun(s, m, "2031-01-08", 0), "42")
}

func TestRestoreWaitsForARun(t *testing.T) {
	s, m := newMaintainer(t, "")
	s.Must(m.RunLocks.Get("bikes").Acquire(s.Context()))
	ctx, cancel := context.WithTimeout(s.Context(), 10*time.Millisecond)
	defer cancel()
	_, err := m.Restore(ctx, s.Config, "")
	s.ExpectIn("error", err, "nothing was restored")
}

func TestBadCopyDoesNotReplaceABackup(t *testing.T) {
	s, _ := newMaintainer(t, "")
	s.Write("backup.db", "the earlier backup")
	_, err := SaveBackup(s.Path("backup.db"), s.Config.StateDir, func(w io.Writer) error {
		_, err := io.WriteString(w, "not a database")
		return err
	})
	s.ExpectIn("error", err, "failed its check")
	s.Expect("backup", s.Read("backup.db"), "the earlier backup")
}
