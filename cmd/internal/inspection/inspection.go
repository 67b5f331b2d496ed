// Package inspection reports how a set of files was read.
package inspection

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/plan/usage"
)

// File is a file and what it holds.
type File struct {
	Name string
	ingest.Contents
}

// Result is what a set of files says together.
type Result struct {
	files   []File
	parts   []record.Part
	inputs  record.Inputs
	results []record.Result
	history usage.History
	zone    *time.Location
	// unplannable says why the stations cannot be planned as they are, or is nil.
	unplannable *plan.InputError
}

// New combines the files, oldest first. Half of an inventory is shown as it is, with a warning.
// The history's times are shown in zone.
func New(files []File, zone *time.Location) *Result {
	r := &Result{files: files, zone: zone}
	var notes []record.Warning
	for _, file := range files {
		for _, part := range file.Parts {
			r.results = append(r.results, part.Results...)
			if part.Kind == record.Results {
				notes = append(notes, part.Warnings...)
			} else if part.Kind != record.Requests && !part.InHistory &&
				slices.ContainsFunc(r.parts, func(p record.Part) bool { return p.Kind == part.Kind }) {
				notes = append(
					notes,
					record.Warning{
						Source: part.Source,
						Text:   fmt.Sprintf("this table of %s replaces an earlier one", part.Kind),
					},
				)
			}
			r.parts = append(r.parts, part)
		}
	}
	var err error
	r.inputs, err = ingest.Combine(r.parts)
	if errors.As(err, &r.unplannable) {
		for _, part := range r.parts {
			if len(part.Stations) > 0 && (len(r.inputs.Stations) == 0 || part.Stations[0].Position != nil) {
				r.inputs.Stations = part.Stations
			}
		}
	}
	for _, file := range files {
		r.history, r.parts = r.history.Merge(file.History), append(r.parts, file.Tables...)
		notes = append(notes, file.HistoryWarnings(r.inputs.Stations)...)
	}
	isInventory := func(p record.Part) bool { return p.Stations != nil && !p.InHistory }
	if len(r.history) > 0 && !slices.ContainsFunc(r.parts, isInventory) {
		r.unplannable = nil // a history is not meant to be planned from alone
	}
	r.inputs.Warnings = append(r.inputs.Warnings, notes...)
	return r
}

// CheckMapping refuses a mapping to a header that none of the files has for that field.
func (r *Result) CheckMapping(mapping map[string]string) error {
	var headers []string
	used := map[string]bool{}
	for _, part := range r.parts {
		for _, column := range part.Columns {
			headers = append(headers, strconv.Quote(column.Header))
			used[column.Field] = used[column.Field] || column.Mapped
		}
	}
	for _, field := range slices.Sorted(maps.Keys(mapping)) {
		if !used[field] && mapping[field] != "" {
			return &plan.InputError{
				Cause: fmt.Sprintf("--columns gives %q for %s, and no table that has that field has such a header",
					mapping[field], field),
				Remedy: "the headers found are " + strings.Join(headers, ", "),
			}
		}
	}
	return nil
}

// Records is the JSON report. It has nothing of the files' form: no names, rows, headers or times.
type Records struct {
	Stations []Station           `json:"stations"`
	Sites    []record.Site       `json:"sites"`
	Requests []record.Request    `json:"requests"`
	Stock    []record.StockLevel `json:"stock"`
	Results  []record.Result     `json:"results,omitempty"`
	History  usage.Summary       `json:"history,omitzero"`
	Warnings []string            `json:"warnings"`
}

// Station always has the keys that other programs count on, with null for what was not given.
type Station struct {
	ID       string     `json:"id"`
	Name     string     `json:"name"`
	Lat      *float64   `json:"lat"`
	Lon      *float64   `json:"lon"`
	Bikes    *plan.Load `json:"bikes"`
	Capacity *plan.Load `json:"capacity"`
	Active   bool       `json:"active"`
	record.Station
}

// Records returns the records in file order.
func (r *Result) Records() Records {
	out := Records{
		Stations: []Station{},
		Sites:    []record.Site{},
		Requests: []record.Request{},
		Stock:    []record.StockLevel{},
		History:  r.history.Summary().In(r.zone),
		Warnings: []string{},
	}
	for _, s := range r.inputs.Stations {
		s.Row = 0
		station := Station{
			ID:       s.ID,
			Name:     s.Name,
			Bikes:    s.Bikes,
			Capacity: s.Capacity,
			Active:   s.Active == nil || *s.Active,
			Station:  s,
		}
		if s.Position != nil {
			station.Lat, station.Lon = &s.Lat, &s.Lon
		}
		out.Stations = append(out.Stations, station)
	}
	for _, s := range r.inputs.Sites {
		s.Row = 0
		out.Sites = append(out.Sites, s)
	}
	for _, request := range r.inputs.Requests {
		request.Lines = slices.Clone(request.Lines)
		for i := range request.Lines {
			request.Lines[i].Row = 0
		}
		out.Requests = append(out.Requests, request)
	}
	for _, s := range r.inputs.Stock {
		s.Row = 0
		out.Stock = append(out.Stock, s)
	}
	for _, result := range r.results {
		result.Row = 0
		out.Results = append(out.Results, result)
	}
	for _, w := range r.inputs.Warnings {
		out.Warnings = append(out.Warnings, w.Text)
	}
	if r.unplannable != nil {
		out.Warnings = append(out.Warnings, r.unplannable.Cause)
	}
	// The order of files, and where rows lie in them, is form too.
	slices.Sort(out.Warnings)
	return out
}
