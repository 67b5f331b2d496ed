package daemon

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/storage"
)

// job is what a process remembers of a job. It outlasts a reload of the config.
type job struct {
	// turn is held by whatever runs the job or changes its outbox, so that it never overlaps itself.
	turn turn
	// taking guards folder, and telling the alerts. Either may be taken while turn is held.
	taking  sync.Mutex
	folder  inbox.Inbox
	telling turn
	// delivered, under telling, marks the alerts that are done and could not yet be deleted.
	delivered map[string]bool

	// Each of the daemon's three loops for the job has a bell that wakes it.
	wakeWatcher, wakeKeeper, wakeTeller bell
	// fresh is set when input has arrived that no run has read.
	fresh atomic.Bool
	// overdue is when the run in progress counts as stuck.
	overdue atomic.Pointer[time.Time]
	// searched is the share of its search that the run in progress has done, once it has begun that.
	searched atomic.Pointer[float64]

	mu       sync.Mutex
	troubles map[area]string
	// unsaved holds the alerts that the store could not take.
	unsaved []storage.Alert
	told    string
}

func (s *service) job(name string) *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.jobs[name] == nil {
		s.jobs[name] = &job{
			turn: make(turn, 1), telling: make(turn, 1), troubles: map[area]string{}, delivered: map[string]bool{},
			wakeWatcher: make(bell, 1), wakeKeeper: make(bell, 1), wakeTeller: make(bell, 1),
		}
	}
	return s.jobs[name]
}

// turn is a lock that is given in the order asked for, and whose wait can be abandoned.
type turn chan struct{}

func (t turn) take(ctx context.Context) error {
	if ctx.Err() == nil {
		select {
		case t <- struct{}{}:
			return nil
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

func (t turn) give() { <-t }

// bell wakes a loop. Ringing it never waits, and many rings are heard as one.
type bell chan struct{}

func (b bell) ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

// sleep waits for the time given, or until the bell rings or ctx ends.
// Timers stand still while a machine is suspended and ignore a clock that is
// set, so the wall clock is read again every minute.
func (b bell) sleep(ctx context.Context, until time.Time) {
	for until = until.Round(0); time.Now().Before(until); {
		timer := time.NewTimer(min(time.Until(until), time.Minute))
		select {
		case <-timer.C:
			continue
		case <-b:
		case <-ctx.Done():
		}
		timer.Stop()
		return
	}
}

// area is a part of a job that can be in trouble without a run to show it.
type area string

const (
	inboxArea area = "inbox"
	storeArea area = "state"
	watchArea area = "watch"
	hookArea  area = "hook"
)

// note sets the area's trouble, or clears it if err is nil, and reports whether it is new.
func (j *job) note(a area, err error) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	before := j.troubles[a]
	if err == nil {
		delete(j.troubles, a)
		return false
	}
	j.troubles[a] = err.Error()
	return before == ""
}

// troublesIn returns the troubles of the areas given.
func (j *job) troublesIn(areas ...area) []string {
	j.mu.Lock()
	defer j.mu.Unlock()
	found := []string{}
	for _, a := range slices.Sorted(maps.Keys(j.troubles)) {
		if slices.Contains(areas, a) {
			found = append(found, j.troubles[a])
		}
	}
	return found
}
