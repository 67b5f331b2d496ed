package sisr

import "math"

// cooling is one run of annealing, between two readings.
type cooling struct {
	start, end float64
	// hot and cold are the first and last temperatures, in steps of the scale.
	hot, cold float64
	scale
	// selective says that not all work fits, so that the search must choose what to leave.
	selective bool
}

// anneal follows the cooling up to a reading.
func (w *worker) anneal(c cooling, until float64) {
	w.scale, w.focus, w.grand = c.scale, K[27], K[30]
	base := K[14] * w.jobCost
	w.setPrices(base)
	if w.Overloadable && !c.selective && !w.crowded() && K[47] > 0 {
		w.Overload = 10 * w.jobCost / w.jobRoom
	}
	priced := -1.0
	for w.done < until {
		progress := max(w.done-c.start, 0) / (c.end - c.start)
		if c.selective && progress > priced {
			w.priceByWorth(progress)
			priced = progress + 0.02
		}
		temperature := w.step * c.hot * math.Pow(c.cold/c.hot, progress)
		for range batch {
			w.iterate(temperature)
		}
		if !c.selective {
			w.adjustPrices(base)
			w.adjustOverload()
		}
		w.tick(batch)
	}
	w.unload()
	if !c.selective || until == c.end {
		w.fill(until + (1-until)/4)
	}
}

// adjustOverload steers the price of overloading so that a fixed share of the plans have none.
func (w *worker) adjustOverload() {
	const rate, dearest = 0.0006 * batch, 1000
	if w.Excess > 0 {
		w.Overload = min(w.Overload*(1+rate*K[47]), dearest*w.jobCost)
	} else if w.Overload > w.jobCost/w.jobRoom/dearest {
		w.Overload *= 1 - rate*(1-K[47])
	}
}

// unload moves jobs from overloaded routes to the bank until all fit, and forbids overloading.
func (w *worker) unload() {
	for route := int32(0); w.Excess > 0; route++ {
		for w.Routes[route].Overloaded() {
			work := w.Work(route)
			w.Remove(route, w.Nodes[work[w.Rand.Below(len(work))].Node].Job)
		}
	}
	w.Overload = 0
	w.Commit()
}

func (w *worker) setPrices(price float64) {
	for job := range w.price {
		w.price[job] = price
	}
}

// adjustPrices makes the jobs in the bank dearer or, if it is empty, lets a few prices sink towards the base.
func (w *worker) adjustPrices(base float64) {
	for _, job := range w.Bank {
		w.price[job] += K[15]*batch*w.jobCost + K[28]*batch*w.price[job]
	}
	if len(w.Bank) == 0 {
		for range batch {
			job := w.Rand.Below(len(w.price))
			w.price[job] += (base - w.price[job]) * K[16]
		}
	}
}

// priceByWorth prices the jobs for a night that cannot hold them all. At first a job like
// those that are left is worth a few jobs' cost, so that awkward ones give way; in the end no cost outweighs it.
func (w *worker) priceByWorth(progress float64) {
	rate := K[31] * math.Pow(K[32], math.Pow(progress, K[33])) * w.fullJobCost / w.leftWorth
	for job := range w.price {
		w.price[job] = rate * float64(w.Jobs[job].Worth)
	}
}
