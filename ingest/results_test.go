package ingest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

func TestResults(t *testing.T) {
	const stops = "vehicle,seq,kind,site,start,pickup,dropoff,"
	for name, c := range map[string]struct{ file, want string }{
		"totals": {"Date;Order no;SKU;Delivered\n25.03.2031;R1;Tea;3\n25.03.2031;R2;;\n", "[2031-03-25 R1 Tea 3]"},
		"a bad row": {
			"date,request,delivered\n2031-03-25,R1,-1\n2031-03-25,R2,0\n", "[2031-03-25 R2 0] delivered is negative",
		},
		"done": {
			stops + "done\nv,0,depot,W,2031-03-25 22:00,0,0,yes\nv,1,visit,A,2031-03-25 22:10,4,0,yes\n" +
				"v,2,visit,B,2031-03-25 22:20,0,2,no\nv,3,visit,C,2031-03-25 22:30,0,2,\n",
			"[A as planned B 0 not done]",
		},
		"no date":           {"request,delivered\nR1,3\n", "as a table of results, it has no column for date"},
		"an ambiguous date": {"date,request,delivered\n03/04/2031,R1,3\n", "day or the month first"},
		"plain stops":       {stops + "lat,lon\nv,1,visit,A,2031-03-25 22:10,4,0,59.9,10.7\n", "no column for actual"},
		"orders":            {"date,request,from,to,quantity,delivered\n2031-03-25,R1,W,A,5,3\n", "requests"},
	} {
		parts, err := Read("in.csv", strings.NewReader(c.file), record.Reading{})
		got := fmt.Sprint(err)
		if err == nil {
			got = describeResults(parts[0])
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func describeResults(part record.Part) string {
	var words []string
	for _, r := range part.Results {
		count := "as planned"
		if r.Count != nil {
			count = fmt.Sprint(*r.Count)
		}
		row := strings.Join([]string{r.Date, r.Site, r.Request, r.Item, count, r.Reason}, " ")
		words = append(words, strings.Fields(row)...)
	}
	text := fmt.Sprint(part.Kind, " ", words)
	for _, w := range part.Warnings {
		text += " " + strings.TrimPrefix(w.Text, "a result is left out: ")
	}
	return text
}
