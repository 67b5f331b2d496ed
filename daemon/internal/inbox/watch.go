package inbox

import (
	"context"
	"time"

	"github.com/fsnotify/fsnotify"
)

// Watcher says when a folder is worth listing again. Events only make that
// prompt: shares send none and bursts overflow, so the caller polls as well.
// It is not safe for concurrent use.
type Watcher struct{ events *fsnotify.Watcher }

// Watch listens to dir from now on, in place of any other folder. Call it
// before each listing, because a folder that is made again has lost its watch.
// After an error, Wait still polls.
func (w *Watcher) Watch(dir string) error {
	if w.events == nil {
		events, err := fsnotify.NewWatcher()
		if err != nil {
			return err
		}
		w.events = events
	}
	for _, old := range w.events.WatchList() {
		if old != dir {
			_ = w.events.Remove(old) // fails if the folder is gone, and its watch with it
		}
	}
	return w.events.Add(dir)
}

// Wait returns after any event, a signal on wake, or the time poll, or when ctx ends.
func (w *Watcher) Wait(ctx context.Context, poll time.Duration, wake <-chan struct{}) {
	// A file that is being written sends a stream of events, which one listing answers.
	const debounce = 50 * time.Millisecond
	var events <-chan fsnotify.Event
	var overflows <-chan error
	if w.events != nil {
		events, overflows = w.events.Events, w.events.Errors
	}
	timer := time.NewTimer(poll)
	defer timer.Stop()
	for gotEvent := false; ; gotEvent = true {
		select {
		case <-events:
		case <-overflows: //nolint:errcheck // whatever was missed, the next listing finds it
		case <-timer.C:
			return
		case <-wake:
			return
		case <-ctx.Done():
			return
		}
		if !gotEvent {
			timer.Reset(debounce)
		}
	}
}

// Close stops listening.
func (w *Watcher) Close() {
	if w.events != nil {
		w.events.Close()
	}
}
