package intake

import (
	"fmt"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// noteRenamedSites finds the sites that have a new id: the old one is gone, and a new one has its name and position.
func noteRenamedSites(job storage.Job, previous, next record.Part) []record.Warning {
	type place struct {
		name string
		plan.Position
	}
	gone, known := map[place][]string{}, map[string]bool{}
	for _, s := range next.Sites {
		known[s.ID] = true
	}
	for _, id := range job.RenamedSites().Keys("") {
		if known[id] {
			job.RenamedSites().Delete(id)
		}
	}
	for _, s := range previous.Sites {
		if !known[s.ID] {
			gone[place{s.Name, s.Position}] = append(gone[place{s.Name, s.Position}], s.ID)
		}
		delete(known, s.ID)
	}
	var warnings []record.Warning
	for _, s := range next.Sites {
		if old := gone[place{s.Name, s.Position}]; len(old) == 1 && known[s.ID] {
			delete(gone, place{s.Name, s.Position})
			job.RenamedSites().Put(old[0], s.ID)
			text := fmt.Sprintf("site %s has the name and position of %s, which is gone, so its requests, "+
				"stock and deliveries count for %s", s.ID, old[0], s.ID)
			warnings = append(warnings, record.Warning{Source: next.Source, Row: s.Row, Text: text})
		}
	}
	return warnings
}
