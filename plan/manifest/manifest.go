// Package manifest writes a plan as the files that people use: web pages and PDFs
// for drivers, a review page for the dispatcher, and tables for the office.
//
// Names, ids and warnings are users' text. Each format escapes them in its own
// way, and none of them can make Write fail.
package manifest

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

//go:embed plan.schema.json
var schema []byte

// Options holds a job's choices. The zero value is kilometres, A4, commas and no base map.
type Options struct {
	// Units is "km" or "miles", and Paper "a4" or "letter".
	Units, Paper string
	// CSVSeparator is one character. With ";", decimals are written with a comma.
	CSVSeparator string
	// Font is the path of a TrueType file for letters that the built-in font lacks.
	// If it cannot be used, the PDFs do without it and the review page says so.
	Font string
	// Tiles is a {z}/{x}/{y} address template, and Attribution its credit as plain text.
	Tiles, Attribution string
	// Trend holds the job's recent nights in any order. The plan replaces any entry for its own date.
	Trend []Night
	// Previous, if set, is an earlier night's plan with its reports, which the review page sets against it.
	Previous *plan.Plan
}

// Night is the result of one published date.
type Night struct {
	Date    string
	Summary plan.Summary
}

// file is one manifest: its slash-separated path in the outbox, and how to make it.
type file struct {
	path   string
	render func(io.Writer) error
}

// Write writes every manifest of p into dir, which must exist. It replaces files
// of the same name and syncs nothing: publishing atomically is the caller's job.
func Write(dir string, p plan.Plan, o Options) error {
	p = withoutNulls(p)
	sheets, printer := newRouteSheets(p, o.Units), newPrinter(o)
	// The tables of stops are large, so each is made only when its file is.
	stopsCSV := func(routes []plan.Route) func(io.Writer) error {
		return func(w io.Writer) error { return stopsTable(p, routes).csv(o.CSVSeparator)(w) }
	}
	streets := newBasemap(p.Map)
	for i := range sheets {
		sheets[i].basemap = streets
	}
	files := []file{
		{"plan.json", func(w io.Writer) error { return writeJSON(w, p) }},
		{"stops.csv", stopsCSV(p.Routes)},
		{"unserved.csv", unservedTable(p).csv(o.CSVSeparator)},
		{"plan.xlsx", func(w io.Writer) error { return writeWorkbook(w, p, sheets, o) }},
		{"routes.geojson", func(w io.Writer) error { return writeGeoJSON(w, p) }},
		{"plan.schema.json", func(w io.Writer) error { _, err := w.Write(schema); return err }},
	}
	for i, s := range sheets {
		base := "drivers/" + s.File
		files = append(files,
			file{base + ".html", s.writePage},
			file{base + ".csv", stopsCSV(p.Routes[i : i+1])},
			file{base + ".pdf", func(w io.Writer) error { return printer.print(w, s) }},
			file{base + ".gpx", s.writeGPX},
		)
	}
	if len(sheets) > 0 {
		files = append(files, file{"drivers.pdf", func(w io.Writer) error { return printer.print(w, sheets...) }})
	} else if err := os.Remove(filepath.Join(dir, "drivers.pdf")); err != nil && !os.IsNotExist(err) {
		// A PDF cannot have no pages, and an earlier plan's must not pass for this one's.
		return err
	}
	// The review page comes last, because it reports on the PDFs.
	files = append(files, file{"index.html", func(w io.Writer) error {
		return newReview(p, sheets, o, printer.warnings()).writePage(w)
	}})
	if err := os.Mkdir(filepath.Join(dir, "drivers"), 0o777); err != nil && !os.IsExist(err) {
		return err
	}
	var content bytes.Buffer
	for _, f := range files {
		content.Reset()
		if err := f.render(&content); err != nil {
			return fmt.Errorf("making %s: %w", f.path, err)
		}
		if err := os.WriteFile(filepath.Join(dir, filepath.FromSlash(f.path)), content.Bytes(), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func writeJSON(w io.Writer, p plan.Plan) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(p)
}

// withoutNulls returns a copy of p whose lists are all written as lists.
func withoutNulls(p plan.Plan) plan.Plan {
	p.Routes = orEmpty(slices.Clone(p.Routes))
	for i := range p.Routes {
		stops := orEmpty(slices.Clone(p.Routes[i].Stops))
		for j := range stops {
			stops[j].Items = orEmpty(stops[j].Items)
		}
		p.Routes[i].Stops = stops
	}
	p.Stations, p.Unserved, p.Warnings = orEmpty(p.Stations), orEmpty(p.Unserved), orEmpty(p.Warnings)
	return p
}

func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
