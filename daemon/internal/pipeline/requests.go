package pipeline

import (
	"fmt"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Query chooses requests from the ledger.
type Query struct {
	// Jobs names the jobs to look in. Empty means all.
	Jobs []string
	// ID chooses one request, and adds its history.
	ID string
	// Open leaves out the requests of which nothing is open or planned.
	Open bool
}

// Statements returns the requests that a query chooses, in order of arrival.
func Statements(store *storage.Store, config *configs.Config, q Query) ([]backlog.Statement, error) {
	selected, err := jobs.Select(config, q.Jobs)
	if err != nil {
		return nil, err
	}
	all := []backlog.Statement{}
	err = store.View(func(tx *storage.Tx) error {
		for _, job := range selected {
			all = append(all, statementsOf(tx, job, q)...)
		}
		return nil
	})
	if err == nil && q.ID != "" && len(all) == 0 {
		err = &plan.InputError{
			Cause:  fmt.Sprintf("there is no request %q", q.ID),
			Remedy: "`nighthaul requests` lists them; a file that waits in the inbox is taken in by the next plan",
		}
	}
	return all, err
}

func statementsOf(tx *storage.Tx, job jobs.Job, q Query) []backlog.Statement {
	stored := tx.Job(job.Name)
	// A rehearsal may be ahead of the clock.
	now := slices.MaxFunc([]time.Time{job.Now(), tx.Outline(stored.State().Published).Now}, time.Time.Compare)
	ended := night.LastEnded(job.Job, job.Zone, now)
	var entries []storage.Entry
	switch {
	case q.ID != "":
		if e, found := stored.Entry(q.ID); found {
			entries = append(entries, e)
		}
	case q.Open:
		entries = stored.Entries(ended)
	default:
		entries = stored.Entries("")
	}
	var list []backlog.Statement
	for _, e := range entries {
		s := backlog.StatementOf(e, ended)
		s.Job = job.Name
		if q.ID == "" {
			s.History = nil
		}
		for i := range s.History {
			s.History[i].At = s.History[i].At.In(job.Zone)
		}
		if q.ID != "" || !q.Open || s.State == "open" || s.State == "planned" {
			list = append(list, s)
		}
	}
	return list
}
