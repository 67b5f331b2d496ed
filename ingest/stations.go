package ingest

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// collect reads a record from each row of a snapshot. It leaves out bad rows, and rows that repeat a key.
func collect[T any](
	r *reader,
	noun, keyField string,
	read func(*cursor) (record T, wanted bool),
) (records []T, lines []int) {
	records = make([]T, 0, len(r.rows))
	first := make(map[[2]string]int, len(r.rows))
	repeats, firstRepeat := 0, 0
	for _, row := range r.rows {
		c := r.at(row, noun, keyField)
		next, wanted := read(c)
		key := [2]string{c.key, c.item}
		switch i, repeated := first[key]; {
		case !wanted:
		case c.fault != "":
			r.leaveOut(c, c.what())
		case !repeated:
			first[key] = len(records)
			records, lines = append(records, next), append(lines, c.line)
		case reflect.DeepEqual(records[i], next):
			r.warnings.add(c.line, "%s is listed twice; the duplicate row is left out", c.what())
		default:
			repeats, firstRepeat = repeats+1, cmp.Or(firstRepeat, c.line)
			r.warnings.addUpTo(maxLost, c.line,
				"%s is a duplicate id, with other values than before; the first row counts and this one is left out",
				c.what())
		}
	}
	if repeats >= 10 && 2*repeats > len(records) {
		r.refuse(
			firstRepeat,
			keyField,
			fmt.Sprintf(
				"%d rows have duplicate ids with other values, so this is a history and not one snapshot, or the "+
					"column is not the id",
				repeats,
			),
			"export only the latest row for each, or name the id's column with columns",
		)
	}
	return records, lines
}

func (r *reader) stations() []record.Station {
	stations, lines := collect(r, "station", "id", (*cursor).station)
	inService := 0
	for i := range stations {
		stations[i].Row = lines[i]
		if stations[i].Active == nil || *stations[i].Active {
			inService++
		}
	}
	if inService == 0 && len(stations) > 1 && r.kind != record.Targets {
		r.warnings.add(0, "every station is marked as out of service")
	}
	if !r.columns.Has("lat", "position") {
		return stations
	}
	return checkPositions(r, stations,
		func(s record.Station) located { return located{"station", s.ID, *s.Position, s.Row} })
}

func (c *cursor) station() (record.Station, bool) {
	// Nextbike lists bikes that stand loose among its stations.
	if loose, _ := value.YesNo(c.cell(c.row, "loose").Text); loose {
		c.warnings.addUpTo(1, c.line, "%s is a loose bike and no station, so it is left out", label(c.key))
		return record.Station{}, false
	}
	s := record.Station{
		ID: c.key, Name: c.name(), Position: c.position(),
		Capacity: c.count("capacity"), Docks: c.count("docks"), Broken: c.count("broken"),
		Target: c.count(
			"target"), Min: c.count("min"), Max: c.count("max"), Priority: c.priority(), Active: c.inService(),
	}
	s.Opens, s.Closes = c.hours()
	switch {
	case c.columns.Has("bikes"):
		s.Bikes = new(c.needCount("bikes"))
	case c.columns.Has("mechanical"):
		s.Bikes = new(c.needCount("mechanical") + *cmp.Or(c.count("electric"), new(plan.Load)))
	}
	if c.kind == record.StationTable && s.Capacity == nil && s.Docks == nil {
		c.fail("capacity", "it has neither a capacity nor a count of free docks")
	}
	c.checkRange(s.Min, s.Max)
	return s, true
}

func (c *cursor) checkRange(low, high *plan.Load) {
	if low != nil && high != nil && *low > *high {
		c.fail("min", "min (%d) is above max (%d)", *low, *high)
	}
}

// name never costs the row: without one, people see the id.
func (c *cursor) name() string {
	if name := c.cell(c.row, "name").Text; !value.Blank(name) && !value.SpreadsheetError(name) {
		return name
	}
	if c.columns.Has("lat", "position") {
		return c.key
	}
	return ""
}

// inService is false if any of the row's flags takes the station out of
// service. One that only rents, or only takes returns, is in service.
func (c *cursor) inService() *bool {
	active := parsed(c, "active", "yes or no", value.InService)
	veto := func(ok bool) { active = new(ok && (active == nil || *active)) }
	if installed := parsed(c, "installed", "yes or no", value.InService); installed != nil {
		veto(*installed)
	}
	if locked := c.answer("locked"); locked != nil {
		veto(!*locked)
	}
	if renting, returning := c.answer("renting"), c.answer("returning"); renting != nil && returning != nil {
		veto(*renting || *returning)
	}
	if status, given := c.given("status"); given {
		if ok, known := value.InService(status.Text); known {
			veto(ok)
		} else {
			c.warnings.addUpTo(3, c.line,
				"%s has the status %s, which is not known and does not take it out of service", c.what(),
				quote(status.Text))
		}
	}
	return active
}
