package ingest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/ingest/internal/charset"
	"github.com/nighthaul/nighthaul/ingest/internal/table"
	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/plan/record"
)

// Feed is a GBFS system, and how to read it.
type Feed struct {
	// Address is that of the discovery file. It may hold a key, so no error or source shows more than its host.
	Address string
	// Reading applies as it does to a dropped file. Its Language also picks among the feeds of GBFS before 3.0.
	Reading record.Reading
	// Header is sent to the host of Address, and to no other that the feed names or redirects to.
	Header http.Header
}

// fetcher holds the limits of one Fetch.
type fetcher struct {
	attempts int
	// timeout limits one attempt, and pause is the first wait between two, which then doubles.
	timeout, pause time.Duration
	maxBytes       int64
	client         *http.Client
}

// Fetch is Feed.Fetch for a system that needs no settings.
func Fetch(ctx context.Context, address string) ([]record.Part, error) {
	return Feed{Address: address}.Fetch(ctx)
}

// Fetch reads the system through its discovery file, and returns its station
// information and status, or neither. Each file gets three attempts of 20 s, within ctx.
func (feed Feed) Fetch(ctx context.Context) ([]record.Part, error) {
	f := fetcher{attempts: 3, timeout: 20 * time.Second, pause: 250 * time.Millisecond, maxBytes: table.MaxBytes}
	return f.fetch(ctx, feed)
}

// ownHostHeaders adds headers to the requests for one server. It sees each redirect as a request of its own.
type ownHostHeaders struct {
	server *url.URL
	header http.Header
}

func (o ownHostHeaders) RoundTrip(request *http.Request) (*http.Response, error) {
	to := request.URL
	upgraded := to.Scheme == "https" && to.Port() == "" && o.server.Port() == ""
	sameServer := to.Scheme == o.server.Scheme && port(to) == port(o.server)
	if strings.EqualFold(to.Hostname(), o.server.Hostname()) && (sameServer || upgraded) {
		request = request.Clone(request.Context())
		for name, values := range o.header {
			request.Header[http.CanonicalHeaderKey(name)] = values
		}
	}
	return http.DefaultTransport.RoundTrip(request)
}

func port(address *url.URL) string {
	if address.Scheme == "https" {
		return cmp.Or(address.Port(), "443")
	}
	return cmp.Or(address.Port(), "80")
}

func (f fetcher) fetch(ctx context.Context, feed Feed) ([]record.Part, error) {
	base, err := url.Parse(feed.Address)
	if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Host == "" {
		return nil, &plan.InputError{
			Cause:  "gbfs is not an http or https address",
			Remedy: "set it to the address of the system's gbfs.json",
		}
	}
	f.client = &http.Client{Transport: ownHostHeaders{server: base, header: feed.Header}}
	var feeds map[record.Kind]*url.URL
	err = f.get(ctx, base, "the discovery file", func(_ string, body []byte) (err error) {
		feeds, err = discover(base, body, feed.Reading.Language)
		return err
	})
	if err != nil {
		return nil, err
	}
	var pair []record.Part
	for _, kind := range stationFeeds {
		err := f.get(ctx, feeds[kind], string(kind), func(source string, body []byte) error {
			parts, err := Read(source, bytes.NewReader(body), feed.Reading)
			if fault := new(plan.InputError); errors.As(err, &fault) {
				return errors.New(fault.Cause)
			} else if err != nil {
				return err
			}
			if len(parts) != 1 || parts[0].Kind != kind && parts[0].Kind != record.StationTable {
				return fmt.Errorf("it does not hold %s", kind)
			}
			parts[0].Kind = kind
			pair = append(pair, parts[0])
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if _, err := Combine(pair); err != nil {
		return nil, err
	}
	counts := &pair[len(pair)-1]
	hasTypes := slices.ContainsFunc(counts.Stations, func(s record.Station) bool { return s.Types != nil })
	if address := feeds[record.VehicleTypes]; address != nil && hasTypes {
		f.addTypes(ctx, address, feed.Reading, counts)
	}
	return pair, nil
}

// addTypes fetches what the types in the counts are. A failure costs only a warning.
func (f fetcher) addTypes(ctx context.Context, address *url.URL, reading record.Reading, counts *record.Part) {
	err := f.get(ctx, address, string(record.VehicleTypes), func(source string, body []byte) error {
		contents, _ := ReadContents(source, bytes.NewReader(body), reading, time.UTC)
		counts.VehicleTypes = typesIn(contents.Parts)
		if counts.VehicleTypes == nil {
			return errors.New("it does not hold vehicle_types")
		}
		return nil
	})
	if err != nil {
		counts.Warnings = append(counts.Warnings,
			record.Warning{Text: "Other vehicles may be counted as bikes: " + err.Error()})
	}
}

var stationFeeds = []record.Kind{record.StationInformation, record.StationStatus}

// discover returns the addresses of the station files. Before GBFS 3.0 they are listed for each language.
func discover(base *url.URL, body []byte, language string) (map[record.Kind]*url.URL, error) {
	type feed struct{ Name, URL string }
	var discovery struct{ Data map[string]json.RawMessage }
	text, _, _ := charset.Decode(body, "")
	if err := json.Unmarshal(text, &discovery); err != nil {
		return nil, errors.New("it is not GBFS: set gbfs to the address of the system's gbfs.json")
	}
	keys := slices.Sorted(maps.Keys(discovery.Data))
	wanted := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !table.SameLanguage(key, language) })
	for _, key := range slices.Concat(wanted, []string{"feeds", "en"}, keys) {
		var list struct{ Feeds []feed }
		if json.Unmarshal(discovery.Data[key], &list.Feeds) != nil &&
			json.Unmarshal(discovery.Data[key], &list) != nil {
			continue
		}
		found := map[record.Kind]*url.URL{}
		for _, feed := range list.Feeds {
			kind := record.Kind(strings.TrimSuffix(feed.Name, ".json"))
			if address, err := base.Parse(strings.TrimSpace(feed.URL)); err == nil && feed.URL != "" &&
				(slices.Contains(stationFeeds, kind) || kind == record.VehicleTypes) {
				found[kind] = address
			}
		}
		if found[record.StationInformation] != nil && found[record.StationStatus] != nil {
			return found, nil
		}
	}
	return nil, errors.New("it does not list station_information and station_status: " +
		"set gbfs to the address of a docked system's gbfs.json")
}

// permanent marks a failure that another attempt would only repeat.
type permanent struct{ error }

// get downloads a file until use accepts it: a feed that is being rewritten is often empty or cut short for a moment.
func (f fetcher) get(
	ctx context.Context,
	address *url.URL,
	name string,
	use func(source string, body []byte) error,
) error {
	source := name + " from " + address.Host
	for attempt := 1; ; attempt++ {
		// An attempt leaves time for another, so that one stalled connection does not take it all.
		timeout := f.timeout
		if deadline, ok := ctx.Deadline(); ok && attempt < f.attempts {
			timeout = min(timeout, time.Until(deadline)/2)
		}
		body, wait, err := f.download(ctx, address, timeout)
		if err == nil {
			err = use(source, body)
		}
		if err == nil {
			return nil
		}
		err = fmt.Errorf("fetching %s: %w", source, err)
		if attempt == f.attempts || errors.As(err, new(permanent)) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(max(f.pause<<(attempt-1), min(wait, timeout))):
		}
	}
}

// download makes one attempt. Wait is how long the server asks to be left alone.
func (f fetcher) download(
	ctx context.Context,
	address *url.URL,
	timeout time.Duration,
) (body []byte, wait time.Duration, err error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, 0, permanent{withoutAddress(err)}
	}
	request.Header.Set("User-Agent", "nighthaul")
	request.Header.Set("Accept", "application/json")
	response, err := f.client.Do(request)
	if err != nil {
		return nil, 0, withoutAddress(err)
	}
	defer response.Body.Close()
	if status := response.StatusCode; status != http.StatusOK {
		err = fmt.Errorf("the server answered %d %s", status, http.StatusText(status))
		if status < 500 && status != http.StatusRequestTimeout && status != http.StatusTooManyRequests {
			err = permanent{err}
		}
		seconds, _ := strconv.ParseInt(response.Header.Get("Retry-After"), 10, 32)
		return nil, time.Duration(seconds) * time.Second, err
	}
	if response.ContentLength <= f.maxBytes {
		body, err = io.ReadAll(io.LimitReader(response.Body, f.maxBytes+1))
	}
	if max(response.ContentLength, int64(len(body))) > f.maxBytes {
		return nil, 0, permanent{fmt.Errorf("it is larger than the limit of %d MB", f.maxBytes>>20)}
	}
	return body, 0, withoutAddress(err)
}

func withoutAddress(err error) error {
	if failure := new(url.Error); errors.As(err, &failure) {
		err = failure.Err
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no answer in time: %w", err)
	}
	return err
}
