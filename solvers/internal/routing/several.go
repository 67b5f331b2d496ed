package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

// Order is the order in which the nodes of a job with several pickups are inserted.
type Order int

// The orders. All but the first put the delivery last. A node's detour is
// its shortest on the route as it is without the job.
const (
	// Weighted is random, but favours nodes with a long detour.
	Weighted Order = iota
	AsListed
	AtRandom
	CheapestFirst
	DearestFirst
)

// multi is the state of the depth-first search that inserts a job with several pickups, node by node.
type multi struct {
	order  []int32
	keys   []float64
	steps  []Step
	levels []level
	// budget is how many more partial routes the search may build. A success cuts it to afterSuccess.
	budget, afterSuccess int
	// alone holds the best steps for a job on an idle route of a kind.
	alone map[[2]int32]Insertion
}

// level is a route with some of the job's nodes. Its loads count each of their
// pickups up to the end of the route, wherever the delivery is.
type level struct {
	Route
	slots []slot
	// lastPickup and drop are positions, and zero before there is one.
	lastPickup, drop int
}

func (s *Solution) scanSeveral() {
	switch {
	case !s.orderNodes():
	case s.scan.r.Idle():
		s.scanAlone()
	case s.Rand.Chance(params.DeepChance):
		s.search(params.Deep)
	default:
		s.search(params.Dive)
	}
}

// scanAlone offers the job's best order on an idle route, which is worked out once, thoroughly.
func (s *Solution) scanAlone() {
	c, m := &s.scan, &s.multi
	in, route := c.best, c.route
	key := [2]int32{in.Job, s.kindOf[route]}
	best, known := m.alone[key]
	if !known {
		var own Insertion
		own.Reset(in.Job, in.Units, Infinite)
		blink := s.Blink
		s.Blink = 0
		s.begin(&own, route, 0)
		c.timings = params.Alone.Retries
		s.search(params.Alone)
		s.Blink, best = blink, own
		if m.alone == nil {
			m.alone = map[[2]int32]Insertion{}
		}
		m.alone[key] = best
	}
	if best.Cost < in.Cost {
		in.Route, in.Cost, in.Steps = route, best.Cost, append(in.Steps[:0], best.Steps...)
	}
}

// orderNodes puts the job's nodes in the solution's Order.
// It reports whether each of them has a place in the route.
func (s *Solution) orderNodes() bool {
	c, m := &s.scan, &s.multi
	m.order, m.keys = m.order[:0], m.keys[:0]
	last := len(c.r.Visits) - 2
	for node := c.job.Drop; node >= c.job.First; node-- {
		s.drops = s.slots(s.drops[:0], c.r.Visits, node, 0, last, c.mostDist, c.mostBusy)
		least := Infinite
		for i := range s.drops {
			least = min(least, s.drops[i].weight)
		}
		if least >= c.mostWeight {
			return false
		}
		if node == c.job.Drop {
			last = int(s.drops[0].after)
		}
		key := s.rank(node, least)
		at, _ := slices.BinarySearch(m.keys, key)
		m.keys, m.order = slices.Insert(m.keys, at, key), slices.Insert(m.order, at, node)
	}
	return true
}

// rank returns a node's key in the Order: the lowest goes first.
func (s *Solution) rank(node int32, detour float64) float64 {
	switch {
	case s.Order == Weighted:
		return -(detour + 1) * s.Rand.Float()
	case node == s.scan.job.Drop:
		return Infinite
	case s.Order == AsListed:
		return float64(node)
	case s.Order == CheapestFirst:
		return detour
	case s.Order == DearestFirst:
		return -detour
	}
	return s.Rand.Float()
}

func (s *Solution) search(limit effort) {
	m := &s.multi
	for len(m.levels) < len(m.order) {
		m.levels = append(m.levels, level{})
	}
	m.steps, m.budget, m.afterSuccess = m.steps[:0], len(m.order)+limit.Retries, limit.AfterSuccess
	root := &m.levels[0]
	root.Visits, root.lastPickup, root.drop = s.scan.r.Visits, 0, 0
	s.descend(0, 0, 0)
}

// descend places the node of this depth in each of its slots, cheapest
// first. The nodes before it made the given detour.
func (s *Solution) descend(depth int, dist, busy int64) {
	c, m := &s.scan, &s.multi
	here, node := &m.levels[depth], m.order[depth]
	s.slotsAt(here, node, c.mostDist-dist, c.mostBusy-busy)
	for len(here.slots) > 0 && m.budget > 0 {
		at := takeCheapest(&here.slots)
		dist, busy := dist+at.dist, busy+at.busy
		if c.r.Kind.weigh(dist, busy) >= c.mostWeight {
			return
		}
		m.steps = append(m.steps[:depth], Step{node, at.after})
		if depth+1 < len(m.order) {
			m.budget--
			s.extend(&m.levels[depth+1], here, m.steps[depth])
			s.descend(depth+1, dist, busy)
			continue
		}
		s.offer(dist, busy, m.steps...)
		if c.best.Route == c.route {
			m.budget = min(m.budget, m.afterSuccess)
		}
	}
}

// slotsAt lists the positions of the level that keep the node in order and the load within capacity.
func (s *Solution) slotsAt(l *level, node int32, mostDist, mostBusy int64) {
	c := &s.scan
	capacity, isDrop := c.r.Kind.Capacity, node == c.job.Drop
	room := minus(capacity, s.Nodes[node].change)
	first, last := l.lastPickup, l.drop-1
	if l.drop == 0 {
		for last = l.lastPickup; last+2 < len(l.Visits) && l.Visits[last+1].load.Fits(capacity); {
			last++
		}
	}
	if !isDrop {
		// The goods ride at least as far as the last pickup, or the delivery.
		for first = max(l.lastPickup, l.drop-1); first > 0 && l.Visits[first].load.Fits(room); {
			first--
		}
	}
	l.slots = s.slots(l.slots[:0], l.Visits, node, first, last, mostDist, mostBusy)
	if s.loaded && !isDrop {
		l.slots = slices.DeleteFunc(l.slots, func(at slot) bool { return !l.Visits[at.after].load.Fits(room) })
	}
}

// extend makes next the level with one more step.
func (s *Solution) extend(next, from *level, step Step) {
	next.Visits = append(next.Visits[:0], from.Visits...)
	s.splice(&next.Route, step, 1)
	at := int(step.After) + 1
	if s.Windows {
		s.pushForward(next.Visits, at)
		s.pullBack(next.Visits, at)
	}
	next.lastPickup, next.drop = from.lastPickup, from.drop
	var change plan.Size
	if step.Node == s.scan.job.Drop {
		next.drop = at
	} else {
		change, next.lastPickup = s.Nodes[step.Node].change, max(from.lastPickup+1, at)
		if next.drop > 0 {
			next.drop++
		}
	}
	if s.loaded {
		next.Visits[at].load = next.Visits[at-1].load
		for i := at; i < len(next.Visits); i++ {
			next.Visits[i].load = next.Visits[i].load.Plus(change)
		}
	}
}
