package sisr

// squeeze tries to empty the bank and, where vehicles count first, then to do without one more route, again and again.
func (t *team) squeeze(until float64) {
	const round = 0.02
	t.each(func(w *worker) { w.load(&t.best) })
	s := t.workers[0].measure()
	t.each(func(w *worker) { w.scale = s; w.setPrices(K[18] * s.jobCost) })
	// The nearer the bank has come to being empty since the last gain, the longer it is worth going on.
	gained, fewestLeft := t.done(), len(t.model.Jobs)
	for t.done() < until && t.squeezable() {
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
		if t.best.Missed < before.Missed || t.best.Used < before.Used {
			gained, fewestLeft = t.done(), len(t.model.Jobs)
		} else if t.done()-gained > K[34]/float64(max(fewestLeft, 1))+round*2 {
			return
		}
	}
}

func (t *team) squeezable() bool {
	return t.best.Missed > 0 || t.model.Problem.FewestVehicles && t.best.Used > 1
}

// squeeze anneals at one temperature, and makes each job dearer for as long as it is in the bank.
func (w *worker) squeeze(until float64) {
	w.focus, w.grand, w.fewestLeft = K[2], 0, len(w.Jobs)
	if len(w.Kinds) > 1 {
		w.grand = K[30]
	}
	for w.done < until {
		if w.Missed == 0 && !w.dropRoute() {
			w.tick(0)
			return
		}
		for i := 0; i < batch && w.Missed > 0; i++ {
			w.iterate(K[20] * w.step)
			for _, job := range w.Bank {
				w.price[job] += K[19] * w.jobCost
			}
			w.fewestLeft = min(w.fewestLeft, len(w.Bank))
		}
		w.tick(batch)
	}
}

// dropRoute puts a short route's jobs in the bank and its vehicle out of use, if vehicles count first.
func (w *worker) dropRoute() bool {
	const draws = 6
	OnSqueeze(w.Used)
	if !w.Problem.FewestVehicles || w.Used <= 1 {
		return false
	}
	w.empty(w.shortRoute(draws))
	w.Commit()
	w.MostRoutes = w.Used
	return true
}
