// Package hook runs a command or posts to a webhook, with a message about a run.
package hook

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/nighthaul/nighthaul/configs"
	"github.com/nighthaul/nighthaul/plan"
)

// Message is what a hook is given. Its JSON form is a promise to users.
type Message struct {
	Event  string `json:"event"`
	Reason string `json:"reason,omitempty"`
	Job    string `json:"job"`
	Run    string `json:"run"`
	Date   string `json:"date"`
	Status string `json:"status"`
	// Trigger is what started the run.
	Trigger string `json:"trigger"`
	// Text is a sentence for a person, under the name that chat services show.
	Text  string `json:"text"`
	Error string `json:"error,omitempty"`
	// Outbox is the folder with the manifests, if the run published any.
	Outbox  string        `json:"outbox,omitempty"`
	Summary *plan.Summary `json:"summary,omitempty"`
}

func (m Message) json() []byte {
	data, _ := json.Marshal(m) // its parts have all been stored as JSON
	return append(data, '\n')
}

func (m Message) environment() []string {
	const longest = 8 << 10 // far below what the system allows for one variable
	var env []string
	for _, variable := range os.Environ() {
		// A hook must not speak to systemd in the daemon's name.
		if !strings.HasPrefix(variable, "NOTIFY_SOCKET=") && !strings.HasPrefix(variable, "WATCHDOG_") {
			env = append(env, variable)
		}
	}
	for _, pair := range [][2]string{
		{"EVENT", m.Event}, {"REASON", m.Reason}, {"JOB", m.Job}, {"RUN", m.Run}, {"DATE", m.Date},
		{"STATUS", m.Status}, {"TRIGGER", m.Trigger},
		{"TEXT", m.Text}, {"ERROR", m.Error}, {"OUTBOX", m.Outbox},
	} {
		value := strings.ReplaceAll(pair[1][:min(len(pair[1]), longest)], "\x00", "")
		env = append(env, "NIGHTHAUL_"+pair[0]+"="+value)
	}
	return env
}

// Run runs the hook's command, with the message in its environment and as JSON on its input.
func Run(ctx context.Context, h configs.Hook, m Message) error {
	ctx, cancel := context.WithTimeout(ctx, h.Timeout)
	defer cancel()
	var output prefixBuffer
	cmd := exec.CommandContext(ctx, h.Command[0], h.Command[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = h.Dir, bytes.NewReader(m.json()), &output, &output
	cmd.Env = m.environment()
	cmd.WaitDelay = time.Second // for a child of the command that keeps its output open
	stopWithChildren(cmd)
	switch err := cmd.Run(); {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return fmt.Errorf("%s was stopped after %v; raise the hook's timeout if it needs longer",
			h.Command[0], h.Timeout)
	case len(output) > 0:
		return fmt.Errorf("%s: %w: %s", h.Command[0], err, bytes.TrimSpace(output))
	default:
		return fmt.Errorf("%s: %w", h.Command[0], err)
	}
}

// prefixBuffer keeps the beginning of what is written to it.
type prefixBuffer []byte

func (h *prefixBuffer) Write(data []byte) (int, error) {
	const kept = 1 << 10
	*h = append(*h, data[:min(len(data), kept-len(*h))]...)
	return len(data), nil
}
