package health

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// jobLabel is not "job", which Prometheus keeps for the name of what it scrapes.
const jobLabel = "job_name"

func newCounter(name, help, label string) *prometheus.CounterVec {
	options := prometheus.CounterOpts{Name: "nighthaul_" + name, Help: help}
	return prometheus.NewCounterVec(options, []string{jobLabel, label})
}

// AddJob starts a job's counters at zero, so that the first of anything shows as an increase.
func (t *Tracker) AddJob(job string) {
	for _, status := range []storage.Status{storage.OK, storage.Failed, storage.Unpublished, storage.Missed} {
		t.runCount.WithLabelValues(job, string(status))
	}
	t.fileCount.WithLabelValues(job, inbox.Accepted)
	t.fileCount.WithLabelValues(job, inbox.Rejected)
}

// CountRun counts a run that has ended.
func (t *Tracker) CountRun(job string, status storage.Status) {
	t.runCount.WithLabelValues(job, string(status)).Inc()
}

// CountFile counts a file whose result is inbox.Accepted or inbox.Rejected.
func (t *Tracker) CountFile(job, result string) { t.fileCount.WithLabelValues(job, result).Inc() }

// collectGauges sends the gauges of a status, or the error that kept it from being read.
func collectGauges(out chan<- prometheus.Metric, status Status, err error) {
	size := prometheus.NewDesc("nighthaul_state_bytes", "Size of the state file.", nil, nil)
	if err != nil {
		out <- prometheus.NewInvalidMetric(size, err)
		return
	}
	out <- prometheus.MustNewConstMetric(size, prometheus.GaugeValue, float64(status.StateBytes))
	for _, job := range status.Jobs {
		collectJobGauges(out, job)
	}
}

func collectJobGauges(out chan<- prometheus.Metric, job JobStatus) {
	gauge := func(name, help string, value float64) {
		desc := prometheus.NewDesc("nighthaul_"+name, help, []string{jobLabel}, nil)
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, job.Job)
	}
	oneIf := map[bool]float64{true: 1}
	gauge("job_healthy", "1 unless the job has a problem that status shows.", oneIf[job.Healthy])
	gauge("job_running", "1 while a run is in progress.", oneIf[job.Running != nil])
	gauge("next_run_timestamp_seconds", "The next scheduled run.", float64(job.Next.Unix()))
	gauge("backlog_requests", "Requests of which something is left to plan.", float64(job.Backlog))
	gauge("inbox_files", "Files that wait in the inbox.", float64(job.Waiting))
	last := job.Published
	if last == nil {
		return
	}
	gauge("last_success_timestamp_seconds", "When the last plan was published.", float64(last.Finished.Unix()))
	took := last.Finished.Sub(last.Started)
	gauge("last_run_duration_seconds", "How long the last plan took to make.", took.Seconds())
	gauge("plan_vehicles", "Vehicles in the last plan.", float64(last.Summary.Vehicles))
	gauge("plan_distance_meters", "Length of the last plan's routes.", float64(last.Summary.DistanceM))
	if job.Kind == plan.KindRebalance {
		gauge("plan_shortfall", "Shortfall that the last plan leaves.", float64(last.Summary.ShortfallAfter))
		if riders := last.Summary.TurnedAwayAfter; riders != nil {
			gauge("plan_riders_turned_away", "Riders whom the last plan expects to find no bike or no dock.", *riders)
		}
	} else {
		unserved := last.Summary.Requests - last.Summary.Served
		gauge("plan_unserved_requests", "Requests that the last plan does not serve in full.", float64(unserved))
	}
}
