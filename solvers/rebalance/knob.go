package rebalance

var spend = func(*model, int) int64 { return batch }
var watch = func(*team, float64) {}
var override = func(*[60]float64) {}

func setKnobs(m *model) {
	knob := &m.knob
	*knob = [60]float64{0: 5, 1: 100, 2: 0.6, 3: 0.15, 4: 30, 5: 0.1, 6: 1000, 7: 1, 8: 0.01, 9: 0.3, 20: 40, 22: 8, 23: 3, 24: 2, 25: 2,
		26: 1, 27: 4, 28: 8, 29: 3, 30: 3, 31: 0.04, 32: 64, 34: 3, 35: 10, 37: 1}
	// level free exchange share serve vary omit adjust pair attract loose opening
	mix := []float64{8, 10, 20, 4, 15, 20, 4, 4, 20, 15, 2}
	if m.Complete {
		knob[2], knob[3], knob[26], knob[29], knob[33] = 0.3, 0.12, 0, 30, 3
		mix = []float64{30, 20, 40, 30, 4, 0, 0, 1, 0, 200, 0}
		if m.stocked {
			mix = []float64{10, 20, 40, 20, 6, 0, 0, 1, 0, 30, 15}
			knob[2], knob[3] = 0.6, 0.12
			if m.MaxVisits != 1 {
				knob[2], knob[3] = 0.2, 0.05
			}
		}
	}
	copy(knob[40:], mix)
	if m.Complete && !m.VisitAll {
		knob[45], knob[46] = 2, 2
	}
	if m.MaxVisits == 1 {
		knob[43] = 0
	}
	if m.Circuit && !m.rotates {
		knob[51] = 2
	}
	override(knob)
	for _, k := range knob[40:59] {
		knob[59] += k
	}
}
