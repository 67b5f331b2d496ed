package rebalance

import "slices"

// rotated returns a circuit's stops as they are when it opens with the visit at position.
func rotated(stops []stop, position int) []stop {
	ring := stops[:len(stops)-1]
	closing := stop{site: ring[position].site, id: none, load: ring[position].arrivalLoad()}
	turned := slices.Concat(ring[position:], ring[:position], []stop{closing})
	if position > 0 {
		turned[len(ring)-position].leg = stops[len(ring)].leg
		turned[len(ring)].leg = ring[position].leg
	} else {
		turned[len(ring)].leg = stops[len(ring)].leg
	}
	turned[0].id, turned[0].leg = none, 0
	return turned
}

// rotateCircuit opens the circuit with another visit, and another load if it has room. The moves
// keep both, so this is what lets them reach every circuit.
func rotateCircuit(s *state, r *random) {
	stops := s.routes[0].stops
	stops = rotated(stops, r.below(len(stops)-1))
	lowest, highest := loadRange(stops)
	slack := int(s.model.vans[0].capacity - highest + lowest)
	raiseLoads(stops, int32((r.below(slack+1)+r.below(slack+1)+r.below(2))/2)-lowest)
	s.set([][]stop{stops}, nil)
}

func loadRange(stops []stop) (lowest, highest int32) {
	lowest = maxBikes
	for _, st := range stops {
		lowest, highest = min(lowest, st.load), max(highest, st.load)
	}
	return lowest, highest
}

// raiseLoads adds bikes that ride all the way round a circuit.
func raiseLoads(stops []stop, bikes int32) {
	for i := range stops {
		stops[i].load += bikes
	}
}
