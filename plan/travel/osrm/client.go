// Package osrm asks an OSRM server for the legs between places, through its
// table service, and for the lines that routes follow, through its route service.
//
// It uses only GET requests of version 1 of the HTTP API, as described in
// docs/http.md of github.com/Project-OSRM/osrm-backend.
package osrm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/nighthaul/nighthaul/plan"
)

const (
	// maxInFlight is the most requests that are open at once.
	maxInFlight = 4
	attempts    = 3
	firstWait   = 200 * time.Millisecond
	maxAnswer   = 256 << 20
	// longestWait is the longest Retry-After that is waited for.
	longestWait = 5 * time.Minute
	// shortAddress is the bytes of an address that no server finds too long.
	shortAddress = 1000
)

// Server is one OSRM server and profile. It is safe for concurrent use.
type Server struct {
	base    *url.URL
	profile string
	timeout time.Duration
	// limit is the most sources of a square table, and half the most coordinates in any request.
	// It falls when the server finds a request too big.
	limit atomic.Int64
	// notBefore is the time, in Unix nanoseconds, before which the server has asked for no request.
	notBefore atomic.Int64
}

// New returns the server at address, whose --max-table-size is limit, and which
// has timeout to answer each request. A query in address is sent with every request.
func New(address, profile string, limit int, timeout time.Duration) (*Server, error) {
	base, err := url.Parse(address)
	if err != nil {
		return nil, withoutAddress(err)
	}
	s := &Server{base: base, profile: profile, timeout: timeout}
	s.limit.Store(int64(max(limit, 2)))
	return s, nil
}

// point is a position in millionths of a degree, which is OSRM's own precision.
type point struct{ lon, lat int32 }

func pointAt(p plan.Position) point {
	return point{lon: int32(math.Round(p.Lon * 1e6)), lat: int32(math.Round(p.Lat * 1e6))}
}

// answer holds the fields of both services. A nil cell means that there is no route.
type answer struct {
	Code, Message         string
	Durations, Distances  [][]*float64
	Sources, Destinations []waypoint
	Routes                []struct {
		Geometry struct{ Coordinates orb.LineString }
	}
}

type waypoint struct {
	// Distance is the metres from the coordinate to the road that stands in for it.
	Distance float64
}

// apiError is an answer other than Ok.
type apiError struct {
	status        int
	code, message string
}

func (r *apiError) Error() string {
	if r.code == "" {
		return fmt.Sprintf("HTTP status %d, without an OSRM answer", r.status)
	}
	return fmt.Sprintf("it answered %.40q: %.200q", r.code, r.message)
}

func hasCode(err error, codes ...string) bool {
	r, ok := errors.AsType[*apiError](err)
	return ok && slices.Contains(codes, r.code)
}

// errHungUp stands for the answer of osrm-routed to an address of over about 25 kB: it closes the connection.
var errHungUp = errors.New("it hung up on a long request")

func hungUp(err error) bool {
	failure, ok := errors.AsType[*net.OpError](err)
	return errors.Is(err, io.EOF) || ok && !failure.Timeout() && (failure.Op == "read" || failure.Op == "write")
}

// shrink reports whether err says that a request which needs a limit of size was
// too big, for OSRM or for a proxy before it, and a smaller one can be tried.
func (s *Server) shrink(err error, size int) bool {
	r, ok := errors.AsType[*apiError](err)
	tooLong := []int{
		http.StatusRequestEntityTooLarge, http.StatusRequestURITooLong, http.StatusRequestHeaderFieldsTooLarge,
	}
	tooBig := errors.Is(err, errHungUp) || ok && (r.code == "TooBig" || slices.Contains(tooLong, r.status))
	if !tooBig || size <= 1 {
		return false
	}
	for smaller := int64(size+1) / 2; ; {
		if limit := s.limit.Load(); limit <= smaller || s.limit.CompareAndSwap(limit, smaller) {
			return true
		}
	}
}

// ask sends a request, and sends it again after a failure that may pass.
func (s *Server) ask(ctx context.Context, service string, points []point, options string) (*answer, error) {
	coordinates := make([]string, len(points))
	for i, p := range points {
		at := p.degrees()
		coordinates[i] = fmt.Sprintf("%.6f,%.6f", at.Lon(), at.Lat())
	}
	address := s.base.JoinPath(service, "v1", s.profile, strings.Join(coordinates, ";"))
	address.RawQuery = strings.TrimSuffix(options+"&generate_hints=false&"+s.base.RawQuery, "&")
	for attempt, wait := 1, firstWait; ; attempt, wait = attempt+1, 4*wait {
		if err := s.awaitTurn(ctx); err != nil {
			return nil, err
		}
		a, err := s.askOnce(ctx, address.String())
		if errors.Is(err, errHungUp) {
			return nil, err
		}
		r, refused := errors.AsType[*apiError](err)
		if err == nil || attempt == attempts || refused && r.status < 500 && r.status != http.StatusTooManyRequests {
			return a, err
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(wait):
		}
	}
}

// awaitTurn waits for as long as the server has asked, or fails at once if that is too long.
func (s *Server) awaitTurn(ctx context.Context) error {
	for {
		until := time.Unix(0, s.notBefore.Load())
		wait := time.Until(until)
		if wait <= 0 {
			return nil
		}
		if deadline, ok := ctx.Deadline(); wait > longestWait || ok && until.After(deadline) {
			return fmt.Errorf("it is busy, and asks for a wait of %v", wait.Round(time.Second))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(wait):
		}
	}
}

// noteRetryAfter reads the header, which is a number of seconds or a date.
func (s *Server) noteRetryAfter(header string) {
	until, err := http.ParseTime(header)
	if seconds, notNumber := strconv.ParseUint(header, 10, 32); notNumber == nil {
		until, err = time.Now().Add(time.Duration(seconds)*time.Second), nil
	}
	if err == nil && until.UnixNano() > s.notBefore.Load() {
		s.notBefore.Store(until.UnixNano())
	}
}

func (s *Server) askOnce(ctx context.Context, address string) (*answer, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, s.timeout, fmt.Errorf("no answer within %v", s.timeout))
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, withoutAddress(err)
	}
	request.Header.Set("User-Agent", "nighthaul")
	response, err := http.DefaultClient.Do(request)
	if hungUp(err) && len(address) > shortAddress {
		return nil, errHungUp
	} else if err != nil {
		return nil, withoutAddress(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		s.noteRetryAfter(response.Header.Get("Retry-After"))
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	if err != nil {
		return nil, err
	}
	var a answer
	if json.Unmarshal(body, &a) != nil {
		return nil, &apiError{status: response.StatusCode}
	}
	if a.Code != "Ok" {
		return nil, &apiError{status: response.StatusCode, code: a.Code, message: a.Message}
	}
	return &a, nil
}

// withoutAddress drops the address from an error: it is long, and may hold a key.
func withoutAddress(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}
