package maintenance

import (
	"context"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/storage"
)

// ReleaseMemory hands memory back to the system after each workDone, once no
// run needs it, until ctx ends. A daemon is idle nearly all day.
func ReleaseMemory(ctx context.Context, store *storage.Store, tracker *health.Tracker, workDone wait.Signal) {
	const delay = 250 * time.Millisecond // more work often follows at once
	for {
		select {
		case <-workDone:
		case <-ctx.Done():
			return
		}
		wait.Until(ctx, time.Now().Add(delay), nil)
		if tracker.ActiveRuns() == 0 && ctx.Err() == nil {
			store.Rest()
			runtime.GC() // what a sync.Pool holds survives one collection
			debug.FreeOSMemory()
		}
	}
}
