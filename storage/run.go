package storage

import (
	"encoding/json"
	"fmt"
	"iter"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// RunID numbers the runs of all jobs from 1, in the order in which they began.
type RunID uint64

func (id RunID) String() string { return fmt.Sprint(uint64(id)) }

func (id RunID) key() string { return fmt.Sprintf("%012d", uint64(id)) }

// Status says how far a run got.
type Status string

// The statuses.
const (
	Running     Status = "running"
	Unpublished Status = "unpublished" // its plan is stored, and not yet in the outbox
	OK          Status = "ok"          // its plan was published
	Failed      Status = "failed"
	Interrupted Status = "interrupted" // the program stopped or was killed
	Cancelled   Status = "cancelled"   // its user gave up before there was a plan
	Missed      Status = "missed"      // a scheduled night passed without a plan
)

// Trigger says what started a run.
type Trigger string

// The triggers.
const (
	BySchedule Trigger = "schedule"
	ByCommand  Trigger = "command"
	ByDrop     Trigger = "drop"
	ByEdit     Trigger = "edit"
	ByRestart  Trigger = "restart" // it repeats an interrupted run for which no slot is due
)

// Run is an entry in the history. It is small, so that years of them are listed quickly.
type Run struct {
	ID      RunID     `json:"run,string"`
	Job     string    `json:"job"`
	Kind    plan.Kind `json:"kind"`
	Date    string    `json:"date"`
	Status  Status    `json:"status"`
	Trigger Trigger   `json:"trigger"`
	// Slot is the moment of the schedule that the run answers.
	Slot     time.Time `json:"slot,omitzero"`
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished,omitzero"`
	Error    string    `json:"error,omitempty"`
	// Stale says how the inventory was older than max_age, if it was.
	Stale   string        `json:"stale,omitempty"`
	Summary *plan.Summary `json:"summary,omitempty"`
	// Lacking says why orders may be missing from the plan, if they may.
	Lacking string `json:"lacking,omitempty"`
	// EditOf is the run that a dispatcher changed, and ReplacedBy the next plan published for the date.
	EditOf     RunID `json:"edit_of,omitempty,string"`
	ReplacedBy RunID `json:"replaced_by,omitempty,string"`
}

// Recipe holds the settings and inputs of a run: all that is needed to replay it.
type Recipe struct {
	// Settings is the job's config, and Matrix the content of its matrix file.
	Settings json.RawMessage `json:"-"`
	Matrix   []byte          `json:"-"`
	// Parts holds the snapshots, oldest first, and Requests what was open of the backlog.
	Parts    []record.Part    `json:"-"`
	Requests []record.Request `json:"-"`
	// Forecast is what the job's history said of its riders, if the night was planned from demand.
	Forecast json.RawMessage `json:"-"`

	Zone string `json:"zone"`
	// Routed is set if the job had a routing server, whose address is not stored.
	Routed bool `json:"routed,omitempty"`
	// Now is when the inputs were read from the store, and NotBefore the earliest that a vehicle could leave.
	Now       time.Time `json:"now"`
	NotBefore time.Time `json:"not_before,omitzero"`
	// Underway holds the deliveries of other dates that the stock snapshot could not show.
	Underway []plan.Item      `json:"underway,omitempty"`
	Warnings []record.Warning `json:"warnings,omitempty"`
	// EarlierStops holds the stops of earlier dates that the inventory could not show, oldest first.
	EarlierStops []record.StationChange `json:"earlier_stops,omitempty"`
	// Renamed gives the present id of sites that have had another.
	Renamed map[string]string `json:"renamed,omitempty"`
	// Before is the plan that the run goes on from, with its reports, if the night had begun. Closed holds its
	// requests that are no longer open. Reports counts the night's reports.
	Before  *plan.Plan       `json:"before,omitempty"`
	Closed  []record.Request `json:"closed,omitempty"`
	Reports int              `json:"reports,omitempty"`
	// Replaces is the dispatcher's edit that was in force, if one was.
	Replaces     RunID    `json:"replaces,omitempty"`
	OutOfService []string `json:"out_of_service,omitempty"`
}

type storedRecipe struct {
	Recipe
	Settings digest       `json:"settings"`
	Matrix   digest       `json:"matrix"`
	Parts    []storedPart `json:"parts"`
	Requests digest       `json:"requests"`
	Forecast digest       `json:"forecast,omitempty"`
}

func (r storedRecipe) digests() []digest {
	all := []digest{r.Settings, r.Matrix, r.Requests}
	for _, part := range r.Parts {
		all = append(all, part.Content)
	}
	if r.Forecast != "" {
		all = append(all, r.Forecast)
	}
	return all
}

// Result is a run's plan, and what it takes to repeat the search that found it.
type Result struct {
	Plan plan.Plan `json:"plan"`
	// Version is that of the program.
	Version string     `json:"version"`
	Threads int        `json:"threads,omitempty"`
	Trace   [][]uint32 `json:"trace,omitempty"`
}

func (tx *Tx) runs() Table[Run]             { return table[Run](tx, "runs").fillingPages() }
func (tx *Tx) recipes() Table[storedRecipe] { return table[storedRecipe](tx, "recipes").fillingPages() }
func (tx *Tx) results() Table[Result]       { return table[Result](tx, "results").fillingPages() }

// PutRun stores r, after giving it the next ID if it has none.
func (tx *Tx) PutRun(r *Run) {
	if r.ID == 0 {
		r.ID = RunID(tx.runs().next())
	}
	tx.runs().Put(r.ID.key(), *r)
}

// SkipRuns makes sure that no later run gets an ID up to last.
func (tx *Tx) SkipRuns(last RunID) {
	if b := tx.makeBucket(tx.runs().path); b != nil {
		tx.fail(b.SetSequence(max(b.Sequence(), uint64(last))))
	}
}

// Run returns a run, and whether there is one.
func (tx *Tx) Run(id RunID) (Run, bool) { return tx.runs().Get(id.key()) }

// Runs yields every run, newest first. None may be stored meanwhile.
func (tx *Tx) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for payload := range tx.RunsJSON() {
			run, err := decode[Run](payload)
			tx.fail(err)
			if err != nil || !yield(run) {
				return
			}
		}
	}
}

// RunsJSON is Runs in JSON, which is how they are stored.
func (tx *Tx) RunsJSON() iter.Seq[[]byte] { return tx.runs().backward }

// PutRecipe stores a run's recipe. It is called at most once for a run.
func (tx *Tx) PutRecipe(id RunID, r Recipe) {
	stored := storedRecipe{
		Recipe:   r,
		Settings: tx.putBlob([]byte(r.Settings)),
		Matrix:   tx.putBlob(r.Matrix),
		Requests: tx.putBlob(r.Requests),
	}
	for _, part := range r.Parts {
		stored.Parts = append(stored.Parts, tx.putPart(part))
	}
	if r.Forecast != nil {
		stored.Forecast = tx.putBlob([]byte(r.Forecast))
	}
	tx.recipes().Put(id.key(), stored)
}

// Recipe returns a run's recipe, and whether the run got far enough to have one.
func (tx *Tx) Recipe(id RunID) (Recipe, bool) {
	stored, found := tx.recipes().Get(id.key())
	if !found {
		return Recipe{}, false
	}
	r := tx.Outline(id)
	r.Matrix = getBlob[[]byte](tx, stored.Matrix)
	r.Requests = getBlob[[]record.Request](tx, stored.Requests)
	for _, part := range stored.Parts {
		r.Parts = append(r.Parts, tx.getPart(part))
	}
	if stored.Forecast != "" {
		r.Forecast = getBlob[[]byte](tx, stored.Forecast)
	}
	return r, true
}

// Outline is Recipe without the cost of Matrix, Parts, Requests and Forecast. It is zero for a run that has none.
func (tx *Tx) Outline(id RunID) Recipe {
	stored, found := tx.recipes().Get(id.key())
	if found {
		stored.Recipe.Settings = getBlob[[]byte](tx, stored.Settings)
	}
	return stored.Recipe
}

// PutResult stores a run's result.
func (tx *Tx) PutResult(id RunID, r Result) { tx.results().Put(id.key(), r) }

// Result returns a run's result, and whether it has one.
func (tx *Tx) Result(id RunID) (Result, bool) { return tx.results().Get(id.key()) }

func (tx *Tx) deleteRun(id RunID) {
	if stored, found := tx.recipes().Get(id.key()); found {
		for _, d := range stored.digests() {
			tx.releaseBlob(d)
		}
	}
	tx.recipes().Delete(id.key())
	tx.results().Delete(id.key())
	tx.runs().Delete(id.key())
}
