package unsplit

import (
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// origin and home index the depots in a tour's tables.
const (
	origin = maxTasks
	home   = maxTasks + 1
)

// tour is the problem of ordering the tasks of some jobs for one vehicle. Sets of tasks are bit masks.
type tour struct {
	model *relax.Model
	fleet *relax.Fleet
	// strict tours follow the checker's rules; others are the relaxation.
	strict bool

	stops             []stop
	all, deliveries   uint64
	onBoard           plan.Size
	short, legs       [home + 1][home + 1]plan.Leg
	potential, degree [maxTasks]plan.Distance
}

// stop is a task within a tour.
type stop struct {
	*task
	job *job
	// after holds the tasks that come first, and sameSite those at the same site, itself included.
	after, sameSite uint64
	// due is the latest start from which the job's delivery and the depot are still reached.
	due plan.Duration
}

// load sets the tour up for a set of jobs. It reports false if they have too many tasks.
func (t *tour) load(fleet *relax.Fleet, jobs []job, set uint64, strict bool) bool {
	t.fleet, t.strict = fleet, strict
	t.stops, t.all, t.deliveries, t.onBoard = t.stops[:0], 0, 0, plan.Size{}
	for index := range relax.Members(set) {
		j := &jobs[index]
		if len(t.stops)+len(j.tasks) > maxTasks {
			return false
		}
		t.add(j)
	}
	for i := range t.stops {
		s := &t.stops[i]
		t.link(origin, i, &fleet.Origin, &s.Task)
		t.link(i, home, &s.Task, &fleet.Home)
		for k := range t.stops {
			t.link(i, k, &s.Task, &t.stops[k].Task)
			if s.Row == t.stops[k].Row {
				s.sameSite |= 1 << k
			}
		}
		s.due = min(s.Window.Close, fleet.Shift.Close-t.short[i][home].Duration)
	}
	for i := len(t.stops) - 1; i >= 0; i-- {
		for before := range relax.Members(t.stops[i].after) {
			t.stops[before].due = min(t.stops[before].due, t.stops[i].due-t.short[before][i].Duration)
		}
	}
	return true
}

func (t *tour) add(j *job) {
	var after uint64
	if last := len(t.stops) - 1; j.series != 0 && last >= 0 && t.stops[last].job.series == j.series {
		after = 1 << last
	}
	earlier := t.all
	for k := range j.tasks {
		bit := uint64(1) << len(t.stops)
		if j.tasks[k].line < 0 {
			t.deliveries |= bit
			after |= t.all &^ earlier
		}
		t.stops = append(t.stops, stop{task: &j.tasks[k], job: j, after: after})
		t.all |= bit
	}
	t.onBoard = t.onBoard.Plus(j.onBoard)
}

func (t *tour) link(i, k int, from, to *relax.Task) {
	t.short[i][k] = t.model.Short.Between(from, to)
	t.legs[i][k] = t.short[i][k]
	if t.strict {
		t.legs[i][k] = t.model.Given.Between(from, to)
	}
}

// step moves a label on to task next, and reports whether that starts in time.
// In a strict tour, a task whose window misses the current stop's begins a new stop.
func (t *tour) step(from *label, next int) (label, bool) {
	s := &t.stops[next]
	leg := t.legs[from.last][next]
	to := label{last: uint8(next), left: from.left &^ (1 << next)}
	if t.strict && s.sameSite != 1<<next {
		to.window = s.Window
		if from.last != origin && s.sameSite>>from.last&1 != 0 {
			to.window = from.window.Intersect(s.Window)
			if to.window.Empty() {
				to.window = s.Window
				leg.Duration += s.Service
			}
		}
	}
	var ok bool
	to.Prefix, ok = from.Advance(leg, s.Window)
	return to, ok
}

// start returns the label of a vehicle that has done nothing yet.
func (t *tour) start() label {
	return label{Prefix: t.fleet.Leave(), left: t.all, last: origin, parent: -1, sibling: -1}
}

// drive returns the cost of the tasks in the given order, and whether it keeps all times.
func (t *tour) drive(order []uint8) (plan.Cost, bool) {
	at := t.start()
	for _, next := range order {
		var ok bool
		at, ok = t.step(&at, int(next))
		if !ok {
			return 0, false
		}
	}
	return t.fleet.Finish(at.Prefix, t.legs[at.last][home])
}

func (t *tour) actions(order []uint8) []plan.Action {
	var actions []plan.Action
	for _, i := range order {
		actions = t.stops[i].job.appendActions(actions, t.model.Transfer, t.stops[i].task)
	}
	return actions
}
