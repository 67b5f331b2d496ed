package ingest

import (
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

var pieceWords = value.NewWords(`unit units pc pcs piece pieces ea each no nos nr number un und unt st stk stuck
	unite unites unidad unidades pz pza stuk stuks`)

// unitCheck finds quantities in different units of measure. None is converted: each counts as it is written.
type unitCheck struct {
	byItem map[string]string
	// first is the table's first unit, and other the first that differs from it, at otherLine.
	first, other string
	otherLine    int
}

func sameUnit(a, b string) bool {
	singular := func(unit string) string { return strings.TrimSuffix(value.Fold(unit), "s") }
	return a == b || pieceWords.Has(a) && pieceWords.Has(b) || singular(a) == singular(b)
}

// add notes a row's unit, and warns if its item has had another.
func (u *unitCheck) add(c *cursor, item string) {
	unit := c.cell(c.row, "unit").Text
	if value.Blank(unit) {
		return
	}
	if u.byItem == nil {
		u.byItem, u.first = map[string]string{}, unit
	}
	switch earlier, seen := u.byItem[item]; {
	case seen && item != "" && !sameUnit(earlier, unit):
		c.warnings.addUpTo(5, c.line, "%s is counted in two units, %s and %s, and neither is converted into the other",
			label(item), quote(earlier), quote(unit))
	case u.other == "" && !sameUnit(u.first, unit):
		u.other, u.otherLine = unit, c.line
		fallthrough
	default:
		u.byItem[item] = unit
	}
}

// warnOfMixture warns where different units would all take the same room in a vehicle.
func (u *unitCheck) warnOfMixture(r *reader) {
	if u.other != "" && !r.columns.Has("size", "weight", "volume", "unit_weight", "unit_volume") {
		r.warnings.add(u.otherLine, "the quantities are in several units, such as %s and %s, and each counts as "+
			"one unit of a vehicle's capacity; a size column gives their room", quote(u.first), quote(u.other))
	}
}
