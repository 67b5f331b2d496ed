// Package testsite gives the daemon's tests an installation in a temporary folder, and small input files.
package testsite

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

// Small inputs.
const (
	StationsCSV = "id,name,lat,lon,bikes,capacity\n" +
		"full,Full,59.91,10.74,20,20\nempty,Empty,59.92,10.76,0,20\nhalf,Half,59.93,10.75,10,20\n"
	SitesCSV       = "id,name,lat,lon\nW,Warehouse,59.91,10.74\nA,Shop A,59.92,10.76\nB,Shop B,59.93,10.75\n"
	RequestsHeader = "request,from,to,quantity\n"
)

// Bikes returns a [[job]] block for a rebalance job of that name. Further settings are given one a line.
func Bikes(settings string) string { return jobTOML("bikes", plan.KindRebalance, settings) }

// Stores is Bikes for a transfer job.
func Stores(settings string) string { return jobTOML("stores", plan.KindTransfer, settings) }

// jobTOML is a job that searches briefly and takes files at once.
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

// Site is an installation. Its methods fail the test instead of returning errors.
type Site struct {
	testing.TB
	Config *configs.Config
	dir    string
}

// New makes a site with the given [[job]] blocks.
func New(t testing.TB, blocks ...string) *Site {
	s := &Site{TB: t, dir: t.TempDir()}
	s.Configure(blocks...)
	return s
}

// Configure replaces the config.
func (s *Site) Configure(blocks ...string) {
	s.Helper()
	s.Write("nighthaul.toml", "timezone = 'Europe/Oslo'\nstate_dir = 'state'\n"+strings.Join(blocks, ""))
	config, err := configs.Load(s.Path("nighthaul.toml"))
	s.Must(err)
	s.Config = config
}

// Job returns the config's first job.
func (s *Site) Job() jobs.Job { return jobs.All(s.Config)[0] }

// Path returns the path of a file in the site.
func (s *Site) Path(name string) string { return filepath.Join(s.dir, filepath.FromSlash(name)) }

// Write writes a file, and makes its folder.
func (s *Site) Write(name, text string) {
	s.Helper()
	s.Must(os.MkdirAll(filepath.Dir(s.Path(name)), 0o777))
	s.Must(os.WriteFile(s.Path(name), []byte(text), 0o666))
}

// Read returns a file's content, or "" if it is not there.
func (s *Site) Read(name string) string {
	data, _ := os.ReadFile(s.Path(name))
	return string(data)
}

// OpenStore opens the state. When the test ends, it is verified and closed.
func (s *Site) OpenStore() *storage.Store {
	s.Helper()
	s.Must(os.MkdirAll(s.Config.StateDir, 0o700))
	store, err := storage.Open(s.Config.StateDir)
	s.Must(err)
	s.Cleanup(func() { s.Must(errors.Join(store.Verify(), store.Close())) })
	return store
}

// Must stops the test on an error.
func (s *Site) Must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// Expect checks that got, as fmt prints it, is want.
func (s *Site) Expect(what string, got any, want string) {
	s.Helper()
	if fmt.Sprint(got) != want {
		s.Errorf("%s: got %q, want %q", what, fmt.Sprint(got), want)
	}
}

// ExpectIn checks that got, as fmt prints it, contains want.
func (s *Site) ExpectIn(what string, got any, want string) {
	s.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		s.Errorf("%s: %q is not in %v", what, want, got)
	}
}

// Alerts lists the alerts that wait for a job's hooks as "EVENT/REASON", oldest first.
func (s *Site) Alerts(store *storage.Store, job string) string {
	s.Helper()
	var list []string
	s.Must(store.View(func(tx *storage.Tx) error {
		for _, alert := range tx.Job(job).Alerts().From("") {
			list = append(list, alert.Event+"/"+alert.Reason)
		}
		return nil
	}))
	return strings.Join(list, " ")
}

// Runs returns the runs of the jobs named, or of all jobs, newest first.
func (s *Site) Runs(store *storage.Store, names ...string) (runs []storage.Run) {
	s.Helper()
	s.Must(store.View(func(tx *storage.Tx) error {
		for run := range tx.Runs() {
			if len(names) == 0 || slices.Contains(names, run.Job) {
				runs = append(runs, run)
			}
		}
		return nil
	}))
	return runs
}

// Statuses takes runs newest first, and lists them as "DAY STATUS", oldest first.
func Statuses(runs []storage.Run) string {
	var list []string
	for _, run := range slices.Backward(runs) {
		list = append(list, run.Date[len("2006-01-"):]+" "+string(run.Status))
	}
	return strings.Join(list, ", ")
}

// Delivered is what a plan brings, as fmt prints a map from request to quantity.
func Delivered(p plan.Plan) string {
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

// WritePlanOnly replaces manifest.Write in tests that need only plan.json.
func WritePlanOnly(dir string, p plan.Plan, _ manifest.Options) error {
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "plan.json"), data, 0o666)
}
