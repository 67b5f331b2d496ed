package storage

import (
	"cmp"
	"fmt"
)

// addHistories leads from format 1 to format 2, in which each request has a history.
// It begins each with what the entry itself still shows.
func addHistories(tx *Tx) error {
	for _, name := range tx.Jobs() {
		job := tx.Job(name)
		for key, e := range job.entries().From("") {
			e.History = []Event{{At: cmp.Or(e.Arrived, e.Changed), Text: "arrived before histories were kept"}}
			for _, share := range e.Planned {
				night, _ := job.Nights().Get(share.Date)
				run, _ := tx.Run(night.Run)
				text := fmt.Sprintf("planned for %s: %d", share.Date, share.Quantity)
				if share.Item != "" {
					text += " " + share.Item
				}
				e.History = append(e.History, Event{At: cmp.Or(run.Finished, e.Changed), Run: night.Run, Text: text})
			}
			job.entries().Put(key, e)
		}
	}
	return nil
}
