package backlog

import (
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// longestNight is the most days between a date and the end of its shifts.
const longestNight = 3

// Underway returns the deliveries of dates other than date that a stock snapshot taken at counted cannot show.
func Underway(job storage.Job, date string, counted time.Time) []plan.Item {
	recent := counted.AddDate(0, 0, -longestNight).Format(time.DateOnly)
	var items []plan.Item
	for other, inForce := range job.Nights().From("") {
		if other == date {
			continue
		}
		transfers := inForce.Transfers
		if other >= recent || inForce.Read.After(counted) {
			driven, _ := Driven(job, other)
			for d := range Deliveries(driven) {
				if !d.Item.Stock {
					transfers = append(transfers, d.transfer(inForce))
				}
			}
		}
		for _, transfer := range transfers {
			if transfer.Done.After(counted) {
				items = append(items, transfer.Item)
			}
		}
	}
	return items
}

// Conflict is a row of an edit that fills a shortage which the plan for another Date has since taken on.
type Conflict struct {
	Row  record.StopRow
	Date string
}

// Conflicts checks an edit of a run. Where a later plan for another date fills a
// shortage, the edit may deliver no more of it than its own date's plan in force does.
func Conflicts(job storage.Job, edited storage.Run, rows []record.StopRow) []Conflict {
	type shortage struct{ request, item string }
	takenBy, allowed := map[shortage]string{}, map[shortage]plan.Load{}
	for date, inForce := range job.Nights().From("") {
		for _, transfer := range inForce.Transfers {
			key := shortage{transfer.Item.Request, transfer.Item.Item}
			if date == edited.Date {
				allowed[key] += transfer.Item.Dropoff
			} else if inForce.Run > edited.ID {
				takenBy[key] = date
			}
		}
	}
	var conflicts []Conflict
	for _, row := range rows {
		key := shortage{row.Request, row.Item}
		allowed[key] -= row.Dropoff
		if row.Dropoff > 0 && allowed[key] < 0 && takenBy[key] != "" {
			conflicts = append(conflicts, Conflict{row, takenBy[key]})
		}
	}
	return conflicts
}
