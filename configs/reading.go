package configs

import (
	"strings"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan/record"
)

func readReading(table *tree.Value, reading *record.Reading) {
	table.Get("encoding").String(&reading.Encoding)
	tree.Choice(table.Get("date_order"), &reading.DateOrder, "dmy", "mdy")
	tree.Choice(table.Get("decimal"), &reading.Decimal, ".", ",")
}

// readColumns reads a table of field = "Header", or the "field=Header,…" of the command line.
func readColumns(v *tree.Value, reading *record.Reading) {
	if v == nil {
		return
	}
	const remedy = `write columns = { field = "Header" }, such as columns = { bikes = "Available" }`
	reading.Columns = map[string]string{}
	add := func(at *tree.Value, field, header string) {
		field, header = strings.TrimSpace(field), strings.TrimSpace(header)
		if field == "" || header == "" {
			at.Refuse("does not name both a field and its header", remedy)
		}
		reading.Columns[field] = header
	}
	if v.IsTable() {
		for _, entry := range v.Entries() {
			header, _ := entry.Text()
			add(entry, entry.Key(), header)
		}
		return
	}
	text, _ := v.Text()
	for pair := range strings.SplitSeq(text, ",") {
		field, header, _ := strings.Cut(pair, "=")
		add(v, field, header)
	}
}
