package backlog

import (
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Changes collects what a batch of files does to the backlog, so that each entry is written once.
type Changes struct {
	job     storage.Job
	entries []storage.Entry
	// index finds an entry by its request's id.
	index map[string]int
}

// NewChanges starts a batch in the job's transaction.
func NewChanges(job storage.Job) *Changes { return &Changes{job: job, index: map[string]int{}} }

// Add takes in a table of requests, and warns of those that a plan in force no longer matches.
func (c *Changes) Add(part record.Part) []record.Warning {
	var warnings []record.Warning
	for _, request := range part.Requests {
		i, seen := c.index[request.ID]
		if !seen {
			stored, _ := c.job.Entry(request.ID)
			i, c.entries = len(c.entries), append(c.entries, stored)
			c.index[request.ID] = i
		}
		var warning string
		c.entries[i], warning = Drop(c.entries[i], request, part.Received)
		if warning != "" {
			warnings = append(warnings, record.Warning{Source: part.Source, Text: warning})
		}
	}
	return warnings
}

// Save writes the entries that were added or changed.
func (c *Changes) Save() { c.job.PutEntries(c.entries) }
