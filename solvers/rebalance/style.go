package rebalance

import "slices"

// style is how one kind of problem is best searched. The numbers come from measurement.
type style struct {
	// hot and cold are the first and last temperatures, in strides.
	hot, cold float64
	// repertoire lists each move as often as it is to be drawn.
	repertoire []func(*search) bool
	// farOdds is how seldom a move looks beyond the near neighbours: once in so many times.
	farOdds int
	// patience is the moves that each member of a population needs, over the square of its visits.
	patience float64
	// laxity is the odds that a Complete problem's plan is incomplete at any moment of the search.
	laxity float64
	// hops is set if kicks and descents take over from annealing, at the phase hopsFrom.
	hops     bool
	hopsFrom float64
}

func (st *style) add(times int, move func(*search) bool) {
	st.repertoire = append(st.repertoire, slices.Repeat([]func(*search) bool{move}, times)...)
}

func (m *model) chooseStyle() style {
	var st style
	switch {
	case !m.Complete:
		st = nightStyle()
	case m.stocked:
		st = m.depotStyle()
	default:
		st = m.closedStyle()
	}
	if m.MaxVisits != 1 {
		st.add(len(st.repertoire)/16, (*search).share)
	}
	if m.Complete && !m.VisitAll {
		st.add(4, (*search).vary)
		st.add(4, (*search).omit)
	}
	if m.Preemption && !m.Complete {
		st.add(2, (*search).relay)
	}
	if m.Circuit && !m.rotates {
		st.add(2, (*search).reopen)
		st.add(2, (*search).reload)
	}
	return st
}

// nightStyle spends most moves on choosing the work.
func nightStyle() style {
	st := style{hot: 0.55, cold: 0.14, farOdds: 3, patience: 40}
	st.add(3, (*search).levelChain)
	st.add(10, (*search).freeChain)
	st.add(20, (*search).exchange)
	st.add(15, (*search).attract)
	st.add(15, (*search).serve)
	st.add(20, (*search).vary)
	st.add(10, (*search).pair)
	st.add(4, (*search).omit)
	st.add(4, (*search).adjust)
	return st
}

// depotStyle suits fixed demands where a depot takes up any difference, so that most orders are valid.
func (m *model) depotStyle() style {
	st := style{hot: 0.6, cold: 0.12, laxity: 0.3, farOdds: 30, patience: 40}
	if m.MaxVisits != 1 {
		st.hot, st.cold, st.laxity = 0.12, 0.05, 2
		st.add(12, (*search).share)
	}
	st.add(10, (*search).levelChain)
	st.add(15, (*search).looseChain)
	st.add(20, (*search).freeChain)
	st.add(40, (*search).exchange)
	st.add(30, (*search).attract)
	st.add(6, (*search).serve)
	st.add(1, (*search).adjust)
	return st
}

// closedStyle suits fixed demands that the stations must meet among themselves.
func (m *model) closedStyle() style {
	st := style{hot: 0.3, cold: 0.12, laxity: 0.3, farOdds: 30, patience: 40}
	st.add(30, (*search).levelChain)
	st.add(20, (*search).freeChain)
	st.add(40, (*search).exchange)
	st.add(200, (*search).attract)
	st.add(4, (*search).serve)
	st.add(1, (*search).adjust)
	var demand int64
	for i := range m.Stations {
		demand += int64(abs(m.sites[i].need()))
	}
	if roomy := int64(m.vans[0].capacity)*int64(len(m.Stations)) > 3*demand; roomy {
		st.add(60, (*search).looseChain)
	} else if m.rotates && m.VisitAll && m.symmetric && m.vans[0].MaxDistance == 0 && len(m.Stations) >= 20 {
		st.hops, st.hopsFrom, st.patience = true, 0.1, 150
		if len(m.Stations) < 80 { // each method finds optima that the other misses
			st.hopsFrom = 0.5
		}
	}
	return st
}
