package configs

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
	"github.com/nighthaul/nighthaul/plan/record"
)

func readInputOptions(table *tree.Value, reading *record.Reading) {
	encoding := table.Get("encoding")
	encoding.String(&reading.Encoding)
	if reading.Encoding != "" && record.Charset(reading.Encoding) == nil {
		encoding.Refuse("is not a known character set",
			`write its standard name, such as "utf-8", "windows-1252" or "iso-8859-2"`)
	}
	tree.Choice(table.Get("date_order"), &reading.DateOrder, "dmy", "mdy")
	tree.Choice(table.Get("decimal"), &reading.Decimal, ".", ",")
	language := table.Get("language")
	language.String(&reading.Language)
	if reading.Language != "" && !languageTag.MatchString(reading.Language) {
		language.Refuse("is not a language's code", `write one such as "fr" or "en-GB"`)
	}
}

var languageTag = regexp.MustCompile(`^[A-Za-z]{2,3}(-[A-Za-z0-9]+)*$`)

// readStatuses reads a table of a system's words for a request's status, each with its meaning.
func readStatuses(v *tree.Value, reading *record.Reading) {
	if v == nil {
		return
	}
	if !v.IsTable() {
		v.Refuse("does not pair words with meanings", `write a table, such as statuses = { "credit hold" = "hold" }`)
		return
	}
	reading.Statuses = map[string]string{}
	for _, entry := range v.Entries() {
		var meaning string
		tree.Choice(entry, &meaning, record.StatusMeanings...)
		reading.Statuses[entry.Key()] = meaning
	}
}

// readColumns reads a table of field = "Header", or the "field=Header,…" of the command line.
func readColumns(v *tree.Value, reading *record.Reading) {
	if v == nil {
		return
	}
	if !v.IsTable() {
		text, _ := v.Text()
		var err error
		reading.Columns, err = record.ParseColumns(text)
		if err != nil {
			v.Refuse("does not pair fields with headers", `write a table, such as columns = { bikes = "Parked" }`)
		}
		return
	}
	reading.Columns = map[string]string{}
	for _, entry := range v.Entries() {
		field := strings.ToLower(entry.Key())
		reading.Columns[field], _ = entry.Text()
		if slices.Contains(record.Fields, field) {
			continue
		}
		remedy := "the fields are " + strings.Join(record.Fields, ", ")
		if near := tree.Nearest(field, record.Fields); slices.Contains(record.Fields, reading.Columns[field]) {
			remedy = fmt.Sprintf("the field comes first: write %s = %q", reading.Columns[field], entry.Key())
		} else if near != "" {
			remedy = fmt.Sprintf("did you mean %q?", near)
		}
		entry.Fail(fmt.Sprintf("columns has the unknown field %.80q", entry.Key()), remedy)
	}
}
