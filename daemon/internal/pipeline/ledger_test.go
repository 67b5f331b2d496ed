package pipeline

import (
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/daemon/internal/alerts"
	"github.com/nighthaul/nighthaul/daemon/internal/health"
	"github.com/nighthaul/nighthaul/daemon/internal/intake"
	"github.com/nighthaul/nighthaul/daemon/internal/jobs"
	"github.com/nighthaul/nighthaul/daemon/internal/testsite"
	"github.com/nighthaul/nighthaul/daemon/internal/wait"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// orderLine names a line of the model. Each request goes from W to one shop.
type orderLine struct{ request, item string }

// world is a retailer with a simple model of its own books: for each line, what it is still owed.
type world struct {
	*testsite.Site
	random   *rand.Rand
	lists    bool
	pipeline *Pipeline

	shop          map[string]string
	ordered, owed map[orderLine]plan.Load
	cancelled     map[string]bool
	news          string
	files         int
	// tonight is the plan in force for the coming or current shift.
	tonight plan.Plan
}

func TestLedgerAccountsForEveryUnit(t *testing.T) {
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newWorld(t, seed)
			const busyNights, quietNights = 5, 5
			for night := range busyNights + quietNights {
				w.live(time.Date(2031, 1, 6+night, 21, 0, 0, 0, w.Config.Zone), night < busyNights)
			}
			for line, units := range w.owed {
				if units != 0 {
					t.Errorf("%d of %v never arrived", units, line)
				}
			}
		})
	}
}

func newWorld(t *testing.T, seed uint64) *world {
	w := &world{
		random: rand.New(rand.NewPCG(seed, 0)), lists: seed%2 == 1, shop: map[string]string{},
		ordered: map[orderLine]plan.Load{}, owed: map[orderLine]plan.Load{}, cancelled: map[string]bool{},
	}
	mode := map[bool]string{true: "open-list", false: "changes"}[w.lists]
	// Slow stops make the night long, so that it is cut at many points and some work is left for the next.
	w.Site = testsite.New(t,
		testsite.Stores("transfer = { service_time = '45m', requests = '"+mode+"' }")+"count = 2\n")
	w.Must(os.MkdirAll(w.Config.StateDir, 0o700))
	w.drop(testsite.SitesCSV)
	w.restart()
	t.Cleanup(func() {
		w.Must(w.pipeline.Store.Verify())
		w.Must(w.pipeline.Store.Close())
	})
	return w
}

func (w *world) restart() {
	if w.pipeline != nil {
		w.Must(w.pipeline.Store.Close())
	}
	store, err := storage.Open(w.Config.StateDir)
	w.Must(err)
	tracker, log := health.NewTracker(), slog.New(slog.DiscardHandler)
	w.pipeline = &Pipeline{
		Store: store, Tracker: tracker, Log: log, WriteManifests: testsite.WritePlanOnly, Shutdown: w.Context(),
		Intake: intake.New(store, tracker, log), Alerts: alerts.NewSender(store, tracker, log),
		RunLocks: jobs.NewMap(wait.NewLock), WakeScheduler: jobs.NewMap(wait.NewSignal),
	}
}

func (w *world) chance(percent int) bool { return w.random.IntN(100) < percent }

func (w *world) drop(text string) {
	w.files++
	w.Write(fmt.Sprintf("inbox/stores/%04d.csv", w.files), text)
}

func (w *world) lines() []orderLine {
	return slices.SortedFunc(maps.Keys(w.ordered), func(a, b orderLine) int {
		return strings.Compare(a.request+" "+a.item, b.request+" "+b.item)
	})
}

func (w *world) row(line orderLine, units plan.Load, status string) string {
	return fmt.Sprintf("%s,W,%s,%s,%d,%s\n", line.request, w.shop[line.request], line.item, units, status)
}

func (w *world) order() {
	id := fmt.Sprint("R", len(w.shop))
	w.shop[id] = []string{"A", "B"}[w.random.IntN(2)]
	for _, item := range []string{"tea", "jam"}[w.random.IntN(2):] {
		line, units := orderLine{id, item}, plan.Load(1+w.random.IntN(12))
		w.ordered[line], w.owed[line] = units, units
		w.news += w.row(line, units, "open")
	}
}

// amend cancels an order, or raises its lines. Either way the file has all of its rows.
func (w *world) amend() {
	id, cancel := fmt.Sprint("R", w.random.IntN(len(w.shop))), w.chance(50)
	if w.cancelled[id] || strings.Contains("\n"+w.news, "\n"+id+",") {
		return
	}
	w.cancelled[id] = cancel
	for _, line := range w.lines() {
		switch {
		case line.request != id:
		case cancel:
			w.owed[line] = 0
			w.news += w.row(line, w.ordered[line], "cancelled")
		default:
			w.ordered[line], w.owed[line] = w.ordered[line]+2, w.owed[line]+2
			w.news += w.row(line, w.ordered[line], "open")
		}
	}
}

func (w *world) plan(now time.Time, o Overrides) {
	if w.lists {
		w.news = ""
		for _, line := range w.lines() {
			if w.owed[line] > 0 {
				w.news += w.row(line, w.owed[line], "open")
			}
		}
	}
	for copies := 1 + w.random.IntN(2); copies > 0 && (w.lists || w.news != ""); copies-- {
		w.drop("request,from,to,item,quantity,status\n" + w.news)
	}
	w.news, o.Now = "", now
	if w.chance(30) {
		w.restart()
	}
	requests, err := Command{Overrides: o, Asked: time.Now()}.Requests(w.Config, nil)
	w.Must(err)
	_, w.tonight, err = w.pipeline.Run(w.Context(), requests[0])
	w.Must(err)
	w.audit()
}

// edit takes one van's route out of the plan.
func (w *world) edit(now time.Time) {
	var rows []record.StopRow
	for _, route := range w.tonight.Routes[1:] {
		for _, stop := range route.Stops {
			for _, item := range stop.Items {
				rows = append(rows, record.StopRow{
					Vehicle: route.Vehicle, Site: stop.Site, Request: item.Request, Item: item.Item,
					Pickup: item.Pickup, Dropoff: item.Dropoff,
				})
			}
		}
	}
	checked, err := w.pipeline.Check(w.Context(), w.Config, Edit{Run: "stores", Rows: rows, Publish: true, Now: now})
	w.Must(err)
	if checked.Plan == nil {
		w.Fatalf("the edit is refused: %v", checked.Violations)
	}
	w.tonight = *checked.Plan
	w.audit()
}

func (w *world) live(evening time.Time, busy bool) {
	if !busy {
		w.plan(evening, Overrides{})
		w.drive(0)
		return
	}
	for range 1 + w.random.IntN(4) {
		w.order()
	}
	w.amend()
	w.plan(evening, Overrides{})
	if w.chance(30) && len(w.tonight.Routes) > 0 {
		w.edit(evening.Add(10 * time.Minute))
	}
	now := evening.Add(time.Hour)
	for range w.random.IntN(4) {
		now = now.Add(time.Duration(1+w.random.IntN(130)) * time.Minute)
		o, before := Overrides{Late: true}, w.stopsBefore(now)
		if w.chance(25) {
			o.OutOfService = fmt.Sprint("van-", 1+w.random.IntN(2))
		}
		w.order()
		w.plan(now, o)
		w.Expect("the visits that had begun", w.stopsBefore(now), before)
	}
	w.drive(25)
}

func (w *world) stopsBefore(now time.Time) (stops string) {
	for _, route := range w.tonight.Routes {
		for _, stop := range route.Stops {
			if stop.Kind == plan.VisitStop && stop.Start.Before(now) {
				stops += fmt.Sprintln(route.Vehicle, stop.Site, stop.Start.Unix(), stop.Items)
			}
		}
	}
	return stops
}

func (w *world) sentTonight() map[orderLine]plan.Load {
	sent := map[orderLine]plan.Load{}
	for _, route := range w.tonight.Routes {
		var load plan.Load
		for _, stop := range route.Stops {
			load += stop.Pickup - stop.Dropoff
			if load < 0 || load > route.Capacity || load != stop.Load {
				w.Errorf("%s of %s has %d on board, and says %d", route.Vehicle, w.tonight.Date, load, stop.Load)
			}
			for _, item := range stop.Items {
				sent[orderLine{item.Request, item.Item}] += item.Dropoff
			}
		}
	}
	return sent
}

// drive delivers tonight's plan, with so many lines in a hundred short, and reports those.
func (w *world) drive(percentShort int) {
	sent, results := w.sentTonight(), ""
	for _, line := range w.lines() {
		units := sent[line]
		if units > 0 && w.chance(percentShort) {
			units = plan.Load(w.random.IntN(int(units)))
			results += fmt.Sprintf("%s,%s,%s,%d\n", w.tonight.Date, line.request, line.item, units)
		}
		w.owed[line] -= units
	}
	// With open lists, results tell nothing new, and must do no harm.
	for copies := 1 + w.random.IntN(2); copies > 0 && results != "" && (!w.lists || w.chance(50)); copies-- {
		w.drop("date,request,item,delivered\n" + results)
	}
}

// audit compares the ledger with the model.
func (w *world) audit() {
	w.Helper()
	statements, err := Statements(w.pipeline.Store, w.Config, Query{})
	w.Must(err)
	sent, seen := w.sentTonight(), 0
	for _, s := range statements {
		for _, b := range s.Lines {
			line := orderLine{s.Request, b.Item}
			seen++
			if b.Planned != sent[line] || b.Planned+b.Open != w.owed[line] ||
				b.Ordered != b.Planned+b.Delivered+b.Open+b.Closed || !w.lists && b.Ordered != w.ordered[line] {
				w.Fatalf("on %s, the ledger has %+v for %v; the model has %d ordered, %d owed and %d on tonight's plan",
					w.tonight.Date, b, line, w.ordered[line], w.owed[line], sent[line])
			}
		}
	}
	w.Expect("lines in the ledger", seen, fmt.Sprint(len(w.ordered)))
}
