package released

import (
	"cmp"
	"encoding"
	"reflect"
	"slices"
	"strings"
)

// AddFields adds the path and JSON type of every field that a value of type t can have in JSON,
// as in "status .jobs[].healthy boolean". A field that is never left out gets a second line
// that ends in "always", so that adding omitempty to it counts as a change.
func (n Names) AddFields(label string, t reflect.Type) { n.addType(label+" ", t, nil) }

// addType does not descend into the types in outer, which keeps a recursive type finite.
func (n Names) addType(path string, t reflect.Type, outer []reflect.Type) {
	switch {
	case t.Kind() == reflect.Pointer:
		n.addType(path, t.Elem(), outer)
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()), t.Kind() == reflect.String:
		n.Add(path, "string")
	case t.Kind() == reflect.Bool:
		n.Add(path, "boolean")
	case t.Kind() == reflect.Float32, t.Kind() == reflect.Float64:
		n.Add(path, "number")
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		n.addType(path+"[]", t.Elem(), outer)
	case t.Kind() == reflect.Map:
		n.addType(path+".*", t.Elem(), outer)
	case t.Kind() != reflect.Struct:
		n.Add(path, "integer")
	case !slices.Contains(outer, t):
		for field := range t.Fields() {
			n.addField(path, field, append(outer, t))
		}
	}
}

func (n Names) addField(parent string, field reflect.StructField, outer []reflect.Type) {
	name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
	if field.Anonymous && name == "" {
		n.addType(parent, field.Type, outer)
		return
	}
	if !field.IsExported() || name == "-" {
		return
	}
	path := parent + "." + cmp.Or(name, field.Name)
	if !strings.Contains(options, "omit") {
		n.Add(path, "always")
	}
	if strings.Contains(options, "string") {
		n.Add(path, "string")
	} else {
		n.addType(path, field.Type, outer)
	}
}
