package sisr

import (
	"fmt"
	"math"
	"os"
	"sync/atomic"
)

// K is temporary.
var K = [40]float64{0: 10, 1: 10, 2: 0.5, 3: 0.8, 4: 0.1, 5: 0.3, 6: 0.01, 7: 0.03, 8: 0.3, 9: 0.2, 10: 0, 11: 0,
	12: 1, 13: 0.02, 14: 3, 15: 0.01, 16: 0.01, 17: 1, 18: 3, 19: 0.01, 20: 1, 21: 0.5, 22: 0}
var Iters atomic.Int64

func (w *worker) solve() {
	w.measure()
	w.anneal(0.02, 0.3, 0.1)
	w.load(&w.best)
	w.measure()
	if w.Problem.FewestVehicles || w.Missed > 0 {
		w.squeeze(K[21])
	}
	start := w.lane.Done()
	for i := 1.0; i <= K[17]; i++ {
		w.load(&w.best)
		if w.Problem.FewestVehicles && w.Missed == 0 {
			w.MostRoutes = w.Used
		}
		w.measure()
		w.anneal(start+(1-start)*i/K[17], K[12], K[13])
	}
}

func (w *worker) setPrices(price float64) {
	for job := range w.price {
		w.price[job] = price * float64(w.Jobs[job].Worth) / w.WorthOfPriority
	}
}

func (w *worker) anneal(until, hot, cold float64) {
	base := K[14] * w.jobCost
	w.setPrices(base)
	start := w.lane.Done()
	feas, acc, n := 0, 0, 0
	for done := start; done < until; done = w.tick() {
		temperature := w.stopCost * hot * math.Pow(cold/hot, (done-start)/(until-start))
		for range batch {
			if w.iterate(temperature) {
				acc++
			}
			n++
			if w.Missed == 0 {
				feas++
			}
		}
		for _, job := range w.Bank {
			w.price[job] += K[15] * batch * w.jobCost
		}
		if len(w.Bank) == 0 {
			for range batch {
				job := w.Rand.Below(len(w.price))
				w.price[job] += (base - w.price[job]) * K[16]
			}
		}
		if K[22] > 0 && n >= int(K[22]) {
			fmt.Fprintf(os.Stderr, "%.3f cost %.0f best %.0f used %d bank %d feas %.2f acc %.2f\n", done, w.Cost, w.best.Cost, w.Used, len(w.Bank), float64(feas)/float64(n), float64(acc)/float64(n))
			feas, acc, n = 0, 0, 0
		}
	}
}

func (w *worker) squeeze(until float64) {
	w.setPrices(K[18] * w.jobCost)
	n, sum, least := 0, 0, 1000
	for done := w.lane.Done(); done < until; done = w.tick() {
		if w.Missed == 0 {
			if !w.Problem.FewestVehicles || w.Used <= 1 {
				return
			}
			if K[22] > 0 {
				fmt.Fprintf(os.Stderr, "%.3f used %d cost %.0f\n", done, w.Used, w.Cost)
			}
			route := w.RandomRoute()
			for range 5 {
				if other := w.RandomRoute(); len(w.Work(other)) < len(w.Work(route)) {
					route = other
				}
			}
			w.Remove(route, w.JobsOn(route, w.jobs[:0])...)
			w.Commit()
			w.MostRoutes = w.Used
			if K[23] > 0 {
				w.setPrices(K[18] * w.jobCost)
			}
		}
		for i := 0; i < batch && w.Missed > 0; i++ {
			w.iterate(K[20] * w.stopCost)
			for _, job := range w.Bank {
				w.price[job] += K[19]*w.jobCost + K[24]*w.price[job]
			}
			job := w.Rand.Below(len(w.price))
			w.price[job] += (K[18]*w.jobCost - w.price[job]) * K[25]
			n++
			sum += len(w.Bank)
			least = min(least, len(w.Bank))
		}
		if K[22] > 0 && n >= int(K[22]) {
			fmt.Fprintf(os.Stderr, "%.3f squeeze cost %.0f used %d bank %.1f least %d\n", done, w.Cost, w.Used, float64(sum)/float64(n), least)
			n, sum, least = 0, 0, 1000
		}
	}
}
