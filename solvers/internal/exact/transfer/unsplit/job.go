package unsplit

import (
	"math"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/solvers/internal/eval"
	"github.com/nighthaul/nighthaul/solvers/internal/exact/transfer/relax"
)

// maxJobs is the width of a set of jobs, and maxTasks that of a set of one route's tasks.
const (
	maxJobs  = 64
	maxTasks = 64
)

// valueScale is the number of ticks of value in one unit of priority.
const valueScale = 1 << 20

// job is what one vehicle does whole: a request, or one round of a split line.
type job struct {
	request int
	// tasks holds the pickups, then the delivery.
	tasks   []task
	onBoard plan.Size
	// value is the priority missed without the job, rounded down.
	value int64
	// series is shared by the rounds of one split line, and zero for a whole request.
	series int
	// fleets says, for each of the model's, whether it may do the job.
	fleets []bool
}

// task is a pickup of the line, or a delivery, whose line is negative.
type task struct {
	relax.Task
	line   int
	change plan.Size
}

// jobsOf returns the problem's jobs.
//
// A split line is relaxed to as many rounds as the largest vehicle needs for it,
// each carrying one unit. A vehicle ends one round before it begins the next.
// Every real plan contains such rounds, so they bound its cost.
func jobsOf(m *relax.Model) []job {
	var jobs []job
	for index := range m.Requests {
		r := &m.Requests[index]
		if !Divisible(r) {
			jobs = append(jobs, newJob(m, index, 0, r.Lines, r.Priority*valueScale))
			continue
		}
		for first, line := range r.Lines {
			most := plan.Load(1)
			for _, f := range m.Fleets {
				most = max(most, relax.Units(line.Unit, f.Capacity, line.Quantity))
			}
			if line.From == plan.OnBoard {
				most = line.Quantity
			}
			series, left := len(jobs)+1, line.Quantity
			for line.Quantity = 1; left > 0 && len(jobs) < series+maxJobs; left -= most {
				value := float64(r.Priority) * valueScale * float64(min(left, most)) / float64(r.Quantity())
				round := newJob(m, index, first, []plan.Line{line}, int64(math.Floor(value)))
				round.series = series
				jobs = append(jobs, round)
			}
		}
	}
	return jobs
}

// Divisible reports whether the request may travel in parts.
func Divisible(r *plan.Request) bool { return r.Split && r.Quantity() > 1 }

// newJob returns the job of moving these lines, which stand for the request's lines from first on.
func newJob(m *relax.Model, request, first int, lines []plan.Line, value int64) job {
	r := &m.Requests[request]
	j := job{request: request, value: value, fleets: make([]bool, len(m.Fleets))}
	var total plan.Size
	for index, line := range lines {
		size := line.Unit.Times(line.Quantity)
		total = total.Plus(size)
		if line.From == plan.OnBoard {
			j.onBoard = total
		} else {
			j.tasks = append(j.tasks, task{Task: m.Task(line.From, line.Window), line: index, change: size})
		}
	}
	j.tasks = append(j.tasks, task{Task: m.Task(r.To, r.Window), line: -1, change: total.Times(-1)})
	for f := range m.Fleets {
		j.fleets[f] = total.Fits(m.Fleets[f].Capacity)
		for index := range lines {
			j.fleets[f] = j.fleets[f] && eval.MayCarry(m.Transfer, m.Fleets[f].Group, request, first+index)
		}
	}
	return j
}

// appendActions appends what the task does to a whole request.
func (j *job) appendActions(actions []plan.Action, p *plan.Transfer, t *task) []plan.Action {
	lines := p.Requests[j.request].Lines
	if t.line >= 0 {
		return append(actions, plan.Action{Request: j.request, Line: t.line, Change: lines[t.line].Quantity})
	}
	for index, line := range lines {
		actions = append(actions, plan.Action{Request: j.request, Line: index, Change: -line.Quantity})
	}
	return actions
}
