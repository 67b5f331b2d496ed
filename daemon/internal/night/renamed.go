package night

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan/record"
)

// renameSites gives the requests, the stock and the deliveries under way the ids that their sites now have.
func (s *Spec) renameSites() {
	if len(s.Renamed) == 0 {
		return
	}
	rename := func(ids ...*string) {
		for _, id := range ids {
			for step := 0; step < len(s.Renamed) && s.Renamed[*id] != ""; step++ {
				*id = s.Renamed[*id]
			}
		}
	}
	s.Underway, s.Inputs.Stock = slices.Clone(s.Underway), slices.Clone(s.Inputs.Stock)
	for i := range s.Underway {
		rename(&s.Underway[i].From, &s.Underway[i].To)
	}
	for i := range s.Inputs.Stock {
		rename(&s.Inputs.Stock[i].Site)
	}
	var requests []record.Request
	for _, r := range s.Inputs.Requests {
		r.Lines = slices.Clone(r.Lines)
		rename(&r.To)
		for i := range r.Lines {
			rename(&r.Lines[i].From)
		}
		requests = append(requests, r)
	}
	s.Inputs.Requests = requests
}
