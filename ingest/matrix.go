package ingest

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// measure is a column that may hold a time or a distance, with its worth in seconds or metres.
type measure struct {
	field  string
	factor float64
}

var (
	durations = []measure{{"seconds", 1}, {"minutes", 60}}
	distances = []measure{{"meters", 1}, {"km", 1000}, {"miles", 1609.344}}

	noRoad = value.NewWords("inf infinity null none unreachable")
)

// ReadMatrix calls each for every row of a table of travel times, in order.
// Delimited text takes constant memory. A bad row is an error; "inf" or "null"
// as the time gives plan.NoRoad. An *plan.InputError from each that names no
// file gets the file and the line.
func ReadMatrix(
	name string,
	r io.Reader,
	reading record.Reading,
	each func(from, to string, leg plan.Leg) error,
) error {
	if err := checkReading(reading); err != nil {
		return err
	}
	docs, err := table.Stream(name, r,
		table.Options{Encoding: reading.Encoding, Known: header.Known(reading.Columns, header.Matrix)})
	if err != nil {
		return err
	}
	var duration, distance measure
	l, err := firstUsable(name, docs, func(t *table.Table) layout {
		l := bind(t, "travel times", header.Matrix, reading.Columns)
		l.require("from", "to")
		duration, distance = l.choose(durations), l.choose(distances)
		return l
	})
	if err != nil {
		return err
	}
	// The first batch is what the decimal mark is learnt from.
	const batch = 20_000
	m := newReader(l, reading)
	for legs := 0; ; legs += len(m.rows) {
		if err := m.load(batch); err != nil {
			return err
		}
		if len(m.rows) == 0 {
			return m.checkOutcome(legs)
		}
		for _, row := range m.rows {
			c := m.at(row, "the leg from", "from")
			to, leg := c.needID("to"), c.leg(duration, distance)
			if err := c.strict(); err != nil {
				return err
			}
			if err := each(c.key, to, leg); err != nil {
				if fault := new(plan.InputError); errors.As(err, &fault) && fault.File == "" {
					return l.table.Fault(row.line, fault.Column, fault.Cause, fault.Remedy)
				}
				return err
			}
		}
	}
}

// choose keeps one of the measures that the table has: a mapped one, else the finest.
func (l *layout) choose(measures []measure) measure {
	i := slices.IndexFunc(measures, func(m measure) bool { return l.columns[m.field].Mapped })
	if i < 0 {
		i = max(0, slices.IndexFunc(measures, func(m measure) bool { return l.columns.Has(m.field) }))
	}
	l.require(measures[i].field)
	for _, m := range measures {
		if m != measures[i] {
			l.ignore(m.field)
		}
	}
	return measures[i]
}

func (c *cursor) leg(duration, distance measure) plan.Leg {
	if text := c.cell(c.row, duration.field).Text; text != "" && text[0] > '9' && noRoad.Has(text) {
		return plan.Leg{Distance: plan.NoRoad, Duration: plan.NoRoad}
	}
	read := func(m measure) int64 {
		amount, ok := c.amount(m.field)
		if !ok {
			c.fail(m.field, "%s is empty", m.field)
		}
		return min(int64(math.Round(amount*m.factor)), plan.NoRoad)
	}
	return plan.Leg{Duration: plan.Duration(read(duration)), Distance: plan.Distance(read(distance))}
}

// strict returns the row's fault, for tables that are of no use with a row missing.
func (c *cursor) strict() error {
	if c.refusal == nil && c.fault != "" {
		return c.table.Fault(c.line, c.headerOf(c.faultField), c.fault, "correct the row")
	}
	return c.refusal
}

// firstUsable returns the first table of a file that has the columns which layoutOf requires.
func firstUsable(name string, docs []table.Document, layoutOf func(*table.Table) layout) (layout, error) {
	var unread []layout
	for _, doc := range docs {
		for _, t := range doc.Tables {
			if l := layoutOf(t); l.usable() {
				return l, nil
			} else if len(t.Header) > 0 {
				unread = append(unread, l)
			}
		}
	}
	return layout{}, nothingRead(name, unread)
}
