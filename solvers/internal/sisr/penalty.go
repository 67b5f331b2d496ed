package sisr

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
)

// penaltyOf is what the search pays for leaving units of a job in the bank.
func (w *worker) penaltyOf(job int32, units plan.Load) float64 {
	if units == 0 {
		return 0
	}
	return w.penalty[job] * float64(units) / float64(w.Jobs[job].Units)
}

func (w *worker) setPenalties(penalty float64) {
	for job := range w.penalty {
		w.penalty[job] = penalty
	}
}

// adjustPenalties, after a batch, raises those of the jobs in the bank or, if it is
// empty, lets a few sink. They rise gently at first, which disturbs the routes least, and
// then fast, so that the cooling ends with an empty bank.
func (w *worker) adjustPenalties(progress float64) {
	tune, jobCost := &params.Penalties, w.scale.jobCost
	rise := tune.FirstRise + (tune.LastRise-tune.FirstRise)*progress*progress*progress
	for _, job := range w.Bank {
		w.penalty[job] += batch * rise * (jobCost + tune.Growth*w.penalty[job])
	}
	for i := 0; i < batch && len(w.Bank) == 0; i++ {
		job := w.Rand.Below(len(w.penalty))
		w.penalty[job] += (tune.Base*jobCost - w.penalty[job]) * tune.Sinking
	}
}

// adjustOverload, after a batch, steers the penalty for overloading so that a fixed share of the plans have none.
func (w *worker) adjustOverload() {
	tune := &params.Penalties
	rate, typical := batch*tune.OverloadRate, w.scale.jobCost/w.scale.jobRoom
	if w.Excess > 0 {
		w.Overload = min(w.Overload*(1+rate*tune.FeasibleShare), tune.OverloadRange*w.scale.jobCost)
	} else if w.Overload > typical/tune.OverloadRange {
		w.Overload *= 1 - rate*(1-tune.FeasibleShare)
	}
}

// penaliseByWorth sets the penalties for a night that cannot hold all its jobs. At first a job like those that
// are left is worth a few jobs' cost, so that awkward ones give way. Late in the cooling it is worth far more.
func (w *worker) penaliseByWorth(progress float64) {
	tune := &params.Penalties
	growth := math.Pow(tune.WorthGrowth, progress*progress*progress)
	rate := tune.FirstWorth * growth * w.scale.fullJobCost / w.scale.leftWorth
	for job := range w.penalty {
		w.penalty[job] = rate * float64(w.Jobs[job].Worth)
	}
}
