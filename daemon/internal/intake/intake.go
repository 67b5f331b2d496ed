// Package intake brings inputs from a job's inbox and feed into the store.
//
// A file goes through three steps: read.go parses it, apply.go stores what it says,
// and batch.go moves it to accepted/ or rejected/, exactly once even across a crash.
// Its warnings wait in the store as notices until a plan has shown them.
package intake

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Intake takes in the inputs of every job. It is safe for concurrent use.
type Intake struct {
	// AfterWatch, if set, is called when Watch has taken in files, whether they were accepted or not.
	AfterWatch func(jobs.Job)

	store   *storage.Store
	tracker *health.Tracker
	log     *slog.Logger
	inboxes *jobs.Map[*jobInbox]
}

// jobInbox is what Intake remembers of one job.
type jobInbox struct {
	// mu guards folder, and is held while the job's inputs change. It may be taken with the job's run lock held.
	mu     sync.Mutex
	folder inbox.Inbox
	// wake is for Watch, and wakeSampler for SampleFeed.
	wake, wakeSampler wait.Signal
	// hasNew is set when input has arrived that no run has read.
	hasNew atomic.Bool
}

// New returns an Intake that writes to store, and reports files and problems to tracker.
func New(store *storage.Store, tracker *health.Tracker, log *slog.Logger) *Intake {
	inboxes := jobs.NewMap(func() *jobInbox { return &jobInbox{wake: wait.NewSignal(), wakeSampler: wait.NewSignal()} })
	return &Intake{store: store, tracker: tracker, log: log, inboxes: inboxes}
}

// ClearNew reports whether files were accepted for the job since the last call.
func (in *Intake) ClearNew(job string) bool { return in.inboxes.Get(job).hasNew.Swap(false) }

// Pause keeps the job's inputs as they are until resume is called.
func (in *Intake) Pause(job string) (resume func()) {
	box := in.inboxes.Get(job)
	box.mu.Lock()
	return box.mu.Unlock
}

// Wake makes Watch look at the job's inbox now, and SampleFeed at its settings.
func (in *Intake) Wake(job string) {
	in.inboxes.Get(job).wake.Send()
	in.inboxes.Get(job).wakeSampler.Send()
}

// Watch takes in a job's files as they settle, until ctx ends or the job leaves the config. It sends
// newInput when there is input that no run has read and no more is arriving, and workDone after reading files.
func (in *Intake) Watch(ctx context.Context, config *jobs.LiveConfig, name string, newInput, workDone wait.Signal) {
	var watcher inbox.Watcher
	defer watcher.Close()
	box := in.inboxes.Get(name)
	for job := range config.Follow(ctx, name) {
		list, err := in.takeReady(ctx, job, job.Settle)
		if in.tracker.SetProblem(name, health.Inbox, err) && ctx.Err() == nil {
			in.log.Error("cannot take in files", "job", name, "error", err)
		}
		err = watcher.Watch(job.Inbox)
		if in.tracker.SetProblem(name, health.Watch, err) {
			in.log.Warn("the inbox gives no events, and is polled", "job", name, "every", job.Poll, "error", err)
		}
		pause := job.Poll
		switch {
		case len(list.Arriving) > 0:
			pause = min(pause, max(job.Settle/4, 20*time.Millisecond))
		case box.hasNew.Load():
			newInput.Send()
		}
		if len(list.Ready) > 0 {
			workDone.Send()
			if in.AfterWatch != nil {
				in.AfterWatch(job)
			}
		}
		watcher.Wait(ctx, pause, box.wake)
	}
}

// Drain takes in what waits in the inbox, and warns of what is still arriving after timeout.
// A file that is never seen to change counts as settled after quickSettle.
func (in *Intake) Drain(ctx context.Context, job jobs.Job, quickSettle, timeout time.Duration) []record.Warning {
	const pause = 25 * time.Millisecond
	deadline := time.Now().Add(timeout)
	for {
		list, err := in.takeReady(ctx, job, quickSettle)
		in.tracker.SetProblem(job.Name, health.Inbox, err)
		if err != nil {
			return []record.Warning{{Text: "Files in the inbox may be missing from this plan: " + err.Error()}}
		}
		if len(list.Arriving) == 0 || !time.Now().Before(deadline) || ctx.Err() != nil {
			return unreadWarnings(list)
		}
		time.Sleep(pause)
	}
}

// unreadWarnings warns of the files and folders in a listing that are not read.
func unreadWarnings(list inbox.Listing) []record.Warning {
	var warnings []record.Warning
	warn := func(names []string, text string) {
		if len(names) > 0 {
			warnings = append(warnings, record.Warning{Source: firstNames(names), Text: text})
		}
	}
	warn(list.Arriving, "still arriving, and so not in this plan")
	warn(list.Folders, "a folder in the inbox is not read; drop the files themselves, or a zip of them")
	return warnings
}

func firstNames(names []string) string {
	const shown = 3
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
