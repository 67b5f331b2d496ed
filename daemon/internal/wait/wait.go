// Package wait has the ways in which the daemon's goroutines wait: for a signal, a time, a lock or a retry.
package wait

import (
	"context"
	"time"
)

// Signal wakes one loop. Sending never blocks, and several sends before the loop wakes count as one.
type Signal chan struct{}

// NewSignal returns a signal that has not been sent.
func NewSignal() Signal { return make(Signal, 1) }

// Send wakes the loop now, or at its next wait.
func (s Signal) Send() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// Until sleeps until the time given, or until ctx ends or wake is sent. wake may be nil.
// Timers stand still while a machine is suspended and ignore a clock that is
// set, so the wall clock is read again every minute.
func Until(ctx context.Context, t time.Time, wake Signal) {
	for t = t.Round(0); time.Now().Before(t); {
		timer := time.NewTimer(min(time.Until(t), time.Minute))
		select {
		case <-timer.C:
			continue
		case <-wake:
		case <-ctx.Done():
		}
		timer.Stop()
		return
	}
}

// Lock is a mutex that is granted in the order asked for, and whose wait can be cancelled.
type Lock chan struct{}

// NewLock returns a lock that is free.
func NewLock() Lock { return make(Lock, 1) }

// Acquire waits for the lock. It fails if ctx ends first.
func (l Lock) Acquire(ctx context.Context) error {
	if ctx.Err() == nil {
		select {
		case l <- struct{}{}:
			return nil
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

// Release frees the lock.
func (l Lock) Release() { <-l }

// Backoff spaces retries: two seconds, then twice as long each time, up to five minutes.
// Its zero value has seen no failure.
type Backoff struct {
	// Delay is the last wait, and Next the time at which it ends.
	Delay time.Duration
	Next  time.Time
}

// Fail records a failure, and returns when to try again.
func (b *Backoff) Fail() time.Time {
	b.Delay = min(max(2*b.Delay, 2*time.Second), 5*time.Minute)
	b.Next = time.Now().Add(b.Delay)
	return b.Next
}
