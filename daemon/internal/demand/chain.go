package demand

// A station's level is a Markov chain: in each quarter of an hour, one of the outcomes seen at that time happens.

// outcome is one thing that may happen in a quarter of an hour.
type outcome struct {
	slot
	chance float64
}

// loss is the riders who are expected to find no bike, and no dock.
type loss struct{ noBike, noDock float64 }

func (l *loss) add(chance float64, other loss) {
	l.noBike, l.noDock = l.noBike+chance*other.noBike, l.noDock+chance*other.noDock
}

// play returns the level at which a slot leaves a station with so many docks, and the riders that it turns away.
func (s slot) play(level, docks int) (int, loss) {
	low, high := level+int(min(s.first, s.second)), level+int(max(s.first, s.second))
	if low >= 0 && high <= docks {
		return level + int(s.net), loss{}
	}
	var noBike, noDock int
	for _, change := range s.changes() {
		level += change
		noBike, noDock = noBike+max(-level, 0), noDock+max(level-docks, 0)
		level = min(max(level, 0), docks)
	}
	return level, loss{float64(noBike), float64(noDock)}
}

// forward returns the chance of each level after a quarter hour, given those before it, and the loss in it.
func forward(before []float64, outcomes []outcome) (after []float64, lost loss) {
	after = make([]float64, len(before))
	for level, chance := range before {
		for _, o := range outcomes {
			if chance > 0 {
				next, l := o.play(level, len(before)-1)
				after[next] += chance * o.chance
				lost.add(chance*o.chance, l)
			}
		}
	}
	return after, lost
}

// backward sets the loss to come at each level before a quarter hour, given that after it.
func backward(before, after []loss, outcomes []outcome) {
	clear(before)
	for _, o := range outcomes {
		for level := range before {
			next, l := o.play(level, len(before)-1)
			before[level].add(o.chance, loss{l.noBike + after[next].noBike, l.noDock + after[next].noDock})
		}
	}
}

// lossAt reads the loss to come at a level. A van cannot take a bike that is not there, nor leave one without
// a dock. Counting each such bike as a rider keeps the curve convex, and keeps plans from relying on it.
func lossAt(toCome []loss, level int) loss {
	docks := len(toCome) - 1
	l := toCome[min(max(level, 0), docks)]
	return loss{l.noBike + float64(max(-level, 0)), l.noDock + float64(max(level-docks, 0))}
}

// curve returns the loss from the quarter hour start on, for each level up to most. The station has bikes before the
// first quarter hour, and a van brings the difference at one of the visits, which are equally likely and in order.
func curve(quarters [][]outcome, start int, visits []int, bikes, most, docks int) []loss {
	type call struct {
		levels []float64
		lost   loss
	}
	calls, levels := make([]call, len(visits)), make([]float64, docks+1)
	levels[bikes] = 1
	var lost loss
	at := 0
	for i, visit := range visits {
		for ; at < visit; at++ {
			var l loss
			levels, l = forward(levels, quarters[at])
			if at >= start {
				lost.add(1, l)
			}
		}
		calls[i] = call{levels, lost}
	}
	const negligible = 1e-9
	result, toCome, spare := make([]loss, most+1), make([]loss, docks+1), make([]loss, docks+1)
	at = len(quarters)
	for i := len(visits) - 1; i >= 0; i-- {
		for ; at > visits[i]; at-- {
			backward(spare, toCome, quarters[at-1])
			toCome, spare = spare, toCome
		}
		share := 1 / float64(len(visits))
		for found, chance := range calls[i].levels {
			for level := 0; level <= most && chance > negligible; level++ {
				result[level].add(share*chance, lossAt(toCome, found+level-bikes))
			}
		}
		for level := range result {
			result[level].add(share, calls[i].lost)
		}
	}
	return result
}
