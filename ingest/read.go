// Package ingest turns users' files into records.
//
// Every input goes through one table reader, so that each accepts the same
// containers, encodings, spellings and headers. A fault in a row costs that row
// and leaves a warning. A file that has two readings is refused with a
// *plan.InputError that names the setting which settles it.
//
// A warning's text names records by id and fields by their own names, so that
// it is the same for the same records in any form. File and row are beside it.
package ingest

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/exports"
	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// The limits on what one file may hold.
const (
	maxRecords = 100_000 // stations, sites or requests
	maxRows    = 500_000 // rows of requests or stock
	maxCell    = 1000    // bytes, in a column that is read
	maxAmount  = 1_000_000_000
	// maxPriority keeps priority times quantity, summed over a night, inside 64 bits.
	maxPriority = 1_000_000
)

// Read returns the parts that a file holds, at most one of each kind. The name
// is for messages only. A GBFS file that is not about stations, such as
// vehicle_types.json, gives no parts and no error. ReadContents reads that too, and trips.
func Read(name string, r io.Reader, reading record.Reading) ([]record.Part, error) {
	contents, err := ReadContents(name, r, reading, nil)
	return contents.Parts, err
}

// fileReader gathers what the documents of one file hold.
type fileReader struct {
	Contents
	name    string
	reading record.Reading
	// zone is nil for Read, which wants neither a history nor types of vehicle.
	zone *time.Location
	// unread holds the tables that cannot be used.
	unread []layout
	// docs counts the documents, and otherFeeds those of them that are GBFS files with nothing to read.
	docs, otherFeeds int
	historyRows      int
	// placesFault is the first fault in a list of places. It costs the file unless that list is left out.
	placesFault error
}

func (f *fileReader) read(r io.Reader) (err error) {
	if err := checkReading(f.reading); err != nil {
		return err
	}
	if file := regularFile(r); f.zone != nil && file != nil && f.hasLongHistory(file) {
		err = table.Walk(f.name, file, tableOptions(f.reading), f.readDocument)
	} else {
		var docs []table.Document
		docs, err = open(f.name, r, f.reading)
		for i := 0; i < len(docs) && err == nil; i++ {
			err = f.readDocument(docs[i])
		}
	}
	if !f.dropOldStations() && f.placesFault != nil {
		return f.placesFault
	}
	if err != nil {
		return err
	}
	if len(f.Parts)+len(f.Tables) == 0 && (f.docs == 0 || f.docs > f.otherFeeds) {
		return nothingRead(f.name, f.unread)
	}
	f.warnOfUnread()
	return f.checkTrips()
}

func (f *fileReader) readDocument(doc table.Document) error {
	f.docs++
	if isOtherFeed(doc) {
		f.otherFeeds++
		if types := vehicleTypes(doc); types != nil && f.zone != nil {
			f.Parts = append(f.Parts, record.Part{Kind: record.VehicleTypes, Source: doc.Source, VehicleTypes: types})
		}
	}
	layouts, err := recognise(doc, f.reading.Columns)
	for i := 0; i < len(layouts) && err == nil; i++ {
		l := f.withTrips(layouts[i])
		f.Personal = f.Personal || l.kind == record.Trips && l.isPersonal()
		switch {
		case !l.usable():
			f.unread = append(f.unread, l)
		case l.kind == record.Trips:
			err = f.readTrips(doc, l)
		case listsPlaces(l.kind):
			f.placesFault = cmp.Or(f.placesFault, f.addPart(doc, l))
		default:
			err = f.addPart(doc, l)
		}
	}
	return err
}

func (f *fileReader) addPart(doc table.Document, l layout) error {
	part, err := f.readPart(doc, l)
	if err != nil {
		return err
	}
	// Tables of counts follow one another, and the latest has the inventory.
	same := func(p record.Part) bool { return p.Kind == part.Kind && (p.InHistory || part.InHistory) }
	if i := slices.IndexFunc(f.Parts, same); i >= 0 {
		if !isOutdated(f.Parts[i], part) {
			f.Parts[i] = part
		}
		return nil
	}
	parts, err := joinPart(f.Parts, part)
	if err == nil {
		f.Parts = parts
	}
	return err
}

func (f *fileReader) warnOfUnread() {
	first := f.Parts
	if len(first) == 0 {
		first = f.Tables
	}
	for _, l := range f.unread {
		if len(l.columns) >= 3 || len(l.columns) == 2 && len(l.table.Header) <= 8 && len(l.table.Sample) > 2 {
			fault := l.fault()
			first[0].Warnings = append(first[0].Warnings,
				record.Warning{Source: fault.File, Text: "a table is left out: " + fault.Cause + "; " + fault.Remedy})
		}
	}
}

// HoldsRequests reports whether a file that Read refuses has a table that looks meant as requests.
func HoldsRequests(name string, r io.Reader, reading record.Reading) bool {
	docs, _ := open(name, r, reading)
	return slices.ContainsFunc(docs, func(doc table.Document) bool {
		layouts, _ := recognise(doc, reading.Columns)
		return slices.ContainsFunc(layouts, func(l layout) bool { return l.kind == record.Requests })
	})
}

func open(name string, r io.Reader, reading record.Reading) ([]table.Document, error) {
	return table.Open(name, r, tableOptions(reading))
}

func tableOptions(reading record.Reading) table.Options {
	inSchema := header.Known(reading.Columns,
		header.Places, header.Requests, header.Stock, header.Results, header.Trips)
	known := func(text string) bool { return inSchema(text) || exports.Known(text) }
	return table.Options{Encoding: reading.Encoding, Language: reading.Language, Known: known}
}

func checkReading(reading record.Reading) error {
	for _, field := range slices.Sorted(maps.Keys(reading.Columns)) {
		if !slices.Contains(record.Fields, field) {
			return &plan.InputError{
				Cause:  fmt.Sprintf("columns names the field %q, which no input has", field),
				Remedy: "use one of " + strings.Join(record.Fields, ", "),
			}
		}
	}
	for _, word := range slices.Sorted(maps.Keys(reading.Statuses)) {
		if meaning := reading.Statuses[word]; !slices.Contains(record.StatusMeanings, meaning) {
			return &plan.InputError{
				Cause:  fmt.Sprintf("statuses gives %q for %q", meaning, word),
				Remedy: "use one of " + strings.Join(record.StatusMeanings, ", "),
			}
		}
	}
	switch order := value.Order(reading.DateOrder); {
	case reading.Encoding != "" && record.Charset(reading.Encoding) == nil:
		return &plan.InputError{
			Cause:  fmt.Sprintf("the encoding %q is not known", reading.Encoding),
			Remedy: "use a name such as windows-1252, iso-8859-2 or shift_jis",
		}
	case order != "" && order != value.DayFirst && order != value.MonthFirst:
		return &plan.InputError{Cause: fmt.Sprintf("date_order is %q", order), Remedy: `use "dmy" or "mdy"`}
	case reading.Decimal != "" && reading.Decimal != "." && reading.Decimal != ",":
		return &plan.InputError{Cause: fmt.Sprintf("decimal is %q", reading.Decimal), Remedy: `use "." or ","`}
	}
	return nil
}

// nothingRead explains the table that came nearest to being an input.
func nothingRead(name string, unread []layout) error {
	if len(unread) > 0 {
		return slices.MaxFunc(unread, func(a, b layout) int { return len(a.columns) - len(b.columns) }).fault()
	}
	return &plan.InputError{
		File:   name,
		Cause:  "the file holds no records",
		Remedy: "export it again as a table with a header, or a list of objects",
	}
}

func (f *fileReader) readPart(doc table.Document, l layout) (record.Part, error) {
	r := newReader(l, f.reading)
	part := record.Part{Kind: l.kind, Source: l.table.Source, Export: l.export.Name, Columns: l.describe()}
	r.mercator = isMercator(doc)
	if doc.Outline["exceededTransferLimit"] == "true" {
		r.warnings.add(0, "the ArcGIS server gave only its first page of features, so some are missing")
	}
	if doc.Guess != "" {
		r.warnings.add(0, "%s", doc.Guess)
	}
	r.warnOfIgnored()
	var err error
	if f.zone != nil && l.hasTimedCounts() {
		err = f.loadCounts(r, &part)
	} else {
		err = r.loadAll()
	}
	if err != nil {
		return part, err
	}
	switch l.kind {
	case record.Requests:
		part.Requests, err = r.requests()
		part.Unread = r.lostIDs
	case record.Results:
		part.Results = r.results()
	case record.Stock, record.StockLimits:
		part.Stock, err = r.stock()
		part.Updated = r.updated(doc)
		if part.Updated.IsZero() {
			part.Stamp = r.localStamp()
		}
	case record.Sites:
		part.Sites = r.sites()
	default:
		part.Stations, err = r.stations()
		part.Updated = cmp.Or(part.Updated, r.updated(doc))
	}
	if err == nil {
		err = r.checkOutcome(count(part))
	}
	part.Warnings = r.warnings.list(part.Source)
	return part, err
}

func count(p record.Part) int {
	return len(p.Stations) + len(p.Sites) + len(p.Requests) + len(p.Stock) + len(p.Results)
}

// ids returns what identifies each record of a part.
func ids(p record.Part) map[string]bool {
	found := make(map[string]bool, count(p))
	for _, s := range p.Stations {
		found[s.ID] = true
	}
	for _, s := range p.Sites {
		found[s.ID] = true
	}
	for _, r := range p.Requests {
		found[r.ID] = true
	}
	for _, s := range p.Stock {
		found[s.Site+", "+s.Item] = true
	}
	return found
}

// joinPart joins tables of one kind, such as a sheet for each district. If they
// share an id they are more likely versions of one table, and neither is chosen.
func joinPart(parts []record.Part, next record.Part) ([]record.Part, error) {
	i := slices.IndexFunc(parts, func(p record.Part) bool { return p.Kind == next.Kind })
	if i < 0 {
		return append(parts, next), nil
	}
	first := &parts[i]
	had := ids(*first)
	for _, id := range slices.Sorted(maps.Keys(ids(next))) {
		if had[id] {
			return nil, &plan.InputError{
				File:   next.Source,
				Cause:  fmt.Sprintf("%s is also a table of %s, and both have %s", first.Source, next.Kind, quote(id)),
				Remedy: "keep only the current one in the file, or hide the other sheet",
			}
		}
	}
	first.Stations = append(first.Stations, next.Stations...)
	first.Sites = append(first.Sites, next.Sites...)
	first.Requests = append(first.Requests, next.Requests...)
	first.Stock = append(first.Stock, next.Stock...)
	first.Results = append(first.Results, next.Results...)
	first.Unread = append(first.Unread, next.Unread...)
	first.Warnings = append(first.Warnings, next.Warnings...)
	if count(*first)-len(first.Stock)-len(first.Results) > maxRecords || len(first.Stock) > maxRows {
		return nil, tooMany(next.Source, next.Kind)
	}
	return parts, nil
}

func tooMany(source string, kind record.Kind) error {
	limit := fmt.Sprintf("%d stations or sites", maxRecords)
	switch kind {
	case record.Requests:
		limit = fmt.Sprintf("%d requests, in at most %d rows", maxRecords, maxRows)
	case record.Stock, record.StockLimits, record.Results, stopsKind:
		limit = fmt.Sprintf("%d rows", maxRows)
	}
	return &plan.InputError{
		File:   source,
		Cause:  "the file has more than the limit of " + limit,
		Remedy: "export only the current rows, or divide the work among several jobs",
	}
}

// ForJob returns the part as a job of that kind uses it. A table of ids and
// positions alone may be stations or sites, and only the job can tell.
func ForJob(kind plan.Kind, p record.Part) (record.Part, error) {
	switch {
	case (p.Kind.Job() == plan.KindTransfer) == (kind == plan.KindTransfer), p.Kind == record.Results:
	case p.Kind == record.Sites:
		for _, s := range p.Sites {
			p.Stations = append(p.Stations, record.Station{
				ID: s.ID, Name: s.Name, Position: &s.Position, Active: s.Active,
				Opens: s.Opens, Closes: s.Closes, Hours: s.Hours, ClosedOn: s.ClosedOn, Row: s.Row,
				Vehicles: record.NewNames(s.Vehicles),
			})
		}
		p.Kind, p.Sites = record.StationInformation, nil
	case p.Kind == record.StationInformation:
		for _, s := range p.Stations {
			p.Sites = append(p.Sites, record.Site{
				ID: s.ID, Name: s.Name, Position: *s.Position, Active: s.Active,
				Opens: s.Opens, Closes: s.Closes, Hours: s.Hours, ClosedOn: s.ClosedOn, Row: s.Row,
				Vehicles: s.Vehicles.List(),
			})
		}
		p.Kind, p.Stations = record.Sites, nil
	default:
		return p, &plan.InputError{
			File:   p.Source,
			Cause:  fmt.Sprintf("this is a table of %s, which a %s job does not use", p.Kind, kind),
			Remedy: "drop it in the inbox of the job that it is for",
		}
	}
	return p, nil
}
