package roads

import (
	"context"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"
)

func TestTablesUseTheServersWholeLimit(t *testing.T) {
	s := newFakeOSRM(t)
	job, places := town(s, 200)
	wantLegs(t, mustOpen(t, job, places, nil), places)
	if requests, _, refused := s.counts(); requests != 4 || refused > 0 {
		t.Errorf("%d requests, of which %d were refused; want 4 tables of 100 by 100", requests, refused)
	}
}

func TestRequestsShrinkWhenTheServerHangsUp(t *testing.T) {
	s := newFakeOSRM(t)
	s.intercept = func(_ int, _ http.ResponseWriter, r *http.Request) bool {
		if len(r.RequestURI) > 2000 {
			panic(http.ErrAbortHandler)
		}
		return false
	}
	job, places := town(s, 150)
	r := mustOpen(t, job, places, nil)
	wantLegs(t, r, places)
	wantWarning(t, r.Warnings)
}

func TestASmallIslandIsNamedEveryNight(t *testing.T) {
	s, cache := newFakeOSRM(t), memoryCache{}
	job, places := town(s, 6)
	s.smallIsland = places[3].Position
	wantWarning(t, mustOpen(t, job, places, cache).Warnings, places[3].Name, "by 420 m")
	s.counts()
	job.Travel.OSRM = strings.Replace(job.Travel.OSRM, "secret", "another", 1)
	wantWarning(t, mustOpen(t, job, places, cache).Warnings, places[3].Name, "by 420 m")
	if requests, _, _ := s.counts(); requests > 0 {
		t.Errorf("the second night, with another key, made %d requests", requests)
	}
}

func TestRetryAfter(t *testing.T) {
	s := newFakeOSRM(t)
	job, places := town(s, 4)
	header, refused := "1", time.Time{}
	s.intercept = func(n int, w http.ResponseWriter, _ *http.Request) bool {
		if n == 1 {
			refused = time.Now()
			w.Header().Set("Retry-After", header)
			w.WriteHeader(http.StatusTooManyRequests)
		} else if time.Since(refused) < time.Second {
			t.Error("asked again too soon")
		}
		return n == 1
	}
	wantLegs(t, mustOpen(t, job, places, nil), places)

	s.counts()
	header = time.Now().Add(2 * time.Minute).UTC().Format(http.TimeFormat)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	r, err := Open(ctx, job, places, nil, Options{})
	if err != nil || ctx.Err() != nil {
		t.Fatalf("a wait beyond the deadline must not begin: %v, %v", err, ctx.Err())
	}
	wantWarning(t, r.Warnings, "asks for a wait", "estimates")
}

type panickingTransport struct{}

func (panickingTransport) RoundTrip(*http.Request) (*http.Response, error) { panic("a bug") }

func TestAPanicWhileFetchingReachesTheLog(t *testing.T) {
	job, places := town(newFakeOSRM(t), 4)
	http.DefaultClient.Transport = panickingTransport{}
	defer func() { http.DefaultClient.Transport = nil }()
	var log strings.Builder
	r, err := Open(t.Context(), job, places, nil, Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	wantWarning(t, r.Warnings, "a bug", "estimates")
	if !strings.Contains(log.String(), "panickingTransport.RoundTrip") {
		t.Errorf("the log lacks the stack: %s", log.String())
	}
}
