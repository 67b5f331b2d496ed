package sisr

// reduce tries to empty the bank and, where vehicles count first, then to do without one more route, again and again.
func (t *team) reduce(until float64) {
	tune := &params.Reduce
	t.each(func(w *worker) {
		w.load(&t.best)
		w.scale = w.measure()
		w.setPenalties(tune.Penalty * w.scale.jobCost)
	})
	gained, fewestLeft := t.done(), len(t.model.Jobs)
	for t.done() < until && (t.best.Missed > 0 || t.model.Problem.FewestVehicles && t.best.Used > 1) {
		before, end := t.best.Score, min(t.done()+tune.Round, until)
		t.each(func(w *worker) {
			if w.best.Missed > before.Missed || w.best.Missed == before.Missed && w.best.Used > before.Used {
				w.load(&t.best)
			}
			w.reduce(end)
		})
		t.gather()
		for _, w := range t.workers {
			fewestLeft = min(fewestLeft, w.fewestLeft)
		}
		if t.best.Missed < before.Missed || t.best.Missed == 0 && t.best.Used < before.Used {
			gained, fewestLeft = t.done(), len(t.model.Jobs)
		} else if t.done()-gained > 2*tune.Round+tune.Patience/float64(max(fewestLeft, 1)) {
			return
		}
	}
}

// reduce anneals at one temperature, and raises each job's penalty for as long as it is in the bank.
// The jobs that are hard to place so come to push out those that are easy.
func (w *worker) reduce(until float64) {
	tune := &params.Reduce
	w.bankChance, w.fleetChance, w.fewestLeft = tune.BankChance, 0, len(w.Jobs)
	if len(w.Kinds) > 1 {
		w.fleetChance = params.Ruin.FleetChance
	}
	for ; w.done < until; w.tick(batch) {
		if w.Missed == 0 && !w.dropRoute() {
			return
		}
		for i := 0; i < batch && w.Missed > 0; i++ {
			w.iterate(tune.Temperature * w.scale.step)
			for _, job := range w.Bank {
				w.penalty[job] += tune.Rise * w.scale.jobCost
			}
			w.fewestLeft = min(w.fewestLeft, len(w.Bank))
		}
	}
}

// dropRoute puts a short route's jobs in the bank and its vehicle out of use, if vehicles count first.
func (w *worker) dropRoute() bool {
	if !w.Problem.FewestVehicles || w.Used <= 1 {
		return false
	}
	w.empty(w.shortRoute(params.Reduce.Draws))
	w.Commit()
	w.MostRoutes = w.Used
	return true
}
