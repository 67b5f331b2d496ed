package sisr

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// waiting is a job that this iteration is to insert.
type waiting struct {
	job int32
	// banked is how many of its units were in the bank before this iteration.
	banked plan.Load
	key    float64
}

// fromBank queues a job that has units in the bank, while there is room for one.
func (w *worker) fromBank(job int32) {
	if len(w.queue) < params.Ruin.FromBank && w.Missing[job] > 0 {
		w.enqueue(job)
	}
}

func (w *worker) enqueue(job int32) {
	if w.queued[job] == 0 {
		w.queue = append(w.queue, waiting{job: job})
		w.queued[job] = int32(len(w.queue))
	}
}

// enqueueRemoved completes the queue with what the ruin removed, and with all that a small bank holds.
func (w *worker) enqueueRemoved() {
	removed := w.Banked()
	for _, entry := range removed {
		w.enqueue(entry.Job)
	}
	if len(w.Bank) <= len(w.queue)+params.Ruin.FromBank {
		for _, job := range w.Bank {
			w.enqueue(job)
		}
	}
	for i := range w.queue {
		w.queue[i].banked = w.Missing[w.queue[i].job]
	}
	for _, entry := range removed {
		w.queue[w.queued[entry.Job]-1].banked -= entry.Units
	}
}

func (w *worker) clearQueue() {
	for _, q := range w.queue {
		w.queued[q.job] = 0
	}
	w.queue = w.queue[:0]
}

// order is a way to sort the queue.
type order int

const (
	atRandom order = iota
	largestFirst
	longestFirst
	farthestFirst
	nearestFirst
	dearestFirst
	tightestFirst
	earliestFirst
	latestFirst
)

// orders lists each as often as it is to be drawn. Those that need windows are last.
var orders = [...]order{
	atRandom, atRandom, atRandom, atRandom, largestFirst, largestFirst, longestFirst, longestFirst,
	farthestFirst, farthestFirst, nearestFirst, dearestFirst, dearestFirst, dearestFirst,
	tightestFirst, tightestFirst, earliestFirst, latestFirst,
}

const ordersWithoutWindows = 14

// sortQueue puts the queue in one of the orders, chosen at random.
func (w *worker) sortQueue() {
	choices := ordersWithoutWindows
	if w.Windows {
		choices = len(orders)
	}
	by := orders[w.Rand.Below(choices)]
	// The queue is so short that insertion sort is much the quickest.
	for i, q := range w.queue {
		for q.key = w.key(by, q.job); i > 0 && w.queue[i-1].key > q.key; i-- {
			w.queue[i] = w.queue[i-1]
		}
		w.queue[i] = q
	}
}

// key ranks a job: the lowest goes first.
func (w *worker) key(by order, index int32) float64 {
	job, depot := &w.Jobs[index], int32(w.Stops)
	first, drop := &w.Nodes[job.First], &w.Nodes[job.Drop]
	if job.Source != routing.None {
		depot = job.Origin
	}
	switch {
	case by == largestFirst || by == longestFirst && w.Supplied:
		size := float64(job.Size.Room + job.Size.Weight + job.Size.Volume)
		return -size * float64(w.Missing[index]) * (1 + w.Rand.Float()/8)
	case by == longestFirst:
		return -float64(w.Distance(first.Site, drop.Site)) * float64(job.Drop-job.First)
	case by == farthestFirst:
		return -float64(w.Distance(depot, first.Site) + w.Distance(depot, drop.Site))
	case by == nearestFirst:
		return float64(w.Distance(depot, first.Site) + w.Distance(depot, drop.Site))
	case by == dearestFirst:
		return -w.penalty[index] * (1 + w.Rand.Float())
	case by == tightestFirst:
		return float64(first.Close - first.Open + drop.Close - drop.Open)
	case by == earliestFirst:
		return float64(first.Open)
	case by == latestFirst:
		return -float64(drop.Close)
	}
	return w.Rand.Float()
}
