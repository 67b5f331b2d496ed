package sisr

import (
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// ruin removes strings of stops around a random node, and queues their jobs and some from the bank.
func (w *worker) ruin() {
	w.ruins++
	longest := w.scale.longestString
	strings := int(1 + w.Rand.Float()*max(4*w.scale.ruinSize/(1+longest)-1, 1))
	job := w.seedJob()
	w.fromBank(job)
	seed := w.Nodes[w.nodeOf(job)].Site
	strings = w.ruinAt(seed, strings, longest)
	for _, site := range w.Neighbours[seed] {
		if strings == 0 {
			break
		}
		strings = w.ruinAt(site, strings, longest)
	}
	if len(w.Touched) == 0 && w.Used > 0 {
		route := w.RandomRoute()
		w.removeString(route, w.randomPosition(route), longest)
	}
}

// seedJob picks a job of this worker's, from the bank more often than its size would have it.
func (w *worker) seedJob() int32 {
	if len(w.Bank) > 0 && w.Rand.Chance(w.bankChance) {
		return w.Bank[w.Rand.Below(len(w.Bank))]
	}
	job := w.nextJob()
	if w.Missing[job] == 0 && w.Home(job) == routing.None && w.Used > 0 {
		route := w.RandomRoute()
		return w.jobAt(route, w.randomPosition(route))
	}
	return job
}

// nextJob draws a job. In a large plan it draws from a range that moves slowly through
// the jobs, which are numbered by place, so that each iteration finds most of its data in the cache.
func (w *worker) nextJob() int32 {
	if !w.large() {
		return int32(w.Rand.Below(len(w.Jobs)))
	}
	for range params.Ruin.SweepJobs {
		w.sweep++
		job := int32((w.sweep + w.Rand.Below(params.Ruin.SweepJobs)) % len(w.Jobs))
		if w.Missing[job] > 0 || w.Home(job) != routing.None {
			return job
		}
	}
	return int32(w.sweep % len(w.Jobs))
}

// randomPosition returns the position of a pickup or delivery of a route in use.
func (w *worker) randomPosition(route int32) int {
	at := 1 + w.Rand.Below(len(w.Work(route)))
	for w.jobAt(route, at) == routing.None {
		at++
	}
	return at
}

func (w *worker) jobAt(route int32, at int) int32 {
	return w.Nodes[w.Routes[route].Visits[at].Node].Job
}

// nodeOf picks one of the job's nodes, and of two the one at the quieter
// site more often: a busy site says little about where a job belongs.
func (w *worker) nodeOf(job int32) int32 {
	j := &w.Jobs[job]
	if j.First == j.Drop {
		return j.Drop
	}
	pickup := j.First + int32(w.Rand.Below(int(j.Drop-j.First)))
	atPickup, atDrop := len(w.NodesAt[w.Nodes[pickup].Site]), len(w.NodesAt[w.Nodes[j.Drop].Site])
	if w.Rand.Below(atPickup+atDrop*int(j.Drop-j.First)) < atPickup {
		return j.Drop
	}
	return pickup
}

// ruinAt removes a string from each trip that calls at the site, and returns how many strings are left to remove.
func (w *worker) ruinAt(site int32, strings int, longest float64) int {
	tune, nodes := &params.Ruin, w.NodesAt[site]
	offset := 0
	if len(nodes) > 1 {
		offset = w.Rand.Below(len(nodes))
	}
	for i := 0; i < min(len(nodes), tune.NodesPerSite) && strings > 0; i++ {
		node := nodes[(offset+i)%len(nodes)]
		job := w.Nodes[node].Job
		route := w.routeOf(job)
		if route == routing.None {
			w.fromBank(job)
			continue
		}
		if w.ruined[job] == w.ruins && (w.Used > tune.FewRoutes || !w.Rand.Chance(tune.AgainChance)) {
			continue
		}
		if at := w.Find(route, node); at != routing.None {
			w.removeString(route, at, longest)
			strings--
		}
	}
	return strings
}

// routeOf returns a route that has some of the job, or None.
func (w *worker) routeOf(job int32) int32 {
	route, j := w.Home(job), &w.Jobs[job]
	if j.Units == 1 || route == routing.None {
		return route
	}
	if at := w.Find(route, j.Drop); at != routing.None && w.Routes[route].Visits[at].Units == j.Units-w.Missing[job] {
		return route
	}
	const guesses = 4
	for i := 0; i < guesses && w.Used > 0; i++ {
		if other := w.RandomRoute(); w.Find(other, j.Drop) != routing.None {
			return other
		}
	}
	return route
}

// findStops sets starts to the position at which each stop of a trip begins, then to the trip's end.
// It returns their number, and marks the trip's jobs as ruined.
func (w *worker) findStops(route int32, at int) int {
	r := &w.Routes[route]
	loading, end := r.TripAt(at)
	w.starts = w.starts[:0]
	for i := loading + 1; i < end; i++ {
		w.ruined[w.Nodes[r.Visits[i].Node].Job] = w.ruins
		if r.Visits[i].Site != r.Visits[i-1].Site || i == loading+1 {
			w.starts = append(w.starts, i)
		}
	}
	w.starts = append(w.starts, end)
	return len(w.starts) - 1
}

// removeString removes the jobs of a run of stops that includes the position. It may spare a stretch in the middle.
func (w *worker) removeString(route int32, at int, longest float64) {
	tune, stops := &params.Ruin, w.findStops(route, at)
	centre, exact := slices.BinarySearch(w.starts, at)
	if !exact {
		centre--
	}
	length := min(int(1+w.Rand.Float()*min(float64(stops), longest)), stops)
	spared := 0
	if length > 1 && length < stops && w.Rand.Chance(tune.SpareChance) {
		for spared = 1; length+spared < stops && !w.Rand.Chance(tune.SpareEndChance); {
			spared++
		}
	}
	span := length + spared
	lowest := max(centre-span+1, 0)
	first := lowest + w.Rand.Below(min(centre, stops-span)-lowest+1)
	gap := first + 1 + w.Rand.Below(max(length-1, 1))

	// A busy stop can go whole only while the string is short of jobs, or if it is the centre.
	visits, most := w.Routes[route].Visits, int(2*longest)
	w.jobs = w.jobs[:0]
	for stop := first; stop < first+span; stop++ {
		if stop >= gap && stop < gap+spared {
			continue
		}
		from, to := w.starts[stop], w.starts[stop+1]
		if to-from > 1 && (len(w.jobs)+to-from > most && stop != centre || w.Rand.Chance(tune.SingleChance)) {
			from += w.Rand.Below(to - from)
			if stop == centre {
				from = at
			}
			to = from + 1
		}
		for i := from; i < to; i++ {
			w.jobs = append(w.jobs, w.Nodes[visits[i].Node].Job)
		}
	}
	w.Remove(route, w.jobs...)
}
