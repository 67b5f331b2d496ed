package ingest

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func (r *reader) stations() ([]record.Station, error) {
	if err := r.keepLatest("id"); err != nil {
		return nil, err
	}
	if len(r.rows) > maxRecords {
		return nil, tooMany(r.table.Source, r.kind)
	}
	r.noteClosedForNight()
	stations, lines := collect(r, "station", "id", (*cursor).station, nil)
	for i := range stations {
		stations[i].Row = lines[i]
	}
	if r.columns.Has("days") {
		stations = joinDays(stations)
	}
	if len(stations) > 1 && r.kind != record.Targets && !slices.ContainsFunc(stations, isInService) {
		r.warnings.add(0, "every station is marked as out of service")
	}
	if !r.columns.Has("lat", "position") {
		return stations, nil
	}
	stations = checkPositions(r, stations, func(s record.Station) located {
		return located{"station", s.ID, *s.Position, s.Row}
	})
	for i, s := range stations {
		stations[i].Remote = r.remote[s.ID]
	}
	return stations, nil
}

func isInService(s record.Station) bool { return s.Active == nil || *s.Active }

// noteClosedForNight finds a system in which no station rents. GBFS has it say so outside
// its service hours, which is just when the vans work.
func (r *reader) noteClosedForNight() {
	if !r.columns.Has("renting") || len(r.rows) < 2 {
		return
	}
	r.closedForNight = !slices.ContainsFunc(r.rows, func(row row) bool {
		renting, known := value.YesNo(r.cell(row, "renting").Text)
		installed, told := value.InService(r.cell(row, "installed").Text)
		return (renting || !known) && (installed || !told)
	})
	if r.closedForNight {
		r.warnings.add(0, "no station is renting, so the system is taken to be closed for the night: "+
			"is_renting and is_returning are not used, and the stations are planned as usual")
	}
}

func (c *cursor) station() (record.Station, bool) {
	// Nextbike lists bikes that stand loose among its stations.
	if c.says("loose") && !c.says("spot") {
		c.warnings.addUpTo(1, c.line, "%s is a loose bike and no station, so it is left out", label(c.key))
		return record.Station{}, false
	}
	s := record.Station{
		ID: c.key, Name: c.name(), Position: c.position(),
		ShortName: c.cell(c.row, "short_name").Text, LegacyID: c.cell(c.row, "legacy_id").Text,
		Capacity: c.count("capacity"), Docks: c.count("docks"), Broken: c.count("broken"),
		Target: c.count("target"), Min: c.count("min"), Max: c.count("max"),
		Priority: c.priority(), Active: c.inService(), ClosedOn: c.closedOn(), Vehicles: record.NewNames(c.vehicles()),
	}
	s.Opens, s.Closes, s.Hours = c.hours()
	c.readRenting(&s)
	switch {
	case c.columns.Has("bikes"):
		s.Bikes = new(c.bikes(s))
	case c.columns.Has("mechanical"):
		s.Bikes = new(c.needCount("mechanical") + *cmp.Or(c.count("electric"), new(plan.Load)))
	}
	if s.Bikes != nil {
		s.Electric, s.Types = c.electric(*s.Bikes), c.typeCounts()
	}
	// GBFS leaves out the free docks of a station that has no limit.
	uncounted := s.Bikes != nil && s.Docks == nil && (c.feed || c.export.Dockless)
	noRacks := c.export.Dockless && isZero(s.Capacity) && isZero(s.Docks)
	s.Dockless = c.says("virtual") || uncounted || noRacks
	if c.kind == record.StationTable && s.Capacity == nil && s.Docks == nil && !s.Dockless {
		c.fail("capacity", "it has neither a capacity nor a count of free docks")
	}
	c.checkRange(s.Min, s.Max)
	return c.withDays(s), true
}

func isZero(n *plan.Load) bool { return n != nil && *n == 0 }

// says reports whether a field holds a yes. Any other value is no fault.
func (c *cursor) says(field string) bool {
	text := c.cell(c.row, field).Text
	if text == "" {
		return false
	}
	yes, _ := value.YesNo(text)
	return yes
}

// bikes reads the count of bikes. Where it stops at a limit, as in Nextbike's "5+", the row's other counts tell it.
func (c *cursor) bikes(s record.Station) plan.Load {
	digits, capped := strings.CutSuffix(c.cell(c.row, "bikes").Text, "+")
	if !capped || !isNumber(digits) {
		return c.needCount("bikes")
	}
	c.cells[c.slots["bikes"]].Text = digits
	least := c.needCount("bikes")
	var byType map[string]uint16
	var sum plan.Load
	if json.Unmarshal([]byte(c.cell(c.row, "bike_types").Text), &byType) == nil {
		for _, n := range byType {
			sum += plan.Load(n)
		}
	}
	switch {
	case sum >= least:
		return sum
	case s.Capacity != nil && s.Docks != nil && *s.Capacity-*s.Docks >= least:
		return *s.Capacity - *s.Docks
	}
	c.warnings.addUpTo(3, c.line, "%s has %d bikes or more, and is planned with %[2]d", c.what(), least)
	return least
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

// inService is false if any of the row's flags takes the place out of service.
func (c *cursor) inService() *bool {
	active := parsed(c, "active", "yes or no", value.InService)
	veto := func(ok bool) { active = new(ok && (active == nil || *active)) }
	if installed := parsed(c, "installed", "yes or no", value.InService); installed != nil {
		veto(*installed)
	}
	if locked := c.answer("locked"); locked != nil {
		veto(!*locked)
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

// readRenting takes a station that neither rents nor takes returns out of service, and marks one that does not rent.
func (c *cursor) readRenting(s *record.Station) {
	renting, returning := c.answer("renting"), c.answer("returning")
	if renting == nil || c.closedForNight {
		return
	}
	if returning != nil {
		s.Active = new(isInService(*s) && (*renting || *returning))
	}
	s.NotRenting = !*renting && isInService(*s)
}
