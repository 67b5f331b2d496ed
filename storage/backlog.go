package storage

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Entry is a request in the backlog, with what has been planned of it.
type Entry struct {
	// Request is as it was last dropped, at Received. Its content has been the same since Changed.
	Request  record.Request `json:"request"`
	Received time.Time      `json:"received"`
	Changed  time.Time      `json:"changed"`
	// Arrived is when it was first dropped. It is zero in entries that older releases wrote.
	Arrived time.Time `json:"arrived,omitzero"`
	// Order counts the requests as they first arrived. PutEntries sets it.
	Order   uint64  `json:"order"`
	Planned []Share `json:"planned,omitempty"`
	// Expired is the date whose plan found the deadline passed.
	Expired string `json:"expired,omitempty"`
	// Closed is empty while anything is left to plan, and after that the last date that the request concerns.
	Closed string `json:"closed,omitempty"`
	// Booked is the last date of the shares whose outcome an open list has shown, and which the
	// request's quantities therefore leave out. Shown holds what those lists showed as delivered.
	Booked  string  `json:"booked,omitempty"`
	Shown   []Share `json:"shown,omitempty"`
	History []Event `json:"history,omitempty"`
}

// Event is one change to a request, with the File or the Run that caused it.
type Event struct {
	At   time.Time `json:"at"`
	File string    `json:"file,omitempty"`
	Run  RunID     `json:"run,omitempty,string"`
	Text string    `json:"text"`
}

// Share is the quantity of one line that the plan in force for a date delivers.
type Share struct {
	Date     string    `json:"date"`
	From     string    `json:"from"`
	Item     string    `json:"item,omitempty"`
	Quantity plan.Load `json:"quantity"`
	// Short is what did not arrive of Quantity. Reported says that results have told how much did.
	Short    plan.Load `json:"short,omitempty"`
	Reported bool      `json:"reported,omitempty"`
}

// Delivered is what the share brings, as far as is known.
func (s Share) Delivered() plan.Load { return s.Quantity - s.Short }

func (j Job) entries() Table[Entry] { return jobTable[Entry](j, "requests").fillingPages() }

// closingIndex indexes the entries as "CLOSED KEY", so that a run need not read years of finished ones.
func (j Job) closingIndex() Table[[]byte] { return jobTable[[]byte](j, "closing").fillingPages() }

// AfterAllDates sorts after every date. Given to Entries, it chooses the open requests alone.
const AfterAllDates = "open"

// entryKey is the id itself, unless that is too long to make a good key.
func entryKey(id string) string {
	const longest = 200
	if len(id) > longest {
		return "#" + string(digestOf([]byte(id)))
	}
	return "=" + id
}

func (e Entry) closingKey() string {
	return cmp.Or(e.Closed, AfterAllDates) + " " + entryKey(e.Request.ID)
}

// Entry returns the request with the given id, and whether there is one.
func (j Job) Entry(id string) (Entry, bool) { return j.entries().Get(entryKey(id)) }

// PutEntries adds or replaces requests, whose ids must differ.
func (j Job) PutEntries(entries []Entry) {
	type keyed struct {
		key   string
		entry Entry
	}
	var sorted []keyed
	var closing []string
	for _, e := range entries {
		if old, found := j.Entry(e.Request.ID); found {
			e.Order = old.Order
			j.closingIndex().Delete(old.closingKey())
		} else {
			e.Order = j.entries().next()
		}
		sorted = append(sorted, keyed{entryKey(e.Request.ID), e})
		closing = append(closing, e.closingKey())
	}
	// bbolt splits pages only on commit, so many keys in any other order take quadratic time.
	slices.SortFunc(sorted, func(a, b keyed) int { return strings.Compare(a.key, b.key) })
	slices.Sort(closing)
	for i, k := range sorted {
		j.entries().Put(k.key, k.entry)
		j.closingIndex().Put(closing[i], nil)
	}
}

// Entries returns the requests that are open, or were closed on or after date, in order of arrival.
func (j Job) Entries(date string) []Entry {
	var entries []Entry
	for _, key := range j.closingIndex().Keys(date) {
		entries = append(entries, j.entryAt(key))
	}
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Order, b.Order) })
	return entries
}

// OpenEntries counts the requests of which something is left to plan.
func (j Job) OpenEntries() int { return len(j.closingIndex().Keys(AfterAllDates)) }

func (j Job) entryAt(closingKey string) Entry {
	_, key, _ := strings.Cut(closingKey, " ")
	e, found := j.entries().Get(key)
	if !found || e.closingKey() != closingKey {
		j.tx.damaged("the index of job %s is wrong at %q", j.name, closingKey)
	}
	return e
}
