//go:build linux

package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

var (
	kills = flag.Int("kills", 8, "how often the crash test kills the daemon at a random moment")
	seed  = flag.Uint64("seed", 1, "seed of the crash test")
)

// ledger drops requests and remembers them.
type ledger struct {
	*site
	random    *rand.Rand
	asked     map[string]plan.Load
	good, bad int
}

func newLedger(t *testing.T, settings string) *ledger {
	// A night has room for a few trips, so that loads are divided and work is carried over.
	s := newSite(t, stores(settings+quick)+"max_km = 25")
	s.write("inbox/stores/sites.csv", sitesCSV)
	s.run(0, "plan", "--date", night(0))
	t.Logf("seed %d", *seed)
	return &ledger{site: s, random: rand.New(rand.NewPCG(*seed, 0)), asked: map[string]plan.Load{}, good: 1}
}

func night(n int) string { return time.Date(2099, 1, 1+n, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) }

// drop uses one name over and over, as soon as it is free.
func (l *ledger) drop() {
	text := requestHead
	for range 1 + l.random.IntN(2) {
		id, quantity := fmt.Sprint("R", len(l.asked)), plan.Load(1+l.random.IntN(1<<l.random.IntN(6)))
		l.asked[id], text = quantity, text+fmt.Sprintf("%s,W,%c,%d\n", id, 'A'+l.random.IntN(2), quantity)
	}
	name := "inbox/stores/requests.csv"
	l.good++
	if l.read(name) != "" {
		name = fmt.Sprintf("inbox/stores/requests-%d.csv", l.good)
	}
	l.write(name, text)
}

func (l *ledger) dropBroken() {
	l.bad++
	l.write(fmt.Sprintf("inbox/stores/broken-%d.json", l.bad), "{")
}

// checkOutbox holds at every instant at which nothing is running.
func (l *ledger) checkOutbox() {
	l.Helper()
	for _, folder := range append(l.glob("outbox/stores/2*"), "outbox/stores/latest") {
		files := []string{"stops.csv", "unserved.csv", "plan.xlsx", "index.html", "routes.geojson"}
		for _, route := range l.published(folder).Routes {
			for _, ext := range []string{".html", ".pdf", ".csv", ".gpx"} {
				files = append(files, "drivers/"+route.Vehicle+ext)
			}
		}
		for _, name := range files {
			if text := l.read(folder + "/" + name); text == "" ||
				strings.HasSuffix(name, ".html") && !strings.Contains(text, "</html>") {
				l.Fatalf("%s/%s is missing or cut short", folder, name)
			}
		}
	}
}

// audit lets the daemon recover, plans on from night n until nothing is open, and balances the books.
func (l *ledger) audit(n int) {
	l.env = nil
	l.configure(stores(never + quick))
	d := l.daemon()
	l.awaitHealth()
	for open := 1; open > 0; n++ {
		l.run(0, "plan", "--date", night(n))
		job := report[daemon.Status](l.site, 0, "status").Jobs[0]
		open = job.Backlog + job.Waiting
	}
	d.stop()
	l.checkOutbox()
	l.run(0, "compact") // verifies the store

	inForce, counts := map[string]string{}, map[storage.Status]int{}
	for _, run := range l.runs() {
		counts[run.Status]++
		if run.Status == storage.OK && run.ReplacedBy == 0 {
			inForce[run.Date] += run.ID.String()
		}
	}
	inOutbox, delivered := map[string]string{}, map[string]plan.Load{}
	for _, folder := range l.glob("outbox/stores/2*") {
		p := l.published(folder)
		inOutbox[filepath.Base(folder)] = p.Run
		for _, route := range p.Routes {
			for _, stop := range route.Stops {
				for _, item := range stop.Items {
					delivered[item.Request] += item.Dropoff
				}
			}
		}
	}
	l.Logf("%d requests, %d files, %d dates, runs %v", len(l.asked), l.good+l.bad, len(inOutbox), counts)
	if diff := cmp.Diff(l.asked, delivered) + cmp.Diff(inForce, inOutbox); diff != "" {
		l.Errorf("the requests or the history (-) differ from the outbox (+):\n%s", diff)
	}
	if counts[storage.Running]+counts[storage.Unpublished]+counts[storage.Failed] > 0 {
		l.Errorf("runs were left as %v", counts)
	}
	for pattern, want := range map[string]int{"inbox/stores/accepted/*": l.good,
		"inbox/stores/rejected/*": 2 * l.bad, "inbox/stores/[^ar]*": 0, "outbox/stores/.*": 0} {
		if got := l.glob(pattern); len(got) != want {
			l.Errorf("want %d of %s, got %v", want, pattern, got)
		}
	}
}

var crashSteps = strings.Fields(`inbox-claiming inbox-claimed inbox-stored inbox-filing run-begun run-gathered
	run-solved run-stored outbox-written outbox-moved outbox-linked run-published`)

func TestKilledAtEachStep(t *testing.T) {
	l := newLedger(t, never)
	for i, step := range crashSteps {
		l.drop()
		l.drop()
		l.dropBroken()
		l.env = []string{"NIGHTHAUL_CRASH_AT=" + step}
		l.run(-1, "plan", "--date", night(i)) // it replaces the plan of the round before
		l.checkOutbox()
		l.env = nil
		if strings.HasPrefix(step, "outbox") || step == "run-stored" {
			d := l.daemon()
			d.logs("plan published")
			d.kill()
			if strings.Contains(d.stderr.String(), "run started") {
				t.Errorf("%s: the stored plan was made again, not published", step)
			}
		}
		l.run(0, "plan", "--date", night(i+1))
	}
	l.audit(len(crashSteps) + 1)
}

func TestKilledAtRandom(t *testing.T) {
	l := newLedger(t, often)
	began := time.Now()
	l.drop()
	l.run(0, "plan", "--date", night(0))
	span := time.Since(began) // the kills are spread over about as long as a run takes on this machine
	for i := range *kills {
		d := l.start("run")
		if l.random.IntN(5) > 0 {
			d.logs("nighthaul is ready")
		}
		l.drop()
		command := l.start("plan", "--date", night(l.random.IntN(2+i/2)))
		for range 2 {
			time.Sleep(time.Duration(l.random.Float64() * float64(span)))
			l.drop()
			if l.random.IntN(4) == 0 {
				l.dropBroken()
			}
		}
		d.kill()
		command.kill()
		l.checkOutbox()
	}
	l.audit(*kills + 2)
}
