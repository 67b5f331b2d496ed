//go:build linux

package e2e

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon"
	"github.com/nighthaul/nighthaul/storage"
)

// residentMB is the process's resident memory, with the pages of its program and of the state file.
func (p *process) residentMB() float64 { return p.memoryMB("VmRSS") }

func (p *process) memoryMB(measure string) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	p.must(err)
	kB, err := strconv.Atoi(string(regexp.MustCompile(measure + `:\s*(\d+)`).FindSubmatch(status)[1]))
	p.must(err)
	return float64(kB) * 1024 / 1e6
}

// demoSite is the demo city with the given lines in place of each job's schedule.
func demoSite(b *testing.B, settings string) *site {
	s := newSite(b)
	s.must(os.Remove(s.path("nighthaul.toml")))
	s.run(0, "init", ".", "--demo")
	s.write("nighthaul.toml", "listen = '127.0.0.1:0'\n"+
		regexp.MustCompile(`(?m)^schedule = .*`).ReplaceAllString(s.read("nighthaul.toml"), settings))
	return s
}

func BenchmarkTenThousandFiles(b *testing.B) {
	const files = 10_000
	for b.Loop() {
		b.StopTimer()
		s := newSite(b, stores(never))
		s.must(os.Mkdir(s.path("burst"), 0o777))
		for i := range files {
			s.must(os.WriteFile(s.path(fmt.Sprintf("burst/%d.csv", i)),
				fmt.Appendf(nil, "%sR%d,W,A,1\n", requestHead, i), 0o666))
		}
		d := s.daemon("--log-level", "info")
		b.StartTimer()
		for i := range files {
			s.must(os.Rename(s.path(fmt.Sprintf("burst/%d.csv", i)), s.path(fmt.Sprintf("inbox/stores/%d.csv", i))))
		}
		s.await("the files", func() bool { return len(s.glob("inbox/stores/accepted/*")) == files })
		b.StopTimer()
		if open := report[daemon.Status](s, 0, "status").Jobs[0].Backlog; open != files {
			b.Errorf("%d requests", open)
		}
		time.Sleep(time.Second)
		b.ReportMetric(d.residentMB(), "MB-after")
		d.stop()
		b.StartTimer()
	}
}

func BenchmarkIdleMemory(b *testing.B) {
	for b.Loop() {
		s := demoSite(b, never+"iterations = 200")
		d := s.daemon()
		time.Sleep(3 * time.Second)
		b.ReportMetric(d.residentMB(), "MB-at-start")
		for n := range 50 {
			s.run(0, "plan", "--date", night(n/2)) // both jobs
		}
		time.Sleep(time.Second)
		b.ReportMetric(d.residentMB(), "MB-after-100-runs")
		d.stop()
	}
}

// tenYears copies a real night of both demo jobs for each day, with other counts of bikes and other requests.
func tenYears(s *site) {
	s.run(0, "plan")
	store, err := storage.Open(s.path("state"))
	s.must(err)
	defer store.Close()
	for year := range 10 {
		s.must(store.Update(func(tx *storage.Tx) error {
			for id := storage.RunID(1); id <= 2; id++ {
				run, _ := tx.Run(id)
				recipe, _ := tx.Recipe(id)
				result, _ := tx.Result(id)
				for day := year * 365; day < (year+1)*365; day++ {
					run.ID, run.Date = 0, night(day)
					addNight(tx, &run, recipe, result)
				}
			}
			return nil
		}))
	}
}

func addNight(tx *storage.Tx, run *storage.Run, recipe storage.Recipe, result storage.Result) {
	var entries []storage.Entry
	for i, r := range recipe.Requests {
		recipe.Requests[i].ID = fmt.Sprint(run.Date, "-", i)
		r.ID = recipe.Requests[i].ID
		entries = append(entries, storage.Entry{Request: r, Received: run.Started, Closed: run.Date})
	}
	for _, part := range recipe.Parts {
		if len(part.Stations) > 0 && part.Stations[0].Bikes != nil {
			part.Stations[0].Name = run.Date
		} else if len(part.Stock) > 0 {
			part.Stock[0].Item = run.Date
		}
	}
	tx.PutRun(run)
	tx.PutRecipe(run.ID, recipe)
	tx.PutResult(run.ID, result)
	tx.Job(run.Job).PutEntries(entries)
	tx.Job(run.Job).Nights().Put(run.Date, storage.Night{Run: run.ID})
}

func BenchmarkTenYears(b *testing.B) {
	s := demoSite(b, never)
	tenYears(s)
	state, err := os.Stat(s.path("state/nighthaul.db"))
	s.must(err)
	command := func(name string, args ...string) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				p := s.start(args...)
				<-p.ended
				p.exits(0)
			}
		})
	}
	b.Run("start-up", func(b *testing.B) {
		for b.Loop() {
			d := s.start("run")
			for !d.hasEnded() && !strings.Contains(d.stderr.String(), "is ready") {
				time.Sleep(time.Millisecond)
			}
			b.StopTimer()
			d.stop()
			b.StartTimer()
		}
		b.ReportMetric(float64(state.Size())/1e6, "MB-of-state")
	})
	command("history", "history")
	command("history-json-all", "history", "--json")
	d := s.daemon()
	command("history-daemon", "history")
	command("history-json-all-daemon", "history", "--json")
	b.Run("compact", func(b *testing.B) {
		time.Sleep(time.Second)
		idle, size := d.residentMB(), int64(0)
		for b.Loop() {
			size = report[daemon.Compacted](s, 0, "compact").BytesAfter
		}
		b.ReportMetric(idle, "MB-idle")
		b.ReportMetric(float64(size)/1e6, "MB-of-state")
	})
}
