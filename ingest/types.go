package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// vehicleTypes returns the types that GBFS's vehicle_types.json lists, and nil for any other document.
func vehicleTypes(doc table.Document) (types []record.VehicleType) {
	const most = 1000
	i := slices.IndexFunc(doc.Tables, func(t *table.Table) bool { return t.Path == "data.vehicle_types" })
	for i >= 0 && len(types) < most {
		row, err := doc.Tables[i].Next()
		if err != nil { // a list that was parsed can only end
			break
		}
		text := func(key string) string {
			if column := slices.Index(doc.Tables[i].Header, key); column >= 0 {
				return row.At(column).Text
			}
			return ""
		}
		if id := text("vehicle_type_id"); id != "" {
			types = append(types, record.VehicleType{
				ID: id, Name: text("name"), Form: text("form_factor"), Propulsion: text("propulsion_type"),
			})
		}
	}
	return types
}

// lenientCount reads a count that only adds detail, so that any other text is no fault.
func lenientCount(text string) *plan.Load {
	n, err := strconv.ParseUint(strings.TrimSuffix(text, ".0"), 10, 16)
	if err != nil {
		return nil
	}
	return new(plan.Load(n))
}

// electric returns how many of a station's bikes are electric, or nil if the row does not tell.
func (c *cursor) electric(bikes plan.Load) *plan.Load {
	if n := lenientCount(c.cell(c.row, "electric").Text); n != nil {
		return new(min(*n, bikes))
	}
	if n := lenientCount(c.cell(c.row, "mechanical").Text); n != nil {
		return new(max(bikes-*n, 0))
	}
	return nil
}

// typeCounts reads a feed's lists of types and counts, each of which the table has joined into one cell.
func (c *cursor) typeCounts() *record.TypeCounts {
	pairs := func(idField, countField string) (counts record.TypeCounts) {
		ids := strings.Split(c.cell(c.row, idField).Text, ", ")
		numbers := strings.Split(c.cell(c.row, countField).Text, ", ")
		for i, id := range ids {
			if len(ids) != len(numbers) || lenientCount(numbers[i]) == nil {
				return nil
			}
			counts = append(counts, record.TypeCount{Type: id, Count: *lenientCount(numbers[i])})
		}
		return counts
	}
	if !c.feed || !c.columns.Has("type_ids") {
		return nil
	}
	counts := pairs("type_ids", "type_counts")
	if counts == nil {
		return nil
	}
	for _, docks := range pairs("dock_type_ids", "dock_counts") {
		i := slices.IndexFunc(counts, func(t record.TypeCount) bool { return t.Type == docks.Type })
		if i < 0 {
			i, counts = len(counts), append(counts, record.TypeCount{Type: docks.Type})
		}
		counts[i].Docks = &docks.Count
	}
	return &counts
}

// typeChoice knows which of a feed's types a job moves.
type typeChoice struct {
	types map[string]record.VehicleType
	// wanted holds ids, names and form factors. Nil stands for the bicycles.
	wanted []string
}

// describe returns a type. Of one that the feed does not describe, the id may say enough.
func (c typeChoice) describe(id string) record.VehicleType {
	t, known := c.types[id]
	if !known {
		t.ID = id
	}
	folded := value.Fold(id)
	for _, form := range []string{"moped", "scooter"} {
		if t.Form == "" && strings.Contains(folded, form) {
			t.Form = form
		}
	}
	c.types[id] = t
	return t
}

const bicycle = "bicycle"

func (c typeChoice) moves(t record.VehicleType) bool {
	form := cmp.Or(t.Form, bicycle)
	if c.wanted == nil {
		return form == bicycle
	}
	family, _, _ := strings.Cut(form, "_") // GBFS 3 divides scooters into scooter_standing and scooter_seated
	return slices.ContainsFunc(c.wanted, func(name string) bool {
		return slices.ContainsFunc([]string{t.ID, t.Name, form, family},
			func(word string) bool { return strings.EqualFold(word, name) })
	})
}

// apply counts only the moved types as a station's bikes. The others keep the docks that they stand in.
func (c typeChoice) apply(s record.Station) record.Station {
	var moved, electric, others plan.Load
	var docks *plan.Load
	knowsPropulsion := true
	for _, count := range *s.Types {
		t := c.describe(count.Type)
		if !c.moves(t) {
			others += count.Count
			continue
		}
		moved, knowsPropulsion = moved+count.Count, knowsPropulsion && t.Propulsion != ""
		if t.Propulsion != "human" {
			electric += count.Count
		}
		if count.Docks != nil {
			docks = new(*cmp.Or(docks, new(plan.Load)) + *count.Docks)
		}
	}
	switch {
	case c.wanted != nil:
	case others == 0:
		moved = *s.Bikes
	default: // some feeds leave their scooters out of the total
		moved = min(moved, *s.Bikes)
	}
	if hasCapacity(s) {
		s.Capacity = new(max(*s.Capacity-max(*s.Bikes-moved, 0), 0))
	}
	if knowsPropulsion {
		s.Electric = &electric
	}
	if s.Electric != nil {
		s.Electric = new(min(*s.Electric, moved))
	}
	if docks != nil && s.Docks != nil {
		s.Docks = new(min(*docks, *s.Docks))
	}
	s.Bikes = &moved
	return s
}

// OfTypes returns the stations with only the wanted types of vehicle as their bikes, and a warning or "". Wanted holds
// ids, names and form factors. Without any, the bicycles count, or everything in a feed that has none.
func OfTypes(stations []record.Station, types []record.VehicleType, wanted []string) ([]record.Station, string, error) {
	choice := typeChoice{types: map[string]record.VehicleType{}, wanted: wanted}
	for _, t := range types {
		choice.types[t.ID] = t
	}
	var listed, undescribed []string
	moves, seen := false, map[string]bool{}
	for _, s := range stations {
		for _, count := range *cmp.Or(s.Types, new(record.TypeCounts)) {
			t := choice.describe(count.Type)
			moves = moves || choice.moves(t)
			if count.Count > 0 && !seen[t.ID] {
				seen[t.ID], listed = true, append(listed, fmt.Sprintf("%s (%s)", label(t.ID), cmp.Or(t.Form, "?")))
				if t.Form == "" && s.Electric == nil {
					undescribed = append(undescribed, label(t.ID))
				}
			}
		}
	}
	const shown = 10
	switch {
	case moves:
	case listed != nil && wanted != nil:
		return nil, "", &plan.InputError{
			Cause:  "vehicle_types names none of the feed's types",
			Remedy: "name some of " + strings.Join(listed[:min(len(listed), shown)], ", "),
		}
	case wanted != nil && !choice.moves(record.VehicleType{}):
		return stations, "the inventory has no counts by type, so vehicle_types is not used", nil
	default:
		return stations, "", nil
	}
	stations = slices.Clone(stations)
	for i, s := range stations {
		if s.Types != nil && s.Bikes != nil {
			stations[i] = choice.apply(s)
		}
	}
	if len(undescribed) > 1 && wanted == nil {
		return stations, fmt.Sprintf("the types %s are all moved as bikes; drop the feed's vehicle_types.json, "+
			"which says what they are", strings.Join(undescribed[:min(len(undescribed), shown)], ", ")), nil
	}
	return stations, "", nil
}
