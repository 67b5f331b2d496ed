package health

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Handler serves /healthz and /metrics for the config in force. It calls afterScrape when it has read the gauges.
func (r *Reporter) Handler(afterScrape func()) http.Handler {
	gauges := prometheus.CollectorFunc(func(out chan<- prometheus.Metric) {
		defer afterScrape()
		status, err := r.status(r.Config.Load())
		collectGauges(out, status, err)
	})
	process := collectors.NewProcessCollector(collectors.ProcessCollectorOpts{})
	registry := prometheus.NewRegistry()
	registry.MustRegister(r.Tracker.runCount, r.Tracker.fileCount, gauges, process)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", r.serveHealthz)
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}))
	return mux
}

// healthz names no cause, since anyone who can reach the port may read it.
type healthz struct {
	Healthy bool            `json:"healthy"`
	Jobs    map[string]bool `json:"jobs"`
}

func (r *Reporter) serveHealthz(w http.ResponseWriter, _ *http.Request) {
	status, err := r.status(r.Config.Load())
	body := healthz{Healthy: err == nil && status.Healthy, Jobs: map[string]bool{}}
	for _, job := range status.Jobs {
		body.Jobs[job.Job] = job.Healthy
	}
	w.Header().Set("Content-Type", "application/json")
	if !body.Healthy {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has gone
}

// Server serves a Handler at an address that a reload may change. It is not safe for concurrent use.
type Server struct {
	Handler http.Handler
	Log     *slog.Logger

	address string
	server  *http.Server
	serving sync.WaitGroup
}

// Listen moves the server to address, where "" means nowhere. If that fails, it goes back to its old address.
func (s *Server) Listen(address string) error {
	if address == s.address {
		return nil
	}
	s.Close() // first, since the new address may share the old one's port
	if err := s.start(address); err != nil {
		return errors.Join(err, s.start(s.address))
	}
	s.address = address
	return nil
}

func (s *Server) start(address string) error {
	if address == "" {
		return nil
	}
	socket, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("cannot serve /healthz and /metrics: %w; free the port, or change `listen`", err)
	}
	server := &http.Server{
		Handler: s.Handler, ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: 2 * time.Minute,
	}
	s.server = server
	s.serving.Go(func() { _ = server.Serve(socket) }) // it ends only when it is closed
	s.Log.Info("serving /healthz and /metrics", "address", socket.Addr().String())
	return nil
}

// Close stops serving, if the server has begun.
func (s *Server) Close() {
	if s.server != nil {
		s.server.Close()
		s.serving.Wait()
		s.server = nil
	}
}
