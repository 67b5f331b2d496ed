// Package exports recognises the exports of well-known systems as a whole, so
// that their columns are read as the system defines them. Each is one entry in
// catalog.go, and has a row in docs/exports.md.
package exports

import (
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/value"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Names lists the spellings of one header, best first, with | between them. Case, spacing and accents do not
// matter. "*/Demand" stands for any prefix, as in "Operations/Demand", and "Qty (*)" for any remark.
type Names string

// Export describes one system's table. Fields that it does not name are found as in any other table.
type Export struct {
	Name string
	// Kind is Requests, Stock or StationTable.
	Kind record.Kind
	// Signature has the headers that tell this export from other tables. All must be there.
	Signature []Names
	// Columns gives each field's header.
	Columns map[string]Names
	// Exclusive lists the fields that are read from the headers in Columns, or not at all.
	Exclusive []string
	// Fallback gives the headers whose cells, joined, stand in for a field's empty cell.
	Fallback map[string]Names
	// Variants has the headers whose cells are added to the item, since they tell different goods apart.
	Variants Names
	// Statuses gives the meaning of the system's own words for a request's status.
	Statuses map[string]value.State
	// Skip has the headers that, unless they are empty, zero or "no", mark a row that is no record.
	Skip Names
	// PerSite gives, for stock with columns for each site, each field's header, with * for the site.
	// The answers under "stocked" and "has_min" say whether the row, and its min, count at that site.
	PerSite map[string]string
	// ItemColumns has the headers that describe the item, where every other column of counts is the stock at one site.
	ItemColumns Names
	// Lots says that the rows of one item at one site add up, whether or not a column tells them apart.
	Lots bool
	// ThreeDecimals says that quantities may be written with three decimals, so that 40,000 is forty.
	ThreeDecimals bool
	// Dockless says that a station without a count of docks, or with no racks, has no limit.
	Dockless bool
}

// Headers is a table's header row, prepared for matching.
type Headers struct{ spellings map[string][]int }

// NewHeaders prepares a header row.
func NewHeaders(row []string) Headers {
	h := Headers{spellings: map[string][]int{}}
	for i, header := range row {
		for _, key := range keys(header) {
			h.spellings[key] = append(h.spellings[key], i)
		}
	}
	return h
}

// keys returns what a header can be matched by: itself, and itself without a prefix or a remark.
func keys(header string) []string {
	found := []string{value.Fold(header)}
	if _, rest, ok := strings.Cut(header, "/"); ok {
		found = append(found, "*/"+value.Fold(rest))
	}
	if start, _, ok := strings.Cut(header, " ("); ok {
		found = append(found, value.Fold(start)+"(*)")
	}
	return found
}

func (n Names) keys() []string {
	var found []string
	for name := range strings.SplitSeq(string(n), "|") {
		key := value.Fold(name)
		switch name := strings.TrimSpace(name); {
		case key == "":
			continue
		case strings.HasPrefix(name, "*/"):
			key = "*/" + key
		case strings.HasSuffix(name, "(*)"):
			key += "(*)"
		}
		found = append(found, key)
	}
	return found
}

// Find returns the columns that have one of the names, best first.
func (h Headers) Find(names Names) []int {
	var columns []int
	for _, key := range names.keys() {
		columns = append(columns, h.spellings[key]...)
	}
	return columns
}

// Recognise returns the exports whose signature the header row has, in the catalog's order.
func Recognise(row []string) []*Export {
	var found []*Export
	h := NewHeaders(row)
	for i, e := range Catalog {
		if !slices.ContainsFunc(e.Signature, func(names Names) bool { return h.Find(names) == nil }) {
			found = append(found, &Catalog[i])
		}
	}
	return found
}

var signatureKeys = func() map[string]bool {
	all := map[string]bool{}
	for _, e := range Catalog {
		for _, names := range e.Signature {
			for _, key := range names.keys() {
				all[key] = true
			}
		}
	}
	return all
}()

// Known reports whether text is a header in some export's signature.
func Known(text string) bool {
	const longest = 100
	return len(text) < longest && slices.ContainsFunc(keys(text), func(key string) bool { return signatureKeys[key] })
}
