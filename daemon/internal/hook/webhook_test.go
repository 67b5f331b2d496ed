package hook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/nighthaul/nighthaul/configs"
)

const check = "/0a1b2c3d-0000-4000-8000-0123456789ab"

// A standIn behaves as a service documents. It returns what a person would see, or "" if nothing is shown.
type standIn func(w http.ResponseWriter, r *http.Request, body []byte) (shown string)

var standIns = map[string]standIn{
	// A workflow answers before it runs, and then posts each attachment that is a card.
	"teams": func(w http.ResponseWriter, _ *http.Request, body []byte) string {
		w.WriteHeader(http.StatusAccepted)
		var m struct {
			Type        string
			Attachments []struct {
				ContentType string
				Content     struct {
					Type string
					Body []struct{ Text string }
				}
			}
		}
		if json.Unmarshal(body, &m) != nil || m.Type != "message" || len(m.Attachments) != 1 || len(body) > 28_000 {
			return ""
		}
		if a := m.Attachments[0]; a.ContentType == "application/vnd.microsoft.card.adaptive" &&
			a.Content.Type == "AdaptiveCard" {
			return a.Content.Body[0].Text
		}
		return ""
	},
	"google-chat": func(w http.ResponseWriter, _ *http.Request, body []byte) string {
		var m struct{ Text string }
		decoder := json.NewDecoder(bytes.NewReader(body))
		decoder.DisallowUnknownFields()
		if decoder.Decode(&m) != nil || len(m.Text) > 4096 {
			http.Error(w, "Invalid JSON payload received.", http.StatusBadRequest)
			return ""
		}
		return strings.ReplaceAll(m.Text, "<users/all>", "MENTION")
	},
	"discord": func(w http.ResponseWriter, _ *http.Request, body []byte) string {
		var m struct {
			Content  string
			Mentions *struct{ Parse []string } `json:"allowed_mentions"`
		}
		if json.Unmarshal(body, &m) != nil || m.Content == "" || utf8.RuneCountInString(m.Content) > 2000 {
			http.Error(w, `{"message": "Cannot send an empty message", "code": 50006}`, http.StatusBadRequest)
			return ""
		}
		if m.Mentions == nil || slices.Contains(m.Mentions.Parse, "everyone") {
			return strings.ReplaceAll(m.Content, "@everyone", "MENTION")
		}
		return m.Content
	},
	// The body is the message, unless it is long or not UTF-8.
	"ntfy": func(_ http.ResponseWriter, r *http.Request, body []byte) string {
		title, _ := new(mime.WordDecoder).DecodeHeader(r.Header.Get("Title"))
		if len(body) >= 4096 || !utf8.Valid(body) || title != "nighthaul: vélos" || r.Header.Get("Priority") != "high" {
			return ""
		}
		return string(body)
	},
	// Only a ping with the signal raises an alarm, which shows the ping's body.
	"healthchecks": func(w http.ResponseWriter, r *http.Request, body []byte) string {
		fmt.Fprint(w, "OK")
		var m Message
		if r.URL.Path != check+"/fail" || json.Unmarshal(body, &m) != nil {
			return ""
		}
		return m.Text
	},
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func TestEachServiceShowsAFailure(t *testing.T) {
	const start = "vélos has no new plan: @everyone "
	m := Message{Event: "failure", Job: "vélos", Text: start + "<users/all> " + strings.Repeat("é", 20_000)}
	for name, service := range standIns {
		shown := make(chan string, 2)
		address := serve(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			shown <- service(w, r, body)
		})
		h := configs.Hook{Webhook: address + check, Timeout: time.Minute}
		_, _ = Post(t.Context(), h, m)
		if got := <-shown; got != "" {
			t.Errorf("%s shows the plain form too, so its stand-in proves nothing", name)
		}
		h.Format = name
		_, err := Post(t.Context(), h, m)
		if got := <-shown; err != nil || !strings.HasPrefix(got, start) || strings.Contains(got, "MENTION") {
			t.Errorf("%s shows %.80q, with %v", name, got, err)
		}
	}
}

// These posts are only built, and never sent.
func TestTheAddressChoosesTheForm(t *testing.T) {
	for address, want := range map[string]string{
		"https://prod-1.westeurope.logic.azure.com:443/workflows/a": "teams",
		"https://a.b.environment.api.powerplatform.com/c":           "teams",
		"https://acme.webhook.office.com/webhookb2/a":               "teams",
		"https://chat.googleapis.com/v1/spaces/a/messages?key=b":    "google-chat",
		"https://discord.com/api/webhooks/1/a":                      "discord",
		"https://discord.com/api/webhooks/1/a/slack":                "json",
		"https://notdiscord.com/api/webhooks/1/a":                   "json",
		"https://ntfy.sh/nights":                                    "ntfy",
		"https://ntfy.example.org/nights?tpl=yes&m={{.text}}":       "json",
		"https://hc-ping.com" + check:                               "healthchecks",
		"https://checks.example.org/ping" + check:                   "healthchecks",
		"https://hooks.slack.com/services/a/b/c":                    "json",
	} {
		if _, f, err := newPost(configs.Hook{Webhook: address}, Message{}); err != nil || f.name != want {
			t.Errorf("%s gets %s, with %v; want %s", address, f.name, err, want)
		}
	}
	for _, name := range configs.WebhookFormats {
		if _, f, _ := newPost(configs.Hook{Webhook: "https://ntfy.sh/a", Format: name}, Message{}); f.name != name {
			t.Errorf("the format %s gives %s", name, f.name)
		}
	}
}

func TestAFlowKeepsThePlainFields(t *testing.T) {
	p, _, _ := newPost(configs.Hook{Webhook: "https://a.logic.azure.com/workflows/b"},
		Message{Event: "failure", Job: "bikes"})
	var got Message
	if json.Unmarshal(p.body, &got) != nil || got.Job != "bikes" || !bytes.Contains(p.body, []byte("AdaptiveCard")) {
		t.Errorf("got %s", p.body)
	}
}

func TestHealthchecksSignals(t *testing.T) {
	const host, slug = "https://hc-ping.com", "/abcdefghijklmnopqrstuv/404"
	for _, c := range []struct{ event, path, want string }{
		{"success", check, check},
		{"failure", check + "/", check + "/fail"},
		{"failure", check + "/fail", check + "/fail"},
		{"failure", check + "/1", check + "/1"},
		{"failure", slug + "?create=1", slug + "/fail?create=1"},
	} {
		if p, _, _ := newPost(configs.Hook{Webhook: host + c.path},
			Message{Event: c.event}); p.address.String() != host+c.want {
			t.Errorf("a %s for %s goes to %s", c.event, c.path, p.address)
		}
	}
	if Receiver(configs.Hook{Webhook: host + check}) != Receiver(configs.Hook{Webhook: host + check + "/fail"}) {
		t.Error("a check and its signal count as two receivers")
	}
}

func TestAnswers(t *testing.T) {
	m := Message{Event: "success", Job: "bikes"}
	for _, c := range []struct {
		format           string
		code             int
		retryAfter, body string
		want             Retry
		failure          string
	}{
		{code: 204},
		{code: 302, failure: "302 Found"},
		{code: 404, body: "no hook\nat /secret-path?key=secret-key", failure: `404 Not Found: "no hook at /…?key=…"`},
		{code: 503, want: Retry{Again: true}, failure: "503"},
		{code: 429, retryAfter: "90", want: Retry{true, 90 * time.Second}, failure: "429"},
		{code: 429, retryAfter: "Wed, 01 Jan 2020 00:00:00 GMT", want: Retry{Again: true}, failure: "429"},
		{format: "discord", code: 429, body: `{"retry_after": 1.5}`, want: Retry{true, 1500 * time.Millisecond},
			failure: "429"},
		{format: "healthchecks", code: 200, body: "OK (not found)", failure: "not found"},
		{format: "healthchecks", code: 200, body: "OK (rate limited)", want: Retry{Again: true},
			failure: "rate limited"},
	} {
		address := serve(t, func(w http.ResponseWriter, r *http.Request) {
			var got Message
			if err := json.NewDecoder(r.Body).Decode(&got); c.format == "" && (err != nil || got != m) {
				t.Errorf("got %+v, %v", got, err)
			}
			w.Header().Set("Location", "/elsewhere")
			w.Header().Set("Retry-After", c.retryAfter)
			w.WriteHeader(c.code)
			fmt.Fprint(w, c.body)
		})
		h := configs.Hook{Webhook: address + "/secret-path?key=secret-key", Format: c.format, Timeout: time.Minute}
		retry, err := Post(t.Context(), h, m)
		text := fmt.Sprint(err)
		if retry != c.want || (err == nil) != (c.failure == "") || !strings.Contains(text, c.failure) ||
			strings.Contains(text, "secret") {
			t.Errorf("%+v: got %+v, %v", c, retry, err)
		}
	}
	later := http.Header{"Retry-After": {time.Now().Add(time.Hour).UTC().Format(http.TimeFormat)}}
	if wait := retryAfter(later, nil); wait < 50*time.Minute || wait > time.Hour {
		t.Errorf("a date an hour from now gives %v", wait)
	}
}
