package intake

import (
	"context"
	"fmt"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// SampleFeed adds the counts of a job's feed to its history, at once and then every sample_every, until ctx ends or
// the job leaves the config. The inventory in force stays as it is. It sends workDone after each sample.
func (in *Intake) SampleFeed(ctx context.Context, config *jobs.LiveConfig, name string, workDone wait.Signal) {
	var last time.Time
	for job := range config.Follow(ctx, name) {
		next := last.Add(job.SampleEvery)
		switch {
		case job.SampleEvery == 0 || job.Kind != plan.KindRebalance:
			in.tracker.SetProblem(name, health.Samples, nil)
			next = time.Now().Add(24 * time.Hour)
		case !time.Now().Before(next):
			last = time.Now()
			err := in.sample(ctx, job)
			if ctx.Err() == nil && in.tracker.SetProblem(name, health.Samples, err) {
				in.log.Warn("cannot sample the feed", "job", name, "error", err)
			}
			workDone.Send()
			continue
		}
		wait.Until(ctx, next, in.inboxes.Get(name).wakeSampler)
	}
}

func (in *Intake) sample(ctx context.Context, job jobs.Job) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	parts, err := fetchFeed(ctx, job)
	if err == nil {
		counts := Arrived(parts[len(parts)-1], time.Now(), job.Zone)
		err = txn.Write(in.store, func(tx *storage.Tx) {
			stored := tx.Job(job.Name)
			stored.AddUsage(ingest.Sample(counts, stored.Snapshots(), job.Rebalance.VehicleTypes.List()))
		})
	}
	if err != nil {
		return fmt.Errorf("the history has a gap, since the feed cannot be sampled: %w", err)
	}
	return nil
}
