package hook

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
)

// Retry says whether a failed post is worth another try, and how long the server has asked to be left alone.
type Retry struct {
	Again bool
	After time.Duration
}

func (m Message) failed() bool { return m.Event == "failure" }

// newPost puts a message into the form that the hook's webhook takes.
func newPost(h configs.Hook, m Message) (post, format, error) {
	address, err := url.Parse(h.Webhook)
	if err != nil {
		return post{}, format{}, errors.New("the webhook's address cannot be used")
	}
	f := formatOf(h, address)
	p := post{address, http.Header{"Content-Type": {"application/json"}, "User-Agent": {"nighthaul"}}, m.json()}
	f.write(&p, m)
	return p, f, nil
}

// Post sends the message to the hook's webhook.
// Errors name only the host, since the rest of such an address is its secret.
func Post(ctx context.Context, h configs.Hook, m Message) (Retry, error) {
	ctx, cancel := context.WithTimeout(ctx, h.Timeout)
	defer cancel()
	p, f, err := newPost(h, m)
	if err != nil {
		return Retry{}, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, p.address.String(), bytes.NewReader(p.body))
	if err != nil {
		return Retry{}, errors.New("the webhook's address cannot be used")
	}
	request.Header, request.Close = p.header, true
	client := http.Client{CheckRedirect: func(next *http.Request, via []*http.Request) error {
		if next.Method != http.MethodPost || len(via) > 5 {
			return http.ErrUseLastResponse // following it would lose the message
		}
		return nil
	}}
	response, err := client.Do(request)
	if err != nil {
		if wrapped, ok := errors.AsType[*url.Error](err); ok {
			err = wrapped.Err
		}
		return Retry{Again: true}, fmt.Errorf("the webhook at %s: %w", p.address.Host, err)
	}
	defer response.Body.Close()
	code := response.StatusCode
	taken := code < http.StatusMultipleChoices
	if taken && f.ignored == nil {
		return Retry{}, nil
	}
	body, _ := io.ReadAll(io.LimitReader(response.Body, 4<<10)) // without it, the status says enough
	if taken && !f.ignored.Match(body) {
		return Retry{}, nil
	}
	var retry Retry
	if code >= http.StatusInternalServerError || code == http.StatusTooManyRequests ||
		code == http.StatusRequestTimeout || taken && f.busy.Match(body) {
		retry = Retry{Again: true, After: retryAfter(response.Header, body)}
	}
	status := strings.TrimSpace(fmt.Sprint(code, " ", http.StatusText(code)))
	return retry, fmt.Errorf("the webhook at %s answered %s%s", p.address.Host, status, quote(body, p.address))
}

// retryAfter reads the header, in seconds or as a date, or else the retry_after that Discord puts in its answer.
func retryAfter(header http.Header, body []byte) time.Duration {
	text := header.Get("Retry-After")
	if date, err := http.ParseTime(text); err == nil {
		return max(time.Until(date), 0)
	}
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		var answer struct {
			RetryAfter float64 `json:"retry_after"`
		}
		_ = json.Unmarshal(body, &answer) // most answers have none
		seconds = answer.RetryAfter
	}
	const longest = 1e6 // seconds, so that the product cannot overflow
	if seconds > 0 {
		return time.Duration(min(seconds, longest) * float64(time.Second))
	}
	return 0
}

// quote returns the start of a server's answer for an error, without any part of the address that it repeats.
func quote(body []byte, address *url.URL) string {
	const shortestSecret, longest = 6, 300
	text := strings.Join(strings.Fields(string(body)), " ")
	password, _ := address.User.Password()
	secrets := strings.FieldsFunc(address.EscapedPath()+"/"+address.Path, func(r rune) bool { return r == '/' })
	for _, values := range address.Query() {
		for _, value := range values {
			secrets = append(secrets, value, url.QueryEscape(value))
		}
	}
	for _, secret := range append(secrets, password) {
		if len(secret) >= shortestSecret && !commonSegments[secret] {
			text = strings.ReplaceAll(text, secret, "…")
		}
	}
	if text == "" {
		return ""
	}
	return ": " + strconv.Quote(shorten(text, longest))
}

// commonSegments are the words in services' addresses that their answers use too.
var commonSegments = map[string]bool{
	"webhook": true, "webhooks": true, "messages": true, "spaces": true, "workflows": true, "services": true,
}
