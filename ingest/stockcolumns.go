package ingest

import (
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/ingest/internal/exports"
	"github.com/nighthaul/nighthaul/ingest/internal/header"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/ingest/internal/value"
)

// siteColumns is the columns of one site, in a table of stock that has a row for each item.
type siteColumns struct {
	site    string
	columns map[string]int
}

// perSiteHeaders are the usual ways to head the columns of each site, with * for the site.
var perSiteHeaders = []map[string]string{
	{"on_hand": "In stock [*]", "min": "Low stock [*]", "max": "Optimal stock [*]"},
	{"on_hand": "On hand *", "min": "Min *", "max": "Max *"},
	{"on_hand": "* on hand", "min": "* min", "max": "* max"},
	{"on_hand": "Stock *", "min": "Min *", "max": "Max *"},
	{"on_hand": "* stock", "min": "* min", "max": "* max"},
	{"on_hand": "Qty *", "min": "Min *", "max": "Max *"},
	{"on_hand": "* qty", "min": "* min", "max": "* max"},
}

// notSites matches the words in headers of numbers that are not the stock at a site.
var notSites = value.NewWords(`price cost value amount total sum margin tax vat discount weight volume width height
	length depth size pack rate rating sales sold units quantity qty count number no id code barcode ean upc year month
	week day min max reorder lead prix preis precio jan feb mar apr may jun jul aug sep oct nov dec q1 q2 q3 q4`)

func namesSite(text string) bool {
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" _-/()[].", r) })
	return len(words) > 0 && !slices.ContainsFunc(words, notSites.Has)
}

// findSiteColumns looks for columns of each site, and completes the layout if there are some.
func (l *layout) findSiteColumns() bool {
	site, hasSite := l.columns["site"]
	onHand, hasOnHand := l.columns["on_hand"]
	switch {
	case hasSite && (site.Mapped || l.export.Name == "" || !l.holdsCounts(site.Index)):
		// Only in a known export may a column of counts be headed "Warehouse".
	case l.export.PerSite != nil:
		l.perSite = l.matchSiteColumns(l.export.PerSite)
	case l.export.ItemColumns != "":
		own := exports.NewHeaders(l.table.Header).Find(l.export.ItemColumns)
		l.perSite = l.plainSiteColumns(func(column int) bool { return !slices.Contains(own, column) })
	case l.export.Name == "" && (!hasOnHand || onHand.Competing != nil) && l.isUnique(l.columns["item"].Index):
		l.guessSiteColumns()
	}
	if l.perSite == nil {
		return false
	}
	// Each field needs a place in a row, which addSiteRows then fills for every site.
	l.ignore("available", "committed", "in_transit", "lot", "updated")
	l.columns["site"] = header.Column{Index: l.perSite[0].columns["on_hand"]}
	for _, site := range l.perSite {
		for _, field := range []string{"on_hand", "min", "max"} {
			if column, ok := site.columns[field]; ok && !slices.Contains(l.perSiteFields, field) {
				l.columns[field], l.perSiteFields = header.Column{Index: column}, append(l.perSiteFields, field)
			}
		}
	}
	return true
}

// guessSiteColumns finds two sites or more in a table that is no known export.
func (l *layout) guessSiteColumns() {
	for _, patterns := range perSiteHeaders {
		sites := slices.DeleteFunc(l.matchSiteColumns(patterns), func(s siteColumns) bool { return !namesSite(s.site) })
		if len(sites) > 1 {
			l.perSite = sites
			return
		}
	}
	sites := l.plainSiteColumns(func(column int) bool { return namesSite(l.table.Header[column]) })
	if len(sites) > 1 && !l.table.List {
		l.perSite = sites
		l.warn("the table has no column for site, so each of %d columns from %s to %s is read as the stock at one site",
			len(sites), quote(sites[0].site), quote(sites[len(sites)-1].site))
	}
}

// plainSiteColumns takes each unread column of counts that is wanted as the stock at the site in its header.
func (l layout) plainSiteColumns(wanted func(column int) bool) []siteColumns {
	var sites []siteColumns
	for column, field := range l.fieldsByColumn() {
		name := l.table.Header[column]
		free := field == "" || l.export.Name != "" && field != "min" && field != "max"
		if name != "" && free && wanted(column) && l.holdsCounts(column) {
			sites = append(sites, siteColumns{name, map[string]int{"on_hand": column}})
		}
	}
	return sites
}

// holdsCounts reports whether a column may be the stock at a site. In a known export it may begin empty.
func (l layout) holdsCounts(column int) bool {
	texts := l.sample(column)
	return l.holdsNumbers(column) || slices.ContainsFunc(texts, isNotStocked) || texts == nil && l.export.Name != ""
}

// matchSiteColumns returns the sites that have a column for on_hand, by a pattern for each field.
func (l layout) matchSiteColumns(patterns map[string]string) []siteColumns {
	var sites []siteColumns
	for _, name := range l.table.Header {
		if site := siteIn(name, patterns["on_hand"]); site != "" {
			sites = append(sites, siteColumns{site, map[string]int{}})
		}
	}
	for field, pattern := range patterns {
		for column, name := range l.table.Header {
			site := siteIn(name, pattern)
			if i := slices.IndexFunc(sites, func(s siteColumns) bool { return s.site == site }); i >= 0 {
				sites[i].columns[field] = column
			}
		}
	}
	return sites
}

// siteIn returns what stands in a header where the pattern has its *, or "".
func siteIn(name, pattern string) string {
	before, after, _ := strings.Cut(pattern, "*")
	spaced, end := strings.ReplaceAll(name, "_", " "), len(name)-len(after)
	if end <= len(before) || !strings.EqualFold(spaced[:len(before)], before) ||
		!strings.EqualFold(spaced[end:], after) {
		return ""
	}
	site := strings.TrimSpace(name[len(before):end])
	if len(site) > 2 && strings.Contains("() []", site[:1]+site[len(site)-1:]) {
		return site[1 : len(site)-1]
	}
	return site
}

// addSiteRows adds a row for each site that stocks the item of a raw row. Shared has the cells of the item itself.
func (r *reader) addSiteRows(raw table.Row, shared row) {
	for _, site := range r.perSite {
		cell := func(field string) table.Cell {
			if column, ok := site.columns[field]; ok {
				return raw.At(column)
			}
			return table.Cell{}
		}
		refused := func(field string) bool { yes, ok := value.YesNo(cell(field).Text); return ok && !yes }
		if value.Blank(cell("on_hand").Text) || refused("stocked") {
			continue
		}
		next := row{line: shared.line, cells: slices.Clone(shared.cells), fault: shared.fault}
		next.cells[r.slots["site"]] = table.Cell{Text: site.site}
		for _, field := range r.perSiteFields {
			next.cells[r.slots[field]] = cell(field)
		}
		if slot, ok := r.slots["min"]; ok && refused("has_min") {
			next.cells[slot] = table.Cell{}
		}
		r.rows = append(r.rows, next)
	}
}
