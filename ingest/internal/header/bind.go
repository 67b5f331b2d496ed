package header

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

// field describes the headers of one field.
type field struct {
	name string
	// names holds ranks, best first, with > between them. A rank holds patterns
	// and =exact spellings, with | between them. All of the first rank surely
	// mean the field; the later ones are vague words that serve when nothing better does.
	names string
	// fits, if set, must accept some value of a column before a vague header counts.
	fits func(text string) bool
}

// match says that a header may be a field.
type match struct{ field, rank int }

type rule struct {
	match
	pattern
}

// Schema is the fields of one family of tables.
type Schema struct {
	fields []field
	rules  []rule
	// exact spellings overrule the patterns: "dock_bikes" counts bikes, though "bike docks" does not.
	exact map[string][]match
}

func newSchema(fields ...field) *Schema {
	s := &Schema{fields: fields, exact: map[string][]match{}}
	for i, f := range fields {
		for rank, names := range strings.Split(f.names, ">") {
			for name := range strings.SplitSeq(names, "|") {
				if spelling, ok := strings.CutPrefix(strings.TrimSpace(name), "="); ok {
					s.exact[spelling] = append(s.exact[spelling], match{i, rank})
				} else if spelling != "" {
					s.rules = append(s.rules, rule{match{i, rank}, parsePattern(name)})
				}
			}
		}
	}
	return s
}

// Fields returns the names of the schema's fields.
func (s *Schema) Fields() []string {
	var names []string
	for _, f := range s.fields {
		names = append(names, f.name)
	}
	return names
}

// remark matches brackets at the end of a header, and scale what in them would change the meaning of the numbers.
var (
	remark = regexp.MustCompile(`\s*[(\[][^()\[\]]*[)\]]$`)
	scale  = regexp.MustCompile(
		`(?i)%|000|[(\[ ](h|hrs?|hours?|heures|horas|std|s|secs?|seconds?|ms|k|percent|rad|radians?)[)\]]`)
)

// matches returns the fields that a header may be. "Priority (1-5)" is read without its remark.
func (s *Schema) matches(header string) []match {
	matches := s.matchesOf(newPhrase(header))
	if end := remark.FindString(header); matches == nil && end != "" && !scale.MatchString(end) {
		return s.matchesOf(newPhrase(strings.TrimSuffix(header, end)))
	}
	return matches
}

func (s *Schema) matchesOf(p phrase) []match {
	if matches, ok := s.exact[p.text]; ok {
		return matches
	}
	var matches []match
	for _, r := range s.rules {
		if p.matches(r.pattern) {
			matches = append(matches, r.match)
		}
	}
	return matches
}

// Known returns a function that reports whether a header means anything in one of the schemas, or is mapped.
func Known(mapping map[string]string, schemas ...*Schema) func(string) bool {
	seen := map[string]bool{}
	return func(header string) bool {
		known, ok := seen[header]
		if !ok {
			for _, mapped := range mapping {
				known = known || Same(header, mapped)
			}
			for _, part := range slices.Compact([]string{header, header[strings.LastIndexByte(header, '.')+1:]}) {
				known = known || slices.ContainsFunc(schemas, func(s *Schema) bool { return len(s.matches(part)) > 0 })
			}
			seen[header] = known
		}
		return known
	}
}

// Same reports whether a header is the one that a user named, in any case,
// spacing or accents, and with or without the wrappers that it is nested in.
func Same(header, named string) bool {
	folded := value.Fold(named)
	if folded == "" {
		return header != "" && header == named
	}
	inner, _ := unwrap(header)
	return value.Fold(header) == folded || value.Fold(inner) == folded
}

var (
	// wrappers hold a record's own fields. Keys beside them belong to the portal, such as a feature's id.
	wrappers = value.NewWords("properties fields attributes extendeddata schemadata")
	// groups add nothing to the meaning of the keys inside them.
	groups = value.NewWords("record value data extra info details")
)

// unwrap drops the parts of a dotted header that carry no meaning.
func unwrap(header string) (inner string, wrapped bool) {
	parts := strings.Split(header, ".")
	wrapped = len(parts) > 1 && slices.ContainsFunc(parts, wrappers.Has)
	if len(parts) > 1 {
		parts = slices.DeleteFunc(parts, func(part string) bool { return wrappers.Has(part) || groups.Has(part) })
	}
	return strings.Join(parts, "."), wrapped
}

// Column is the column that holds a field.
type Column struct {
	Index int
	// Sure says that the header can mean nothing else, and Mapped that the user named it.
	Sure, Mapped bool
	// Competing are the columns with as good a match.
	Competing []int
}

// Binding has the column of each field that a table holds.
type Binding map[string]Column

// Has reports whether any of the fields has a column.
func (b Binding) Has(fields ...string) bool {
	return slices.ContainsFunc(fields, func(f string) bool { _, ok := b[f]; return ok })
}

const (
	mappedRank = -1
	// outerRank is added for a key that lies beside a record's own fields.
	outerRank = 100
)

type candidate struct {
	match
	column int
}

// Bind gives each field its best column, and each column at most one field.
// Mapping names headers by field; an empty header there means that the field is not read.
func (s *Schema) Bind(t *table.Table, mapping map[string]string) Binding {
	candidates := s.candidates(t, mapping)
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		// Of the headers that are left once the sure ones are taken, the earlier field has the first pick.
		return cmp.Or(min(a.rank, 1)-min(b.rank, 1), a.field-b.field, a.rank-b.rank)
	})
	binding, ranks, taken := Binding{}, map[string]int{}, map[int]bool{}
	for _, c := range candidates {
		name := s.fields[c.field].name
		switch column, bound := binding[name]; {
		case taken[c.column] && c.rank != mappedRank:
		case !bound:
			binding[name] = Column{Index: c.column, Sure: c.rank <= 0, Mapped: c.rank == mappedRank}
			ranks[name], taken[c.column] = c.rank, true
		case c.rank == ranks[name]:
			binding[name], taken[c.column] = column.compete(t, c.column), true
		}
	}
	return binding
}

// compete adds a column whose header matches as well. A column of numbers beats
// one of flags outright, and one with values goes before one that begins empty.
func (c Column) compete(t *table.Table, other int) Column {
	counts := func(column int) bool { return someValue(t, column, isAboveOne) }
	flags := func(column int) bool { return someValue(t, column, isAnswer) && !someValue(t, column, isNoAnswer) }
	empty := func(column int) bool { return !someValue(t, column, isGiven) }
	switch {
	case counts(c.Index) && flags(other):
	case counts(other) && flags(c.Index):
		c.Index = other
	case empty(c.Index) && !empty(other):
		c.Index, c.Competing = other, append(c.Competing, c.Index)
	default:
		c.Competing = append(c.Competing, other)
	}
	return c
}

// FieldOf returns the first field that a header may be, or "".
func (s *Schema) FieldOf(header string) string {
	inner, _ := unwrap(header)
	if matches := s.matches(inner); len(matches) > 0 {
		return s.fields[matches[0].field].name
	}
	return ""
}

func (s *Schema) candidates(t *table.Table, mapping map[string]string) []candidate {
	var candidates []candidate
	headers := withoutCommonPrefix(t.Header)
	anyWrapped := slices.ContainsFunc(headers, func(h string) bool { _, wrapped := unwrap(h); return wrapped })
	for column, header := range headers {
		inner, wrapped := unwrap(header)
		for _, c := range s.matches(inner) {
			f := s.fields[c.field]
			// A table without rows has only its headers to go by.
			misfit := c.rank > 0 && f.fits != nil && len(t.Sample) > 0 && !someValue(t, column, f.fits)
			if named, ok := mapping[f.name]; ok && named == "" || misfit {
				continue
			}
			if anyWrapped && !wrapped && f.name != "position" || !wrapped && inner != header {
				c.rank += outerRank
			}
			candidates = append(candidates, candidate{c, column})
		}
		for i, f := range s.fields {
			// The exact spelling tells apart two headers that fold to the same.
			if named := mapping[f.name]; named != "" &&
				(t.Header[column] == named || !slices.Contains(t.Header, named) && Same(t.Header[column], named)) {
				candidates = append(candidates, candidate{match{i, mappedRank}, column})
			}
		}
	}
	return candidates
}

// withoutCommonPrefix drops an element or key that wraps the whole of each record.
func withoutCommonPrefix(headers []string) []string {
	if len(headers) == 0 {
		return nil
	}
	prefix := headers[0][:strings.IndexByte(headers[0], '.')+1]
	inner := make([]string, len(headers))
	for i, header := range headers {
		var ok bool
		inner[i], ok = strings.CutPrefix(header, prefix)
		if !ok {
			return headers
		}
	}
	return inner
}

// someValue reports whether fits accepts a value of the column's first rows, or their lack of any.
func someValue(t *table.Table, column int, fits func(string) bool) bool {
	empty := true
	for _, row := range t.Sample {
		if text := row.At(column).Text; text != "" {
			empty = false
			if fits(text) {
				return true
			}
		}
	}
	return empty && fits("")
}
