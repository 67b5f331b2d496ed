// Package history reads past runs from the store. It changes nothing.
package history

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// Filter chooses runs from the history. Its zero value chooses all.
type Filter struct {
	Jobs   []string
	Date   string
	Status storage.Status
	Limit  int
}

// WriteJSON writes the runs that pass the filter, newest first, as a JSON list with a run on each line.
func WriteJSON(w io.Writer, store *storage.Store, config *configs.Config, f Filter) error {
	f.Date = ResolveDay(f.Date, time.Now().In(config.Zone))
	if _, err := time.Parse(time.DateOnly, f.Date); f.Date != "" && err != nil {
		return &plan.InputError{Cause: fmt.Sprintf("%q is not a date", f.Date), Remedy: "write it as 2026-12-21"}
	}
	var lines [][]byte
	err := store.View(func(tx *storage.Tx) error {
		for _, name := range f.Jobs {
			// A job that has left the config still has its history.
			if _, err := jobs.Find(config, name); err != nil && !slices.Contains(tx.Jobs(), name) {
				return err
			}
		}
		for line := range tx.RunsJSON() {
			if !f.matches(line) {
				continue
			}
			lines = append(lines, line)
			if len(lines) == f.Limit {
				break
			}
		}
		return nil
	})
	if err == nil {
		_, err = fmt.Fprintf(w, "[%s]\n", bytes.Join(lines, []byte(",\n")))
	}
	return err
}

// matches decodes a run only if it must, so that years of them are listed quickly.
func (f Filter) matches(runJSON []byte) bool {
	if len(f.Jobs) == 0 && f.Date == "" && f.Status == "" {
		return true
	}
	var run struct {
		Job, Date string
		Status    storage.Status
	}
	return json.Unmarshal(runJSON, &run) == nil &&
		(len(f.Jobs) == 0 || slices.Contains(f.Jobs, run.Job)) &&
		(f.Date == "" || run.Date == f.Date) &&
		(f.Status == "" || run.Status == f.Status)
}
