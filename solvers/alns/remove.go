package alns

import (
	"cmp"
	"math"
	"slices"

	"github.com/nighthaul/nighthaul/solvers/internal/routing"
)

// bias is the power that skews a removal's choice towards the top of its ranking.
const bias = 6

// served is a job on a route, and its rank for removal: the lowest goes first.
type served struct {
	job, route int32
	rank       float64
}

// removal ranks a served job, given one that this iteration has removed, or None at first.
type removal struct {
	rank func(s *search, candidate served, removed int32) float64
	// local says that a rank changes only when the job's own route does.
	local bool
}

var removals = []removal{
	{rank: (*search).randomRank},
	{rank: (*search).relatedRank},
	{rank: (*search).dearestNodeRank, local: true},
	{rank: (*search).dearestRequestRank, local: true},
}

func (s *search) randomRank(served, int32) float64 { return s.Rand.Float() }

// relatedRank is Shaw's removal, by the distance between deliveries.
func (s *search) relatedRank(candidate served, removed int32) float64 {
	if removed == routing.None {
		return s.Rand.Float()
	}
	return float64(s.Distance(s.Nodes[s.Jobs[removed].Drop].Site, s.Nodes[s.Jobs[candidate.job].Drop].Site))
}

func (s *search) dearestNodeRank(candidate served, _ int32) float64 {
	visits, most := s.Routes[candidate.route].Visits, int64(0)
	for i := 1; i < len(visits)-1; i++ {
		if s.Nodes[visits[i].Node].Job == candidate.job {
			most = max(most, visits[i-1].Onward()+visits[i].Onward()-s.Distance(visits[i-1].Site, visits[i+1].Site))
		}
	}
	return -float64(most)
}

func (s *search) dearestRequestRank(candidate served, _ int32) float64 {
	return -s.Saving(candidate.route, candidate.job)
}

// allServed lists every job with each route that has it.
func (s *search) allServed() []served {
	var list []served
	var jobs []int32
	for route := range int32(len(s.Routes)) {
		jobs = s.JobsOn(route, jobs[:0])
		for _, job := range jobs {
			list = append(list, served{job: job, route: route})
		}
	}
	return list
}

// remove moves so many jobs to the bank.
func (s *search) remove(how removal, count int) {
	list := s.allServed()
	var removed []int32
	like, changed := int32(routing.None), int32(routing.None)
	for ; count > 0 && len(list) > 0; count-- {
		for i, candidate := range list {
			if !how.local || changed == routing.None || candidate.route == changed {
				list[i].rank = how.rank(s, candidate, like)
			}
		}
		slices.SortFunc(list, func(a, b served) int { return cmp.Compare(a.rank, b.rank) })
		at := int(math.Pow(s.Rand.Float(), bias) * float64(len(list)))
		s.Remove(list[at].route, list[at].job)
		removed, changed = append(removed, list[at].job), list[at].route
		list, like = slices.Delete(list, at, at+1), removed[s.Rand.Below(len(removed))]
	}
}
