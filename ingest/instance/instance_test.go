package instance_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/ingest/instance"
	"github.com/nighthaul/nighthaul/plan"
)

// samples are made up. In each, node 1 is 5 from node 0.
var samples = map[string]string{
	"1pdtsp": "NAME: tiny, 3 nodes\nDIMENSION: 3\nCAPACITY: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n" +
		"2 3 4\n3 0 4.4\n" +
		"DISPLAY_DATA_SECTION:\n1 0 0\n2 1 1\n3 2 2\nDEMAND_SECTION\n1 -1\n2 4\n3 -3\nEOF",
	"brp":    "3\n0 2 -3\n4\n0 5 7\n6 1e+009 2\n7 3 1e+009\n",
	"sdvrp":  "2 4\n6 1\n0 0\n3 4\n0 4\n",
	"mpdptw": "2 9\n0 0 0 0 0 99 0 -1 -1\n0 3 4 2 0 50 1 0 0\n1 1 1 3 0 50 1 0 0\n2 0 4 -5 10 60 1 1 0\n",
	"lilim":  "2 9 1\n0 0 0 0 0 99 0 0 0\n1 3 4 -2 0 50 1 2 0\n2 1 1 2 0 50 1 0 1\n",
	"pdpsl":  "4\n100\n2\n0 0\n3 4\n0 4\n0 0\n6\n6\n",
	"tsppd":  "3\n1 0 0\n2 3 4 0 3\n3 0 4 1 2\n-999\n",
	"vrplib": "DIMENSION : 3\nCAPACITY : 4\nDISTANCE : 30\nSERVICE_TIME : 2\nEDGE_WEIGHT_TYPE : EXPLICIT\n" +
		"EDGE_WEIGHT_FORMAT : FULL_MATRIX\n" +
		"EDGE_WEIGHT_SECTION\n99 5 1\n2 99 3\n4 6 99\nDEMAND_SECTION\n1 3\n2 0\n3 0\nDEPOT_SECTION\n3\nEOF\n",
}

func read(format, text string, o instance.Overrides) (*instance.Instance, error) {
	return instance.Read(format, "sample", strings.NewReader(text), o)
}

// gist lists each station as bikes>target, or each request as from*quantity>to.
func gist(in *instance.Instance) string {
	var b strings.Builder
	if p := in.Rebalance; p != nil {
		fmt.Fprintf(&b, "%d of %d, visits %d:", len(p.Vehicles), p.Vehicles[0].Capacity.Room, p.MaxVisits)
		for _, s := range p.Stations {
			fmt.Fprintf(&b, " %d>%d", s.Bikes, s.Low)
		}
		return b.String()
	}
	v := in.Transfer.Vehicles[0]
	fmt.Fprintf(&b, "%d from %d until %.3g:", len(in.Transfer.Vehicles), v.Start, float64(v.Shift.Close)/in.Ticks)
	for _, r := range in.Transfer.Requests {
		for _, line := range r.Lines {
			fmt.Fprintf(&b, " %d*%d", line.From, int64(line.Quantity)*line.Unit.Room)
		}
		fmt.Fprintf(&b, ">%d split=%t", r.To, r.Split)
	}
	return b.String()
}

func TestFormats(t *testing.T) {
	want := map[string]string{
		"1pdtsp": "1 of 4, visits 1: 0>1 4>0 0>3",
		"brp":    "2 of 4, visits 1: 2>0 0>3",
		"sdvrp":  "3 of 4, visits 0: 0>6 0>1",
		"mpdptw": "1 from 0 until 99: 1*2 2*3>3 split=false",
		"lilim":  "1 from 0 until 99: 2*2>1 split=false",
		"pdpsl":  "2 from 0 until 100: 1*6>2 split=true",
		"tsppd":  "1 from 0 until 4.5e+15: 1*1>2 split=false",
		"vrplib": "2 from 2 until 30: -1*3>0 split=false -1*0>1 split=false",
	}
	for _, format := range instance.Formats() {
		for _, text := range []string{samples[format], "\ufeff" +
			strings.NewReplacer("\n", " \r\n", " ", "\t ").Replace(samples[format])} {
			in, err := read(format, text, instance.Overrides{})
			if err != nil {
				t.Errorf("%s: %v", format, err)
			} else if got := gist(in); got != want[format] || in.Length(0, 1) != 5 || in.Length(1, 1) != 0 {
				t.Errorf("%s: got %q and a leg of %g, want %q and 5", format, got, in.Length(0, 1), want[format])
			}
		}
	}
}

func TestOverrides(t *testing.T) {
	in, err := read("1pdtsp", samples["1pdtsp"],
		instance.Overrides{Capacity: new(int64(2)), Preemption: true, Round: "ceil"})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := gist(in), "1 of 2, visits 0: 9>10 14>10 7>10"; got != want || in.Length(0, 2) != 5 {
		t.Errorf("got %q and a leg of %g, want %q and 5", got, in.Length(0, 2), want)
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	for _, c := range []struct {
		format, old, spoilt, want string
		overrides                 instance.Overrides
	}{
		{format: "1pdtsp", old: "2 3 4", spoilt: "2 3 x", want: `line 7: a y coordinate is "x"`},
		{format: "1pdtsp", old: "3 -3\nEOF", want: "the file ends"},
		{format: "1pdtsp", old: "EUC_2D", spoilt: "GEO", want: `line 4: EDGE_WEIGHT_TYPE is "GEO"`},
		{format: "brp", old: "3\n", spoilt: "99999999999\n", want: "line 1: the number of nodes"},
		{format: "sdvrp", old: "0 4\n", spoilt: "0 4\n7 7\n", want: "line 6: \"7\" stands after"},
		{format: "sdvrp", old: "6 1", spoilt: "999999999 1", want: "vehicle loads"},
		{format: "lilim", old: "1 0 1\n", spoilt: "1 0 7\n", want: "lacks its pickup or its delivery"},
		{format: "mpdptw", old: "-5", spoilt: "-4", want: "does not receive"},
		{format: "tsppd", want: "do not apply to tsppd", overrides: instance.Overrides{Preemption: true}},
		{format: "tsppd", want: `--round is "up"`, overrides: instance.Overrides{Round: "up"}},
		{format: "tsp", want: "use one of 1pdtsp, brp"},
	} {
		_, err := read(c.format, strings.Replace(samples[c.format], c.old, c.spoilt, 1), c.overrides)
		if _, mistake := errors.AsType[*plan.InputError](err); !mistake || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want an input error with %q", c.format, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	formats := instance.Formats()
	for i, format := range formats {
		f.Add(uint8(i), samples[format])
	}
	f.Fuzz(func(t *testing.T, format uint8, text string) {
		in, err := read(formats[int(format)%len(formats)], text, instance.Overrides{})
		if _, mistake := errors.AsType[*plan.InputError](err); err != nil && !mistake {
			t.Fatalf("%v is not an input error", err)
		}
		if err == nil && (gist(in) == "" || in.Length(0, in.Depot) < 0) {
			t.Fatal("an instance was read with a negative leg")
		}
	})
}
