package roads

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/configs/city"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/travel"
)

func TestARunDoesNotWaitForEverForItsMap(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", dir)
	t.Setenv("HOME", dir)
	job := configs.DefaultJob(plan.KindRebalance)
	job.Travel.OSM = filepath.Join(dir, "city.osm")
	file, err := os.Create(job.Travel.OSM)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(city.NewStreets(40, 1).WriteOSM(file), file.Close()); err != nil {
		t.Fatal(err)
	}
	var places []plan.Place
	for _, s := range city.Stations(40, 1) {
		places = append(places, plan.Place{ID: s.ID, Position: *s.Position})
	}
	estimate := travel.NewEstimate(places, job.Travel.SpeedKmh, job.Travel.Detour).Leg(0, 39)

	held := make(chan struct{})
	r, err := Open(t.Context(), job, places, nil, Options{
		MayEstimate: true, Wait: 50 * time.Millisecond, Progress: func(float64) { <-held },
	})
	close(held)
	if err != nil || r.Travel.Leg(0, 39) != estimate || r.Preparation == 0 {
		t.Fatalf("got %+v, %v", r, err)
	}
	wantWarning(t, r.Warnings, "estimates", "not prepared in time")

	// The preparation goes on, and the next run finds it done.
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(5 * time.Millisecond) {
		if kept, _ := filepath.Glob(filepath.Join(cacheDir(), "????????????????????????.roads")); len(kept) > 0 {
			break
		}
	}
	r = mustOpen(t, job, places, nil)
	wantWarning(t, r.Warnings)
	if r.Preparation != 0 || r.Travel.Leg(0, 39) == estimate {
		t.Errorf("the next run prepared for %v, and has the leg %v", r.Preparation, r.Travel.Leg(0, 39))
	}
}

func TestAJobIsAsTallAndAsHeavyAsAnyOfItsVehicles(t *testing.T) {
	job := configs.Job{Vehicles: []configs.Vehicle{{Height: 3.8, Weight: 3}, {}, {Height: 2.5, Weight: 12}}}
	if o := mapOptions(job, Options{}); o.Height != 3.8 || o.Weight != 12 {
		t.Errorf("got %v m and %v t", o.Height, o.Weight)
	}
}
