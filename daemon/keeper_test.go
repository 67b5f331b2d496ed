package daemon

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

const hooks = "on_failure = ['true']\non_success = ['true']\n"

// onFakeClock runs a test on a bike job that has its inventory.
func onFakeClock(t *testing.T, settings string, test func(*depot)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		d := newDepot(t, bikes(settings))
		d.write("inbox/bikes/stations.csv", stationsCSV)
		test(d)
	})
}

// command is plan without the socket, beside which a fake clock would stand still.
func (d *depot) command(s *service, date string) {
	t, _ := s.current("bikes")
	_, _, err := s.plan(d.Context(), order{task: t, date: date, trigger: storage.ByCommand})
	d.must(err)
}

type uptime struct{ from, to time.Time }

// The slot is at 02:30, which one of the year's clock changes leaves out and the other repeats.
func TestAYearOfNights(t *testing.T) {
	const seed, days = 2000, 366
	onFakeClock(t, "schedule = '30 2 * * *'", func(d *depot) {
		d.Config.Jobs[0].Vehicles[0].Shift.From = 4 * 3600 // until 06:00
		random := rand.New(rand.NewPCG(seed, 0))
		changes := []time.Time{d.at(86, 12, 0), d.at(303, 12, 0)} // 26 March and 29 October
		var ups []uptime
		for end := d.at(days, 12, 0); time.Now().Before(end); {
			stop := time.Now().Add(time.Duration(1+random.IntN(10*24*60)) * time.Minute)
			for _, change := range changes {
				if time.Now().Before(change) && stop.Add(5*24*time.Hour).After(change) && stop.Before(change) {
					stop = change
				}
			}
			ups = append(ups, uptime{time.Now(), stop.Add(20 * time.Second)})
			d.keepUntil(stop.Add(20*time.Second), writePlanOnly, nil)
			time.Sleep(time.Duration(random.IntN(60<<random.IntN(7))) * time.Minute)
		}
		runs, err := d.History(d.Context(), Filter{})
		d.must(err)
		statuses := map[string]string{}
		for _, run := range runs {
			statuses[run.Date] += string(run.Status)
		}
		counts := map[string]int{}
		for day := 1; day < days-3; day++ {
			slot, lastChance, want := d.at(day, 2, 30), d.at(day, 5, 28), "missed"
			for _, up := range ups {
				if up.to.After(slot) && up.from.Before(lastChance) {
					want = "ok"
				}
			}
			date := slot.Format(time.DateOnly)
			d.expect(fmt.Sprintf("seed %d, %s", seed, date), statuses[date], want)
			counts[want]++
		}
		if counts["missed"] < 5 || statuses["2000-03-26"] != "ok" || statuses["2000-10-29"] != "ok" {
			d.Errorf("the year tests too little: %v", counts)
		}
	})
}

func TestCatchUpPlansWhatIsLeftOfTheShift(t *testing.T) {
	onFakeClock(t, hooks, func(d *depot) {
		d.keepUntil(d.at(1, 12, 0), writePlanOnly, nil)
		sleepUntil(d.at(4, 1, 0))
		if status, err := d.Status(d.Context()); err != nil || status.Healthy {
			d.Errorf("with the daemon down: %+v, %v", status, err)
		}
		d.keepUntil(d.at(4, 12, 0), writePlanOnly, nil)
		d.expect("history", d.history(), "01 missed, 02 missed, 03 ok")
		d.expect("alerts", d.alerts("bikes"), "failure/missed failure/missed success/")
		stored, err := d.Show(d.Context(), "latest")
		d.must(err)
		if leaves := stored.Plan.Routes[0].Stops[0].Start; leaves.Before(d.at(4, 1, 0)) {
			d.Errorf("the van leaves at %v", leaves)
		}
	})
}

func TestCatchUpLeavesAPlanThatIsBeingDriven(t *testing.T) {
	onFakeClock(t, "", func(d *depot) {
		d.keepUntil(d.at(1, 12, 0), writePlanOnly, func(s *service) { d.command(s, "2000-01-01") })
		sleepUntil(d.at(1, 23, 0))
		d.keepUntil(d.at(2, 23, 0), writePlanOnly, nil)
		d.expect("history", d.history(), "01 ok, 02 ok")
	})
}

func TestNewScheduleHasMissedNothing(t *testing.T) {
	onFakeClock(t, "schedule = '0 0 1 6 *'", func(d *depot) {
		d.keepUntil(d.at(5, 23, 0), writePlanOnly, nil)
		d.configure(bikes(""))
		d.keepUntil(d.at(6, 12, 0), writePlanOnly, nil)
		d.expect("history", d.history(), "05 ok")
	})
}

func TestInterruptedRunOutlivesItsSchedule(t *testing.T) {
	onFakeClock(t, "", func(d *depot) {
		d.keepUntil(d.at(1, 12, 0), writePlanOnly, func(s *service) {
			synctest.Wait()
			d.must(s.change(func(tx *storage.Tx) { // as a kill leaves it
				run := storage.Run{Job: "bikes", Date: "2000-01-01", Status: storage.Running, Trigger: storage.BySchedule}
				tx.PutRun(&run)
				tx.Job("bikes").Change(func(state *storage.State) { state.Open = run.ID })
			}))
		})
		d.configure(bikes("schedule = '0 0 1 6 *'"))
		d.keepUntil(d.at(1, 13, 0), writePlanOnly, nil)
		d.expect("history", d.history(), "01 interrupted, 01 ok")
	})
}

func TestSlotFromAWrongClockIsForgotten(t *testing.T) {
	onFakeClock(t, "", func(d *depot) {
		d.keepUntil(d.at(1, 12, 0), writePlanOnly, func(s *service) {
			synctest.Wait()
			d.must(s.change(func(tx *storage.Tx) {
				tx.Job("bikes").Change(func(state *storage.State) { state.Slot = d.at(9000, 0, 0) })
			}))
		})
		d.keepUntil(d.at(2, 12, 0), writePlanOnly, nil)
		d.expect("history", d.history(), "01 ok")
	})
}

func TestRetriesBackOffUntilTheShiftIsOver(t *testing.T) {
	onFakeClock(t, hooks+"schedule = '30 2 * * *'", func(d *depot) {
		d.Config.Jobs[0].Vehicles[0].Shift.From = 3 * 3600
		d.must(os.Remove(d.path("inbox/bikes/stations.csv")))
		d.keepUntil(d.at(2, 2, 42), writePlanOnly, nil)
		d.write("inbox/bikes/stations.csv", stationsCSV)
		d.keepUntil(d.at(2, 12, 0), writePlanOnly, nil)
		history := d.history()
		if tries := strings.Count(history, "01 failed"); tries < 30 || tries > 45 { // three hours, nearly all at five minutes
			d.Errorf("%d tries", tries)
		}
		d.expectIn("history", history, "01 failed, 01 missed, 02 failed")
		d.expectIn("history", history, "02 failed, 02 ok")
		d.expect("alerts", d.alerts("bikes"), "failure/failed failure/missed failure/failed success/")
	})
}

// brokenUntil cannot write before a time.
func brokenUntil(healed time.Time) func(string, plan.Plan, manifest.Options) error {
	return func(dir string, p plan.Plan, o manifest.Options) error {
		if time.Now().Before(healed) {
			return errors.New("read-only file system")
		}
		return writePlanOnly(dir, p, o)
	}
}

func TestBrokenOutboxHeals(t *testing.T) {
	onFakeClock(t, hooks, func(d *depot) {
		d.keepUntil(d.at(1, 21, 45), brokenUntil(d.at(1, 21, 50)), nil)
		d.expect("history", d.history(), "01 unpublished")
		status, err := d.Status(d.Context())
		d.must(err)
		d.expectIn("status", status.Jobs[0].Problems, "read-only file system")
		d.keepUntil(d.at(1, 22, 0), brokenUntil(d.at(1, 21, 50)), nil)
		d.expect("history", d.history(), "01 ok")
		d.expect("alerts", d.alerts("bikes"), "failure/unpublished success/")
	})
}

func TestPlanThatNeverReachedADriverLosesNoRequest(t *testing.T) {
	onFakeClock(t, "", func(d *depot) {
		d.configure(stores(""))
		d.write("inbox/stores/sites.csv", sitesCSV)
		d.write("inbox/stores/requests.csv", requestHead+"R1,W,A,4\n")
		d.keepUntil(d.at(2, 23, 0), brokenUntil(d.at(2, 12, 0)), nil)
		d.expectIn("history", d.history(), "01 failed, 01 missed, 02 ok")
		stored, err := d.Show(d.Context(), "latest")
		d.must(err)
		d.expect("the next night", delivered(*stored.Plan), "map[R1:4]")
	})
}

func TestPanicHarmsNeitherLaterRunsNorOtherJobs(t *testing.T) {
	onFakeClock(t, "", func(d *depot) {
		d.configure(bikes(""), stores(""))
		d.write("inbox/stores/sites.csv", sitesCSV)
		d.keepUntil(d.at(2, 23, 0), func(dir string, p plan.Plan, o manifest.Options) error {
			if p.Job == "bikes" && p.Date == "2000-01-01" {
				panic("bug")
			}
			return writePlanOnly(dir, p, o)
		}, nil)
		d.expectIn("bikes", d.history("bikes"), "01 missed, 02 ok")
		d.expect("stores", d.history("stores"), "01 ok, 02 ok")
	})
}

func TestJobNeverOverlapsItself(t *testing.T) {
	onFakeClock(t, "schedule = '@every 10s'", func(d *depot) {
		var writing atomic.Int32
		d.keepUntil(time.Now().Add(100*time.Second), func(dir string, p plan.Plan, o manifest.Options) error {
			if writing.Add(1) > 1 {
				d.Error("two runs at once")
			}
			defer writing.Add(-1)
			time.Sleep(25 * time.Second)
			return writePlanOnly(dir, p, o)
		}, func(s *service) {
			time.Sleep(15 * time.Second)
			d.command(s, "2000-01-09")
		})
		d.expect("history", d.history(), "01 ok, 09 ok, 01 ok, 01 ok")
	})
}

func TestJobsDueTogetherShareTheCores(t *testing.T) {
	var s service
	alone := s.threads(task{})
	s.runs.Store(2)
	if shared := s.threads(task{}); shared != max(alone/2, 1) {
		t.Errorf("%d threads alone, %d beside another run", alone, shared)
	}
}

func TestPlanOnDrop(t *testing.T) {
	onFakeClock(t, "", func(d *depot) {
		d.configure(stores("plan_on_drop = true\nschedule = '0 0 1 6 *'"))
		d.keepUntil(d.at(2, 12, 0), writePlanOnly, func(s *service) {
			t, _ := s.current("stores")
			for hour, text := range []string{requestHead + "R1,W,A,4\n", sitesCSV, requestHead + "R2,W,B,1\n", requestHead + "R3,W,B,1\n"} {
				sleepUntil(d.at(1, 19+hour, 10))
				d.write("inbox/stores/drop.csv", text)
				s.drain(d.Context(), t, 0, 0)
				t.wakeKeeper.ring()
			}
		})
		// There is nothing to plan without sites, and the last request comes after the van has left.
		d.expect("history", d.history(), "01 ok, 01 ok")
		d.expect("the next night", delivered(d.plan("")), "map[R3:1]")
	})
}

func TestStaleInventoryIsPlannedAndCountsAsAFailure(t *testing.T) {
	onFakeClock(t, hooks+"max_age = '12h'", func(d *depot) {
		d.keepUntil(d.at(2, 23, 0), writePlanOnly, nil)
		d.expect("alerts", d.alerts("bikes"), "success/ success/ failure/stale")
		status, err := d.Status(d.Context())
		d.must(err)
		d.expectIn("status", status.Jobs[0].Problems, "stale")
	})
}
