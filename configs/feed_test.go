package configs

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const feedLine = "gbfs = \"https://example.org/gbfs.json\"\n"

func TestFeedHeadersTakeTheirSecretsWhenAsked(t *testing.T) {
	key := filepath.Join(t.TempDir(), "feed.key")
	job := mustParse(t, after("kind", feedLine+fmt.Sprintf(`gbfs_headers = { Client-Identifier = "acme", `+
		`Authorization = { prefix = "Bearer ", env = "FEED_TOKEN" }, X-Key = { file = '%s' } }`, key))).Jobs[0]
	t.Setenv("FEED_TOKEN", "")
	if _, err := job.FeedHeaders(); err == nil {
		t.Error("secrets that are missing give no error")
	}
	t.Setenv("FEED_TOKEN", "one")
	if err := os.WriteFile(key, []byte("two\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := job.FeedHeaders()
	want := http.Header{"Client-Identifier": {"acme"}, "Authorization": {"Bearer one"}, "X-Key": {"two"}}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(err, diff)
	}
}

func TestMistakesInFeedsStatusesAndFormats(t *testing.T) {
	for lines, want := range map[string]string{
		`gbfs_headers = { A = "secret" }`:                            "gbfs is not",
		feedLine + `gbfs_headers = "A: secret"`:                      "does not pair",
		feedLine + `gbfs_headers = { "A B" = "secret" }`:             "cannot be sent",
		feedLine + `gbfs_headers = { A = { prefix = "secret" } }`:    "one of env and file",
		`language = "Norwegian Bokmål"`:                              "language",
		`transfer.statuses = { parked = "later" }`:                   "hold",
		`on_failure = { webhook = "http://a/secret", format = "x" }`: "discord",
		`on_failure = { command = "true", format = "ntfy" }`:         "no webhook",
	} {
		_, err := parse("nighthaul.toml", []byte(after("kind", lines)))
		if text := fmt.Sprint(err); !strings.Contains(text, want) || strings.Contains(text, "secret") {
			t.Errorf("%s: got %v, want %q", lines, err, want)
		}
	}
}

func TestStatusesLanguageAndFormat(t *testing.T) {
	job := mustParse(t, after("kind", `language = "fr-CA"
		transfer.statuses = { "Credit hold" = "HOLD" }
		on_failure = { webhook = "https://example.org/x", format = "ntfy" }`)).Jobs[0]
	if job.Reading.Language != "fr-CA" || job.Reading.Statuses["Credit hold"] != "hold" ||
		job.OnFailure.Format != "ntfy" {
		t.Errorf("got %+v and %+v", job.Reading, job.OnFailure)
	}
}
