package storage

import (
	"cmp"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Job is the part of a transaction that concerns one job.
type Job struct {
	tx   *Tx
	name string
}

const jobsBucket = "jobs"

// Job returns what is stored under a job's name, which may be nothing yet.
func (tx *Tx) Job(name string) Job { return Job{tx, name} }

// Jobs names every job that has anything stored, whether or not it is still configured.
func (tx *Tx) Jobs() []string { return table[struct{}](tx, jobsBucket).Keys("") }

func jobTable[V any](j Job, name string) Table[V] { return table[V](j.tx, jobsBucket, j.name, name) }

// State holds a job's place in its schedule, and its current runs.
type State struct {
	// Slot is the last moment of Schedule that was planned or given up.
	Slot     time.Time `json:"slot,omitzero"`
	Schedule string    `json:"schedule,omitempty"`
	// Open is the run in progress, and Pending the one whose plan waits to be published.
	Open    RunID `json:"open,omitempty"`
	Pending RunID `json:"pending,omitempty"`
	// Last is the run that ended most recently, and Published the last that was published.
	Last      RunID `json:"last,omitempty"`
	Published RunID `json:"published,omitempty"`
	// Writing is how long the last plan took from the end of its search to the outbox.
	Writing time.Duration `json:"writing,omitempty"`
	// Receipt is for the last batch of files taken in.
	Receipt Receipt `json:"receipt,omitzero"`
	// Told identifies the last failure sent to the hooks, so that a retry does not repeat it.
	Told string `json:"told,omitempty"`
	// FailureHookError and SuccessHookError say why on_failure and on_success last failed, until they work again.
	FailureHookError string `json:"failure_hook_error,omitempty"`
	SuccessHookError string `json:"success_hook_error,omitempty"`
	// Listed is when the last open list arrived, and Booked the last date whose outcome one has shown.
	Listed time.Time `json:"listed,omitzero"`
	Booked string    `json:"booked,omitempty"`
	// OrdersFile is the name of the last file of requests that was accepted.
	OrdersFile string `json:"orders_file,omitempty"`
	// NextLatest is the date that the outbox's `latest` is to point to once the shifts under way are over.
	NextLatest string `json:"next_latest,omitempty"`
	// OutOfService names, by date, the vehicles that the date's last run left out, whether or not it was published.
	OutOfService map[string][]string `json:"out_of_service,omitempty"`
}

// Receipt proves that a batch of files is stored, for the time until they have been moved.
type Receipt struct {
	Batch string `json:"batch"`
	// Rejected holds an explanation for each file that was rejected, by its name in quotes.
	Rejected map[string]string `json:"rejected,omitempty"`
	// Deleted holds, in the same way, a note for each file that is not to be kept.
	Deleted map[string]string `json:"deleted,omitempty"`
}

const stateKey = "state"

// State returns the job's state, which is zero for a new job.
func (j Job) State() State {
	state, _ := jobTable[State](j, stateKey).Get(stateKey)
	return state
}

// Change edits the job's state.
func (j Job) Change(edit func(*State)) {
	state := j.State()
	edit(&state)
	jobTable[State](j, stateKey).Put(stateKey, state)
}

type storedSnapshot struct {
	storedPart
	Kind  record.Kind `json:"kind"`
	Order uint64      `json:"order"`
}

func (j Job) snapshots() Table[storedSnapshot] { return jobTable[storedSnapshot](j, "snapshots") }

// Snapshots returns the parts in force, one of each kind at most, oldest first.
func (j Job) Snapshots() []record.Part {
	var parts []record.Part
	for _, s := range j.orderedSnapshots() {
		parts = append(parts, j.tx.getPart(s.storedPart))
	}
	return parts
}

// Labels is Snapshots without the cost of their content: it gives Kind, Source, Updated and Received.
func (j Job) Labels() []record.Part {
	var parts []record.Part
	for _, s := range j.orderedSnapshots() {
		parts = append(parts, record.Part{Kind: s.Kind, Source: s.Source, Updated: s.Updated, Received: s.Received})
	}
	return parts
}

func (j Job) orderedSnapshots() []storedSnapshot {
	var stored []storedSnapshot
	for _, s := range j.snapshots().From("") {
		stored = append(stored, s)
	}
	slices.SortFunc(stored, func(a, b storedSnapshot) int { return cmp.Compare(a.Order, b.Order) })
	return stored
}

// PutSnapshot puts p in force, in place of the last part of its kind.
func (j Job) PutSnapshot(p record.Part) {
	t := j.snapshots()
	old, found := t.Get(string(p.Kind))
	t.Put(string(p.Kind), storedSnapshot{j.tx.putPart(p), p.Kind, t.next()})
	if found {
		j.tx.releaseBlob(old.Content)
	}
}

// Night is the plan in force for a date.
type Night struct {
	Run RunID `json:"run"`
	// Transfers lists what it delivers from stock.
	Transfers []Transfer `json:"transfers,omitempty"`
	// Read is when the inputs of its plan were read. It is zero in nights that format 1 wrote.
	Read time.Time `json:"read,omitzero"`
	// Reports holds what results say of its plan, oldest first. A later one replaces an earlier one of its place.
	Reports []Report `json:"reports,omitempty"`
}

// Report is what results say of one pickup or dropoff. Vehicle, Seq and Line are its place in the plan
// in force, and the fields after them let it be found in another plan for the same night.
type Report struct {
	Vehicle string `json:"vehicle"`
	Seq     int    `json:"seq"`
	Line    int    `json:"line,omitempty"`

	Site    string `json:"site"`
	Request string `json:"request,omitempty"`
	Item    string `json:"item,omitempty"`
	From    string `json:"from,omitempty"`
	Pickup  bool   `json:"pickup,omitempty"`
	plan.Report
}

// PlanOf returns a night's plan as it was published, and whether there is one.
func (j Job) PlanOf(n Night) (plan.Plan, bool) {
	result, found := j.tx.Result(n.Run)
	return result.Plan, found
}

// RoutesOf returns the routes of PlanOf. For a large city they are read in a fraction of the time.
func (j Job) RoutesOf(n Night) []plan.Route {
	type routesOnly struct{ Plan struct{ Routes []plan.Route } }
	result, _ := table[routesOnly](j.tx, j.tx.results().path...).Get(n.Run.key())
	return result.Plan.Routes
}

// ReportsSeenBy returns how many of its night's reports there were when a run read its inputs.
func (j Job) ReportsSeenBy(run RunID) int {
	recipe, _ := j.tx.recipes().Get(run.key())
	return recipe.Reports
}

// RenamedSites holds, by a site's old id, the one that took its place.
func (j Job) RenamedSites() Table[string] { return jobTable[string](j, "renamed") }

// Transfer is a delivery from stock. A snapshot taken before Done cannot show it.
type Transfer struct {
	Item plan.Item `json:"item"`
	Done time.Time `json:"done"`
}

// Nights holds the plans in force, by date.
func (j Job) Nights() Table[Night] { return jobTable[Night](j, "nights").fillingPages() }

// Notice is a warning about a dropped file, on its way to the manifests.
type Notice struct {
	record.Warning
	// Rejected marks the notice that the whole file was rejected.
	Rejected bool `json:"rejected,omitempty"`
	// Orders marks a rejected file that held requests, until they have been dropped again.
	Orders bool `json:"orders,omitempty"`
	// Shown is the date of the first plan that carried it.
	Shown string `json:"shown,omitempty"`
}

// Notices holds the notices by the name of their file.
func (j Job) Notices() Table[[]Notice] { return jobTable[[]Notice](j, "notices") }

// RejectedOrders returns the text of a notice that a file of requests was rejected, if
// no plan has shown it yet or the plan for date has. Otherwise it returns "".
func (j Job) RejectedOrders(date string) string {
	for _, notices := range j.Notices().From("") {
		for _, n := range notices {
			if n.Orders && (n.Shown == "" || n.Shown == date) {
				return n.Text
			}
		}
	}
	return ""
}

// Alert is a message that waits to be delivered to a hook.
type Alert struct {
	// Event is "success" or "failure", and Reason the kind of failure.
	Event  string `json:"event"`
	Reason string `json:"reason,omitempty"`
	// Text is a sentence for a person, which ends with the Cause of a failure.
	Text  string    `json:"text"`
	Cause string    `json:"cause,omitempty"`
	At    time.Time `json:"at"`
	Run   Run       `json:"run"`
	// Ran is set once the hook's command has been run, so that only its webhook is left.
	Ran bool `json:"ran,omitempty"`
	// NotBefore is when the webhook has asked to be tried again, if it has.
	NotBefore time.Time `json:"not_before,omitzero"`
}

// Alerts holds the alerts, oldest first.
func (j Job) Alerts() Table[Alert] { return jobTable[Alert](j, "alerts") }

// AddAlert puts an alert at the end of Alerts.
func (j Job) AddAlert(a Alert) { j.Alerts().Put(RunID(j.Alerts().next()).key(), a) }
