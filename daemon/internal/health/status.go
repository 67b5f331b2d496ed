package health

import (
	"cmp"
	"fmt"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/schedule"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
	"github.com/nighthaul/nighthaul/storage"
)

// Status is the state of the daemon and its jobs. daemon.Status is its released form, and documents the fields.
type Status struct {
	Healthy    bool
	Daemon     *Process
	StateBytes int64
	Jobs       []JobStatus
	Notes      []string
}

// Process is a running daemon.
type Process struct {
	PID     int       `json:"pid"`
	Version string    `json:"version"`
	Started time.Time `json:"started"`
	Config  string    `json:"config"`
	// Listen is the address of /healthz and /metrics, if they are served.
	Listen string `json:"listen,omitempty"`
}

// JobStatus is the state of one job. daemon.JobStatus is its released form, and documents the fields.
type JobStatus struct {
	Job                      string
	Kind                     plan.Kind
	Healthy                  bool
	Problems, Notes          []string
	Next                     time.Time
	Running, Last, Published *storage.Run
	Searched                 *float64
	Inputs                   []Input
	History                  usage.Summary
	Backlog, Waiting         int
}

// Input is a snapshot in force.
type Input struct {
	Kind   record.Kind `json:"kind"`
	Source string      `json:"source"`
	// From is when it was made if it says so, and otherwise when it arrived.
	From time.Time `json:"from"`
}

// Reporter works out the Status.
type Reporter struct {
	Store   *storage.Store
	Tracker *Tracker
	Config  *jobs.LiveConfig
	Version string
	// Started is when the daemon started. It is zero in a process that runs one command.
	Started time.Time
}

// Status answers a command that has loaded the given config.
// A daemon reports on the config in force instead, and notes any difference.
func (r *Reporter) Status(onDisk *configs.Config) (Status, error) {
	if r.Started.IsZero() {
		return r.status(onDisk)
	}
	inForce := r.Config.Load()
	status, err := r.status(inForce)
	if !reflect.DeepEqual(inForce.Jobs, onDisk.Jobs) || inForce.Zone.String() != onDisk.Zone.String() {
		note := onDisk.Path + " differs from the config that the daemon is using; reload it with SIGHUP"
		status.Notes = append(status.Notes, note)
	}
	return status, err
}

func (r *Reporter) status(config *configs.Config) (status Status, err error) {
	status = Status{Healthy: true, Notes: []string{}}
	if !r.Started.IsZero() {
		status.Daemon = &Process{
			PID: os.Getpid(), Version: r.Version, Started: r.Started.In(config.Zone),
			Config: config.Path, Listen: config.Listen,
		}
	}
	status.StateBytes, err = r.Store.Size()
	if err != nil {
		return status, fmt.Errorf(
			"the state file is gone; save what the daemon holds with `nighthaul backup`, then restore it: %w", err)
	}
	for _, job := range jobs.All(config) {
		one, err := r.JobStatus(job)
		if err != nil {
			return status, err
		}
		one.Waiting = waitingFiles(job.Inbox)
		status.Jobs, status.Healthy = append(status.Jobs, one), status.Healthy && one.Healthy
	}
	return status, nil
}

func waitingFiles(dir string) int {
	if _, err := os.Stat(dir); err != nil {
		return 0 // Scan would make the folder
	}
	list, _ := (&inbox.Inbox{Dir: dir}).Scan(time.Hour, time.Hour) // on a first scan, every file is still arriving
	return len(list.Arriving)
}

// JobStatus reports on one job. It does not look into the inbox, so Waiting is zero.
func (r *Reporter) JobStatus(job jobs.Job) (JobStatus, error) {
	return txn.Read(r.Store, func(tx *storage.Tx) JobStatus {
		stored := tx.Job(job.Name)
		state := stored.State()
		active, running := r.Tracker.activeRun(job.Name)
		status := JobStatus{
			Job: job.Name, Kind: job.Kind, Backlog: stored.OpenEntries(), Searched: active.searched,
			Last: findRun(tx, state.Last), Published: findRun(tx, state.Published),
			Inputs:   inputsInForce(stored, job.Zone),
			History:  stored.UsageSummary().In(job.Zone),
			Problems: r.Tracker.Problems(job.Name, Inbox, State),
			Notes:    appendRejections(r.hookNotes(job, state), stored),
		}
		status.Notes = append(status.Notes, r.Tracker.Problems(job.Name, Samples)...)
		if running {
			status.Running = findRun(tx, cmp.Or(state.Open, state.Pending))
		} else if pending := findRun(tx, state.Pending); pending != nil {
			status.Last = pending
		}
		if problem := runProblem(status.Last, status.Running != nil); problem != "" {
			status.Problems = append(status.Problems, problem)
		}
		if rejected := stored.RejectedOrders(""); rejected != "" {
			status.Problems = append(status.Problems, rejected)
		}
		if times, err := schedule.Parse(job.Schedule, job.Zone); err == nil {
			status.Next = times.After(state.Slot, time.Now()).In(job.Zone)
			if r.Started.IsZero() && status.Running == nil && state.Schedule == job.Schedule {
				status.Problems = append(status.Problems, missedWithoutDaemon(tx, job, times, state.Slot)...)
			}
		}
		status.Healthy = len(status.Problems) == 0
		return status
	})
}

// hookNotes says how the job's hooks last failed, unless they have worked since or have left the config.
func (r *Reporter) hookNotes(job jobs.Job, state storage.State) []string {
	var notes []string
	add := func(h configs.Hook, text string) {
		if text != "" && (h.Webhook != "" || len(h.Command) > 0) {
			notes = append(notes, text)
		}
	}
	add(job.OnFailure, state.FailureHookError)
	add(job.OnSuccess, state.SuccessHookError)
	if state.FailureHookError == "" && state.SuccessHookError == "" {
		return r.Tracker.Problems(job.Name, Hook) // the store may have been unable to take it
	}
	return append([]string{}, notes...)
}

func findRun(tx *storage.Tx, id storage.RunID) *storage.Run {
	if run, found := tx.Run(id); found {
		return &run
	}
	return nil
}

func inputsInForce(job storage.Job, zone *time.Location) []Input {
	inputs := []Input{}
	for _, label := range job.Labels() {
		inputs = append(inputs, Input{label.Kind, label.Source, cmp.Or(label.Updated, label.Received).In(zone)})
	}
	return inputs
}

// appendRejections adds a note for each rejected file, up to a screenful.
func appendRejections(notes []string, job storage.Job) []string {
	const maxNotes = 10
	for _, notices := range job.Notices().From("") {
		i := slices.IndexFunc(notices, func(n storage.Notice) bool { return n.Rejected })
		if i >= 0 && len(notes) < maxNotes {
			notes = append(notes, notices[i].Text)
		}
	}
	return notes
}

// runProblem says what is wrong with the run that ended last, or returns "".
func runProblem(last *storage.Run, running bool) string {
	switch {
	case last == nil, last.Status == storage.Interrupted && running:
		return ""
	case last.Status != storage.OK:
		why := cmp.Or(last.Error, "its plan is stored, and the daemon or the next `plan` publishes it")
		return fmt.Sprintf("run %v for %s is %s: %s", last.ID, last.Date, last.Status, why)
	case cmp.Or(last.Error, last.Lacking, last.Stale) != "":
		return fmt.Sprintf("run %v for %s: %s", last.ID, last.Date, cmp.Or(last.Error, last.Lacking, last.Stale))
	}
	return ""
}

// missedWithoutDaemon reports the last slot that passed while no daemon ran, if its date has no plan.
func missedWithoutDaemon(tx *storage.Tx, job jobs.Job, times schedule.Schedule, lastDone time.Time) []string {
	const lookBack = 8 * 24 * time.Hour // enough for a weekly schedule
	now := time.Now()
	var slot time.Time
	for later := range times.Between(lastDone, now.Add(-lookBack), now.Add(-schedule.OnTime)) {
		slot = later
	}
	date := night.Date(job.Job, job.Zone, slot)
	if slot.IsZero() || history.PlanInForce(tx, job.Name, date).ID != 0 {
		return nil
	}
	at := slot.In(job.Zone).Format("2006-01-02 15:04")
	return []string{fmt.Sprintf("the run of %s was missed, and %s has no plan; start the daemon", at, date)}
}
