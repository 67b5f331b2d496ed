package sisr

// The settings of a squeeze. Its temperature is in steps of the scale, and its prices in costs of a typical job.
const (
	squeezeTemperature, squeezeFocus = 1, 0.8
	squeezePrice, squeezeRise        = 5, 0.05
)

// squeeze tries to empty the bank and, where vehicles count first, then to do without one more route, again and again.
func (t *team) squeeze(until float64) {
	// The threads meet after each round. With one job left they go on for as long as
	// patience since the last gain, with two for half of that, and so on.
	const round, patience = 0.02, 0.3
	t.each(func(w *worker) {
		w.load(&t.best)
		w.scale = w.measure()
		w.setPrices(squeezePrice * w.jobCost)
	})
	gained, fewestLeft := t.done(), len(t.model.Jobs)
	for t.done() < until && (t.best.Missed > 0 || t.model.Problem.FewestVehicles && t.best.Used > 1) {
		before, end := t.best.Score, min(t.done()+round, until)
		t.each(func(w *worker) {
			if w.best.Missed > before.Missed || w.best.Missed == before.Missed && w.best.Used > before.Used {
				w.load(&t.best)
			}
			w.squeeze(end)
		})
		t.gather()
		for _, w := range t.workers {
			fewestLeft = min(fewestLeft, w.fewestLeft)
		}
		if t.best.Missed < before.Missed || t.best.Missed == 0 && t.best.Used < before.Used {
			gained, fewestLeft = t.done(), len(t.model.Jobs)
		} else if t.done()-gained > 2*round+patience/float64(max(fewestLeft, 1)) {
			return
		}
	}
}

// squeeze anneals at one temperature, and makes each job dearer for as long as it is in the bank.
// The jobs that are hard to place so come to push out those that are easy.
func (w *worker) squeeze(until float64) {
	w.focus, w.fleetChance, w.fewestLeft = squeezeFocus, 0, len(w.Jobs)
	if len(w.Kinds) > 1 {
		w.fleetChance = fleetChance
	}
	for ; w.done < until; w.tick(batch) {
		if w.Missed == 0 && !w.dropRoute() {
			return
		}
		for i := 0; i < batch && w.Missed > 0; i++ {
			w.iterate(squeezeTemperature * w.step)
			for _, job := range w.Bank {
				w.price[job] += squeezeRise * w.jobCost
			}
			w.fewestLeft = min(w.fewestLeft, len(w.Bank))
		}
	}
}

// dropRoute puts a short route's jobs in the bank and its vehicle out of use, if vehicles count first.
func (w *worker) dropRoute() bool {
	const draws = 6
	if !w.Problem.FewestVehicles || w.Used <= 1 {
		return false
	}
	w.empty(w.shortRoute(draws))
	w.Commit()
	w.MostRoutes = w.Used
	return true
}
