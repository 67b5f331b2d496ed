package daemon

import (
	"reflect"
	"testing"
	"time"
)

// A field that is added to only one of the two types, or left out of the conversion, would never reach users.
func TestConversionsKeepEveryField(t *testing.T) {
	checkConversion(t, releasedStatus)
	checkConversion(t, releasedJobStatus)
	checkConversion(t, releasedChecked)
	checkConversion(t, releasedTrial)
	checkConversion(t, internalFiles)
}

func checkConversion[From, To any](t *testing.T, convert func(From) To) {
	t.Helper()
	fromType, toType := reflect.TypeFor[From](), reflect.TypeFor[To]()
	if fromType.NumField() != toType.NumField() {
		t.Errorf("%v has %d fields, and %v has %d", fromType, fromType.NumField(), toType, toType.NumField())
	}
	for field := range fromType.Fields() {
		var from From
		setNonZero(reflect.ValueOf(&from).Elem().FieldByIndex(field.Index))
		if to := reflect.ValueOf(convert(from)).FieldByName(field.Name); !to.IsValid() || to.IsZero() {
			t.Errorf("%v loses %s", toType, field.Name)
		}
	}
}

func setNonZero(v reflect.Value) {
	switch {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(1, 0)))
	case v.Kind() == reflect.Struct:
		setNonZero(v.Field(0))
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
	case v.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
	case v.Kind() == reflect.Func:
		v.Set(reflect.MakeFunc(v.Type(), func([]reflect.Value) []reflect.Value { return nil }))
	case v.Kind() == reflect.String:
		v.SetString("x")
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(1).Convert(v.Type()))
	}
}
