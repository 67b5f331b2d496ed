package ingest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// numbered repeats a format, whose argument counts from 1.
func numbered(format string, n int) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i+1)
	}
	return out.String()
}

func TestLimits(t *testing.T) {
	check(t, []example{
		{
			name:    "stations",
			file:    "id,target\n" + numbered("%d,1\n", maxRecords+1),
			refusal: []string{"limit of 100000 stations"},
		},
		{
			name:    "requests",
			file:    requestsHeader + numbered("\n%d,A,B,1", maxRecords+1),
			refusal: []string{"limit of 100000 requests"},
		},
		{name: "JSON depth", file: strings.Repeat("[", 100_000), refusal: []string{"limit of 64 levels"}},
		{name: "XML depth", file: strings.Repeat("<a>", 100_000), refusal: []string{"limit of 64 levels"}},
		{name: "list length", file: "[" + strings.Repeat("0,", 500_000) + "0]", refusal: []string{"500000 items"}},
		{name: "keys", file: "{" + numbered(`"%d":1,`, 30_000) + `"a":1}`, refusal: []string{"different keys"}},
		{
			name:    "archive depth",
			file:    gzipped(gzipped(gzipped(gzipped(gzipped(threeStations))))),
			refusal: []string{"nested deeper"},
		},
		{
			name:    "columns",
			file:    stationsHeader + strings.Repeat(",", 5000),
			refusal: []string{"line 2", "1000 columns"},
		},
		{
			name:  "cell length",
			file:  requestsHeader + "\nR1,A,B,1\nR2,A,B," + strings.Repeat("0", 2000),
			want:  "R1 to=B (A 1)",
			warns: []string{"limit of 1000 bytes"},
		},
		{
			name:    "members",
			file:    zipped(strings.Fields(numbered("%d x ", 101))...),
			refusal: []string{"100 sheets or packed files"},
		},
		{name: "line length", file: stationsHeader + strings.Repeat("x", 2<<20), refusal: []string{"line 2", "1 MB"}},
	})
}

func TestTooLargeIsRefusedWithoutBeingHeld(t *testing.T) {
	sparse := must(os.Create(filepath.Join(t.TempDir(), "large.csv")))
	defer sparse.Close()
	must(0, sparse.Truncate(table.MaxBytes+1))
	var claims bytes.Buffer
	w := zip.NewWriter(&claims)
	must(w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 40}))
	w.Close()
	bomb := strings.Repeat(gzipped(strings.Repeat("0", 1<<20)), 257)

	for name, file := range map[string]io.Reader{"file": sparse, "zip": &claims, "gzip": strings.NewReader(bomb)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(name, file, record.Reading{})
		runtime.ReadMemStats(&after)
		wantRefusal(t, err, "limit of 256 MB")
		if used := after.TotalAlloc - before.TotalAlloc; used > 16<<20 {
			t.Errorf("%s: refusing it took %d MB", name, used>>20)
		}
	}
}

// BenchmarkRead reads 100,000 rows in each form. Its MB-held is the most memory that the process has had, so run one
// form at a time.
func BenchmarkRead(b *testing.B) {
	const n = maxRecords
	for name, write := range map[string]func() string{
		"csv": func() string { return stationsHeader + numbered("%d,Église %[1]d,59.9%05[1]d,10.7%05[1]d,7,20\n", n) },
		"requests": func() string {
			return requestsHeader + ",item,weight,pickup_after,deliver_before\n" +
				numbered("R%d,W1,S%[1]d,12,Cups,2.5,10:30 PM,21/12/2026 05:00:00.%[1]d\n", n)
		},
		"gbfs": func() string {
			return `{"data":{"stations":[{}` + numbered(`,{"station_id":"%d","num_bikes_available":7,
				"num_bikes_disabled":0,"num_docks_available":13,"is_installed":true,`+
				`"is_renting":true,"is_returning":true,"last_reported":17000%05[1]d,`+
				`"vehicle_types_available":[{"vehicle_type_id":"1","count":7}]}`, n) + "]}}"
		},
		"xml": func() string {
			return "<all>" + numbered("<s><id>%d</id><name>Église %[1]d</name><lat>59.9%05[1]d</lat>"+
				"<lon>10.7%05[1]d</lon><bikes>7</bikes><capacity>20</capacity></s>\n", n) + "</all>"
		},
		"xlsx": func() string {
			workbook := newBook()
			w := must(workbook.NewStreamWriter("Sheet1"))
			must(0, w.SetRow("A1", []any{"id", "name", "lat", "lon", "bikes", "capacity"}))
			for i := range n {
				must(0, w.SetRow(fmt.Sprint("A", i+2),
					[]any{i, fmt.Sprint("Église ", i), 59.9 + float64(i)/1e6, 10.7 + float64(i)/1e6, 7, 20}))
			}
			must(0, w.Flush())
			defer workbook.Close()
			return workbook.String()
		},
	} {
		b.Run(name, func(b *testing.B) {
			file := write()
			for b.Loop() {
				if got := count(must(readText(file, record.Reading{}))[0]); got != n {
					b.Fatalf("read %d records", got)
				}
			}
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			b.ReportMetric(float64(stats.Sys>>20), "MB-held")
		})
	}
}

// BenchmarkReadMatrix reads the million legs between 1,000 sites.
func BenchmarkReadMatrix(b *testing.B) {
	row := numbered("S500,S%d,612,4350\n", 1000)
	for b.Loop() {
		file := io.MultiReader(strings.NewReader("from,to,seconds,meters\n"),
			io.LimitReader(&endless{text: row}, int64(1000*len(row))))
		must(0, ReadMatrix("in", file, record.Reading{}, func(_, _ string, _ plan.Leg) error { return nil }))
	}
}
