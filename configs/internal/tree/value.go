package tree

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nighthaul/nighthaul/plan"
)

// Fail records an error on the value's line. Only the first is reported.
func (v *Value) Fail(cause, remedy string) {
	if v != nil && v.doc.firstError == nil {
		v.doc.firstError = &plan.InputError{File: v.doc.name, Line: v.line, Cause: cause, Remedy: remedy}
	}
}

// Refuse records an error that begins with the key and its value, as in `count = -1 is ...`.
func (v *Value) Refuse(problem, remedy string) {
	if v == nil {
		return
	}
	shown := v.text
	switch v.kind {
	case unstable.String:
		shown = fmt.Sprintf("%.80q", v.text)
	case unstable.Table:
		shown = "{…}"
	case unstable.Array:
		shown = "[…]"
	}
	v.Fail(fmt.Sprintf("%s = %s %s", quoteKey(v.key), shown, problem), remedy)
}

// Or returns v, or other if v was left out.
func (v *Value) Or(other *Value) *Value {
	if v == nil {
		return other
	}
	return v
}

// Key returns the key under which the value stands.
func (v *Value) Key() string { return v.key }

// IsTable reports whether the value is a table, in either notation.
func (v *Value) IsTable() bool { return v != nil && v.kind == unstable.Table }

// IsList reports whether the value is an array.
func (v *Value) IsList() bool { return v != nil && v.kind == unstable.Array }

// Get returns a table's entry, or nil, and makes key a known one for this table.
func (v *Value) Get(key string) *Value {
	if !v.mustBeTable() {
		return nil
	}
	if v.knownKeys == nil {
		v.doc.tables = append(v.doc.tables, v)
	}
	v.knownKeys = append(v.knownKeys, key)
	return v.byKey[key]
}

// Entries returns the entries of a table whose keys are the user's to choose.
func (v *Value) Entries() []*Value {
	if !v.mustBeTable() {
		return nil
	}
	return v.children
}

func (v *Value) mustBeTable() bool {
	if v != nil && !v.IsTable() {
		v.Refuse("is not a table",
			fmt.Sprintf("write %s = { key = value }, or a heading in single brackets", quoteKey(v.key)))
	}
	return v.IsTable()
}

// Items returns the items of a list. Any other value is a list of one.
func (v *Value) Items() []*Value {
	switch {
	case v == nil:
		return nil
	case v.IsList():
		return v.children
	}
	return []*Value{v}
}

// Verbatim returns a scalar as text, and false if there is none.
func (v *Value) Verbatim() (string, bool) {
	if v.IsTable() || v.IsList() {
		v.Refuse("is not a single value", "write one number, or one text in quotes")
		return "", false
	}
	if v == nil {
		return "", false
	}
	return v.text, true
}

// Text is Verbatim without the spaces around it.
func (v *Value) Text() (string, bool) {
	text, ok := v.Verbatim()
	return strings.TrimSpace(text), ok
}

// Is reports whether the value is the word, in any case.
func (v *Value) Is(word string) bool {
	return v != nil && strings.EqualFold(strings.TrimSpace(v.text), word)
}

// String reads text.
func (v *Value) String(into *string) {
	if text, ok := v.Text(); ok {
		*into = text
	}
}

// Bool reads true or false.
func (v *Value) Bool(into *bool) {
	switch {
	case v.Is("true"), v.Is("yes"):
		*into = true
	case v.Is("false"), v.Is("no"):
		*into = false
	default:
		v.Refuse("is neither true nor false", "write true or false")
	}
}

// Choice reads one of the choices, in any case.
func Choice[T ~string](v *Value, into *T, choices ...string) {
	text, ok := v.Text()
	if !ok {
		return
	}
	if slices.Contains(choices, strings.ToLower(text)) {
		*into = T(strings.ToLower(text))
		return
	}
	remedy := `write one of "` + strings.Join(choices, `", "`) + `"`
	if near := Nearest(text, choices); near != "" {
		remedy = fmt.Sprintf("did you mean %q? Otherwise %s", near, remedy)
	}
	v.Refuse("is not a choice here", remedy)
}

// Float reads a number from least to most.
func (v *Value) Float(into *float64, minimum, maximum float64) {
	text, ok := v.Text()
	if !ok {
		return
	}
	remedy := fmt.Sprintf("write a number from %s to %s",
		strconv.FormatFloat(minimum, 'f', -1, 64), strconv.FormatFloat(maximum, 'f', -1, 64))
	switch number, err := strconv.ParseFloat(text, 64); {
	case err != nil, math.IsNaN(number):
		v.Refuse("is not a number", remedy)
	case number < minimum, number > maximum:
		v.Refuse("is out of range", remedy)
	default:
		*into = number
	}
}

// Int reads a whole number from least to most.
func Int[T ~int | ~int64 | ~uint64](v *Value, into *T, minimum, maximum int64) {
	text, ok := v.Text()
	if !ok {
		return
	}
	base := 10
	if v.kind == unstable.Integer || v.kind == unstable.Float {
		base = 0 // TOML's own prefixes and underscores, which are Go's
	}
	remedy := fmt.Sprintf("write a whole number from %d to %d", minimum, maximum)
	switch number, err := strconv.ParseInt(strings.TrimSuffix(text, ".0"), base, 64); {
	case err != nil:
		v.Refuse("is not a whole number", remedy)
	case number < minimum, number > maximum:
		v.Refuse("is out of range", remedy)
	default:
		*into = T(number)
	}
}
