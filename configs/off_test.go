package configs

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func parseOff(off string) (*Config, error) {
	return parse("nighthaul.toml", []byte("[[job]]\nname = 's'\nkind = 'transfer'\n"+
		"[[job.vehicle]]\nname = 'old van'\ncount = 2\ndepot = 'W'\noff = "+off))
}

func TestOff(t *testing.T) {
	config, err := parseOff(`[2031-03-03, "Sunday", "Old van-2 2031-03-05..2031-03-06", "old van sat"]`)
	if err != nil {
		t.Fatal(err)
	}
	var got [2]string
	for day := 3; day <= 9; day++ { // Monday to Sunday
		for i := range got {
			isOff := config.Jobs[0].Vehicles[0].IsOff(i+1, time.Date(2031, 3, day, 12, 0, 0, 0, time.UTC))
			got[i] += map[bool]string{true: "x", false: "."}[isOff]
		}
	}
	if got != [2]string{"x....xx", "x.xx.xx"} {
		t.Errorf("the days off are %v", got)
	}
}

func TestBadOffIsRefused(t *testing.T) {
	for off, want := range map[string]string{
		`["old van-3 sun"]`: "no vehicle of this block", `["someday"]`: "not a weekday", `[""]`: "not a weekday",
		`["2031-03-09..2031-03-06"]`: "not a weekday", `["2031-02-30"]`: "not a weekday",
	} {
		if _, err := parseOff(off); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", off, err, want)
		}
	}
}
