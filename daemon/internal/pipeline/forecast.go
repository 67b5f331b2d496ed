package pipeline

import (
	"encoding/json"
	"iter"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/backlog"
	"github.com/nighthaul/nighthaul/daemon/internal/demand"
	"github.com/nighthaul/nighthaul/daemon/internal/night"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
	"github.com/nighthaul/nighthaul/storage"
)

// addForecast gives a night that is planned from demand its forecast, and puts that in the recipe, since the history
// goes on changing. A history that cannot be read does not cost the night its plan.
func addForecast(store *storage.Store, spec *night.Spec, recipe *storage.Recipe) {
	if !spec.UsesDemand() {
		return
	}
	history := storedHistory{store, spec.Job.Name}
	forecast, err := spec.Learn(history, history.moves)
	if err == nil {
		spec.Forecast = forecast
		recipe.Forecast, _ = json.Marshal(forecast) // it holds nothing that JSON cannot
		return
	}
	warning := record.Warning{Text: "The history cannot be read, so all stations aim at the fill: " + err.Error()}
	recipe.Warnings, spec.Inputs.Warnings = append(recipe.Warnings, warning), append(spec.Inputs.Warnings, warning)
}

// storedForecast returns a recipe's forecast, or nil if it has none.
func storedForecast(recipe storage.Recipe) (forecast *demand.Forecast, err error) {
	if recipe.Forecast != nil {
		err = json.Unmarshal(recipe.Forecast, &forecast)
	}
	return forecast, err
}

// storedHistory is a job's history of trips and counts. Each read is a transaction of its own,
// so that a long backtest does not hold the store.
type storedHistory struct {
	store *storage.Store
	job   string
}

// UsageDays returns none from a store that cannot be read, which the run's next step then reports.
func (h storedHistory) UsageDays() []usage.Summary {
	days, _ := txn.Read(h.store, func(tx *storage.Tx) []usage.Summary { return tx.Job(h.job).UsageDays() })
	return days
}

func (h storedHistory) Usage(inventory []record.Station, from, to time.Time) iter.Seq2[record.UsageDay, error] {
	return func(yield func(record.UsageDay, error) bool) {
		wanted := true
		err := h.store.View(func(tx *storage.Tx) error {
			tx.Job(h.job).Usage(inventory, from, to)(func(day record.UsageDay, err error) bool {
				wanted = yield(day, err)
				return wanted
			})
			return nil
		})
		if err != nil && wanted {
			yield(record.UsageDay{}, err)
		}
	}
}

// moves lists what the plans in force did to the stations, as results have corrected it.
func (h storedHistory) moves(from, to time.Time) []demand.Move {
	const slack = 48 * time.Hour // between a night's date and its last stop
	// Without them, the larger moves are still known by their size.
	moves, _ := txn.Read(h.store, func(tx *storage.Tx) (moves []demand.Move) {
		stored := tx.Job(h.job)
		for _, date := range stored.Nights().Keys(from.Add(-slack).Format(time.DateOnly)) {
			if date > to.Add(slack).Format(time.DateOnly) {
				break
			}
			moves = append(moves, demand.MovesOf(backlog.DrivenRoutes(stored, date))...)
		}
		return moves
	})
	return slices.DeleteFunc(moves, func(m demand.Move) bool { return m.At.Before(from) || !m.At.Before(to) })
}
