package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan"
)

// inspected runs inspect on a file with that content.
func inspected(t *testing.T, content string, flags ...string) (stdout, stderr string, err error) {
	t.Helper()
	name := filepath.Join(t.TempDir(), "export")
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	var out, log bytes.Buffer
	root := newRootCommand(&app{stdout: &out, stderr: &log})
	root.SetArgs(append([]string{"inspect", name}, flags...))
	err = root.ExecuteContext(t.Context())
	return out.String(), log.String(), err
}

func TestInspectJSONIsTheSameInAnyForm(t *testing.T) {
	want, _, err := inspected(t, "id,name,lat,lon,bikes,capacity\n007,A,59.9,10.7,12,10\n8,B,59.8,10.7,-1,10\n",
		"--json")
	for _, part := range []string{
		`"id": "007"`, `"lat": 59.9`, `"active": true`, `"sites": []`, "above its capacity", "station 8 is left out",
	} {
		if err != nil || !strings.Contains(want, part) {
			t.Fatalf("%s is not in %s (%v)", part, want, err)
		}
	}
	for content, row := range map[string]string{
		"Rapport\n\nKz;Nom;Position;Vélos;Capacité;Actif\n007;A;59,9, 10,7;12,0;10;oui\n8;B;59,8, " +
			"10,7;-1,0;10;oui\n": "export, row 5: station 8",
		`[{"Kz":"007","name":"A","lat":59.9,"lon":10.7,"bikes":12,"capacity":10},` +
			`{"Kz":8,"lat":59.8,"lon":10.7,"bikes":-1,"capacity":10}]`: "export, row 2: station 8",
	} {
		if got, log, err := inspected(t, content, "--json", "--columns", "id=Kz"); got != want ||
			!strings.Contains(log, row) {
			t.Errorf("%s gives %s with %q and %v", content, got, log, err)
		}
	}
}

func TestInspectText(t *testing.T) {
	const positions = "Number,Name,\"Lat, Lon\",Bonus\n1,Quay,\"59.9, 10.7\",no\n"
	got, _, err := inspected(t, positions, "--columns", "position=Lat, Lon")
	for _, part := range []string{
		"station_information (1)", "position  <- Lat, Lon", "ignored:  Bonus", "59.90000, 10.70000",
		"counts of bikes are missing",
	} {
		if !strings.Contains(got, part) {
			t.Errorf("%q is not in %s (%v)", part, got, err)
		}
	}
	for _, flags := range [][]string{
		{"--columns", "priority=Bonnus"}, {"--columns", "Bonus"}, {"--encoding", "klingon"}, {"--date-order", "ymd"},
		{"absent.csv"}, {t.TempDir()},
	} {
		if _, _, err := inspected(t, positions, flags...); !errors.As(err, new(*plan.InputError)) {
			t.Errorf("%v gives %v, want an input error", flags, err)
		}
	}
}

func TestInspectAsAJob(t *testing.T) {
	config := filepath.Join(t.TempDir(), "nighthaul.toml")
	if err := os.WriteFile(config, []byte(`timezone = "UTC"
[[job]]
name = "stores"
kind = "transfer"
schedule = "@daily"
columns = { id = "Kz" }
[[job.vehicle]]
name = "van"
capacity = 20
depot = { lat = 59.9, lon = 10.7 }
shift = "22:00-06:00"
`), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, _, err := inspected(t, "Kz,lat,lon,capacity\nW1,59.9,10.7,500\n", "-c", config, "--job",
		"stores"); !strings.Contains(got, "Sites: 1") {
		t.Errorf("got %s and %v", got, err)
	}
}
