package roads

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
)

var (
	north, south = plan.Position{Lat: 60, Lon: 10}, plan.Position{Lat: 59, Lon: 10}
	siteA        = plan.Place{ID: "007", Name: "Harbour", Position: plan.Position{Lat: 59.5, Lon: 10}}
	siteB        = plan.Place{ID: "B", Position: south}
)

// fullMatrix has the leg from the ith id to the jth take 10i+j seconds, counting from 1.
func fullMatrix(ids ...string) string {
	text := "from,to,seconds,meters\n"
	for i, from := range ids {
		for j, to := range ids {
			if i != j {
				text += fmt.Sprintf("%s,%s,%d%d,500\n", from, to, i+1, j+1)
			}
		}
	}
	return text
}

func openMatrix(t *testing.T, text string, vehicles []configs.Vehicle, places ...plan.Place) (*Roads, error) {
	t.Helper()
	job := configs.DefaultJob(plan.KindTransfer)
	job.Vehicles, job.Travel.Matrix = vehicles, filepath.Join(t.TempDir(), "travel.csv")
	if text != "" {
		if err := os.WriteFile(job.Travel.Matrix, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Open(t.Context(), job, places, nil, Options{})
}

func TestDepotsAreFoundInAMatrix(t *testing.T) {
	van := vehicleAt("van", configs.Depot{Name: "North yard", Position: &north})
	lorry := vehicleAt("lorry", configs.Depot{Position: &south})
	depotNorth, depotSouth := plan.Place{ID: "depot", Position: north}, plan.Place{ID: "depot", Position: south}
	for name, test := range map[string]struct {
		ids      []string
		vehicles []configs.Vehicle
		places   []plan.Place
		// rows gives each place's position in ids, from 1.
		rows []int
	}{
		"plain": {
			[]string{"other", "Depot", "007"}, []configs.Vehicle{van}, []plan.Place{siteA, depotNorth}, []int{3, 2},
		},
		"its name": {
			[]string{"007", "north yard"}, []configs.Vehicle{van}, []plan.Place{siteA, depotNorth}, []int{1, 2},
		},
		"its vehicles": {[]string{"van", "007"}, []configs.Vehicle{van}, []plan.Place{siteA, depotNorth}, []int{2, 1}},
		"same position": {
			[]string{"007", "B"}, []configs.Vehicle{lorry}, []plan.Place{siteA, siteB, depotSouth}, []int{1, 2, 2},
		},
		"its site": {
			[]string{"007", "B"}, []configs.Vehicle{vehicleAt("van", configs.Depot{Site: "B"})},
			[]plan.Place{siteA, siteB, siteB}, []int{1, 2, 2},
		},
		"two depots": {
			[]string{"depot", "lorry", "007"}, []configs.Vehicle{van, lorry},
			[]plan.Place{siteA, depotNorth, depotSouth}, []int{3, 1, 2},
		},
		"a site elsewhere is called depot": {
			[]string{"depot", "van"}, []configs.Vehicle{van}, []plan.Place{depotSouth, depotNorth}, []int{1, 2},
		},
	} {
		r, err := openMatrix(t, fullMatrix(test.ids...), test.vehicles, test.places...)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		for i, from := range test.rows {
			for j, to := range test.rows {
				want := plan.Leg{Duration: plan.Duration(10*from + to), Distance: 500}
				if from == to {
					want = plan.Leg{}
				}
				if got := r.Travel.Leg(i, j); got != want {
					t.Errorf("%s: leg %d to %d is %v, want %v", name, i, j, got, want)
				}
			}
		}
	}
}

func TestWhatAMatrixLacksIsNamed(t *testing.T) {
	fleet := []configs.Vehicle{
		vehicleAt("van", configs.Depot{Position: &north}),
		vehicleAt("lorry", configs.Depot{Position: new(plan.Position{Lat: 61, Lon: 10})}),
	}
	places := []plan.Place{
		siteA, siteB, {ID: "depot", Position: north}, {ID: "depot", Position: *fleet[1].Depot.Position},
	}
	whole := fullMatrix("007", "B", "van", "lorry")
	for says, text := range map[string]string{
		"cannot be opened":             "",
		`lacks "007" (Harbour)`:        fullMatrix("7", "B", "van", "lorry"),
		"lacks the depot at 61, 10;":   fullMatrix("007", "B", "van"),
		"10, the depot at 60, 10;":     fullMatrix("007", "B", "depot"),
		`has no row from "B" to "007"`: strings.Replace(whole, "B,007,21,500\n", "", 1),
	} {
		_, err := openMatrix(t, text, fleet, places...)
		if !errors.As(err, new(*plan.InputError)) || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q, got: %v", says, err)
		}
	}

	r, err := openMatrix(t, whole+"007,B,12,500\nB,007,99,500\n", fleet, places...)
	if err != nil {
		t.Fatal(err)
	}
	wantWarning(t, r.Warnings, `counts: "B" to "007".`)
	if got := r.Travel.Leg(1, 0).Duration; got != 99 {
		t.Errorf("a repeated pair takes %d s", got)
	}
}

func TestAWrittenMatrixReadsBack(t *testing.T) {
	job := configs.DefaultJob(plan.KindTransfer)
	job.Vehicles = []configs.Vehicle{
		vehicleAt("van", configs.Depot{Position: &north}),
		vehicleAt("truck", configs.Depot{Name: "South; yard", Position: &plan.Position{Lat: 59.1, Lon: 10}}),
	}
	var text strings.Builder
	written, err := WriteMatrix(t.Context(), &text, job, []plan.Place{siteA, siteB}, nil, Options{})
	if err != nil || written.Legs != 12 {
		t.Fatalf("got %+v, %v", written, err)
	}
	places := withDepots(job, []plan.Place{siteB, siteA})
	r, err := openMatrix(t, text.String(), job.Vehicles, places...)
	if err != nil {
		t.Fatal(err, text.String())
	}
	wantWarning(t, r.Warnings)
	wantLegs(t, r, places, 0, 1, 2, 3)
}
