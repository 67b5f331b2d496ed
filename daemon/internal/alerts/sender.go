package alerts

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/storage"
)

// Sender delivers the queued alerts. It is safe for concurrent use.
type Sender struct {
	store   *storage.Store
	tracker *health.Tracker
	log     *slog.Logger
	queues  *jobs.Map[*queue]
}

// queue is what the Sender remembers of one job, beside the alerts in the store.
type queue struct {
	wake wait.Signal
	// sending is held while alerts are delivered. It guards delivered.
	sending wait.Lock
	// delivered marks the keys of alerts that were sent, and could not yet be deleted from the store.
	delivered map[string]bool

	mu sync.Mutex
	// unsaved holds the alerts that the store could not take, and lastKey the failureKey of the last of them.
	unsaved []storage.Alert
	lastKey string
}

// NewSender returns a Sender of the alerts in store. It reports failing hooks to tracker.
func NewSender(store *storage.Store, tracker *health.Tracker, log *slog.Logger) *Sender {
	return &Sender{store: store, tracker: tracker, log: log, queues: jobs.NewMap(func() *queue {
		return &queue{wake: wait.NewSignal(), sending: wait.NewLock(), delivered: map[string]bool{}}
	})}
}

// QueueInMemory is QueueFailure for when the store cannot be written.
func (s *Sender) QueueInMemory(job jobs.Job, run storage.Run, reason Reason, cause string) {
	if reason == None || !isSet(job.OnFailure) {
		return
	}
	q, alert := s.queues.Get(job.Name), failure(run, reason, cause)
	q.mu.Lock()
	defer q.mu.Unlock()
	if !isRepeat(q.lastKey, alert) {
		q.unsaved = append(q.unsaved, alert)
	}
	q.lastKey = failureKey(alert)
}

// QueueRejectedOrders queues an alert if a file of orders has been rejected since the job's last plan,
// so that there is time to send it again. If the store cannot be written, the next run still tells of it.
func (s *Sender) QueueRejectedOrders(job jobs.Job) {
	cause, _ := txn.Read(s.store, func(tx *storage.Tx) string { return tx.Job(job.Name).RejectedOrders("") })
	if cause == "" {
		return
	}
	run := storage.Run{Job: job.Name, Date: night.Date(job.Job, job.Zone, job.Now()), Error: cause}
	_ = txn.Write(s.store, func(tx *storage.Tx) { QueueFailure(tx, job, run, Rejected) })
	s.Wake(job.Name)
}

// Wake makes Run look at the job's queue now.
func (s *Sender) Wake(job string) { s.queues.Get(job).wake.Send() }

// Run delivers a job's alerts until ctx ends or the job leaves the config.
func (s *Sender) Run(ctx context.Context, config *jobs.LiveConfig, name string) {
	var retry wait.Backoff
	for job := range config.Follow(ctx, name) {
		next := time.Now().Add(time.Hour)
		if waiting, resume := s.send(ctx, job); waiting {
			next = retry.Fail()
			if !resume.IsZero() && resume.Before(next) {
				next = resume
			}
		} else {
			retry = wait.Backoff{}
		}
		wait.Until(ctx, next, s.queues.Get(name).wake)
	}
}

// Send tries each of the job's alerts whose turn it is, once, and reports whether any still waits.
func (s *Sender) Send(ctx context.Context, job jobs.Job) (waiting bool) {
	waiting, _ = s.send(ctx, job)
	return waiting
}

// send is Send, and also returns when the first pause ends that a webhook has asked for, or zero.
func (s *Sender) send(ctx context.Context, job jobs.Job) (waiting bool, resume time.Time) {
	q := s.queues.Get(job.Name)
	if q.sending.Acquire(ctx) != nil {
		return true, resume
	}
	defer q.sending.Release()
	r := newRound(job, s.log)
	attempt := func(alert *storage.Alert) bool {
		done := r.deliver(ctx, alert)
		waiting = waiting || !done
		return done
	}

	q.mu.Lock()
	unsaved := q.unsaved
	q.unsaved = nil
	q.mu.Unlock()
	var kept []storage.Alert
	// attemptUnsaved takes the turn of those in memory that are older than a stored alert.
	attemptUnsaved := func(before time.Time) {
		for ; len(unsaved) > 0 && !unsaved[0].At.After(before); unsaved = unsaved[1:] {
			if !attempt(&unsaved[0]) {
				kept = append(kept, unsaved[0])
			}
		}
	}
	s.sendStored(ctx, job.Name, q, func(alert *storage.Alert) bool {
		attemptUnsaved(alert.At)
		return attempt(alert)
	})
	attemptUnsaved(time.Now())
	q.mu.Lock()
	q.unsaved = slices.Concat(kept, unsaved, q.unsaved)
	q.mu.Unlock()
	s.remember(r)
	return waiting, r.resume
}

// remember stores how each hook that was tried has fared, so that `status` shows a refusal after a restart too.
func (s *Sender) remember(r *round) {
	if len(r.outcomes) == 0 {
		return
	}
	s.tracker.SetProblem(r.job.Name, health.Hook, errors.Join(r.outcomes[failureEvent], r.outcomes[successEvent]))
	// If the store cannot be written, the tracker has it at least until then.
	_ = txn.Write(s.store, func(tx *storage.Tx) {
		tx.Job(r.job.Name).Change(func(state *storage.State) {
			for event, err := range r.outcomes {
				text := &state.FailureHookError
				if event == successEvent {
					text = &state.SuccessHookError
				}
				*text = ""
				if err != nil {
					*text = err.Error()
				}
			}
		})
	})
}

// sendStored attempts the alerts in the store, and deletes those that are done.
func (s *Sender) sendStored(ctx context.Context, job string, q *queue, attempt func(*storage.Alert) bool) {
	keys, _ := txn.Read(s.store, func(tx *storage.Tx) []string { return tx.Job(job).Alerts().Keys("") })
	for _, key := range keys {
		alert, err := txn.Read(s.store, func(tx *storage.Tx) storage.Alert {
			alert, _ := tx.Job(job).Alerts().Get(key)
			return alert
		})
		if err != nil || ctx.Err() != nil {
			break
		}
		done := q.delivered[key] || attempt(&alert)
		q.delivered[key] = done // a store that cannot be written must not make a hook run again and again
		err = txn.Write(s.store, func(tx *storage.Tx) {
			if done {
				tx.Job(job).Alerts().Delete(key)
			} else {
				tx.Job(job).Alerts().Put(key, alert)
			}
		})
		if err == nil {
			delete(q.delivered, key)
		}
	}
}
