package backlog

import (
	"maps"
	"slices"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
	"github.com/nighthaul/nighthaul/storage"
)

// Publish makes p the plan in force for its date, in place of any other.
// The ledger that it was made from was read at the time given.
func Publish(job storage.Job, run storage.RunID, p plan.Plan, read time.Time) {
	before, _ := job.Nights().Get(p.Date)
	p = clonePlan(p)
	// p holds the reports that it was made from. Others came in during its search.
	if seen := job.ReportsSeenBy(run); seen < len(before.Reports) {
		for _, report := range before.Reports[seen:] {
			if moves := findMoves(p, report); len(moves) > 0 {
				*moves[0].report = report.Report
			}
		}
	}
	night := storage.Night{Run: run, Read: read}
	for m := range movesOf(p) {
		if m.report.Actual != nil {
			night.Reports = append(night.Reports, m.stored())
		}
	}
	settle(job, night, p, storage.Event{At: read, Run: run})
}

// settle stores a night, and brings the ledger into line with its plan, which has the night's reports filled in.
func settle(job storage.Job, night storage.Night, p plan.Plan, cause storage.Event) {
	night.Transfers = nil
	shares := map[string][]storage.Share{}
	for d := range Deliveries(p) {
		if d.Item.Stock {
			night.Transfers = append(night.Transfers, d.transfer(night))
			continue
		}
		shares[d.Item.Request] = append(shares[d.Item.Request], storage.Share{
			Date: p.Date, From: d.Item.From, Item: d.Item.Item, Quantity: d.Item.Dropoff,
			Short: d.Item.Dropoff - d.Units, Reported: d.Item.Actual != nil,
		})
	}
	job.Nights().Put(p.Date, night)

	expired := map[string]bool{}
	for _, unserved := range p.Unserved {
		expired[unserved.ID] = expired[unserved.ID] || unserved.Reason == plan.Expired
	}
	var changed []storage.Entry
	for _, before := range entriesFor(job, p.Date, shares) {
		e, id := before, before.Request.ID
		onDate := slices.DeleteFunc(slices.Clone(e.Planned), func(s storage.Share) bool { return s.Date != p.Date })
		if expired[id] && !e.Changed.After(night.Read) { // a later change may have moved the deadline
			e.Expired = p.Date
		} else if e.Expired == p.Date {
			e.Expired = ""
		}
		if e.Expired == before.Expired && slices.Equal(onDate, shares[id]) {
			continue
		}
		e.Planned = append(sharesExcept(e.Planned, p.Date), shares[id]...)
		switch {
		case e.Expired == p.Date && before.Expired != p.Date:
			note(&e, cause, "expired: its deadline passed before the shifts of %s", p.Date)
		case cause.Run == 0:
			note(&e, cause, "result for %s: %s", p.Date, sharesInWords(shares[id]))
			if e.Request.Status == record.StatusDone && slices.ContainsFunc(shares[id], isShort) {
				e.Request.Cancelled, e.Request.Status = false, "" // it had left, but it did not arrive
			}
		default:
			note(&e, cause, "planned for %s: %s", p.Date, sharesInWords(shares[id]))
		}
		changed = append(changed, withClosedDate(e))
	}
	job.PutEntries(changed)
}

func isShort(s storage.Share) bool { return s.Short > 0 }

func sharesInWords(shares []storage.Share) string {
	return inWords(shares, func(s storage.Share) (plan.Load, string) { return s.Delivered(), s.Item })
}

// entriesFor returns the entries that a plan for date with these shares can change.
func entriesFor(job storage.Job, date string, shares map[string][]storage.Share) []storage.Entry {
	entries := job.Entries(date)
	listed := map[string]bool{}
	for _, e := range entries {
		listed[e.Request.ID] = true
	}
	for _, id := range slices.Sorted(maps.Keys(shares)) {
		if listed[id] {
			continue
		}
		if e, found := job.Entry(id); found { // it was cancelled during the search
			entries = append(entries, e)
		}
	}
	return entries
}
