package scheduler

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

	"github.com/nighthaul/nighthaul/daemon/internal/history"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/txn"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/manifest"
	"github.com/nighthaul/nighthaul/storage"
)

var writePlanOnly = testsite.WritePlanOnly

const hooks = "on_failure = ['true']\non_success = ['true']\n"

type uptime struct{ from, to time.Time }

// The slot is at 02:30, which one of the year's clock changes leaves out and the other repeats.
func TestAYearOfNights(t *testing.T) {
	const seed, days = 2000, 366
	onFakeClock(t, "schedule = '30 2 * * *'", func(s site) {
		s.Config.Jobs[0].Vehicles[0].Shift.From = 4 * 3600 // until 06:00
		random := rand.New(rand.NewPCG(seed, 0))
		changes := []time.Time{s.at(86, 12, 0), s.at(303, 12, 0)} // 26 March and 29 October
		var ups []uptime
		for end := s.at(days, 12, 0); time.Now().Before(end); {
			stop := time.Now().Add(time.Duration(1+random.IntN(10*24*60)) * time.Minute)
			for _, change := range changes {
				if time.Now().Before(change) && stop.Add(5*24*time.Hour).After(change) && stop.Before(change) {
					stop = change
				}
			}
			ups = append(ups, uptime{time.Now(), stop.Add(20 * time.Second)})
			s.runUntil(stop.Add(20*time.Second), writePlanOnly, nil)
			time.Sleep(time.Duration(random.IntN(60<<random.IntN(7))) * time.Minute)
		}
		runs := s.Runs(s.store)
		statuses := map[string]string{}
		for _, run := range runs {
			statuses[run.Date] += string(run.Status)
		}
		counts := map[string]int{}
		for day := 1; day < days-3; day++ {
			slot, lastChance, want := s.at(day, 2, 30), s.at(day, 5, 28), "missed"
			for _, up := range ups {
				if up.to.After(slot) && up.from.Before(lastChance) {
					want = "ok"
				}
			}
			date := slot.Format(time.DateOnly)
			s.Expect(fmt.Sprintf("seed %d, %s", seed, date), statuses[date], want)
			counts[want]++
		}
		if counts["missed"] < 5 || statuses["2000-03-26"] != "ok" || statuses["2000-10-29"] != "ok" {
			s.Errorf("the year tests too little: %v", counts)
		}
	})
}

func TestCatchUpPlansWhatIsLeftOfTheShift(t *testing.T) {
	onFakeClock(t, hooks, func(s site) {
		s.runUntil(s.at(1, 12, 0), writePlanOnly, nil)
		sleepUntil(s.at(4, 1, 0))
		if status, err := s.status(); err != nil || status.Healthy {
			s.Errorf("with the daemon down: %+v, %v", status, err)
		}
		s.runUntil(s.at(4, 12, 0), writePlanOnly, nil)
		s.Expect("history", s.history(), "01 missed, 02 missed, 03 ok")
		s.Expect("alerts", s.alerts("bikes"), "failure/missed failure/missed success/")
		stored, err := history.Show(s.store, s.Config, "latest")
		s.Must(err)
		if leaves := stored.Plan.Routes[0].Stops[0].Start; leaves.Before(s.at(4, 1, 0)) {
			s.Errorf("the van leaves at %v", leaves)
		}
	})
}

func TestCatchUpLeavesAPlanThatIsBeingDriven(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.runUntil(s.at(1, 12, 0), writePlanOnly, func(running *Scheduler) { s.command(running, "2000-01-01") })
		sleepUntil(s.at(1, 23, 0))
		s.runUntil(s.at(2, 23, 0), writePlanOnly, nil)
		s.Expect("history", s.history(), "01 ok, 02 ok")
	})
}

func TestNewScheduleHasMissedNothing(t *testing.T) {
	onFakeClock(t, "schedule = '0 0 1 6 *'", func(s site) {
		s.runUntil(s.at(5, 23, 0), writePlanOnly, nil)
		s.Configure(testsite.Bikes(""))
		s.runUntil(s.at(6, 12, 0), writePlanOnly, nil)
		s.Expect("history", s.history(), "05 ok")
	})
}

func TestInterruptedRunOutlivesItsSchedule(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.runUntil(s.at(1, 12, 0), writePlanOnly, func(*Scheduler) {
			synctest.Wait()
			s.Must(txn.Write(s.store, func(tx *storage.Tx) { // as a kill leaves it
				run := storage.Run{
					Job:     "bikes",
					Date:    "2000-01-01",
					Status:  storage.Running,
					Trigger: storage.BySchedule,
				}
				tx.PutRun(&run)
				tx.Job("bikes").Change(func(state *storage.State) { state.Open = run.ID })
			}))
		})
		s.Configure(testsite.Bikes("schedule = '0 0 1 6 *'"))
		s.runUntil(s.at(1, 13, 0), writePlanOnly, nil)
		s.Expect("history", s.history(), "01 interrupted, 01 ok")
	})
}

func TestSlotFromAWrongClockIsReset(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.runUntil(s.at(1, 12, 0), writePlanOnly, func(*Scheduler) {
			synctest.Wait()
			s.Must(txn.Write(s.store, func(tx *storage.Tx) {
				tx.Job("bikes").Change(func(state *storage.State) { state.Slot = s.at(9000, 0, 0) })
			}))
		})
		s.runUntil(s.at(2, 12, 0), writePlanOnly, nil)
		s.Expect("history", s.history(), "01 ok")
	})
}

func TestRetriesBackOffUntilTheShiftIsOver(t *testing.T) {
	onFakeClock(t, hooks+"schedule = '30 2 * * *'", func(s site) {
		s.Config.Jobs[0].Vehicles[0].Shift.From = 3 * 3600
		s.Must(os.Remove(s.Path("inbox/bikes/stations.csv")))
		s.runUntil(s.at(2, 2, 42), writePlanOnly, nil)
		s.Write("inbox/bikes/stations.csv", testsite.StationsCSV)
		s.runUntil(s.at(2, 12, 0), writePlanOnly, nil)
		runs := s.history()
		// Three hours, nearly all at five minutes.
		if tries := strings.Count(runs, "01 failed"); tries < 30 || tries > 45 {
			s.Errorf("%d tries", tries)
		}
		s.ExpectIn("history", runs, "01 failed, 01 missed, 02 failed")
		s.ExpectIn("history", runs, "02 failed, 02 ok")
		s.Expect("alerts", s.alerts("bikes"), "failure/failed failure/missed failure/failed success/")
	})
}

// brokenUntil cannot write before a time.
func brokenUntil(healed time.Time) writeFunc {
	return func(dir string, p plan.Plan, o manifest.Options) error {
		if time.Now().Before(healed) {
			return errors.New("read-only file system")
		}
		return writePlanOnly(dir, p, o)
	}
}

func TestBrokenOutboxHeals(t *testing.T) {
	onFakeClock(t, hooks, func(s site) {
		s.runUntil(s.at(1, 21, 45), brokenUntil(s.at(1, 21, 50)), nil)
		s.Expect("history", s.history(), "01 unpublished")
		status, err := s.status()
		s.Must(err)
		s.ExpectIn("status", status.Jobs[0].Problems, "read-only file system")
		s.runUntil(s.at(1, 22, 0), brokenUntil(s.at(1, 21, 50)), nil)
		s.Expect("history", s.history(), "01 ok")
		s.Expect("alerts", s.alerts("bikes"), "failure/unpublished success/")
	})
}

func TestPlanThatNeverReachedADriverLosesNoRequest(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.Configure(testsite.Stores(""))
		s.Write("inbox/stores/sites.csv", testsite.SitesCSV)
		s.Write("inbox/stores/requests.csv", testsite.RequestsHeader+"R1,W,A,4\n")
		s.runUntil(s.at(2, 23, 0), brokenUntil(s.at(2, 12, 0)), nil)
		s.ExpectIn("history", s.history(), "01 failed, 01 missed, 02 ok")
		stored, err := history.Show(s.store, s.Config, "latest")
		s.Must(err)
		s.Expect("the next night", testsite.Delivered(*stored.Plan), "map[R1:4]")
	})
}

func TestPanicHarmsNeitherLaterRunsNorOtherJobs(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.Configure(testsite.Bikes(""), testsite.Stores(""))
		s.Write("inbox/stores/sites.csv", testsite.SitesCSV)
		s.runUntil(s.at(2, 23, 0), func(dir string, p plan.Plan, o manifest.Options) error {
			if p.Job == "bikes" && p.Date == "2000-01-01" {
				panic("bug")
			}
			return writePlanOnly(dir, p, o)
		}, nil)
		s.ExpectIn("bikes", s.history("bikes"), "01 missed, 02 ok")
		s.Expect("stores", s.history("stores"), "01 ok, 02 ok")
	})
}

func TestJobNeverOverlapsItself(t *testing.T) {
	onFakeClock(t, "schedule = '@every 10s'", func(s site) {
		var writing atomic.Int32
		s.runUntil(time.Now().Add(100*time.Second), func(dir string, p plan.Plan, o manifest.Options) error {
			if writing.Add(1) > 1 {
				s.Error("two runs at once")
			}
			defer writing.Add(-1)
			time.Sleep(25 * time.Second)
			return writePlanOnly(dir, p, o)
		}, func(running *Scheduler) {
			time.Sleep(15 * time.Second)
			s.command(running, "2000-01-09")
		})
		s.Expect("history", s.history(), "01 ok, 09 ok, 01 ok, 01 ok")
	})
}

func TestPlanOnDrop(t *testing.T) {
	onFakeClock(t, "", func(s site) {
		s.Configure(testsite.Stores("plan_on_drop = true\nschedule = '0 0 1 6 *'"))
		s.runUntil(s.at(2, 12, 0), writePlanOnly, func(running *Scheduler) {
			for hour, text := range []string{
				testsite.RequestsHeader + "R1,W,A,4\n", testsite.SitesCSV, testsite.RequestsHeader + "R2,W,B,1\n",
				testsite.RequestsHeader + "R3,W,B,1\n",
			} {
				sleepUntil(s.at(1, 19+hour, 10))
				s.Write("inbox/stores/drop.csv", text)
				running.Intake.Drain(s.Context(), s.Job(), 0, 0)
				running.Wake.Get("stores").Send()
			}
		})
		// There is nothing to plan without sites, and the last request comes after the van has left, but still goes.
		s.Expect("history", s.history(), "01 ok, 01 ok, 01 ok")
		s.ExpectIn("tonight", s.Read("outbox/stores/2000-01-01/plan.json"), `"request":"R3"`)
		next := s.command(s.start(s.Context(), writePlanOnly), "2000-01-02")
		s.Expect("the next night", testsite.Delivered(next), "map[]")
	})
}

func TestStaleInventoryIsPlannedAndCountsAsAFailure(t *testing.T) {
	onFakeClock(t, hooks+"max_age = '12h'", func(s site) {
		s.runUntil(s.at(2, 23, 0), writePlanOnly, nil)
		s.Expect("alerts", s.alerts("bikes"), "success/ success/ failure/stale")
		status, err := s.status()
		s.Must(err)
		s.ExpectIn("status", status.Jobs[0].Problems, "stale")
	})
}
