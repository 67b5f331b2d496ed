package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/crash"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// watch takes in a job's files as they settle, until ctx ends or the job leaves the config.
func (s *service) watch(ctx context.Context, name string) {
	var watcher inbox.Watcher
	defer watcher.Close()
	for t, ok := s.current(name); ok && ctx.Err() == nil; t, ok = s.current(name) {
		list, err := s.takeIn(ctx, t, t.Settle)
		if t.note(inboxArea, err) && ctx.Err() == nil {
			s.log().Error("cannot take in files", "job", name, "error", err)
		}
		if err := watcher.Watch(t.Inbox); t.note(watchArea, err) {
			s.log().Warn("the inbox gives no events, and is polled", "job", name, "every", t.Poll, "error", err)
		}
		wait := t.Poll
		switch {
		case len(list.Arriving) > 0:
			wait = min(wait, max(t.Settle/4, 20*time.Millisecond))
		case t.fresh.Load():
			t.wakeKeeper.ring()
		}
		if len(list.Ready) > 0 {
			s.worked.ring()
		}
		watcher.Wait(ctx, wait, t.wakeWatcher)
	}
}

// drain takes in what waits, and warns of what has not settled within its patience.
// A file that is not seen to change counts as settled after glance.
func (s *service) drain(ctx context.Context, t task, glance, patience time.Duration) []record.Warning {
	const pause = 25 * time.Millisecond
	giveUp := time.Now().Add(patience)
	for {
		list, err := s.takeIn(ctx, t, glance)
		if t.note(inboxArea, err); err != nil {
			return []record.Warning{{Text: "Files in the inbox may be missing from this plan: " + err.Error()}}
		}
		if len(list.Arriving) == 0 || !time.Now().Before(giveUp) || ctx.Err() != nil {
			return leftBehind(list)
		}
		time.Sleep(pause)
	}
}

func leftBehind(list inbox.Listing) []record.Warning {
	var warnings []record.Warning
	if len(list.Arriving) > 0 {
		warnings = append(warnings, record.Warning{Source: some(list.Arriving), Text: "still arriving, and so not in this plan"})
	}
	if len(list.Folders) > 0 {
		warnings = append(warnings, record.Warning{Source: some(list.Folders), Text: folderAdvice})
	}
	return warnings
}

const folderAdvice = "a folder in the inbox is not read; drop the files themselves, or a zip of them"

func some(names []string) string {
	const shown = 3
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

// takeIn finishes what a crash or an error left, then takes in the files that are ready.
func (s *service) takeIn(ctx context.Context, t task, glance time.Duration) (list inbox.Listing, err error) {
	t.taking.Lock()
	defer t.taking.Unlock()
	if t.folder.Dir != t.Inbox {
		t.folder = inbox.Inbox{Dir: t.Inbox}
	}
	unfinished, err := t.folder.Unfinished()
	if err != nil {
		return list, err
	}
	// There is one receipt, so no batch is begun until the one before it is filed.
	for _, batch := range unfinished {
		if err := s.takeBatch(t, batch); err != nil {
			return list, err
		}
	}
	if list, err = t.folder.Scan(t.Settle, glance); err != nil {
		return list, err
	}
	var stuck error
	for ready := list.Ready; len(ready) > 0 && ctx.Err() == nil; {
		var batch inbox.Batch
		if batch, ready, err = t.folder.Claim(ready); err != nil {
			stuck = err
		}
		if err := s.takeBatch(t, batch); err != nil {
			return list, err
		}
	}
	return list, stuck
}

// takeBatch stores a batch, unless its receipt shows that done, and files it.
func (s *service) takeBatch(t task, batch inbox.Batch) error {
	receipt, err := read(s, func(tx *storage.Tx) storage.Receipt { return tx.Job(t.Name).State().Receipt })
	if err == nil && receipt.Batch != batch.ID && len(batch.Names) > 0 {
		err = s.safely(func() (err error) {
			receipt, err = s.storeBatch(t, batch)
			return err
		})
	}
	if err != nil {
		return fmt.Errorf("%w (the files wait in %s)", err, batch.Path(""))
	}
	return batch.File(func(name string) string { return receipt.Rejected[receiptKey(name)] })
}

// receiptKey is a name as it comes back from JSON, even if it is not UTF-8.
func receiptKey(name string) string { return fmt.Sprintf("%+q", name) }

func (s *service) storeBatch(t task, batch inbox.Batch) (storage.Receipt, error) {
	crash.Point("inbox-claimed")
	receipt := storage.Receipt{Batch: batch.ID, Rejected: map[string]string{}}
	drops := make([]drop, len(batch.Names))
	for i, name := range batch.Names {
		drops[i] = s.readDrop(t.Job, name, batch.Path(name))
		if drops[i].err != nil {
			receipt.Rejected[receiptKey(name)] = explanation(name, drops[i].err)
		}
	}
	err := s.change(func(tx *storage.Tx) {
		job := tx.Job(t.Name)
		apply(job, drops, time.Now())
		job.Change(func(state *storage.State) { state.Receipt = receipt })
	})
	if err != nil {
		return receipt, err
	}
	crash.Point("inbox-stored")
	for _, d := range drops {
		s.logDrop(t, d)
	}
	if slices.ContainsFunc(drops, func(d drop) bool { return d.err == nil }) {
		t.fresh.Store(true)
	}
	return receipt, nil
}

func (s *service) logDrop(t task, d drop) {
	if d.err != nil {
		s.metrics.files.WithLabelValues(t.Name, inbox.Rejected).Inc()
		s.log().Warn("file rejected", "job", t.Name, "file", d.name, "error", d.err)
		return
	}
	s.metrics.files.WithLabelValues(t.Name, inbox.Accepted).Inc()
	var kinds []string
	warnings := d.warnings
	for _, part := range d.parts {
		kinds = append(kinds, string(part.Kind))
		if part.Kind != record.Requests {
			warnings = append(warnings, part.Warnings...)
		}
	}
	log := s.log().With("job", t.Name, "file", d.name, "holds", strings.Join(kinds, ","))
	if len(warnings) == 0 {
		log.Info("file accepted")
		return
	}
	log.Warn("file accepted", "warnings", len(warnings), "first", warnings[0].String())
}

// fetch takes in the job's feed. If it cannot, the last inventory stays in force, with a warning.
func (s *service) fetch(ctx context.Context, t task) []record.Warning {
	if t.GBFS == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, t.TimeLimit/3)
	defer cancel()
	parts, err := ingest.Fetch(ctx, t.GBFS)
	if err == nil {
		t.taking.Lock()
		defer t.taking.Unlock()
		err = s.change(func(tx *storage.Tx) { apply(tx.Job(t.Name), []drop{{name: "gbfs", parts: parts}}, time.Now()) })
	}
	if err == nil || errors.Is(ctx.Err(), context.Canceled) {
		return nil
	}
	s.log().Warn("cannot fetch the feed", "job", t.Name, "error", err)
	return []record.Warning{{Text: "The gbfs feed could not be fetched, so the last good inventory is used: " + err.Error()}}
}
