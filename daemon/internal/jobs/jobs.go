// Package jobs finds jobs in a config, follows the config across reloads, and keeps values by job name.
package jobs

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/outbox"
	"github.com/nighthaul/nighthaul/plan"
)

// Job is a job's settings together with the config's time zone.
type Job struct {
	configs.Job
	Zone *time.Location
	// Rehearsed, if set, is the time that a command takes to be the present.
	Rehearsed time.Time
}

// Now returns the present, for all that a plan depends on.
func (j Job) Now() time.Time {
	if j.Rehearsed.IsZero() {
		return time.Now()
	}
	return j.Rehearsed
}

// OutboxDir returns the job's outbox.
func (j Job) OutboxDir() outbox.Outbox { return outbox.Outbox(j.Outbox) }

// All returns every job of the config.
func All(config *configs.Config) []Job {
	var all []Job
	for _, settings := range config.Jobs {
		all = append(all, Job{Job: settings, Zone: config.Zone})
	}
	return all
}

// Find returns the job with the given name. Its error is a *plan.InputError.
func Find(config *configs.Config, name string) (Job, error) {
	var known []string
	for _, job := range All(config) {
		if job.Name == name {
			return job, nil
		}
		known = append(known, job.Name)
	}
	return Job{}, &plan.InputError{
		File:   config.Path,
		Cause:  fmt.Sprintf("there is no job %q", name),
		Remedy: "the jobs are " + strings.Join(known, ", "),
	}
}

// Select returns the jobs named, in the config's order, or all jobs if none is named.
func Select(config *configs.Config, names []string) ([]Job, error) {
	for _, name := range names {
		if _, err := Find(config, name); err != nil {
			return nil, err
		}
	}
	unnamed := func(job Job) bool { return len(names) > 0 && !slices.Contains(names, job.Name) }
	return slices.DeleteFunc(All(config), unnamed), nil
}

// LiveConfig holds the config in force, which a reload replaces. It is safe for concurrent use.
type LiveConfig struct{ atomic.Pointer[configs.Config] }

// NewLiveConfig puts config in force.
func NewLiveConfig(config *configs.Config) *LiveConfig {
	live := new(LiveConfig)
	live.Store(config)
	return live
}

// Follow drives a job's loop. It yields the job's current settings for
// each iteration, until ctx ends or a reload removes the job.
func (c *LiveConfig) Follow(ctx context.Context, name string) iter.Seq[Job] {
	return func(yield func(Job) bool) {
		for ctx.Err() == nil {
			if job, err := Find(c.Load(), name); err != nil || !yield(job) {
				return
			}
		}
	}
}

// Map holds one value for each job name, made on first use. Values outlast
// a reload of the config. The zero Map is not usable; a made one is safe for concurrent use.
type Map[V any] struct {
	create func() V
	mu     sync.Mutex
	values map[string]V
}

// NewMap returns a Map that makes its values with create.
func NewMap[V any](create func() V) *Map[V] { return &Map[V]{create: create, values: map[string]V{}} }

// Get returns the job's value.
func (m *Map[V]) Get(job string) V {
	m.mu.Lock()
	defer m.mu.Unlock()
	value, found := m.values[job]
	if !found {
		value = m.create()
		m.values[job] = value
	}
	return value
}
