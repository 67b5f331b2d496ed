package manifest

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// dumpWorkbook prints each cell after its type: s for text, n for a number, d for a time, f for a formula.
const dumpWorkbook = `
import json, sys, openpyxl
from openpyxl.utils.escape import unescape
def show(cell):
    if cell.value is None:
        return ""
    return cell.data_type + ":" + (unescape(cell.value) if cell.data_type == "s" else str(cell.value))
streamed = openpyxl.load_workbook(sys.argv[1], read_only=True)
print(json.dumps([
    {"name": sheet.title, "frozen": sheet.freeze_panes,
     "rows": [[show(cell) for cell in row] for row in streamed[sheet.title].rows]}
    for sheet in openpyxl.load_workbook(sys.argv[1])
]))
`

type dumpedSheet struct {
	Name, Frozen string
	Rows         [][]string
}

// readWorkbook reads plan.xlsx with openpyxl, which shares no code with the writer.
func readWorkbook(t *testing.T, dir string) []dumpedSheet {
	t.Helper()
	// A distribution's packages are seen only by its own Python, which need not be the first on PATH.
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import openpyxl").Run() != nil {
			continue
		}
		out, err := exec.Command(python, "-W", "error::UserWarning", "-c", dumpWorkbook,
			filepath.Join(dir, "plan.xlsx")).CombinedOutput()
		var sheets []dumpedSheet
		if err != nil || json.Unmarshal(out, &sheets) != nil {
			t.Fatalf("openpyxl: %v\n%s", err, out)
		}
		return sheets
	}
	missing(t, "Python's openpyxl")
	return nil
}

func TestWorkbookMatchesThePlan(t *testing.T) {
	p := oddPlan()
	p.Routes[0].Vehicle, p.Routes[1].Vehicle = "summary", "Ola's van"
	sheets := readWorkbook(t, written(t, p, Options{Units: "miles"}))
	if len(sheets) != 4+len(p.Routes) {
		t.Fatalf("got %d sheets for %d routes", len(sheets), len(p.Routes))
	}
	var names []string
	for _, s := range sheets {
		names = append(names, s.Name)
		if s.Frozen != "A2" {
			t.Errorf("%s: the header is not frozen", s.Name)
		}
	}
	want := []string{
		"Stops", "Summary", "Unserved", "Stations", "_summary", "Ola's van", "=SUM(A1_A9)", ".._x", "quoted",
	}
	if !slices.Equal(names[:len(want)], want) {
		t.Errorf("the sheets are %q, want %q first", names, want)
	}

	var stops [][]string
	for i, r := range p.Routes {
		for seq, s := range r.Stops {
			const format = "s:%s|n:%d|s:%s|s:%s|s:%s|n:%v|n:%v|d:%s|d:%s|d:%s|n:%d|n:%d|n:%d"
			const layout = "2006-01-02 15:04:05"
			row := strings.Split(fmt.Sprintf(format, r.Vehicle, seq, s.Kind, s.Site, s.Name, s.Lat, s.Lon,
				s.Arrive.Format(layout), s.Start.Format(layout), s.Depart.Format(layout), s.Pickup, s.Dropoff, s.Load),
				"|")
			stops = append(stops, row)
			if got := sheets[4+i].Rows[1+seq]; !slices.Equal([]string{got[1], got[2], got[4], got[5], got[6]},
				[]string{row[8], row[4], row[10], row[11], row[12]}) {
				t.Errorf("%s has %q for %q", sheets[4+i].Name, got, row)
			}
		}
	}
	if diff := cmp.Diff(stops, sheets[0].Rows[1:]); diff != "" {
		t.Errorf("Stops (-want +got):\n%s", diff)
	}
	for _, want := range [][]string{{"s:Distance (mi)", "n:39"}, {"s:Warning", "s:=SUM(A1:A9)"}} {
		if !slices.ContainsFunc(sheets[1].Rows, func(row []string) bool { return slices.Equal(row, want) }) {
			t.Errorf("no %q in the summary %q", want, sheets[1].Rows)
		}
	}
	if len(sheets[2].Rows) != 1+len(p.Unserved) || len(sheets[3].Rows) != 1+len(p.Stations) {
		t.Errorf("got %d rows of unserved work and %d of stations", len(sheets[2].Rows), len(sheets[3].Rows))
	}
}

func TestADriversWorksheetListsTheItems(t *testing.T) {
	rows := readWorkbook(t, written(t, transferPlan(), Options{}))[3].Rows
	if got := rows[3][2:4]; !slices.Equal(got, []string{"s:flour · R1 · for Corner shop (stop 3)", "s:pick up 5"}) {
		t.Errorf("got %q", got)
	}
}
