package pipeline

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/travel"
	"github.com/nighthaul/nighthaul/storage"
)

// gather reads the request's inputs from the store. warnings are those from taking them in.
// With an error, the recipe holds what there was.
func (p *Pipeline) gather(r Request, warnings []record.Warning) (storage.Recipe, night.Spec, error) {
	var recipe storage.Recipe
	var inputs record.Inputs
	err := p.Store.View(func(tx *storage.Tx) (err error) {
		recipe, inputs, err = ReadInputs(tx, r.Job, r.Date)
		resume(tx, r.Job, r.Date, &recipe)
		recipe.OutOfService = outOfService(tx, r, recipe.Before != nil)
		if inForce := history.PlanInForce(tx, r.Job.Name, r.Date); inForce.EditOf != 0 {
			recipe.Replaces = inForce.ID
		}
		return err
	})
	recipe.Warnings = slices.Concat(warnings, recipe.Warnings)
	if err != nil && len(recipe.Warnings) > 0 {
		err = fmt.Errorf("%w. %v", err, recipe.Warnings[0])
	}
	if r.FromNow || recipe.Before != nil {
		recipe.NotBefore = recipe.Now.Add(r.Job.TimeLimit)
	}
	spec := newSpec(r.Job, r.Date, recipe, inputs, p.Store)
	if err == nil {
		addForecast(p.Store, &spec, &recipe)
	}
	return recipe, spec, err
}

// ReadInputs reads all that a plan for date is made from: the recipe, which is stored with the run,
// and the recipe's snapshots combined. It returns as much as it has even with an error.
// Whatever a plan depends on must go into the recipe, or a replay cannot repeat it.
func ReadInputs(tx *storage.Tx, job jobs.Job, date string) (storage.Recipe, record.Inputs, error) {
	stored := tx.Job(job.Name)
	recipe := storage.Recipe{
		Zone: job.Zone.String(), Routed: job.Travel.OSRM != "", Now: job.Now(),
		Warnings: intake.WarningsFor(stored, date),
		Parts:    slices.DeleteFunc(stored.Snapshots(), func(p record.Part) bool { return p.Kind.Job() != job.Kind }),
	}
	if job.Kind == plan.KindTransfer {
		recipe.Requests = backlog.Open(stored.Entries(date), date)
	}
	recipe.Renamed = maps.Collect(stored.RenamedSites().From(""))
	if stale := staleList(stored, job); stale != "" {
		recipe.Warnings = append(recipe.Warnings, record.Warning{Text: "Orders may be missing: " + stale + "."})
	}
	settings := job.Job
	settings.Inbox, settings.Outbox = "", "" // they have no bearing on a plan
	var err error
	recipe.Settings, err = json.Marshal(settings)
	if err != nil {
		return recipe, record.Inputs{}, err
	}
	if len(recipe.Parts) == 0 && !hasOwnSites(recipe.Requests) && !plannedWithoutSites(tx, stored) {
		return recipe, record.Inputs{}, noInputsError(job.Job)
	}
	inputs, err := ingest.Combine(recipe.Parts)
	if err != nil {
		// Each file was valid, but they do not fit together: half of a new GBFS pair, say.
		last, _ := tx.Recipe(stored.State().Published)
		lastInputs, lastErr := ingest.Combine(last.Parts)
		if lastErr != nil || len(last.Parts) == 0 || last.Parts[0].Kind.Job() != job.Kind {
			return recipe, inputs, err
		}
		const text = "The newest inputs cannot be used together, so the last good ones are: "
		recipe.Warnings = append(recipe.Warnings, record.Warning{Text: text + err.Error()})
		recipe.Parts, inputs = last.Parts, lastInputs
	}
	if job.Kind == plan.KindRebalance {
		recipe.EarlierStops = backlog.EarlierStops(stored, date, inputs.Counted, recipe.Now)
	}
	if len(inputs.Stock) > 0 {
		recipe.Underway = backlog.Underway(stored, date, inputs.Counted)
	}
	return recipe, inputs, nil
}

// hasOwnSites reports whether some of the requests came with positions, and so need no sites file.
func hasOwnSites(requests []record.Request) bool {
	return slices.ContainsFunc(requests, func(r record.Request) bool { return r.Site != nil })
}

// plannedWithoutSites reports whether the job's last plan needed no snapshot.
// Such a job lives on lists of deliveries, and a night without one is no failure.
func plannedWithoutSites(tx *storage.Tx, job storage.Job) bool {
	last, found := tx.Recipe(job.State().Published)
	return found && len(last.Parts) == 0
}

var errNoInputs = errors.New("nothing to plan from")

func noInputsError(job configs.Job) error {
	mistake := &plan.InputError{
		Cause: fmt.Sprintf("job %q has no inventory yet", job.Name),
		Remedy: "drop station_information.json and station_status.json, " +
			"or a table of id,name,lat,lon,bikes,capacity, into " + job.Inbox,
	}
	if job.Kind == plan.KindTransfer {
		mistake.Cause = fmt.Sprintf("job %q has no sites yet", job.Name)
		mistake.Remedy = "drop a table of id,name,lat,lon into " + job.Inbox
	}
	return fmt.Errorf("%w: %w", errNoInputs, mistake)
}

// newSpec joins a recipe to its combined snapshots, in the form from which package night builds the problem.
func newSpec(job jobs.Job, date string, recipe storage.Recipe, inputs record.Inputs, cache travel.Cache) night.Spec {
	inputs.Requests = recipe.Requests
	inputs.Warnings = slices.Concat(recipe.Warnings, inputs.Warnings)
	if recipe.Replaces != 0 {
		text := fmt.Sprintf("This plan replaces the dispatcher's edit, which was run %v.", recipe.Replaces)
		if recipe.Before != nil {
			text += " It goes on from the edited routes."
		}
		inputs.Warnings = slices.Insert(inputs.Warnings, 0, record.Warning{Text: text})
	}
	return night.Spec{
		Job: job.Job, Zone: job.Zone, Date: date, Now: recipe.Now, NotBefore: recipe.NotBefore,
		Inputs: inputs, Underway: recipe.Underway, EarlierStops: recipe.EarlierStops, Cache: cache,
		Before: recipe.Before, Closed: recipe.Closed, OutOfService: recipe.OutOfService, Renamed: recipe.Renamed,
	}
}

// staleness says how the inventory is older than max_age, or returns "".
func staleness(spec night.Spec) string {
	counted := spec.Inputs.Counted
	if counted.IsZero() || spec.Job.MaxAge <= 0 || spec.Now.Sub(counted) <= spec.Job.MaxAge {
		return ""
	}
	from := counted.In(spec.Zone).Format("2006-01-02 15:04")
	return fmt.Sprintf("the inventory is stale: it is from %s, which is older than max_age", from)
}

// lackingOrders says why a plan for date may lack orders, or returns "".
func lackingOrders(stored storage.Job, job jobs.Job, date string) string {
	if rejected := stored.RejectedOrders(date); rejected != "" {
		return "orders are missing. " + rejected
	}
	return staleList(stored, job)
}

// staleList says how the job's open list is older than max_age, or returns "".
func staleList(stored storage.Job, job jobs.Job) string {
	listed := stored.State().Listed
	switch {
	case !job.Transfer.OpenList || job.Kind != plan.KindTransfer:
	case listed.IsZero():
		return "no open list has arrived yet"
	case job.MaxAge > 0 && job.Now().Sub(listed) > job.MaxAge:
		from := listed.In(job.Zone).Format("2006-01-02 15:04")
		return fmt.Sprintf("the open list is stale: it is from %s, which is older than max_age", from)
	}
	return ""
}
