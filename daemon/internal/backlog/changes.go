package backlog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Changes collects what some tables of requests do to the ledger, so that each entry is written once.
type Changes struct {
	job     storage.Job
	entries []storage.Entry
	// index finds an entry by its request's id.
	index map[string]int
}

// NewChanges starts a batch in the job's transaction.
func NewChanges(job storage.Job) *Changes { return &Changes{job: job, index: map[string]int{}} }

// entry returns the entry to change, which is zero for a new id. It is valid until the next call.
func (c *Changes) entry(id string) *storage.Entry {
	i, seen := c.index[id]
	if !seen {
		stored, _ := c.job.Entry(id)
		i, c.entries = len(c.entries), append(c.entries, stored)
		c.index[id] = i
	}
	return &c.entries[i]
}

// Add takes in a table of new and changed requests. ended is the last date whose shifts are over.
// It warns of requests that a plan in force no longer matches, and if the table looks like an open list.
func (c *Changes) Add(part record.Part, ended string) []record.Warning {
	var warnings []record.Warning
	var repeated []string
	driven := false
	for _, request := range part.Requests {
		e := c.entry(request.ID)
		after, warning := drop(*e, request, storage.Event{At: part.Received, File: part.Source})
		if warning != "" {
			warnings = append(warnings, record.Warning{Source: part.Source, Text: warning})
		}
		if date := LastPlanned(after); date != "" && after.Closed != "" && !request.Cancelled && warning == "" {
			repeated, driven = append(repeated, request.ID), driven || date <= ended
		}
		*e = after
	}
	if repeated == nil {
		return warnings
	}
	missing := c.openBesides(part)
	if !driven && missing == nil {
		return warnings
	}
	text := "the file repeats requests that were planned already, and these are not sent again: " + some(repeated)
	if missing != nil {
		text += ". It lacks others, which stay open: " + some(missing)
	}
	text += `. If it lists every open order, set requests = "open-list" under [job.transfer]`
	return append(warnings, record.Warning{Source: part.Source, Text: text})
}

// openBesides returns the ids of the open requests that are not in the batch.
func (c *Changes) openBesides(part record.Part) []string {
	var ids []string
	for _, e := range c.job.Entries(storage.AfterAllDates) {
		if _, dropped := c.index[e.Request.ID]; !dropped && !slices.Contains(part.Unread, e.Request.ID) {
			ids = append(ids, e.Request.ID)
		}
	}
	return ids
}

// Save writes the entries that were added or changed, and starts a new batch.
func (c *Changes) Save() {
	c.job.PutEntries(c.entries)
	*c = *NewChanges(c.job)
}

// some names the first of a list, and counts the rest.
func some(ids []string) string {
	const shown = 5
	if len(ids) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(ids[:shown], ", "), len(ids)-shown)
	}
	return strings.Join(ids, ", ")
}
