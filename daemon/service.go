// Package daemon is the one pipeline from drop folder to manifest, and what
// drives it: Run on a schedule, and a Client on a user's command.
//
// Whichever process holds the state runs a service. A Client sends its
// commands to that process, or becomes it for the length of one command.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// service is an open state and the work in progress on it.
type service struct {
	// life ends when the process is to stop. Runs are then interrupted.
	life    context.Context
	store   *storage.Store
	version string
	// started is zero unless this is a daemon.
	started time.Time
	config  atomic.Pointer[configs.Config]
	logger  atomic.Pointer[slog.Logger]
	metrics counters
	// runs counts the runs in progress, which share the cores.
	runs atomic.Int32
	// worked is rung after anything that may have left garbage.
	worked bell
	// write is manifest.Write, except in tests.
	write func(dir string, p plan.Plan, o manifest.Options) error

	mu   sync.Mutex
	jobs map[string]*job
}

// openService opens the state, whose lock the caller holds.
func openService(life context.Context, config *configs.Config, version string, log *slog.Logger) (*service, error) {
	store, err := storage.Open(config.StateDir)
	if err != nil {
		return nil, err
	}
	s := &service{life: life, store: store, version: version, metrics: newCounters(), worked: make(bell, 1), write: manifest.Write, jobs: map[string]*job{}}
	s.config.Store(config)
	s.logger.Store(log)
	s.recordCrashes()
	return s, nil
}

func (s *service) log() *slog.Logger { return s.logger.Load() }

// task is a job as one config has it.
type task struct {
	*job
	configs.Job
	zone *time.Location
}

// selectJobs returns the jobs named, or all of them.
func selectJobs(config *configs.Config, names []string) ([]configs.Job, error) {
	var jobs []configs.Job
	var known []string
	for _, job := range config.Jobs {
		known = append(known, job.Name)
		if len(names) == 0 || slices.Contains(names, job.Name) {
			jobs = append(jobs, job)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, &plan.InputError{File: config.Path, Cause: fmt.Sprintf("there is no job %q", name), Remedy: "the jobs are " + strings.Join(known, ", ")}
		}
	}
	return jobs, nil
}

func (s *service) tasks(config *configs.Config, names []string) ([]task, error) {
	jobs, err := selectJobs(config, names)
	var tasks []task
	for _, settings := range jobs {
		tasks = append(tasks, task{s.job(settings.Name), settings, config.Zone})
	}
	return tasks, err
}

// current returns a job as the config in force has it, and whether it has.
func (s *service) current(name string) (task, bool) {
	tasks, err := s.tasks(s.config.Load(), []string{name})
	if err != nil {
		return task{}, false
	}
	return tasks[0], true
}

// read returns one value from the store.
func read[V any](s *service, get func(*storage.Tx) V) (value V, err error) {
	err = s.store.View(func(tx *storage.Tx) error {
		value = get(tx)
		return nil
	})
	return value, err
}

// change makes a change to the store that has no error of its own.
func (s *service) change(edit func(*storage.Tx)) error {
	return s.store.Update(func(tx *storage.Tx) error {
		edit(tx)
		return nil
	})
}

const panicLevel = slog.LevelError + 4

var errPanic = errors.New("a fault in nighthaul, whose log has the details")

// safely turns a panic into an error, so that it costs one piece of work and not the process.
func (s *service) safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			s.log().Log(context.Background(), panicLevel, "panic", "cause", fmt.Sprint(cause), "stack", string(debug.Stack()))
			err = fmt.Errorf("%w: %v", errPanic, cause)
		}
	}()
	return work()
}
