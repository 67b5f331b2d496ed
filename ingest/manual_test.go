package ingest

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

func TestTheManualShowsEachKind(t *testing.T) {
	var kinds []record.Kind
	examples := regexp.MustCompile("(?s)```(?:csv|json)\n(.*?)```")
	for _, block := range examples.FindAllSubmatch(must(os.ReadFile("../docs/inputs.md")), -1) {
		part := readParts(t, string(block[1]))[0]
		kinds = append(kinds, part.Kind)
		if len(part.Warnings) > 0 ||
			slices.ContainsFunc(part.Columns, func(c record.Column) bool { return c.Field == "" }) {
			t.Errorf("the example of %s gives %v and %v", part.Kind, part.Columns, part.Warnings)
		}
	}
	want := []record.Kind{
		record.StationTable,
		record.StationInformation,
		record.StationStatus,
		record.Targets, record.Targets,
		record.Sites,
		record.Requests, record.Requests,
		record.Stock, record.StockLimits,
	}
	if !slices.Equal(kinds, want) {
		t.Errorf("the examples are of %v", kinds)
	}
}

func TestTheManualShowsTripsAndCounts(t *testing.T) {
	var held []string
	examples := regexp.MustCompile("(?s)```csv\n(.*?)```")
	for _, block := range examples.FindAllSubmatch(must(os.ReadFile("../docs/history.md")), -1) {
		contents := must(readOnDisk(t, string(block[1]), record.Reading{}))
		sum, _, _ := strings.Cut(contents.History.Summary().String(), " on")
		held = append(held, sum)
	}
	if !slices.Equal(held, []string{"1 trip", "2 counts"}) {
		t.Errorf("the examples hold %v", held)
	}
}
