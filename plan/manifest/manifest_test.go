package manifest

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"pgregory.net/rapid"

	"github.com/nighthaul/nighthaul/plan"
)

func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	var files []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestWritesEveryFileAndTheSameBytesAgain(t *testing.T) {
	first, second := written(t, transferPlan(), Options{}), written(t, transferPlan(), Options{})
	want := strings.Fields(`drivers/truck-1.csv drivers/truck-1.gpx drivers/truck-1.html drivers/truck-1.pdf
		drivers.pdf index.html plan.json plan.schema.json plan.xlsx routes.geojson stops.csv unserved.csv`)
	if diff := cmp.Diff(want, filesIn(t, first)); diff != "" {
		t.Fatalf("files (-want +got):\n%s", diff)
	}
	for _, name := range want {
		if read(t, first, name) != read(t, second, name) {
			t.Errorf("%s differs between two writes of one plan", name)
		}
	}
}

func TestANightWithNoRoutesLeavesNothingToPrint(t *testing.T) {
	dir := written(t, transferPlan(), Options{})
	if err := Write(dir, planOf(plan.KindTransfer), Options{}); err != nil {
		t.Fatal(err)
	}
	if slices.Contains(filesIn(t, dir), "drivers.pdf") {
		t.Error("the earlier plan's drivers.pdf is still there")
	}
}

func TestEveryFileIsWrittenWhateverTheNames(t *testing.T) {
	const vans = 30
	name := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("sSſKK'!.,;$~2 /[]_x0\x00\ufffe🚲"))))
	p := cityPlan(2*vans, vans, 2)
	for seed := range p.Routes {
		r := &p.Routes[seed]
		r.Vehicle, r.Stops[1].Name, r.Stops[2].Site = name.Example(seed), name.Example(seed+vans), name.Example(seed+
			2*vans)
		p.Warnings = append(p.Warnings, string(rapid.SliceOf(rapid.Byte()).Example(seed)))
	}
	dir := written(t, p, Options{})
	if files := filesIn(t, filepath.Join(dir, "drivers")); len(files) != 4*vans {
		t.Errorf("got %d files for %d drivers: %q", len(files), vans, files)
	}
	if sheets := readWorkbook(t, dir); len(sheets) != 4+vans {
		t.Errorf("got %d sheets for %d drivers", len(sheets), vans)
	}
}

func TestAMissingFolderIsAnError(t *testing.T) {
	if err := Write(filepath.Join(t.TempDir(), "absent"), transferPlan(), Options{}); !os.IsNotExist(err) {
		t.Errorf("got %v, want an error that the folder does not exist", err)
	}
}

func TestPlanJSONFollowsItsSchemaAndReadsBack(t *testing.T) {
	atTheDepot := planOf(plan.KindTransfer, timedRoute("van", plan.Stop{
		Kind:     plan.VisitStop,
		Site:     "A",
		Position: depot.Position,
	}))
	plans := map[string]plan.Plan{
		"city": cityPlan(20, 2, 4), "transfer": transferPlan(), "nothing to do": planOf(plan.KindTransfer),
		"no van goes out": cityPlan(3, 0, 0), "one stop at the depot": atTheDepot, "from demand": demandPlan(),
	}
	for name, p := range plans {
		t.Run(name, func(t *testing.T) {
			dir := written(t, p, Options{})
			compiler := jsonschema.NewCompiler()
			compiler.AssertFormat()
			validator, err := compiler.Compile(filepath.Join(dir, "plan.schema.json"))
			if err != nil {
				t.Fatal(err)
			}
			validate := func(document string) error {
				value, err := jsonschema.UnmarshalJSON(strings.NewReader(document))
				if err != nil {
					t.Fatal(err)
				}
				return validator.Validate(value)
			}
			document := read(t, dir, "plan.json")
			if err := validate(document); err != nil {
				t.Error(err)
			}
			if validate(strings.Replace(document, `"moved": `, `"moved": -1, "x": `, 1)) == nil {
				t.Error("the schema accepts a negative count")
			}
			var back plan.Plan
			if err := json.Unmarshal([]byte(document), &back); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(p, back, cmpopts.EquateEmpty()); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if page := read(t, dir, "index.html"); strings.Contains(page, "ZgotmplZ") ||
				strings.Contains(page, `"NaN`) {
				t.Error("the review page has a value that the template refused, or that is not a number")
			}
		})
	}
}

func TestSchemaNamesEveryField(t *testing.T) {
	type object struct{ Properties map[string]json.RawMessage }
	var root struct {
		object
		Defs map[string]object `json:"$defs"`
	}
	if err := json.Unmarshal(schema, &root); err != nil {
		t.Fatal(err)
	}
	root.Defs["plan"] = root.object
	for name, value := range map[string]any{
		"plan": plan.Plan{}, "summary": plan.Summary{}, "route": plan.Route{}, "stop": plan.Stop{},
		"item": plan.Item{}, "station": plan.StationLevel{}, "unserved": plan.Unserved{},
	} {
		for _, field := range reflect.VisibleFields(reflect.TypeOf(value)) {
			key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if key != "" && key != "-" && root.Defs[name].Properties[key] == nil {
				t.Errorf("plan.schema.json lacks %s.%s", name, key)
			}
		}
	}
}

func TestVehicleNamesStayInsideTheDriversFolder(t *testing.T) {
	p := cityPlan(20, 9, 2)
	for i, name := range []string{
		"../x", "Van 1", "van 1", "..", "NUL", "a\x00b\xff\u202e", "Лада", strings.Repeat("é", 300), "Stops",
	} {
		p.Routes[i].Vehicle = name
	}
	var got []string
	for _, path := range filesIn(t, written(t, p, Options{})) {
		if name, ok := strings.CutSuffix(path, ".gpx"); ok {
			got = append(got, strings.TrimPrefix(name, "drivers/"))
		}
	}
	want := []string{"_x", "Van 1", "van 1~2", "vehicle", "_NUL", "a_b__", "Лада", strings.Repeat("é", 50), "Stops"}
	slices.Sort(want)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestStationLevelsIncludeEarlierVans(t *testing.T) {
	visit := plan.Stop{Kind: plan.VisitStop, Site: "A", Pickup: 4}
	late := visit
	late.Opens = shiftStart.Add(time.Hour)
	p := planOf(plan.KindRebalance, timedRoute("late", late), timedRoute("early", visit))
	p.Stations = []plan.StationLevel{{ID: "A", Before: 19, After: 11}}
	sheets := newRouteSheets(p, "")
	if early, late := *sheets[1].Steps[1].Level, *sheets[0].Steps[1].Level; early != (level{19, 15}) ||
		late != (level{15, 11}) {
		t.Errorf("got %v then %v, want 19 to 15 then 15 to 11", early, late)
	}
}

func TestTimelineFollowsAChangeOfTheClocks(t *testing.T) {
	summer, winter := time.FixedZone("", 7200), time.FixedZone("", 3600)
	leave, home := time.Date(2026, 10, 25, 1, 20, 0, 0, summer), time.Date(2026, 10, 25, 3, 10, 0, 0, winter)
	visit := time.Date(2026, 10, 25, 2, 30, 0, 0, summer)
	routes := []plan.Route{
		{Stops: []plan.Stop{{Start: leave, Depart: leave}, {Start: visit, Depart: visit}, {Start: home, Depart: home}}},
	}
	var got []string
	for _, axisTick := range newAxis(routes).ticks(routes) {
		got = append(got, axisTick.Label)
	}
	if want := []string{"01:00", "02:00", "02:00", "03:00"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTrendEndsWithThePlan(t *testing.T) {
	p := cityPlan(10, 1, 4)
	var o Options
	if trend(p, o) != nil {
		t.Error("a first night has a trend")
	}
	for day := 25; day > 0; day-- {
		date := time.Date(2026, 12, day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		o.Trend = append(o.Trend, Night{Date: date, Summary: plan.Summary{ShortfallBefore: 180, ShortfallAfter: 1}})
	}
	nights := trend(p, o)
	if last := nights[len(nights)-1]; len(nights) != 14 || nights[0].Day != "8 Dec" || last.Day != "21 Dec" ||
		last.Part != "54" || last.WholeHeight != 50 {
		t.Errorf("got %+v", nights)
	}
}

func TestMapSpansTheDateLine(t *testing.T) {
	west, east := plan.Position{Lat: -16.8, Lon: 179.99}, plan.Position{Lat: -16.8, Lon: -179.99}
	m := projectionAt(west)
	if metres := m.at(east).X * m.metres; metres < 2120 || metres > 2140 {
		t.Errorf("the other side is drawn %.0f m to the east, want 2,131", metres)
	}
}

// newYork has as many stations as Citi Bike, and 20 vans with full shifts.
func newYork() plan.Plan { return cityPlan(2250, 20, 60) }

func BenchmarkWriteNewYork(b *testing.B) {
	p, dir := newYork(), b.TempDir()
	for b.Loop() {
		if err := Write(dir, p, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
