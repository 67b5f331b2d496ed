package intake

import (
	"slices"
	"sync"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
	"github.com/nighthaul/nighthaul/storage"
)

// Apply stores what the files say, oldest first, as having arrived now. It adds to their warnings.
// A new kind of input that accumulates, as requests do, gets its own case here.
func Apply(stored storage.Job, job jobs.Job, files []File) {
	at := job.Now()
	snapshots, requests := snapshotChanges{job: stored}, backlog.NewChanges(stored)
	var history usage.History
	var inventories []record.Part
	for i := range files {
		file := &files[i]
		history = history.Merge(file.History)
		for _, part := range file.Parts {
			part = Arrived(part, at, job.Zone)
			switch part.Kind {
			case record.Requests:
				file.warnings = slices.Concat(file.warnings, part.Warnings, addRequests(requests, job, part))
				ordersAccepted(stored, file.name, job.Transfer.OpenList && backlog.IsList(part))
			case record.Results:
				requests.Save()
				file.warnings = slices.Concat(file.warnings, part.Warnings, backlog.AddResults(stored, part, job.Zone))
			default:
				file.warnings = append(file.warnings, snapshots.add(part)...)
				inventories = append(inventories, part)
			}
		}
		putNotices(stored, job.Kind, *file)
	}
	snapshots.save()
	requests.Save()
	for _, part := range inventories { // a later file may say what their types of vehicle are
		history = history.Merge(ingest.Sample(part, snapshots.parts, job.Rebalance.VehicleTypes.List()))
	}
	stored.AddUsage(history)
	warnOfHistory(stored, files)
}

// warnOfHistory comes last, since the inventory that a history is matched to may be in a later file.
func warnOfHistory(stored storage.Job, files []File) {
	inventory := sync.OnceValue(func() []record.Station {
		inputs, _ := ingest.Combine(stored.Snapshots()) // half an inventory has no stations
		return inputs.Stations
	})
	for i, file := range files {
		if len(file.Tables) > 0 {
			warnings := file.HistoryWarnings(inventory())
			files[i].warnings = append(file.warnings, warnings...)
			addNotices(stored, file.name, warnings)
		}
	}
}

// Arrived returns a part with the time at which it arrived, and with its own time stamp placed in the zone.
func Arrived(part record.Part, at time.Time, zone *time.Location) record.Part {
	part.Received = at
	if part.Stamp != nil {
		part.Updated, _ = part.Stamp.In(zone)
		part.Stamp = nil
	}
	if part.Kind == record.Stock && part.Updated.After(at) { // nothing is counted after it is sent
		part.Updated = time.Time{}
	}
	return part
}

func addRequests(requests *backlog.Changes, job jobs.Job, part record.Part) []record.Warning {
	ended := night.LastEnded(job.Job, job.Zone, part.Received.Add(-job.Transfer.BookingLag))
	if job.Transfer.OpenList && backlog.IsList(part) {
		return requests.AddList(part, ended)
	}
	return requests.Add(part, ended)
}

// snapshotChanges collects a batch's snapshots, so that only the last of each kind is written.
type snapshotChanges struct {
	job storage.Job
	// parts holds the snapshots in force, oldest first. Those from firstNew on are not yet stored.
	parts    []record.Part
	firstNew int
	loaded   bool
}

// add puts part in the place of the snapshot of its kind, or warns of why not.
func (c *snapshotChanges) add(part record.Part) (notices []record.Warning) {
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
		if part.Kind == record.Sites {
			notices = noteRenamedSites(c.job, c.parts[i], part)
		}
		c.parts = slices.Delete(c.parts, i, i+1)
		if i < c.firstNew {
			c.firstNew--
		}
	}
	c.parts = append(c.parts, part)
	return notices
}

func (c *snapshotChanges) save() {
	for _, part := range c.parts[c.firstNew:] {
		c.job.PutSnapshot(part)
	}
}
