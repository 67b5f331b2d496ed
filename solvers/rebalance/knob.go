package rebalance

var spend = func(*model, int) int64 { return batch }
var watch = func(*team, float64) {}
var override = func(*[40]float64) {}

func setKnobs(m *model) {
	knob := &m.knob
	*knob = [40]float64{5, 100, 1, 0.2, 3, 0.3, 100, 1, 0.01, 0.3, 10, 10, 30, 4, 20, 20, 4, 4, 20, 0, 75, 0, 8, 3, 2, 2, 1, 4, 8, 3, 3, 0.08, 64, 0}
	if m.Complete {
		knob[2], knob[3] = 0.32, 0.12
		copy(knob[10:], []float64{30, 30, 160, 40, 4, 0, 0, 1, 0})
		knob[29], knob[37], knob[33] = 30, 1, 3
		knob[26] = 0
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
