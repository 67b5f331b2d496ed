package ingest

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan/record"
)

const (
	feedList = `[{"name":"system_information","url":"/none"},{"name":"station_information",
		"url":"http://HOST/info?key=secret"},{"name":"station_status","url":"status"}]`
	discovery2 = `{"ttl":0,"version":"2.3","data":{"de":{"feeds":[]},"nb":{"feeds":` + feedList + `}}}`
	discovery3 = `{"ttl":0,"version":"3.0","data":{"feeds":` + feedList + `}}`
	status2    = `{"last_updated":1700000000,"data":{"stations":[{"station_id":"1","num_bikes_available":3,
		"num_docks_available":7}]}}`
	status3 = `{"last_updated":"2023-11-14T23:13:20+01:00","data":{"stations":[{"station_id":"1",
		"num_vehicles_available":3,"num_docks_available":7}]}}`
)

func answer(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, strings.ReplaceAll(body, "HOST", r.Host)) }
}

func failWith(status int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }
}

func stall(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

// serveFeed answers each request for the status with the next handler, and repeats the last.
func serveFeed(t *testing.T, discovery string, statuses ...http.HandlerFunc) (address string, calls *atomic.Int32) {
	mux, calls := http.NewServeMux(), new(atomic.Int32)
	mux.Handle("/gbfs.json", answer(discovery))
	mux.Handle("/info", answer(`{"data":{"stations":[{"station_id":"1","name":"A","lat":59.9,"lon":10.7}]}}`))
	mux.HandleFunc("/status",
		func(w http.ResponseWriter, r *http.Request) { statuses[min(int(calls.Add(1)), len(statuses))-1](w, r) })
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL + "/gbfs.json?key=secret", calls
}

func TestFetch(t *testing.T) {
	for discovery, status := range map[string]string{discovery2: status2, "\ufeff" + discovery3: status3} {
		address, _ := serveFeed(t, discovery, answer(status))
		parts := must(Fetch(t.Context(), address))
		in := must(Combine(parts))
		if show(in) != "1 A {59.9 10.7} bikes=3 docks=7" || in.Counted.Unix() != 1700000000 ||
			strings.Contains(parts[0].Source, "secret") {
			t.Errorf("got %s, counted at %v, from %s", show(in), in.Counted, parts[0].Source)
		}
	}
}

func TestFetchFailures(t *testing.T) {
	for name, c := range map[string]struct {
		discovery string
		statuses  []http.HandlerFunc
		calls     int32
		failure   string
	}{
		"recovers":     {discovery3, []http.HandlerFunc{failWith(503), answer(status2[:40]), answer(status2)}, 3, ""},
		"stays down":   {discovery3, []http.HandlerFunc{failWith(429), failWith(500)}, 3, "answered 500"},
		"is forbidden": {discovery3, []http.HandlerFunc{failWith(403)}, 1, "answered 403"},
		"stays empty":  {discovery3, []http.HandlerFunc{answer(`{"data":{"stations":[]}}`)}, 3, "lists no stations"},
		"is too large": {discovery3, []http.HandlerFunc{answer(strings.Repeat(" ", 1<<20) + status2)}, 1,
			"limit of 1 MB"},
		"another system": {discovery3, []http.HandlerFunc{answer(strings.Replace(status2, `"1"`, `"2"`, 1))}, 1,
			"no station id in common"},
		"no discovery": {status2, nil, 0, "gbfs.json"},
		"a web page":   {"<html>", nil, 0, "not GBFS"},
	} {
		address, calls := serveFeed(t, c.discovery, c.statuses...)
		parts, err := fetcher{attempts: 3, timeout: time.Minute, maxBytes: 1 << 20}.fetch(t.Context(),
			Feed{Address: address})
		text := fmt.Sprint(err)
		if (err == nil) != (c.failure == "") || (err == nil) != (len(parts) == 2) ||
			!strings.Contains(text, c.failure) ||
			strings.Contains(text, "secret") ||
			calls.Load() != c.calls {
			t.Errorf("%s: %d parts after %d calls, with %v", name, len(parts), calls.Load(), err)
		}
	}
	_, err := Fetch(t.Context(), "gbfs.json")
	wantRefusal(t, err, "not an http")
}

func TestFetchGivesUp(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(stall))
	defer server.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	_, byContext := Fetch(ctx, server.URL+"/secret")
	_, byTimeout := fetcher{attempts: 2, timeout: 10 * time.Millisecond}.fetch(t.Context(),
		Feed{Address: server.URL + "/secret"})
	for _, err := range []error{byContext, byTimeout} {
		if text := fmt.Sprint(err); !strings.Contains(text, "no answer in time") || strings.Contains(text, "secret") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAFeedsHeadersStayWithItsOwnHost(t *testing.T) {
	var leaked atomic.Int32
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Api-Key") != "" {
			leaked.Add(1)
		}
		fmt.Fprint(w, map[string]string{"/info": feed(placeA), "/status": status2}[r.URL.Path])
	}))
	defer other.Close()
	own := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.Header.Get("X-Api-Key") != "secret":
			w.WriteHeader(http.StatusUnauthorized)
		case r.URL.Path == "/status":
			http.Redirect(w, r, other.URL+"/status", http.StatusFound)
		default:
			fmt.Fprint(w, strings.Replace(discovery3, "http://HOST", other.URL, 1))
		}
	}))
	defer own.Close()
	parts, err := Feed{Address: own.URL, Header: http.Header{"x-api-key": {"secret"}}}.Fetch(t.Context())
	if err != nil || len(parts) != 2 || leaked.Load() > 0 {
		t.Errorf("got %d parts and %v, and the other host saw the key %d times", len(parts), err, leaked.Load())
	}
	if _, err := Fetch(t.Context(), own.URL); !strings.Contains(fmt.Sprint(err), "401") {
		t.Errorf("without the key: %v", err)
	}
}

func TestAFeedIsReadWithTheJobsSettings(t *testing.T) {
	// The English list leads nowhere, so only the one that is asked for can be read.
	discovery := strings.Replace(discovery2, `"de":{"feeds":[]}`,
		`"en":{"feeds":`+strings.ReplaceAll(feedList, "info?", "none?")+`}`, 1)
	address, _ := serveFeed(t, discovery, answer(feed(counts(3, 7)+`,"num_ebikes_available":2`)))
	reading := record.Reading{Language: "nb", Columns: map[string]string{"bikes": "num_ebikes_available"}}
	if got := show(must(Combine(must(Feed{Address: address,
		Reading: reading}.Fetch(t.Context()))))); got != "1 A {59.9 10.7} bikes=2 docks=7" {
		t.Errorf("got %s", got)
	}
}
