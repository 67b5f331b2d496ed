package intake

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/logging"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// takeReady finishes the batches that a crash or an error left, then takes in the files that have settled.
func (in *Intake) takeReady(ctx context.Context, job jobs.Job, quickSettle time.Duration) (inbox.Listing, error) {
	defer in.Pause(job.Name)()
	folder := &in.inboxes.Get(job.Name).folder
	if folder.Dir != job.Inbox {
		*folder = inbox.Inbox{Dir: job.Inbox}
	}
	unfinished, err := folder.Unfinished()
	if err != nil {
		return inbox.Listing{}, err
	}
	// The store holds one receipt, so no batch is begun until the one before it is finished.
	for _, batch := range unfinished {
		if err := in.takeBatch(job, batch); err != nil {
			return inbox.Listing{}, err
		}
	}
	list, err := folder.Scan(job.Settle, quickSettle)
	if err != nil {
		return list, err
	}
	var claimErr error
	for ready := list.Ready; len(ready) > 0 && ctx.Err() == nil; {
		var batch inbox.Batch
		batch, ready, err = folder.Claim(ready)
		if err != nil {
			claimErr = err
		}
		if err := in.takeBatch(job, batch); err != nil {
			return list, err
		}
	}
	return list, claimErr
}

// takeBatch stores a batch, unless the receipt shows that it is stored, and moves its files out of the way.
func (in *Intake) takeBatch(job jobs.Job, batch inbox.Batch) error {
	receipt, err := txn.Read(in.store, func(tx *storage.Tx) storage.Receipt { return tx.Job(job.Name).State().Receipt })
	if err == nil && receipt.Batch != batch.ID && len(batch.Names) > 0 {
		err = logging.Recover(in.log, func() (err error) {
			receipt, err = in.storeBatch(job, batch)
			return err
		})
	}
	if err != nil {
		return fmt.Errorf("%w (the files wait in %s)", err, batch.Path(""))
	}
	return batch.Finish(func(name string) inbox.Outcome {
		return inbox.Outcome{Rejection: receipt.Rejected[receiptKey(name)], Deletion: receipt.Deleted[receiptKey(name)]}
	})
}

// receiptKey is a form of a file's name that survives JSON, even if the name is not UTF-8.
func receiptKey(name string) string { return fmt.Sprintf("%+q", name) }

// storeBatch reads a batch, and stores its content and its receipt in one transaction.
func (in *Intake) storeBatch(job jobs.Job, batch inbox.Batch) (storage.Receipt, error) {
	crash.Point("inbox-claimed")
	receipt := storage.Receipt{Batch: batch.ID, Rejected: map[string]string{}, Deleted: map[string]string{}}
	files := make([]File, len(batch.Names))
	for i, name := range batch.Names {
		files[i] = readFile(job, name, batch.Path(name), in.log)
		if files[i].err != nil {
			receipt.Rejected[receiptKey(name)] = rejectionText(name, files[i])
		} else if files[i].Personal {
			receipt.Deleted[receiptKey(name)] = deletionText(files[i], job.Zone)
		}
	}
	err := txn.Write(in.store, func(tx *storage.Tx) {
		stored := tx.Job(job.Name)
		Apply(stored, job, files)
		stored.Change(func(state *storage.State) { state.Receipt = receipt })
	})
	if err != nil {
		return receipt, err
	}
	crash.Point("inbox-stored")
	for _, file := range files {
		in.reportFile(job.Name, file)
	}
	if slices.ContainsFunc(files, func(f File) bool { return f.err == nil }) {
		in.inboxes.Get(job.Name).hasNew.Store(true)
	}
	return receipt, nil
}

// reportFile logs and counts a file that was taken in.
func (in *Intake) reportFile(job string, file File) {
	if file.err != nil {
		in.tracker.CountFile(job, inbox.Rejected)
		in.log.Warn("file rejected", "job", job, "file", file.name, "error", file.err)
		return
	}
	in.tracker.CountFile(job, inbox.Accepted)
	var kinds []string
	warnings := file.warnings
	for _, table := range file.Tables {
		kinds = slices.Compact(append(kinds, string(table.Kind)))
	}
	for _, part := range file.Parts {
		kinds = append(kinds, string(part.Kind))
		if part.Kind != record.Requests && part.Kind != record.Results {
			warnings = append(warnings, part.Warnings...)
		}
	}
	log := in.log.With("job", job, "file", file.name, "holds", strings.Join(kinds, ","))
	if len(warnings) == 0 {
		log.Info("file accepted")
		return
	}
	log.Warn("file accepted", "warnings", len(warnings), "first", warnings[0].String())
}
