package backlog

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// scenario plays events on one job's backlog, an hour apart.
type scenario struct {
	t   *testing.T
	job storage.Job
	now time.Time
}

func runScenario(t *testing.T, play func(*scenario)) {
	store, err := storage.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	if err := store.Try(func(tx *storage.Tx) error {
		play(&scenario{t, tx.Job("stores"), time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)})
		return nil
	}); err != nil {
		t.Fatal(err)
	}
}

func date(day int) string { return fmt.Sprintf("2026-01-%02d", day) }

func request(lines ...record.Line) record.Request {
	return record.Request{ID: "R", To: "shop", Lines: lines}
}

func line(from string, quantity plan.Load) record.Line {
	return record.Line{From: from, Item: "box", Quantity: quantity}
}

func (s *scenario) drop(r record.Request, warns string) {
	s.t.Helper()
	s.now = s.now.Add(time.Hour)
	e, _ := s.job.Entry(r.ID)
	e, warning := drop(e, r, storage.Event{At: s.now})
	s.job.PutEntries([]storage.Entry{e})
	if !strings.Contains(warning, warns) || (warning == "") != (warns == "") {
		s.t.Errorf("warned %q, want %q", warning, warns)
	}
}

func (s *scenario) deliver(day int, lines ...record.Line) {
	var stops []plan.Stop
	for _, l := range lines {
		stops = append(stops,
			plan.Stop{Items: []plan.Item{{Request: "R", From: l.From, Item: l.Item, Pickup: l.Quantity}}},
			plan.Stop{Items: []plan.Item{{Request: "R", From: l.From, Item: l.Item, Dropoff: l.Quantity}}})
	}
	Publish(s.job, 1, plan.Plan{Date: date(day), Routes: []plan.Route{{Stops: stops}}}, s.now)
}

func (s *scenario) expire(day int, read time.Time) {
	Publish(s.job, 1, plan.Plan{Date: date(day), Unserved: []plan.Unserved{{ID: "R", Reason: plan.Expired}}}, read)
}

func (s *scenario) open(day int, want string) {
	s.t.Helper()
	var got []string
	for _, r := range Open(s.job.Entries(date(day)), date(day)) {
		for _, l := range r.Lines {
			got = append(got, fmt.Sprint(l.From, l.Quantity))
		}
	}
	if strings.Join(got, " ") != want {
		s.t.Errorf("day %d has %v open, want %q", day, got, want)
	}
}

func TestSplitLoadIsCarriedAndFreed(t *testing.T) {
	runScenario(t, func(s *scenario) {
		s.drop(request(line("A", 50), line("B", 5)), "")
		s.deliver(1, line("A", 20), line("A", 10), line("B", 5))
		s.open(1, "A50 B5")
		s.open(2, "A20")
		s.deliver(2, line("A", 20))
		s.open(3, "")
		s.open(1, "A30 B5")
		s.deliver(1, line("A", 10)) // planned again with fewer vehicles
		s.open(3, "A20 B5")
	})
}

func TestDroppedAgain(t *testing.T) {
	runScenario(t, func(s *scenario) {
		s.drop(request(line("A", 3)), "")
		s.drop(request(line("A", 5)), "")
		s.deliver(1, line("A", 5))
		moved := line("A", 5)
		moved.Row = 9
		s.drop(request(moved), "")
		s.open(2, "")
		s.drop(request(line("B", 5)), "changed after it was planned")
		s.open(2, "")
		s.open(1, "B5")
		s.drop(request(line("A", 8)), "changed after it was planned")
		s.open(2, "A3")
	})
}

func TestCancelled(t *testing.T) {
	cancel := record.Request{ID: "R", Cancelled: true}
	runScenario(t, func(s *scenario) {
		s.drop(request(line("A", 5)), "")
		s.drop(cancel, "")
		s.open(2, "")
		s.deliver(2, line("A", 5)) // by a search that began before the cancellation
		s.drop(request(line("A", 5)), "changed")
		s.open(3, "")
		s.drop(cancel, "cancelled after it was planned")
		s.open(2, "")
	})
}

func TestExpired(t *testing.T) {
	runScenario(t, func(s *scenario) {
		s.drop(request(line("A", 5)), "")
		s.expire(3, s.now)
		s.open(2, "A5")
		s.open(3, "A5")
		s.open(4, "")
		s.drop(request(line("A", 5)), "")
		s.open(4, "")
		searchBegan := s.now
		s.drop(request(line("A", 6)), "")
		s.expire(4, searchBegan)
		s.open(5, "A6")
	})
}

func TestStockIsUnderwayUntilASnapshotCanShowIt(t *testing.T) {
	runScenario(t, func(s *scenario) {
		arrives := s.now.Add(23 * time.Hour)
		stop := plan.Stop{Depart: arrives, Items: []plan.Item{{Request: "stock:shop", Dropoff: 4, Stock: true}}}
		p := plan.Plan{Date: date(1), Routes: []plan.Route{{Stops: []plan.Stop{stop}}}}
		count := func(day int, counted time.Time) int { return len(Underway(s.job, date(day), counted)) }
		Publish(s.job, 1, p, s.now)
		if got := fmt.Sprint(count(2, s.now), count(1, s.now), count(2, arrives.Add(time.Minute))); got != "1 0 0" {
			t.Errorf("got %s", got)
		}
		Publish(s.job, 2, p, arrives.Add(time.Hour)) // the date was past when it was planned
		if count(2, arrives.Add(time.Minute)) != 1 {
			t.Error("a snapshot older than the plan was taken to show it")
		}
	})
}

func TestWhatAFileCountsAsShippedIsNotTakenOffTwice(t *testing.T) {
	order := func(open, shipped plan.Load) record.Request {
		return record.Request{ID: "R", To: "B", Lines: []record.Line{{From: "A", Quantity: open, Shipped: shipped}}}
	}
	// Five had gone before the order was first dropped, and a plan carries six of the other ten.
	planned := storage.Entry{Request: order(10, 5),
		Planned: []storage.Share{{Date: "2031-01-06", From: "A", Quantity: 6}}}
	for name, c := range map[string]struct {
		next record.Request
		want plan.Load
	}{
		"not booked yet":       {order(10, 5), 4},
		"booked":               {order(4, 11), 4},
		"more went by courier": {order(1, 14), 1},
	} {
		e := planned
		for range 2 {
			e, _ = drop(e, c.next, storage.Event{At: time.Now()})
			if open := Open([]storage.Entry{e}, "2031-01-07"); len(open) != 1 || open[0].Lines[0].Quantity != c.want {
				t.Errorf("%s: got %+v, want %d", name, open, c.want)
			}
		}
	}
}
