package routing

import "github.com/nighthaul/nighthaul/plan"

// siteUse sums up what can be done at one site.
type siteUse struct {
	// visits counts its nodes, a divisible job's twice.
	visits int
	// window holds the moments that all its windows admit, but for those that admit none.
	window   plan.Window
	handling int64
}

func (u *siteUse) add(window plan.Window, handling int64) {
	if !window.Empty() {
		u.window = u.window.Intersect(window)
	}
	u.handling = min(u.handling+handling, plan.Unlimited)
}

// classify finds out which checks the problem needs.
func (m *Model) classify() {
	var total plan.Size
	supplied := 0
	for i := range m.Jobs {
		job := &m.Jobs[i]
		total = saturate(total.Plus(job.Size.Times(job.Units)))
		m.Several, m.Divisible = m.Several || job.Drop-job.First > 1, m.Divisible || job.Units > 1
		if job.Source != None {
			supplied++
		}
	}
	uses := m.siteUses()
	inexact := m.relaxSharedStops(uses)
	for site, use := range uses {
		m.shared = m.shared || use.visits > 1 && m.Problem.Sites[m.Places[site]].Service > 0
	}
	for i := range m.Kinds {
		k := &m.Kinds[i]
		m.loaded = m.loaded || !total.Fits(k.Capacity)
		waitingCounts := m.Windows && (k.MaxDuration > 0 || k.PerDuration != 0)
		k.needsTimer = inexact || k.Break.Length > 0 || waitingCounts && m.Several
		k.inexact = k.needsTimer || waitingCounts
		k.distanceOnly = !m.Windows && !k.inexact && k.PerDuration == 0
	}
	m.Supplied = 2*supplied > len(m.Jobs)
	m.Overloadable = m.Supplied && m.loaded && !m.Divisible && total.Room < plan.Unlimited
}

// siteUses sums up each stop, and sets Windows.
func (m *Model) siteUses() []siteUse {
	uses := make([]siteUse, m.Stops)
	for site := range uses {
		uses[site].window = plan.Always()
	}
	note := func(site int32, window plan.Window, handling int64) {
		uses[site].add(window, handling)
		m.Windows = m.Windows || window != plan.Always()
	}
	for i := range m.Jobs {
		job := &m.Jobs[i]
		for n := job.First; n <= job.Drop; n++ {
			node := &m.Nodes[n]
			note(node.Site, node.window, node.handling*int64(job.Units))
			uses[node.Site].visits += int(min(job.Units, 2))
		}
		if job.Source > AtStart {
			window := plan.Window{Open: plan.Duration(job.ready), Close: m.sources[job.Source].deadline}
			note(job.Origin, window, job.loading*int64(job.Units))
		}
	}
	for _, loading := range m.loadings[AtStart+1:] {
		uses[m.Nodes[loading].Site].visits++
	}
	return uses
}

// relaxSharedStops reports whether the quick check can mistime a stop that has several visits.
//
// That is so where their windows clash, which makes two stops of them. It is also so where they have windows
// and take time by the unit: the quick check starts each visit after the handling of the one before,
// though a window applies to the start of the stop. Those windows are widened, so that the check misses nothing.
func (m *Model) relaxSharedStops(uses []siteUse) (inexact bool) {
	for i := range m.Nodes {
		node := &m.Nodes[i]
		if int(node.Site) >= m.Stops || node.window.Empty() {
			continue
		}
		switch use := &uses[node.Site]; {
		case use.visits < 2:
		case use.handling > 0 && use.window != plan.Always():
			node.Close, inexact = min(node.Close+use.handling, plan.Unlimited), true
		case use.window.Empty():
			inexact = true
		}
	}
	return inexact
}
