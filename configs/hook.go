package configs

import (
	"path/filepath"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
)

// WebhookFormats lists the values of Hook.Format.
var WebhookFormats = []string{"json", "teams", "google-chat", "discord", "ntfy", "healthchecks"}

// hook reads a command, a webhook's address, or a table with either or both.
// An empty list or text switches off a hook that was set for all jobs.
func (r reader) hook(v *tree.Value, h *Hook) {
	if v == nil {
		return
	}
	*h = Hook{Dir: r.dir, Timeout: 30 * time.Second}
	if v.IsTable() {
		h.Command = r.command(v.Get("command"))
		readAddress(v.Get("webhook").Or(v.Get("url")), &h.Webhook)
		tree.Choice(v.Get("format"), &h.Format, WebhookFormats...)
		if h.Format != "" && h.Webhook == "" {
			v.Fail(v.Key()+" has a format and no webhook", `add webhook = "https://…", or remove the format`)
		}
		readDuration(v.Get("timeout"), &h.Timeout, time.Millisecond, time.Hour)
		if h.Command == nil && h.Webhook == "" {
			v.Fail(v.Key()+" has neither a command nor a webhook",
				`add command = ["program", "argument"] or webhook = "https://…"`)
		}
		return
	}
	if items := v.Items(); len(items) == 1 {
		text, _ := items[0].Text()
		if first, _, _ := strings.Cut(text, " "); strings.Contains(first, "://") {
			readAddress(items[0], &h.Webhook)
			return
		}
	}
	h.Command = r.command(v)
}

// command reads a list of arguments, or a line of plain words that needs no shell.
func (r reader) command(v *tree.Value) []string {
	var words []string
	if v.IsList() {
		for _, item := range v.Items() {
			word, _ := item.Verbatim()
			words = append(words, word)
		}
	} else if line, _ := v.Text(); strings.ContainsAny(line, "|&;<>$`'\"*\n") {
		v.Fail(v.Key()+" is a line for a shell, and commands run without one",
			`list the arguments, as in ["mail", "-s", "No plan tonight", "ops"], or write ["sh", "-c", "…"]`)
	} else {
		words = strings.Fields(line)
	}
	switch {
	case len(words) == 0:
		return nil
	case words[0] == "":
		v.Fail(v.Key()+" names no program", "put the program first in the list")
	case filepath.Base(words[0]) != words[0] && !filepath.IsAbs(words[0]):
		words[0] = filepath.Join(r.dir, words[0])
	}
	return words
}
