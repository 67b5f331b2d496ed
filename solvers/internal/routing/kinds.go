package routing

import (
	"slices"

	"github.com/nighthaul/nighthaul/plan"
)

func (m *Model) addKinds() {
	kindOf, depots := map[int]int{}, map[int]int32{}
	depot := func(place int, shift plan.Window) int32 {
		if _, known := depots[place]; !known {
			depots[place] = int32(len(m.Places))
			m.Places = append(m.Places, place)
		}
		m.Nodes = append(m.Nodes, Node{Job: None, Site: depots[place], window: shift, Open: int64(shift.Open), Close: int64(shift.Close)})
		return int32(len(m.Nodes) - 1)
	}
	for index, v := range m.Problem.Vehicles {
		if _, known := kindOf[v.Group]; !known {
			kindOf[v.Group] = len(m.Kinds)
			v.Shift = v.Shift.Intersect(plan.Always())
			m.Kinds = append(m.Kinds, Kind{
				Vehicle: v, start: depot(v.Start, v.Shift), end: depot(v.End, v.Shift),
				fixed: float64(v.FixedCost), perDistance: float64(v.PerDistance), perTime: float64(v.PerDuration),
				timePerCost:     1 / max(float64(v.PerDuration), 1e-9),
				distancePerCost: 1 / max(float64(v.PerDistance), 1e-9),
				maxDistance:     orUnlimited(int64(v.MaxDistance)),
				maxBusy:         min(int64(v.Shift.Close-v.Shift.Open), orUnlimited(int64(v.MaxDuration))),
			})
		}
		kind := &m.Kinds[kindOf[v.Group]]
		kind.Members = append(kind.Members, int32(index))
	}
}

func orUnlimited(limit int64) int64 {
	if limit <= 0 {
		return plan.Unlimited
	}
	return min(limit, plan.Unlimited)
}

// classify finds out which checks the problem needs.
func (m *Model) classify() {
	var total plan.Size
	common := plan.Always()
	for _, job := range m.Jobs {
		total = saturate(total.Plus(job.Size.Times(job.Units)))
		m.Several, m.Divisible = m.Several || job.Drop-job.First > 1, m.Divisible || job.Units > 1
		for n := job.First; n <= job.Drop; n++ {
			m.shared = m.shared || m.Nodes[n].service > 0 && (job.Units > 1 || len(m.NodesAt[m.Nodes[n].Site]) > 1)
			common = common.Intersect(m.Nodes[n].window)
		}
	}
	clash := slices.ContainsFunc(m.NodesAt, m.windowsClash)
	m.lean = m.OnBoard
	for i := range m.Kinds {
		k := &m.Kinds[i]
		m.loaded = m.loaded || !total.Fits(k.Capacity)
		m.Windows = m.Windows || common.Intersect(k.Shift) != k.Shift
		k.intricate = clash || k.Break.Length > 0 || k.MaxDuration > 0 || k.PerDuration != 0
		m.lean = m.lean && !m.Windows && !k.intricate
	}
	m.Overloadable = m.lean && m.loaded && !m.Divisible && len(m.Kinds) == 1 && total.Weight == 0 && total.Volume == 0 && total.Room < plan.Unlimited
}

// windowsClash reports whether some of the nodes, though at one site, cannot be one stop.
func (m *Model) windowsClash(nodes []int32) bool {
	common := plan.Always()
	for _, n := range nodes {
		if window := m.Nodes[n].window; !window.Empty() {
			common = common.Intersect(window)
		}
	}
	return common.Empty()
}

// Allows reports whether vehicles of the kind may do the job.
func (j *Job) Allows(k *Kind) bool { return j.allowed.Allows(k.Group) }

func minus(a, b plan.Size) plan.Size {
	return plan.Size{Room: a.Room - b.Room, Weight: a.Weight - b.Weight, Volume: a.Volume - b.Volume}
}

func larger(a, b plan.Size) plan.Size {
	return plan.Size{Room: max(a.Room, b.Room), Weight: max(a.Weight, b.Weight), Volume: max(a.Volume, b.Volume)}
}

// unitsIn returns how many units, up to most, fit in the free space.
func unitsIn(free, unit plan.Size, most plan.Load) plan.Load {
	within := func(free, unit int64) {
		if unit*int64(most) > free {
			most = plan.Load(max(free, 0) / max(unit, 1))
		}
	}
	within(free.Room, unit.Room)
	within(free.Weight, unit.Weight)
	within(free.Volume, unit.Volume)
	return most
}
