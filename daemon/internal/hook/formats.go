package hook

import (
	"cmp"
	"encoding/json"
	"mime"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/nighthaul/nighthaul/configs"
)

// post is what is sent to a webhook.
type post struct {
	address *url.URL
	header  http.Header
	body    []byte
}

// format is the form in which one service takes a message.
type format struct {
	name string
	// owns reports whether an address is the service's.
	owns func(address *url.URL) bool
	// write changes a post that holds the message as JSON into the service's form.
	write func(p *post, m Message)
	// ignored matches the body of an answer whose status says "taken" although it was not,
	// and busy those of them that are worth another try.
	ignored, busy *regexp.Regexp
}

var plainJSON = format{name: "json", owns: func(*url.URL) bool { return true }, write: func(*post, Message) {}}

// formats has an entry for each of configs.WebhookFormats. The first that owns an address is the default for it.
var formats = []format{
	{
		name: "teams", write: writeTeams,
		owns:    func(a *url.URL) bool { return isWorkflow(a) || under(a, "webhook.office.com", "outlook.office.com") },
		ignored: regexp.MustCompile(`returned HTTP error \d+`), busy: regexp.MustCompile(`HTTP error (429|5)`),
	},
	{
		name: "google-chat", write: writeGoogleChat,
		owns: func(a *url.URL) bool { return under(a, "chat.googleapis.com") },
	},
	{
		name: "discord", write: writeDiscord,
		// An address that ends in /slack takes the plain form.
		owns: func(a *url.URL) bool {
			return under(a, "discord.com", "discordapp.com") && !strings.HasSuffix(a.Path, "/slack")
		},
	},
	{
		name: "ntfy", write: writeNtfy,
		// An address with a template fills it in from the plain form.
		owns: func(a *url.URL) bool {
			return strings.HasPrefix(strings.ToLower(a.Hostname()), "ntfy.") && !hasParameter(a, "template", "tpl")
		},
	},
	{
		name: "healthchecks", write: writeHealthchecks,
		owns:    func(a *url.URL) bool { return under(a, "hc-ping.com") || ownServersPing.MatchString(a.Path) },
		ignored: regexp.MustCompile(`^OK \((not found|rate limited)\)`), busy: regexp.MustCompile(`rate limited`),
	},
	plainJSON,
}

func formatOf(h configs.Hook, address *url.URL) format {
	i := slices.IndexFunc(formats, func(f format) bool {
		return f.name == h.Format || h.Format == "" && f.owns(address)
	})
	if i < 0 {
		return plainJSON
	}
	return formats[i]
}

// under reports whether the address is at one of the domains, or below one.
func under(address *url.URL, domains ...string) bool {
	host := "." + strings.ToLower(address.Hostname())
	return slices.ContainsFunc(domains, func(domain string) bool { return strings.HasSuffix(host, "."+domain) })
}

func hasParameter(address *url.URL, names ...string) bool {
	query := address.Query()
	return slices.ContainsFunc(names, func(name string) bool { return query.Has(name) || query.Has("x-"+name) })
}

func marshal[T any](body T) []byte {
	data, _ := json.Marshal(body) // it holds only what has been stored as JSON
	return data
}

// chatText returns the message's text within a limit in bytes, and with no link under a label.
// A file's name or a cell may be in it, which must stay text.
func chatText(m Message, limit int) string {
	return shorten(strings.NewReplacer("](", "] (", "{{", "{ {").Replace(m.Text), limit)
}

func shorten(text string, limit int) string {
	const more = "…"
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit-len(more)], "") + more
}

// isWorkflow reports whether the address starts a Power Automate flow, as a Teams channel's webhook does.
func isWorkflow(address *url.URL) bool {
	return under(address, "logic.azure.com", "logic.azure.us", "api.powerplatform.com")
}

// writeTeams posts an Adaptive Card, which is all that a Teams workflow shows. A flow
// that a user has built may read the plain form's fields, so for a flow they stay beside it.
func writeTeams(p *post, m Message) {
	type textBlock struct {
		Type  string `json:"type"`
		Text  string `json:"text"`
		Wrap  bool   `json:"wrap"`
		Color string `json:"color,omitempty"`
	}
	type card struct {
		Schema  string      `json:"$schema"`
		Type    string      `json:"type"`
		Version string      `json:"version"`
		Body    []textBlock `json:"body"`
	}
	type attachment struct {
		ContentType string  `json:"contentType"`
		ContentURL  *string `json:"contentUrl"`
		Content     card    `json:"content"`
	}
	const limit = 4000 // the whole post may have 28 KB
	m.Text, m.Error = chatText(m, limit), shorten(m.Error, limit)
	text := textBlock{Type: "TextBlock", Text: m.Text, Wrap: true}
	if m.failed() {
		text.Color = "attention"
	}
	body := struct {
		Type        string       `json:"type"`
		Attachments []attachment `json:"attachments"`
		*Message
	}{Type: "message", Attachments: []attachment{{
		ContentType: "application/vnd.microsoft.card.adaptive",
		Content: card{"http://adaptivecards.io/schemas/adaptive-card.json", "AdaptiveCard", "1.2",
			[]textBlock{text}},
	}}}
	if isWorkflow(p.address) {
		body.Message = &m
	}
	p.body = marshal(body)
}

// writeGoogleChat posts the text alone, since any field that the service does not know is an error there.
func writeGoogleChat(p *post, m Message) {
	m.Text = strings.ReplaceAll(m.Text, "<", "‹") // <users/all> would call on everyone
	p.body = marshal(struct {
		Text string `json:"text"`
	}{chatText(m, 4096)})
}

func writeDiscord(p *post, m Message) {
	type mentions struct {
		Parse []string `json:"parse"`
	}
	p.body = marshal(struct {
		Content  string   `json:"content"`
		Mentions mentions `json:"allowed_mentions"`
	}{chatText(m, 2000), mentions{Parse: []string{}}})
	// Without this, a message that is not saved gives no error.
	if query := p.address.Query(); !query.Has("wait") {
		query.Set("wait", "true")
		p.address.RawQuery = query.Encode()
	}
}

// writeNtfy posts plain text. What the address sets, such as ?priority=max, wins over the headers here.
func writeNtfy(p *post, m Message) {
	p.body = []byte(shorten(m.Text, 4000)) // from 4,096 bytes on it would become an attachment
	p.header.Set("Content-Type", "text/plain; charset=utf-8")
	priority, tag := "default", "white_check_mark"
	if m.failed() {
		priority, tag = "high", "warning"
	}
	set := func(name, value string, parameters ...string) {
		if !hasParameter(p.address, parameters...) {
			p.header.Set(name, value)
		}
	}
	set("Title", mime.BEncoding.Encode("utf-8", "nighthaul: "+m.Job), "title", "t")
	set("Priority", priority, "priority", "prio", "p")
	set("Tags", tag, "tags", "tag", "ta")
}

const uuid = `[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`

var (
	ownServersPing = regexp.MustCompile(`/ping/` + uuid + `(/|$)`)
	// signalled matches a check, named by its UUID or by a key and a slug, with a signal after it.
	signalled = regexp.MustCompile(`^(.*/` + uuid + `|.*/[\w-]{16,}/[\w-]+)/(?:fail|start|log|\d{1,3})/?$`)
)

// writeHealthchecks adds the signal for a failure, unless the address has one. The body becomes the ping's log.
func writeHealthchecks(p *post, m Message) {
	if m.failed() && !signalled.MatchString(p.address.Path) && !strings.HasSuffix(p.address.Path, "/fail") {
		p.address.Path, p.address.RawPath = strings.TrimSuffix(p.address.Path, "/")+"/fail", ""
	}
}

// Receiver is equal for hooks whose webhooks reach the same channel or check, where order matters.
func Receiver(h configs.Hook) string {
	address, err := url.Parse(h.Webhook)
	if err != nil {
		return h.Webhook
	}
	path := strings.TrimSuffix(signalled.ReplaceAllString(address.Path, "$1"), "/fail")
	return address.Host + cmp.Or(strings.TrimSuffix(path, "/"), "/")
}

// Describe names a hook's command and webhook, without the secret part of an address.
func Describe(h configs.Hook) string {
	var parts []string
	if len(h.Command) > 0 {
		parts = append(parts, "the command "+h.Command[0])
	}
	if address, err := url.Parse(h.Webhook); err == nil && h.Webhook != "" {
		parts = append(parts, address.Host+" as "+formatOf(h, address).name)
	}
	return strings.Join(parts, " and ")
}
