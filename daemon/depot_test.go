package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

const (
	stationsCSV = "id,name,lat,lon,bikes,capacity\nfull,Full,59.91,10.74,20,20\nempty,Empty,59.92,10.76,0,20\nhalf,Half,59.93,10.75,10,20\n"
	sitesCSV    = "id,name,lat,lon\nW,Warehouse,59.91,10.74\nA,Shop A,59.92,10.76\nB,Shop B,59.93,10.75\n"
	requestHead = "request,from,to,quantity\n"
)

// jobTOML is a job that searches briefly and takes files at once. Later settings are given one a line.
func jobTOML(name string, kind plan.Kind, settings string) string {
	if !strings.Contains(settings, "max_age") {
		settings += "\nmax_age = '400d'"
	}
	return fmt.Sprintf(`
[[job]]
name = %q
kind = %q
iterations = 50
threads = 1
settle = "1ms"
%s
[[job.vehicle]]
name = "van"
capacity = 10
depot = { lat = 59.915, lon = 10.745 }
shift = "22:00-06:00"
`, name, kind, settings)
}

func bikes(settings string) string  { return jobTOML("bikes", plan.KindRebalance, settings) }
func stores(settings string) string { return jobTOML("stores", plan.KindTransfer, settings) }

// depot is an installation in a temporary folder.
type depot struct {
	testing.TB
	*Client
	dir string
}

func newDepot(t testing.TB, jobs ...string) *depot {
	d := &depot{TB: t, dir: t.TempDir()}
	d.configure(jobs...)
	return d
}

func (d *depot) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d *depot) path(name string) string { return filepath.Join(d.dir, filepath.FromSlash(name)) }

func (d *depot) write(name, text string) {
	d.Helper()
	d.must(os.MkdirAll(filepath.Dir(d.path(name)), 0o777))
	d.must(os.WriteFile(d.path(name), []byte(text), 0o666))
}

func (d *depot) configure(jobs ...string) {
	d.Helper()
	d.write("nighthaul.toml", "timezone = 'Europe/Oslo'\nstate_dir = 'state'\n"+strings.Join(jobs, ""))
	config, err := configs.Load(d.path("nighthaul.toml"))
	d.must(err)
	d.Client = &Client{Config: config, Version: "test"}
}

// plan plans the one job for a date, as the command does.
func (d *depot) plan(date string) plan.Plan {
	d.Helper()
	outcomes, err := d.Plan(d.Context(), nil, Overrides{Date: date})
	d.must(err)
	return *outcomes[0].Plan
}

// history lists the runs as "DATE STATUS", oldest first, with the year and month left out.
func (d *depot) history(jobs ...string) string {
	d.Helper()
	runs, err := d.History(d.Context(), Filter{Jobs: jobs})
	d.must(err)
	text := ""
	for _, run := range runs {
		text = fmt.Sprintf("%s %s, %s", run.Date[len("2006-01-"):], run.Status, text)
	}
	return strings.TrimSuffix(text, ", ")
}

func (d *depot) expect(what, got, want string) {
	d.Helper()
	if got != want {
		d.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func (d *depot) expectIn(what string, got any, want string) {
	d.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		d.Errorf("%s: %q is not in %v", what, want, got)
	}
}

// delivered is what a plan brings, as fmt prints a map from request to quantity.
func delivered(p plan.Plan) string {
	sums := map[string]plan.Load{}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				sums[item.Request] += item.Dropoff
			}
		}
	}
	return fmt.Sprint(sums)
}

// writePlanOnly stands in for the manifests where a test publishes hundreds of plans.
func writePlanOnly(dir string, p plan.Plan, _ manifest.Options) error {
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "plan.json"), data, 0o666)
}

// keepUntil is the daemon without the parts that wait on the system, so that it can run on a fake clock.
// during, if not nil, runs beside it.
func (d *depot) keepUntil(end time.Time, write func(string, plan.Plan, manifest.Options) error, during func(*service)) {
	d.Helper()
	ctx, cancel := context.WithDeadline(d.Context(), end)
	defer cancel()
	d.must(os.MkdirAll(d.Config.StateDir, 0o700))
	s, err := openService(ctx, d.Config, "test", slog.New(slog.DiscardHandler))
	d.must(err)
	s.write = write
	var loops sync.WaitGroup
	for _, job := range d.Config.Jobs {
		loops.Go(func() { s.keep(ctx, job.Name) })
	}
	if during != nil {
		during(s)
	}
	loops.Wait()
	d.must(s.store.Verify())
	d.must(s.store.Close())
}

// alerts lists the alerts that wait for a job's hooks, oldest first.
func (d *depot) alerts(job string) string {
	d.Helper()
	store, err := storage.Open(d.Config.StateDir)
	d.must(err)
	defer store.Close()
	var text bytes.Buffer
	d.must(store.View(func(tx *storage.Tx) error {
		for _, a := range tx.Job(job).Alerts().From("") {
			fmt.Fprintf(&text, "%s/%s ", a.Event, a.Reason)
		}
		return nil
	}))
	return strings.TrimSpace(text.String())
}

// at is a time in Oslo in January 2000, when the fake clock starts. Later days run on into the year.
func (d *depot) at(day, hour, minute int) time.Time {
	return time.Date(2000, 1, day, hour, minute, 0, 0, d.Config.Zone)
}

func sleepUntil(t time.Time) { time.Sleep(time.Until(t)) }
