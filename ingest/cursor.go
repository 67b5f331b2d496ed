package ingest

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// cursor reads the values of one row. It keeps the first fault, so that a
// caller reads all it wants and asks once. A value that is not given is nil.
type cursor struct {
	*reader
	row
	faultField string
	// noun and key name the record in warnings, as in "station 7". A level of stock has an item too.
	noun, key, item string
	// variant tells apart rows of one record that are no duplicates: a station's targets for different days.
	variant string
}

func (r *reader) at(row row, noun, keyField string) *cursor {
	c := &cursor{reader: r, row: row, noun: noun}
	c.key = c.needID(keyField)
	return c
}

// what names the record.
func (c *cursor) what() string {
	if c.key == "" {
		if name := c.cell(c.row, "name").Text; name != "" {
			return c.noun + " " + quote(name)
		}
		return "a row"
	}
	if c.item != "" {
		return c.noun + " " + label(c.key) + " of " + label(c.item)
	}
	return c.noun + " " + label(c.key)
}

func (c *cursor) fail(field, format string, args ...any) {
	if c.fault == "" {
		c.fault, c.faultField = fmt.Sprintf(format, args...), field
	}
}

// given returns a field's cell, and false if it has no value.
func (c *cursor) given(field string) (table.Cell, bool) {
	cell := c.cell(c.row, field)
	switch {
	case value.Blank(cell.Text):
	case cell.Text == table.Uncalculated:
		c.fail(field, "%s is a formula that was saved without its result; open the workbook and save it again", field)
	case value.SpreadsheetError(cell.Text):
		c.fail(field, "%s is the spreadsheet error %s", field, quote(cell.Text))
	default:
		return cell, true
	}
	return cell, false
}

// unreadable handles a value that is not what its field holds.
func (c *cursor) unreadable(field, text, want string) {
	if value.NotAvailable(text) {
		c.warnings.add(c.line, "%s: %s is %s, which is read as not given", c.what(), field, quote(text))
	} else {
		c.fail(field, "%s is %s, which is not %s", field, quote(text), want)
	}
}

// scientific matches what a spreadsheet makes of a long number.
var scientific = regexp.MustCompile(`^\d(?:[.,](\d+))?[eE]\+?(\d+)$`)

// id returns text that identifies something, without the traces of its having been a number.
func (c *cursor) id(field string) string {
	cell, ok := c.given(field)
	text := cell.Text
	switch {
	case !ok:
		return ""
	case text[0] == '\'' && len(text) > 1 && strings.Trim(text[1:], "0123456789") == "":
		return text[1:]
	case text[0] > '9' || !strings.ContainsAny(text, ".,+eE"):
		return text
	}
	if m := wholeID.FindStringSubmatch(text); m != nil && !c.notation.columns[c.slots[field]].dotted {
		return m[1]
	}
	if m := scientific.FindStringSubmatch(text); m != nil && (cell.Number || strings.Contains(text, "+")) {
		// Spreadsheets show twelve digits or more in this way, and store fifteen.
		n, _ := value.ParseNumber(text)
		if n.Value < 1e11 || cell.Number && n.Value < 1e15 {
			return strconv.FormatFloat(n.Value, 'f', -1, 64)
		}
		c.fail(field, "%s is %s, a long id whose last digits a spreadsheet has dropped; "+
			"format the column as text and export it again", field, text)
	}
	return text
}

func (c *cursor) needID(field string) string {
	id := c.id(field)
	if id == "" {
		c.fail(field, "%s is empty", field)
	}
	return id
}

// amount returns a number from 0 to maxAmount.
func (c *cursor) amount(field string) (float64, bool) {
	amount, ok := c.signedAmount(field)
	if amount < 0 {
		c.fail(field, "%s is negative (%s)", field, plainNumber(amount))
		return 0, false
	}
	return math.Abs(amount), ok // without the sign of -0
}

// unsharedFields cannot be read from a merged cell, since the rows would each get the whole.
var unsharedFields = strings.Fields("quantity outstanding weight volume on_hand bikes pickup dropoff")

// signedAmount returns a number no further from 0 than maxAmount.
func (c *cursor) signedAmount(field string) (float64, bool) {
	cell, ok := c.given(field)
	if !ok {
		return 0, false
	}
	text := cell.Text
	if digits, negative := strings.CutSuffix(text, "-"); negative { // as SAP writes it
		text = "-" + digits
	}
	n, ok := value.ParseNumber(text)
	if !ok {
		c.unreadable(field, cell.Text, "a number")
		return 0, false
	}
	amount := n.Value
	if n.Ambiguous != 0 && !cell.Number && c.fault == "" {
		mark := c.decimalMark(field, n)
		amount = n.With(mark)
		if mark == 0 {
			cause := fmt.Sprintf("%s is %s, which could be %g or %g", field, quote(cell.Text), n.Value, amount)
			c.refuse(c.line, field, cause,
				`set decimal = "." or "," in the job, or use --decimal, to say which mark begins the decimals`)
		}
	}
	switch {
	case math.Abs(amount) > maxAmount:
		c.fail(field, "%s is %s, above the limit of %d", field, plainNumber(amount), maxAmount)
	case cell.Merged && slices.Contains(unsharedFields, field):
		c.fail(field, "%s is merged with the row above, so this row's share is not known", field)
	default:
		return amount, true
	}
	return 0, false
}

func plainNumber(n float64) string {
	if math.Abs(n) >= 1e21 {
		return fmt.Sprint(n)
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

func (c *cursor) count(field string) *plan.Load {
	amount, ok := c.amount(field)
	// A formula's result may have a rounding error.
	if whole := math.Round(amount); ok && math.Abs(amount-whole) < 1e-9 {
		return new(plan.Load(whole))
	} else if ok {
		c.fail(field, "%s is %s, which is not a whole number", field, plainNumber(amount))
	}
	return nil
}

func (c *cursor) needCount(field string) plan.Load {
	n := c.count(field)
	if n == nil {
		c.fail(field, "%s is empty", field)
		return 0
	}
	return *n
}

func (c *cursor) priority() *int64 {
	if level, ok := value.PriorityWord(c.cell(c.row, "priority").Text); ok {
		return &level
	}
	n := c.count("priority")
	if n == nil {
		return nil
	}
	if *n > maxPriority {
		c.fail("priority", "priority is %d, above the limit of %d", *n, maxPriority)
	}
	return new(int64(*n))
}

// size returns the room that one unit takes.
func (c *cursor) size() *float64 {
	if size, ok := c.amount("size"); ok {
		return &size
	}
	return nil
}

// parsed returns a field's value as read by parse.
func parsed[T any](c *cursor, field, want string, parse func(string) (T, bool)) *T {
	cell, ok := c.given(field)
	if !ok {
		return nil
	}
	v, ok := parse(cell.Text)
	if !ok {
		c.unreadable(field, cell.Text, want)
		return nil
	}
	return &v
}

func (c *cursor) answer(field string) *bool { return parsed(c, field, "yes or no", value.YesNo) }

func (c *cursor) moment(field string) *record.Moment {
	text := c.cell(c.row, field).Text
	if text == "" || value.NoDate(text) {
		return nil
	}
	t := parsed(c, field, "a time of day or a date and time", c.parseTime)
	if t == nil {
		return nil
	}
	if _, depends := t.Order(); depends && c.notation.order == "" {
		c.refuseDateOrder(c.line, field, text)
	}
	if t.DateOnly && strings.HasSuffix(field, "_before") {
		*t = t.EndOfDay()
		c.warnings.addUpTo(1, c.line, "%s: %s is a date without a time, which is read as the end of that day", c.what(),
			field)
	}
	moment, ok := t.Moment(c.notation.order)
	if !ok {
		c.fail(field, "%s is %s, which is no date in the order %s", field, quote(text), c.notation.order)
	}
	return &moment
}

// vehicles returns a list of names. They may have spaces, so those do not separate them.
func (c *cursor) vehicles() []string {
	cell, ok := c.given("vehicles")
	if !ok {
		return nil
	}
	var names []string
	for name := range strings.FieldsFuncSeq(cell.Text, func(r rune) bool { return strings.ContainsRune(",;|/+", r) }) {
		name = strings.Trim(name, ` []"'`)
		if name != "" {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
