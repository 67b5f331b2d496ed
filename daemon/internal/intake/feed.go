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
	var parts []record.Part
	header, err := job.FeedHeaders()
	if err == nil {
		parts, err = ingest.Feed{Address: job.GBFS, Reading: job.Reading, Header: header}.Fetch(ctx)
	}
	if err == nil {
		defer in.Pause(job.Name)()
		feed := []File{{name: "gbfs", parts: parts}}
		err = txn.Write(in.store, func(tx *storage.Tx) { Apply(tx.Job(job.Name), job, feed) })
	}
	if err == nil || errors.Is(ctx.Err(), context.Canceled) {
		return nil
	}
	in.log.Warn("cannot fetch the feed", "job", job.Name, "error", err)
	const text = "The gbfs feed could not be fetched, so the last good inventory is used: "
	return []record.Warning{{Text: text + err.Error()}}
}
