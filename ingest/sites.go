package ingest

import (
	"cmp"
	"fmt"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

func (r *reader) sites() []record.Site {
	sites, lines := collect(r, "site", "id", func(c *cursor) (record.Site, bool) {
		s := record.Site{
			ID:             c.key,
			Name:           c.name(),
			Position:       *c.position(),
			ServiceMinutes: c.serviceMinutes(),
			Vehicles:       c.vehicles(),
		}
		s.SecondsPerUnit = c.secondsPerUnit()
		s.Opens, s.Closes = c.hours()
		return s, true
	})
	for i := range sites {
		sites[i].Row = lines[i]
	}
	return checkPositions(r, sites, func(s record.Site) located { return located{"site", s.ID, s.Position, s.Row} })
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

func (r *reader) stock() []record.StockLevel {
	levels, lines := collect(r, "the stock at", "site", func(c *cursor) (record.StockLevel, bool) {
		c.item = c.needID("item")
		s := record.StockLevel{Site: c.key, Item: c.item}
		s.OnHand, s.Min = c.needCount("on_hand"), *cmp.Or(c.count("min"), new(plan.Load))
		s.Max, s.Size = c.count("max"), c.size()
		c.checkRange(&s.Min, s.Max)
		return s, true
	})
	for i := range levels {
		levels[i].Row = lines[i]
	}
	r.warnOfLookalikes(levels)
	return levels
}

// warnOfLookalikes names items that differ only in case or punctuation, since one's surplus does not cover the other's
// shortage.
func (r *reader) warnOfLookalikes(levels []record.StockLevel) {
	seen, spellings := map[string]bool{}, map[string]string{}
	for _, level := range levels {
		if seen[level.Item] {
			continue
		}
		seen[level.Item] = true
		folded := value.Fold(level.Item)
		if other := spellings[folded]; other != "" && folded != "" {
			r.warnings.add(level.Row, "the items %s and %s are spelt almost alike, and count as different items",
				quote(other), quote(level.Item))
		}
		spellings[folded] = level.Item
	}
}
