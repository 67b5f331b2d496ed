package manifest

import (
	"strings"

	"github.com/nighthaul/nighthaul/plan"
)

// hasMix reports whether the plan tells classic bikes from electric ones.
func hasMix(p plan.Plan) bool { return len(p.Stations) > 0 && p.Stations[0].ElectricAfter != nil }

var mixHeader = strings.Fields(
	"classic_pickup classic_dropoff classic_load electric_pickup electric_dropoff electric_load")

// mixCells returns a stop's cells under mixHeader, if the plan has that.
// They are empty for a stop that is kept from a plan without types.
func mixCells(p plan.Plan, s plan.Stop) []cell {
	switch {
	case !hasMix(p):
		return nil
	case s.Classic == nil || s.Electric == nil:
		return make([]cell, len(mixHeader))
	}
	return []cell{
		number(s.Classic.Pickup), number(s.Classic.Dropoff), number(s.Classic.Load),
		number(s.Electric.Pickup), number(s.Electric.Dropoff), number(s.Electric.Load),
	}
}

func electricCells(s plan.StationLevel) []cell {
	if s.ElectricBefore == nil || s.ElectricAfter == nil {
		return nil
	}
	return []cell{number(*s.ElectricBefore), number(*s.ElectricAfter)}
}
