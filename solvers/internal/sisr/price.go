package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// Prices, in costs of a typical job.
const (
	// basePrice is where a job's price starts, and where it sinks back to.
	basePrice = 3
	// firstOverload is where the price of overloading by a typical job starts.
	firstOverload = 10
)

// priceOf is what the search pays for leaving units of a job in the bank.
func (w *worker) priceOf(job int32, units plan.Load) float64 {
	if units == 0 {
		return 0
	}
	return w.price[job] * float64(units) / float64(w.Jobs[job].Units)
}

func (w *worker) setPrices(price float64) {
	for job := range w.price {
		w.price[job] = price
	}
}

// adjustPrices, after a batch, makes the jobs in the bank dearer or, if it is empty, lets a few prices sink.
// Prices rise gently at first, which disturbs the routes least, and then fast, so that the cooling
// ends with an empty bank. The compound growth lets a price overtake any fixed cost in time.
func (w *worker) adjustPrices(progress float64) {
	const firstRise, lastRise, growth, sinking = 0.002, 0.02, 0.01, 0.004
	rise := firstRise + (lastRise-firstRise)*progress*progress*progress
	for _, job := range w.Bank {
		w.price[job] += batch * rise * (w.jobCost + growth*w.price[job])
	}
	for i := 0; i < batch && len(w.Bank) == 0; i++ {
		job := w.Rand.Below(len(w.price))
		w.price[job] += (basePrice*w.jobCost - w.price[job]) * sinking
	}
}

// adjustOverload, after a batch, steers the price of overloading so that a fixed share of the plans have none.
func (w *worker) adjustOverload() {
	const feasibleShare, rate, farthest = 0.25, 0.0006 * batch, 1000
	if w.Excess > 0 {
		w.Overload = min(w.Overload*(1+rate*feasibleShare), farthest*w.jobCost)
	} else if w.Overload > w.jobCost/w.jobRoom/farthest {
		w.Overload *= 1 - rate*(1-feasibleShare)
	}
}

// priceByWorth prices the jobs for a night that cannot hold them all. At first a job like those
// that are left is worth a few jobs' cost, so that awkward ones give way. Late in the cooling the price soars.
func (w *worker) priceByWorth(progress float64) {
	const first, soar = 2.5, 100
	rate := first * math.Pow(soar, progress*progress*progress) * w.fullJobCost / w.leftWorth
	for job := range w.price {
		w.price[job] = rate * float64(w.Jobs[job].Worth)
	}
}
