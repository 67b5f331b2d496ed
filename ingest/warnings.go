package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nighthaul/nighthaul/plan/record"
)

// Warnings reach every driver's manifest, so those of one sort are counted once they pass a limit.
const (
	maxAlike = 25
	// maxLost is the limit for rows that were left out.
	maxLost = 200
)

// warnings gathers a table's warnings. Those with one format are of one sort.
type warnings struct {
	kept  []record.Warning
	sorts map[string]tally
}

// tally counts the warnings of one sort. Last is the place in kept of the last one shown.
type tally struct{ shown, more, last int }

func (w *warnings) add(row int, format string, args ...any) {
	w.addUpTo(maxAlike, row, format, args...)
}

func (w *warnings) addUpTo(limit, row int, format string, args ...any) {
	if w.sorts == nil {
		w.sorts = map[string]tally{}
	}
	t := w.sorts[format]
	if t.shown == limit {
		t.more++
	} else {
		t.shown, t.last = t.shown+1, len(w.kept)
		w.kept = append(w.kept,
			record.Warning{Row: row, Text: fmt.Sprintf(format, args...), Remote: format == remoteStation})
	}
	w.sorts[format] = t
}

// list returns the warnings in the order of their rows.
func (w *warnings) list(source string) []record.Warning {
	list := slices.Clone(w.kept)
	for _, t := range w.sorts {
		if t.more > 0 {
			list[t.last].Text += fmt.Sprintf(" (and %d more like this)", t.more)
		}
	}
	for i := range list {
		list[i].Source = source
	}
	slices.SortStableFunc(list, func(a, b record.Warning) int { return cmp.Compare(a.Row, b.Row) })
	return list
}

// quote shows a user's text in a message, cut to a readable length.
func quote(text string) string {
	const longest = 80
	if utf8.RuneCountInString(text) > longest {
		text = string([]rune(text)[:longest]) + "…"
	}
	return strconv.Quote(text)
}

// label shows an id, in quotes only if it would not read as one word.
func label(id string) string {
	if len(id) > 80 || strings.ContainsAny(id, ` ,;:"`) {
		return quote(id)
	}
	return id
}
