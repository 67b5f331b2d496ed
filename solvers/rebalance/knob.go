package rebalance

var watch = func(*team, float64) {}
var override = func(*[40]float64) {}

func setKnobs(m *model) {
	knob := &m.knob
	*knob = [40]float64{5, 100, 0.3, 0.02, 3, 1, 30, 1, 0.01, 0.3, 10, 10, 30, 4, 20, 10, 4, 10, 0, 0, 300}
	if m.Complete {
		copy(knob[10:], []float64{30, 20, 40, 4, 4, 0, 0, 1})
		if !m.VisitAll {
			knob[15], knob[16] = 2, 2
		}
	}
	if m.Circuit && !m.rotates {
		knob[18] = 1
	}
	override(knob)
	for _, k := range knob[10:19] {
		knob[19] += k
	}
}
