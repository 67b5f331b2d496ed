package configs

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

const small = `timezone = "Europe/Oslo"

[[job]]
name = "bikes"
kind = "rebalance"

[[job.vehicle]]
name = "varebil-ø"
depot = { lat = 59.915, lon = 10.745 }
shift = "22:00 – 06:00"
`

// after returns the small config with lines inserted after the line that begins with anchor.
func after(anchor, lines string) string {
	start := strings.Index(small, anchor)
	end := start + strings.Index(small[start:], "\n") + 1
	return small[:end] + lines + "\n" + small[end:]
}

func mustParse(t *testing.T, text string) *Config {
	t.Helper()
	c, err := parse("nighthaul.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestLoadReadsEveryKey(t *testing.T) {
	c, err := Load("testdata/every-key.toml")
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Dir(c.Path)
	in := func(path string) string { return filepath.Join(dir, path) }
	hook := Hook{Dir: dir, Timeout: 30 * time.Second}
	mail, post, both := hook, hook, hook
	mail.Command = []string{in("bin/mail"), "-s", " no plan "}
	post.Webhook = "https://example.org/ok"
	both.Command, both.Webhook, both.Timeout = []string{"logger", "failed"}, "https://example.org/no", 5*time.Second

	bikes := Job{
		Name: "bikes", Kind: plan.KindRebalance, Inbox: in("drop"), Outbox: in("out"),
		Schedule:  "CRON_TZ=UTC 0 20 * * 5-6,0",
		TimeLimit: 90 * time.Second, Method: "gvns", Seed: 7, Threads: 2, Iterations: 10_000, MaxAge: 36 * time.Hour,
		Settle: 500 * time.Millisecond, Poll: time.Minute, PlanOnDrop: true, GBFS: "https://example.org/gbfs.json",
		OnSuccess: post, OnFailure: mail,
		Reading: record.Reading{
			Encoding:  "windows-1250",
			DateOrder: "dmy",
			Decimal:   ",",
			Columns:   map[string]string{"bikes": "Kola"},
		},
		Travel: Travel{
			SpeedKmh: 30, Detour: 1.4, OSRM: "http://localhost:5000", OSRMProfile: "van", OSRMTableSize: 500,
			OSRMTimeout: 3 * time.Second, OSRMRefresh: 7 * day, SpeedFactor: 0.9, Ferries: true,
		},
		SampleEvery: 5 * time.Minute,
		Rebalance: Rebalance{
			Demand: true, Horizon: 14 * time.Hour, MinWorth: 2.5, VehicleTypes: &record.Names{"bicycle", "7"},
			TargetFill: new(0.5), Tolerance: 0.2, StopTime: time.Minute, MaxVisits: 2, MinMove: 3, Preemption: true,
			CollectBroken: true,
		},
		Transfer: DefaultJob(plan.KindRebalance).Transfer,
		Manifest: Manifest{
			Units: "miles", Paper: "letter", CSVSeparator: "\t", Font: in("noto.ttf"),
			Tiles: "https://{s}.example.org/{z}/{x}/{y}.png", Attribution: "© Maps",
		},
		Vehicles: []Vehicle{{
			Name: "lorry", Count: 3, Capacity: 30, MaxWeight: 900.5, MaxVolume: 12, MaxDuration: 7 * time.Hour,
			MaxKm: 150, Height: 3.2, Weight: 7.5,
			Depot: Depot{
				Site: "D", Name: "Yard", Position: &plan.Position{Lat: 59.9, Lon: -10}, SpareBikes: 5, Room: 6,
			},
			EndDepot: Depot{Site: "377"}, Shift: Span{21 * 3600, 5 * 3600},
			Break:     &Break{Length: 30 * time.Minute, Between: Span{3600, 3 * 3600}, After: 4 * time.Hour},
			FixedCost: 80, CostPerKm: 1, CostPerHour: 0,
			Off: &Absences{{Number: 2, Days: record.Days{Weekdays: [7]bool{time.Sunday: true}}}},
		}},
	}
	stores, van := DefaultJob(plan.KindTransfer), DefaultVehicle()
	van.Depot.Site, van.EndDepot.Site = "W1", "W1"
	stores.Name, stores.Vehicles = "stores", []Vehicle{van}
	stores.Inbox, stores.Outbox = in("inbox/stores"), in("outbox/stores")
	stores.Threads, stores.OnFailure, stores.Travel.Matrix = 2, both, in("travel.csv")
	stores.Transfer = Transfer{ServiceTime: 12 * time.Minute, TimePerUnit: 45 * time.Second, Split: true}
	stores.Transfer.OpenList, stores.Transfer.BookingLag = true, 3*time.Hour

	if c.Zone.String() != "America/New_York" {
		t.Errorf("zone %v", c.Zone)
	}
	c.Zone = nil
	want := &Config{
		Path: in("every-key.toml"), StateDir: in("var"), LogFormat: "json", LogLevel: "debug", Listen: "127.0.0.1:9477",
		Retention: Retention{Accepted: 30 * day, Outbox: 14 * day, Usage: 100 * day}, Jobs: []Job{bikes, stores},
	}
	if diff := cmp.Diff(want, c); diff != "" {
		t.Error(diff)
	}
}

func TestFormsOfOneFileAgree(t *testing.T) {
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(strings.ReplaceAll(small, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := mustParse(t, small).Jobs
	for name, text := range map[string]string{
		"bom":             encode(unicode.UTF8BOM),
		"utf-16le":        encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"utf-16be":        encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"utf-16 unmarked": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"windows-1252":    encode(charmap.Windows1252),
		"stray byte":      small + "# caf\xe9\n",
		"cr":              strings.ReplaceAll(small, "\n", "\r"),
		"word processor":  strings.NewReplacer(` "`, "\u00a0“", `"`, "”").Replace(small),
		"single brackets": strings.NewReplacer("[[", "[", "]]", "]").Replace(small),
		"capitals":        strings.Replace(small, "rebalance", "Rebalance", 1),
	} {
		t.Run(name, func(t *testing.T) {
			c := mustParse(t, text)
			if diff := cmp.Diff(want, c.Jobs); diff != "" {
				t.Error(diff)
			}
			if guessed := len(c.Warnings) > 0; guessed != (name == "windows-1252" || name == "stray byte") {
				t.Errorf("warnings: %q", c.Warnings)
			}
		})
	}
}

func TestMistakesGiveLineAndRemedy(t *testing.T) {
	top := func(lines string) string { return after("timezone", lines) }
	job := func(lines string) string { return after("kind", lines) }
	van := func(lines string) string { return after("shift", lines) }
	swap := func(old, text string) string { return strings.Replace(small, old, text, 1) }
	for _, test := range []struct {
		text string
		line int
		says string
	}{
		{job(`shedule = "@daily"`), 6, `did you mean "schedule"`},
		{job(`cron = "@daily"`), 6, `did you mean "schedule"`},
		{job(`TimeLimit = "1m"`), 6, `did you mean "time_limit"`},
		{job("[job.travel]\nspeed = 3"), 7, `did you mean "speed_kmh"`},
		{job(`zzzzzzzz = 1`), 6, "the keys here are"},
		{swap("name", "amne"), 4, `did you mean "name"`},
		{swap("job.vehicle", "job.vehicles"), 7, `did you mean "vehicle"`},
		{swap("lon", "lng"), 9, `did you mean "lon"`},
		{van(`max_age = "1h"`), 11, "belongs directly under [[job]]"},
		{job(`osrm = "http://localhost"`), 6, "belongs under [job.travel]"},
		{job(`name = "again"`), 6, "set each key once"},
		{job(`time_limit = 2m`), 6, "double quotes"},
		{job(`inbox = "C:\data"`), 6, "single quotes"},
		{job(`inbox = "C:\new"`), 6, "single quotes"},
		{job("[job.travel]\ndetour = 1,3"), 7, "decimal point"},
		{job(`time_limit = 120`), 6, "its unit"},
		{job(`time_limit = "0s"`), 6, "out of range"},
		{job(`max_age = "99999999999999d"`), 6, "out of range"},
		{job(`method = "alns"`), 6, `"gvns"`},
		{job(`schedule = "CRON_TZ=UTC"`), 6, "when to run"},
		{job(`schedule = "CRON_TZ=Mars/Base @daily"`), 6, "unknown time zone"},
		{job(`schedule = "0 0 30 2 *"`), 6, "never fires"},
		{job(`schedule = ", 0 * * *"`), 6, "never fires"},
		{job(`schedule = "0 30 21 * * *"`), 6, "5 fields"},
		{job(`schedule = "@every 0s"`), 6, "no period"},
		{job(`gbfs = "example.org/secret"`), 6, "gbfs is not a web address"},
		{job(`on_failure = "echo $X | mail ops"`), 6, "list the arguments"},
		{job(`on_failure = { timeout = "1s" }`), 6, "neither a command nor a webhook"},
		{job(`outbox = "inbox/bikes"`), 6, "same folder"},
		{job(`inbox = "."`), 6, "nighthaul.toml lies in the inbox"},
		{job(`columns = { biks = "Parked" }`), 6, `did you mean "bikes"`},
		{job(`columns = { Parked = "bikes" }`), 6, `write bikes = "Parked"`},
		{job(`columns = "Parked"`), 6, "write a table"},
		{job(`encoding = "klingon"`), 6, "character set"},
		{job(`travel = "osrm"`), 6, "not a table"},
		{job("[job.travel]\nmatrix = \"m.csv\"\nosrm = \"http://localhost\""), 8, "both matrix and osrm"},
		{job("[job.travel]\nspeed_kmh = nan"), 7, "not a number"},
		{job("[job.rebalance]\ntarget_fill = 50"), 7, "from 0 to 1"},
		{job("[job.manifest]\ntiles = \"javascript:{z}\""), 7, "tile server"},
		{top(`listen = "localhost"`), 2, "host and port"},
		{swap("Europe/Oslo", "Oslo"), 1, "tz database"},
		{swap("bikes", "../x"), 4, "cannot name"},
		{swap("bikes", strings.Repeat("x", 65)), 4, "up to 64"},
		{swap("rebalance", "rebalancing"), 5, `did you mean "rebalance"`},
		{swap(`kind = "rebalance"`, ""), 3, "has no kind"},
		{swap("59.915", "159.915"), 9, "-90 to 90"},
		{swap("lat = 59.915, ", ""), 9, "both lat and lon"},
		{swap("{ lat = 59.915, lon = 10.745 }", `"59.9, 10.7"`), 9, "lat = "},
		{swap("depot", "# depot"), 7, "has no depot"},
		{swap("06:00", "26:00"), 10, "two times of day"},
		{van("count = 0"), 11, "has no vehicles"},
		{van("capacity = 0"), 11, "from 1 to"},
		{van("capacity = 2.5"), 11, "whole number"},
		{van(`break = { length = "30m", between = "12:00-13:00" }`), 11, "outside the shift"},
		{van(`break = { length = "9h", between = "01:00-03:00" }`), 11, "whole shift"},
		{small + small[strings.Index(small, "[[job.vehicle]]"):], 12, "two vehicle blocks"},
		{small + small[strings.Index(small, "[[job]]"):], 12, "earlier job"},
		{small[:strings.Index(small, "[[job.vehicle]]")], 3, "has no vehicles"},
		{"", 0, "has no job"},
		{strings.Repeat("a = 1\n", 30_000), 0, "more than any config needs"},
	} {
		_, err := parse("nighthaul.toml", []byte(test.text))
		fault, ok := errors.AsType[*plan.InputError](err)
		if !ok || fault.Line != test.line || fault.Remedy == "" || !strings.Contains(err.Error(), test.says) {
			t.Errorf("want line %d and %q, got: %v", test.line, test.says, err)
		}
	}
}

func TestFind(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	if _, err := Load(fileName); err == nil || !strings.Contains(err.Error(), "nighthaul init") {
		t.Errorf("missing file: %v", err)
	}
	if err := os.WriteFile(fileName, []byte(small), 0o600); err != nil {
		t.Fatal(err)
	}
	for flag, want := range map[string]string{
		"":           fileName,
		dir:          filepath.Join(dir, fileName),
		"other.toml": "other.toml",
	} {
		if got, err := Find(flag); err != nil || got != want {
			t.Errorf("Find(%q) = %q, %v", flag, got, err)
		}
	}
}

func TestParseSpan(t *testing.T) {
	for text, want := range map[string]string{
		"22:00-06:00": "22:00-06:00", "22:00\u00a0—\u00a06:00": "22:00-06:00", "10 PM to 6:30 a.m.": "22:00-06:30",
		"12am-12pm": "00:00-12:00",
		"22h-6h30":  "22:00-06:30", "22.15-0600": "22:15-06:00", "00:00-24:00": "00:00-24:00",
		"24:00-05:00:30": "00:00-05:00:30",
		"22:00":          "", "22:60-06:00": "", "24:01-06:00": "", "13pm-6am": "", "10-6am": "", "1-2-3": "",
	} {
		span, err := ParseSpan(text)
		if (err != nil) != (want == "") || err == nil && span.String() != want {
			t.Errorf("%q gave %v, %v", text, span, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	every, err := os.ReadFile("testdata/every-key.toml")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(every)
	f.Add([]byte(small))
	f.Add([]byte("job = [{name = 'a', kind = 'transfer', schedule = 'TZ=UTC @every 1d', vehicle.depot.site = 1}]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := parse("nighthaul.toml", data)
		if err != nil {
			if fault, ok := errors.AsType[*plan.InputError](err); !ok || fault.Remedy == "" {
				t.Fatalf("no remedy: %v", err)
			}
			return
		}
		for _, job := range c.Jobs {
			if len(job.Vehicles) == 0 || job.TimeLimit <= 0 || !filepath.IsAbs(job.Inbox) || methods[job.Kind] == nil {
				t.Fatalf("accepted %+v", job)
			}
		}
	})
}
