package intake

import (
	"context"
	"errors"

	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Fetch takes in the job's GBFS feed, if it has one. If that fails, the last inventory stays in force, with a warning.
func (in *Intake) Fetch(ctx context.Context, job jobs.Job) []record.Warning {
	if job.GBFS == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, job.TimeLimit/3)
	defer cancel()
	parts, err := fetchFeed(ctx, job)
	if err == nil {
		defer in.Pause(job.Name)()
		// The types are kept apart, so that they outlast a fetch that fails to bring them.
		if counts := &parts[len(parts)-1]; counts.VehicleTypes != nil {
			types := record.Part{Kind: record.VehicleTypes, Source: "gbfs", VehicleTypes: counts.VehicleTypes}
			counts.VehicleTypes = nil
			parts = append(parts, types)
		}
		feed := []File{{name: "gbfs", Contents: ingest.Contents{Parts: parts}}}
		err = txn.Write(in.store, func(tx *storage.Tx) { Apply(tx.Job(job.Name), job, feed) })
	}
	if err == nil || errors.Is(ctx.Err(), context.Canceled) {
		return nil
	}
	in.log.Warn("cannot fetch the feed", "job", job.Name, "error", err)
	const text = "The gbfs feed could not be fetched, so the last good inventory is used: "
	return []record.Warning{{Text: text + err.Error()}}
}

func fetchFeed(ctx context.Context, job jobs.Job) ([]record.Part, error) {
	header, err := job.FeedHeaders()
	if err != nil {
		return nil, err
	}
	return ingest.Feed{Address: job.GBFS, Reading: job.Reading, Header: header}.Fetch(ctx)
}
