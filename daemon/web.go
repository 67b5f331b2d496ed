package daemon

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/nighthaul/nighthaul/daemon/internal/inbox"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// listener serves /healthz and /metrics. A nil one serves nothing.
type listener struct {
	server  http.Server
	serving sync.WaitGroup
}

func (s *service) listen(address string) (*listener, error) {
	if address == "" {
		return nil, nil
	}
	socket, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve /healthz and /metrics: %w; free the port, or change `listen`", err)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(s.metrics.runs, s.metrics.files, prometheus.CollectorFunc(s.gauges), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", s.healthz)
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}))
	l := &listener{server: http.Server{Handler: mux, ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: 2 * time.Minute}}
	l.serving.Go(func() { _ = l.server.Serve(socket) }) // it ends only when it is closed
	s.log().Info("serving /healthz and /metrics", "address", socket.Addr().String())
	return l, nil
}

func (l *listener) close() {
	if l != nil {
		l.server.Close()
		l.serving.Wait()
	}
}

// health names no cause, since anyone who can reach the port may read it.
type health struct {
	Healthy bool            `json:"healthy"`
	Jobs    map[string]bool `json:"jobs"`
}

func (s *service) healthz(w http.ResponseWriter, _ *http.Request) {
	status, err := s.status(s.config.Load())
	h := health{Healthy: err == nil && status.Healthy, Jobs: map[string]bool{}}
	for _, job := range status.Jobs {
		h.Jobs[job.Job] = job.Healthy
	}
	w.Header().Set("Content-Type", "application/json")
	if !h.Healthy {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_ = json.NewEncoder(w).Encode(h) // the client has gone
}

// counters count what has happened since the start.
type counters struct{ runs, files *prometheus.CounterVec }

func newCounters() counters {
	counter := func(name, help, label string) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Name: "nighthaul_" + name, Help: help}, []string{jobLabel, label})
	}
	return counters{
		runs:  counter("runs_total", "Runs that have ended.", "status"),
		files: counter("files_total", "Files taken from the inbox.", "result"),
	}
}

// introduce starts a job's counters at zero, so that the first of anything shows as an increase.
func (c counters) introduce(job string) {
	for _, status := range []storage.Status{storage.OK, storage.Failed, storage.Unpublished, storage.Missed} {
		c.runs.WithLabelValues(job, string(status))
	}
	c.files.WithLabelValues(job, inbox.Accepted)
	c.files.WithLabelValues(job, inbox.Rejected)
}

// jobLabel is not "job", which Prometheus keeps for the name of what it scrapes.
const jobLabel = "job_name"

// gauges reads the status afresh for each scrape.
func (s *service) gauges(out chan<- prometheus.Metric) {
	defer s.worked.ring()
	status, err := s.status(s.config.Load())
	size := prometheus.NewDesc("nighthaul_state_bytes", "Size of the state file.", nil, nil)
	if err != nil {
		out <- prometheus.NewInvalidMetric(size, err)
		return
	}
	out <- prometheus.MustNewConstMetric(size, prometheus.GaugeValue, float64(status.StateBytes))
	for _, job := range status.Jobs {
		gauge := func(name, help string, value float64) {
			desc := prometheus.NewDesc("nighthaul_"+name, help, []string{jobLabel}, nil)
			out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, job.Job)
		}
		flag := map[bool]float64{true: 1}
		gauge("job_healthy", "1 unless the job has a problem that status shows.", flag[job.Healthy])
		gauge("job_running", "1 while a run is in progress.", flag[job.Running != nil])
		gauge("next_run_timestamp_seconds", "The next scheduled run.", float64(job.Next.Unix()))
		gauge("backlog_requests", "Requests of which something is left to plan.", float64(job.Backlog))
		gauge("inbox_files", "Files that wait in the inbox.", float64(job.Waiting))
		last := job.Published
		if last == nil {
			continue
		}
		gauge("last_success_timestamp_seconds", "When the last plan was published.", float64(last.Finished.Unix()))
		gauge("last_run_duration_seconds", "How long the last plan took to make.", last.Finished.Sub(last.Started).Seconds())
		gauge("plan_vehicles", "Vehicles in the last plan.", float64(last.Summary.Vehicles))
		gauge("plan_distance_meters", "Length of the last plan's routes.", float64(last.Summary.DistanceM))
		if job.Kind == plan.KindRebalance {
			gauge("plan_shortfall", "Shortfall that the last plan leaves.", float64(last.Summary.ShortfallAfter))
		} else {
			gauge("plan_unserved_requests", "Requests that the last plan does not serve in full.", float64(last.Summary.Requests-last.Summary.Served))
		}
	}
}
