package ingest

import (
	"fmt"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func (r *reader) sites() []record.Site {
	sites, lines := collect(r, "site", "id", func(c *cursor) (record.Site, bool) {
		s := record.Site{
			ID: c.key, Name: c.name(), Position: *c.position(), Vehicles: c.vehicles(),
			ServiceMinutes: c.serviceMinutes(), SecondsPerUnit: c.secondsPerUnit(), Active: c.inService(),
			Supplies: c.answer("supplies"), Contact: c.contact(),
		}
		s.Opens, s.Closes, s.Hours = c.hours()
		s.ClosedOn = c.closedOn()
		return s, true
	}, nil)
	for i := range sites {
		sites[i].Row = lines[i]
	}
	return checkPositions(r, sites, func(s record.Site) located { return located{"site", s.ID, s.Position, s.Row} })
}

func (c *cursor) contact() plan.Contact {
	return plan.Contact{Address: c.text("address"), Phone: c.text("phone"), Notes: c.text("notes")}
}

func (c *cursor) serviceMinutes() *float64 {
	const field, day = "service_minutes", 24 * 60
	if minutes, ok := value.ParseMinutes(c.cell(c.row, field).Text); ok {
		return &minutes
	}
	minutes, ok := c.amount(field)
	if minutes > day {
		c.fail(field, "%s is %s, which is more than a day", field, plainNumber(minutes))
	}
	if !ok {
		return nil
	}
	return &minutes
}

// secondsPerUnit reads time_per_unit. A bare number needs its unit in the header, since 2 may be seconds or minutes.
func (c *cursor) secondsPerUnit() *float64 {
	const field, want = "time_per_unit", "a duration with its unit, such as 30s or 1.5m"
	if _, isNumber := value.ParseNumber(c.cell(c.row, field).Text); !isNumber {
		return parsed(c, field, want, value.ParseSeconds)
	}
	amount, ok := c.amount(field)
	switch name := c.headerOf(field); {
	case !ok:
	case header.Mentions(name, "minutes"):
		return new(60 * amount)
	case header.Mentions(name, "seconds"), amount == 0:
		return &amount
	default:
		c.refuse(c.line, field, fmt.Sprintf("%s is %s, which could be seconds or minutes", field, plainNumber(amount)),
			"write it with its unit, such as 30s or 1.5m, or name the column seconds_per_unit")
	}
	return nil
}
