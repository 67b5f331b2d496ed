//go:build unix

package hook

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/configs"
)

var message = Message{Event: "failure", Job: "bikes", Text: "$(touch made); `touch made` \"quoted\""}

func TestCommandGetsDataAsData(t *testing.T) {
	t.Setenv("NOTIFY_SOCKET", "systemd")
	h := configs.Hook{
		Dir:     t.TempDir(),
		Timeout: time.Minute,
		Command: []string{"sh", "-c", `printf %s "$NOTIFY_SOCKET$NIGHTHAUL_TEXT" > text; cat > json`},
	}
	if err := Run(t.Context(), h, message); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(filepath.Join(h.Dir, "text"))
	input, _ := os.ReadFile(filepath.Join(h.Dir, "json"))
	var got Message
	if err := json.Unmarshal(input, &got); err != nil || got != message || string(text) != message.Text {
		t.Errorf("got %q and %s", text, input)
	}
	if files, _ := os.ReadDir(h.Dir); len(files) != 2 {
		t.Errorf("the text was run: %v", files)
	}
}

func TestCommandFailuresAreExplained(t *testing.T) {
	for want, h := range map[string]configs.Hook{
		"exit status 3: no mailer": {Command: []string{"sh", "-c", "echo no mailer >&2; exit 3"}, Timeout: time.Minute},
		"was stopped after":        {Command: []string{"sh", "-c", "sleep 3600; true"}, Timeout: 50 * time.Millisecond},
		"not found":                {Command: []string{"no-such-program"}, Timeout: time.Minute},
	} {
		if err := Run(t.Context(), h, message); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
