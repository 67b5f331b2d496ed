package ingest

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	stationsHeader = "id,name,lat,lon,bikes,capacity\n"
	threeStations  = stationsHeader + "1,A,59.91,10.75,3,10\n2,B,59.92,10.76,4,12\n3,C,59.93,10.77,5,14\n"
	requestsHeader = "request,from,to,quantity"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func readText(text string, reading record.Reading) ([]record.Part, error) {
	return Read("in", strings.NewReader(text), reading)
}

// readParts reads files that must be usable.
func readParts(t *testing.T, files ...string) []record.Part {
	t.Helper()
	var parts []record.Part
	for _, text := range files {
		found, err := readText(text, record.Reading{})
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, found...)
	}
	return parts
}

// brief writes a record's fields on one line, without those that are not given.
func brief(pairs ...any) string {
	var fields []string
	for i := 0; i < len(pairs); i += 2 {
		v := reflect.ValueOf(pairs[i+1])
		if !v.IsZero() {
			fields = append(fields, fmt.Sprint(pairs[i], reflect.Indirect(v)))
		}
	}
	return strings.Join(fields, " ")
}

// show writes every record of the inputs, with semicolons between them.
func show(in record.Inputs) string {
	var lines []string
	for _, s := range in.Stations {
		lines = append(lines, brief("", s.ID, "", s.Name, "", s.Position, "bikes=", s.Bikes, "cap=", s.Capacity,
			"docks=", s.Docks, "broken=", s.Broken, "target=", s.Target, "min=", s.Min, "max=", s.Max,
			"prio=", s.Priority, "out=", !isInService(s), "dockless=", s.Dockless, "not_renting=", s.NotRenting,
			"opens=", s.Opens, "closes=", s.Closes, "hours=", s.Hours, "closed_on=", s.ClosedOn))
	}
	for _, s := range in.Sites {
		lines = append(lines, brief("site ", s.ID, "", s.Name, "", s.Position, "out=", s.Active != nil && !*s.Active,
			"opens=", s.Opens, "closes=", s.Closes, "hours=", s.Hours, "closed_on=", s.ClosedOn,
			"service=", s.ServiceMinutes, "per_unit=", s.SecondsPerUnit, "", s.Vehicles))
	}
	for _, r := range in.Requests {
		site, origin := cmp.Or(r.Site, &record.Site{}), cmp.Or(r.Origin, &record.Site{})
		line := brief("", r.ID, "to=", r.To, "", site.Name, "", site.Position, "service=", site.ServiceMinutes,
			"origin=", origin.Position, "date=", r.Date, "at=", r.DateTime,
			"after=", r.DeliverAfter, "before=", r.DeliverBefore, "prio=", r.Priority, "split=", r.Split,
			"", r.Vehicles, "cancelled=", r.Cancelled, "incomplete=", r.Incomplete)
		for _, l := range r.Lines {
			line += " (" + brief("", l.From, "", l.Quantity, "", l.Item, "shipped=", l.Shipped, "size=", l.Size,
				"weight=", l.UnitWeight, "volume=", l.UnitVolume, "after=", l.PickupAfter, "before=", l.PickupBefore) +
				")"
		}
		lines = append(lines, line)
	}
	for _, s := range in.Stock {
		lines = append(lines, brief("stock ", s.Site, "", s.Item, "has=", s.OnHand, "committed=", s.Committed,
			"in_transit=", s.InTransit, "min=", s.Min, "max=", s.Max, "size=", s.Size))
	}
	return strings.Join(lines, "; ")
}

// csv joins the lines of a file.
func csv(lines ...string) string { return strings.Join(lines, "\n") + "\n" }

// example is files and what they must give together. The last file is read with the settings.
type example struct {
	name    string
	before  []string
	file    string
	reading record.Reading
	// want is the records as show writes them. Each of warns is part of one warning, in order, and there are no others.
	want  string
	warns []string
	// export is the name that the last file is recognised by, if it is given.
	export string
	// refusal holds parts of the error, if the files must be refused.
	refusal []string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			parts, err := readText(e.file, e.reading)
			var in record.Inputs
			if err == nil {
				in, err = Combine(append(readParts(t, e.before...), parts...))
			}
			if e.refusal != nil {
				wantRefusal(t, err, e.refusal...)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if e.export != "" && parts[0].Export != e.export {
				t.Errorf("it is recognised as %q, want %q", parts[0].Export, e.export)
			}
			if got := show(in); got != e.want {
				t.Errorf("got  %s\nwant %s", got, e.want)
			}
			if !slices.EqualFunc(in.Warnings, e.warns,
				func(w record.Warning, part string) bool { return strings.Contains(w.String(), part) }) {
				t.Errorf("got the warnings %q, want %q", in.Warnings, e.warns)
			}
		})
	}
}

func wantRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if !errors.As(err, new(*plan.InputError)) {
		t.Fatalf("got %v, want an input error with %q", err, parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q: %v", part, err)
		}
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := must(gzip.NewWriterLevel(&out, gzip.BestSpeed))
	must(w.Write([]byte(text)))
	w.Close()
	return out.String()
}

// zipped packs names and contents, given in turn.
func zipped(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		must(must(w.Create(members[i])).Write([]byte(members[i+1])))
	}
	w.Close()
	return out.String()
}

// book is a workbook under construction.
type book struct{ *excelize.File }

func newBook() book { return book{excelize.NewFile()} }

func (b book) sheet(name string, rows ...[]any) book {
	must(b.NewSheet(name))
	for i, row := range rows {
		must(0, b.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
	}
	return b
}

func (b book) format(sheet, from, to, code string) book {
	must(0, b.SetCellStyle(sheet, from, to, must(b.NewStyle(&excelize.Style{CustomNumFmt: &code}))))
	return b
}

func (b book) with(change func(*excelize.File) error) book {
	must(0, change(b.File))
	return b
}

func (b book) String() string { return must(b.WriteToBuffer()).String() }

func mapped(pairs ...string) record.Reading {
	return record.Reading{Columns: must(record.ParseColumns(pairs...))}
}
