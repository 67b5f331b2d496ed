package storage

import (
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

// Prune deletes the runs and the finished requests from before cutoff, and
// returns how many runs it deleted. It keeps whatever a coming run needs: the inputs
// in force, open requests, each job's last plan, the plans in force for dates
// from cutoff on, and transfers that no stock snapshot has shown yet.
func (s *Store) Prune(cutoff time.Time) (removed int, err error) {
	day := cutoff.Format(time.DateOnly)
	err = s.Update(func(tx *Tx) error {
		needed := map[RunID]bool{}
		for _, name := range tx.Jobs() {
			job := tx.Job(name)
			state := job.State()
			for _, id := range []RunID{state.Open, state.Pending, state.Last, state.Published} {
				needed[id] = true
			}
			job.pruneEntries(cutoff, day)
		}
		for _, run := range tx.runs().From("") {
			if !run.Started.Before(cutoff) {
				break
			}
			if !needed[run.ID] && tx.Job(run.Job).releaseNight(run, day) {
				tx.deleteRun(run.ID)
				removed++
			}
		}
		return nil
	})
	return removed, err
}

// releaseNight reports whether the run may be deleted. If so, it deletes the night that the run is in force for.
func (j Job) releaseNight(run Run, day string) bool {
	night, _ := j.Nights().Get(run.Date)
	if night.Run != run.ID {
		return true
	}
	stock, _ := j.snapshots().Get(string(record.Stock))
	counted := stock.Updated
	if counted.IsZero() {
		counted = stock.Received
	}
	if run.Date >= day || slices.ContainsFunc(night.Transfers, func(t Transfer) bool { return t.Done.After(counted) }) {
		return false
	}
	j.Nights().Delete(run.Date)
	return true
}

// pruneEntries keeps a request that is still being dropped, which would otherwise be planned again.
func (j Job) pruneEntries(cutoff time.Time, day string) {
	for _, key := range j.closingIndex().Keys("") {
		if key >= day {
			break
		}
		if e := j.entryAt(key); e.Received.Before(cutoff) {
			j.entries().Delete(entryKey(e.Request.ID))
			j.closingIndex().Delete(key)
		}
	}
}
