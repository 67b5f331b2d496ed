package intake

import (
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Apply stores what the files say, oldest first, as having arrived at the given time. It adds to their warnings.
// A new kind of input that accumulates, as requests do, gets its own case here.
func Apply(job storage.Job, files []File, at time.Time) {
	snapshots, requests := snapshotChanges{job: job}, backlog.NewChanges(job)
	for i := range files {
		file := &files[i]
		for _, part := range file.parts {
			part.Received = at
			switch part.Kind {
			case record.Requests:
				file.warnings = slices.Concat(file.warnings, part.Warnings, requests.Add(part))
			default:
				file.warnings = append(file.warnings, snapshots.add(part)...)
			}
		}
		putNotices(job, *file)
	}
	snapshots.save()
	requests.Save()
}

// snapshotChanges collects a batch's snapshots, so that only the last of each kind is written.
type snapshotChanges struct {
	job storage.Job
	// parts holds the snapshots in force, oldest first. Those from firstNew on are not yet stored.
	parts    []record.Part
	firstNew int
	loaded   bool
}

// add puts part in the place of the snapshot of its kind, or returns warnings that say why not.
func (c *snapshotChanges) add(part record.Part) []record.Warning {
	if !c.loaded {
		c.parts, c.loaded = c.job.Snapshots(), true
		c.firstNew = len(c.parts)
	}
	if i := slices.IndexFunc(c.parts, func(p record.Part) bool { return p.Kind == part.Kind }); i >= 0 {
		replaces, warnings := ingest.Review(c.parts[i], part)
		if !replaces {
			return warnings
		}
		// A warning that a snapshot looks cut short holds for as long as that snapshot does.
		part.Warnings = slices.Concat(part.Warnings, warnings)
		c.parts = slices.Delete(c.parts, i, i+1)
		if i < c.firstNew {
			c.firstNew--
		}
	}
	c.parts = append(c.parts, part)
	return nil
}

func (c *snapshotChanges) save() {
	for _, part := range c.parts[c.firstNew:] {
		c.job.PutSnapshot(part)
	}
}
