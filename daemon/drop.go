package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// drop is a file that has been read: its parts, or why it is of no use.
type drop struct {
	name  string
	parts []record.Part
	err   error
	// warnings holds those that no snapshot carries.
	warnings []record.Warning
}

func (s *service) readDrop(job configs.Job, name, path string) drop {
	d := drop{name: strings.ToValidUTF8(name, "\uFFFD")}
	d.err = s.safely(func() error {
		file, err := inbox.Open(path)
		switch {
		case errors.Is(err, inbox.ErrNotRegular):
			return &plan.InputError{File: d.name, Cause: err.Error() + ", which is not followed", Remedy: "copy the file itself into the inbox"}
		case errors.Is(err, fs.ErrPermission):
			return &plan.InputError{File: d.name, Cause: "nighthaul has no permission to read it", Remedy: "make it readable for nighthaul's user or group, and drop it again"}
		case err != nil:
			return err
		}
		defer file.Close()
		d.parts, err = ingest.Read(d.name, file, job.Reading)
		return err
	})
	if d.err == nil {
		d.keepKind(job.Kind)
	}
	return d
}

// jobKind returns the kind of job that has a use for a kind of input.
func jobKind(kind record.Kind) plan.Kind {
	if kind == record.Sites || kind == record.Requests || kind == record.Stock {
		return plan.KindTransfer
	}
	return plan.KindRebalance
}

// keepKind leaves out the parts that are for the other kind of job, and rejects a file that has no others.
func (d *drop) keepKind(kind plan.Kind) {
	var kept []record.Part
	for _, part := range d.parts {
		if part, err := ingest.ForJob(kind, part); err == nil {
			kept = append(kept, part)
		} else {
			d.err, d.warnings = err, append(d.warnings, record.Warning{Text: err.Error()})
		}
	}
	if d.parts = kept; len(kept) > 0 {
		d.err = nil
	}
}

// explanation is the text of NAME.error.txt.
func explanation(name string, err error) string {
	mistake, ok := errors.AsType[*plan.InputError](err)
	if !ok {
		mistake = &plan.InputError{File: name, Cause: err.Error(), Remedy: "drop the file again"}
	}
	var text strings.Builder
	field := func(label, value string) {
		if value != "" && value != "0" {
			fmt.Fprintf(&text, "%-7s %s\n", label+":", value)
		}
	}
	field("file", mistake.File)
	field("line", fmt.Sprint(mistake.Line))
	field("column", mistake.Column)
	field("cause", mistake.Cause)
	field("remedy", mistake.Remedy)
	return text.String() + "\nNothing in this file was used. The last good input stays in force.\n"
}

// changes gathers what several drops do to a job, so that each thing is written once.
type changes struct {
	job storage.Job
	at  time.Time
	// snapshots holds the parts in force, oldest first. Those from firstNew on are not yet stored.
	snapshots []record.Part
	firstNew  int
	loaded    bool
	entries   []storage.Entry
	entryAt   map[string]int
}

// apply takes drops into a job, oldest first, and adds to their warnings.
func apply(job storage.Job, drops []drop, at time.Time) {
	c := changes{job: job, at: at, entryAt: map[string]int{}}
	for i := range drops {
		d := &drops[i]
		for _, part := range d.parts {
			part.Received = at
			if part.Kind == record.Requests {
				d.warnings = append(d.warnings, c.requests(part)...)
			} else {
				d.warnings = append(d.warnings, c.snapshot(part)...)
			}
		}
		putNotices(job, *d)
	}
	for _, part := range c.snapshots[c.firstNew:] {
		job.PutSnapshot(part)
	}
	job.PutEntries(c.entries)
}

func (c *changes) snapshot(part record.Part) []record.Warning {
	if !c.loaded {
		c.snapshots, c.loaded = c.job.Snapshots(), true
		c.firstNew = len(c.snapshots)
	}
	if i := slices.IndexFunc(c.snapshots, func(p record.Part) bool { return p.Kind == part.Kind }); i >= 0 {
		replaces, warnings := ingest.Review(c.snapshots[i], part)
		if !replaces {
			return warnings
		}
		// A warning that a snapshot looks cut short holds for as long as that snapshot does.
		part.Warnings = slices.Concat(part.Warnings, warnings)
		if c.snapshots = slices.Delete(c.snapshots, i, i+1); i < c.firstNew {
			c.firstNew--
		}
	}
	c.snapshots = append(c.snapshots, part)
	return nil
}

func (c *changes) requests(part record.Part) []record.Warning {
	warnings := slices.Clone(part.Warnings)
	for _, r := range part.Requests {
		i, seen := c.entryAt[r.ID]
		if !seen {
			stored, _ := c.job.Entry(r.ID)
			i, c.entries = len(c.entries), append(c.entries, stored)
			c.entryAt[r.ID] = i
		}
		var warning string
		if c.entries[i], warning = backlog.Drop(c.entries[i], r, c.at); warning != "" {
			warnings = append(warnings, record.Warning{Source: part.Source, Text: warning})
		}
	}
	return warnings
}

// putNotices queues a drop's warnings for the manifests. The file stands in
// for an earlier one of its name that was rejected, or whose warnings were seen.
func putNotices(job storage.Job, d drop) {
	notices, had := job.Notices().Get(d.name)
	notices = slices.DeleteFunc(notices, func(n storage.Notice) bool { return n.Rejected || d.err == nil && n.Shown != "" })
	if d.err != nil {
		notices = append(notices, storage.Notice{Rejected: true, Warning: record.Warning{Text: "A file was rejected, and is not in this plan: " + d.err.Error()}})
	} else {
		for _, w := range d.warnings {
			notices = append(notices, storage.Notice{Warning: w})
		}
	}
	if len(notices) > 0 {
		job.Notices().Put(d.name, notices)
	} else if had {
		job.Notices().Delete(d.name)
	}
}

// dueNotices returns the warnings that a plan for date carries: the new ones, and those of that date's earlier plans.
func dueNotices(job storage.Job, date string) []record.Warning {
	var warnings []record.Warning
	seen := map[record.Warning]bool{}
	for _, notices := range job.Notices().From("") {
		for _, n := range notices {
			if (n.Shown == "" || n.Shown == date) && !seen[n.Warning] {
				warnings, seen[n.Warning] = append(warnings, n.Warning), true
			}
		}
	}
	return warnings
}

// markShown notes that a plan for date carried some warnings, and forgets those of earlier dates.
func markShown(job storage.Job, date string, carried []record.Warning) {
	shown := map[record.Warning]bool{}
	for _, w := range carried {
		shown[w] = true
	}
	for name, notices := range job.Notices().From("") {
		notices = slices.DeleteFunc(notices, func(n storage.Notice) bool { return n.Shown != "" && n.Shown < date })
		for i := range notices {
			if notices[i].Shown == "" && shown[notices[i].Warning] {
				notices[i].Shown = date
			}
		}
		if len(notices) == 0 {
			job.Notices().Delete(name)
		} else {
			job.Notices().Put(name, notices)
		}
	}
}
