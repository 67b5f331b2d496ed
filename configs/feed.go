package configs

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"

	"github.com/nighthaul/nighthaul/configs/internal/tree"
)

// FeedHeader is an HTTP header for a job's feed. Its value is Text, and then any secret in Env or File.
type FeedHeader struct {
	Name, Text string
	// Env names an environment variable, and File a path.
	Env, File string
}

var headerName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]*$`)

// feedHeaders reads a table of Name = "text", or Name = { prefix = "Bearer ", env = "TOKEN" }.
// A value may be a secret, so no message repeats it.
func (r reader) feedHeaders(table *tree.Value, job *Job) {
	if table == nil {
		return
	}
	if job.GBFS == "" {
		table.Fail("gbfs_headers is set, and gbfs is not", "add the feed's address, or remove the headers")
	}
	const example = `write a line such as gbfs_headers.Authorization = { prefix = "Bearer ", file = "feed.key" }`
	if !table.IsTable() {
		table.Fail("gbfs_headers does not pair names with values", example)
		return
	}
	for _, entry := range table.Entries() {
		h := FeedHeader{Name: entry.Key()}
		if entry.IsTable() {
			h.Text, _ = entry.Get("prefix").Verbatim()
			entry.Get("env").String(&h.Env)
			r.path(entry.Get("file"), &h.File)
			if (h.Env == "") == (h.File == "") {
				entry.Fail(fmt.Sprintf("the header %.80q needs one of env and file", h.Name), example)
			}
		} else {
			h.Text, _ = entry.Text()
		}
		if !headerName.MatchString(h.Name) || hasControl(h.Text) {
			entry.Fail(fmt.Sprintf("%.80q cannot be sent as a header", h.Name),
				"use letters, digits and hyphens in its name, and one line as its value")
		}
		job.GBFSHeaders = append(job.GBFSHeaders, h)
	}
}

// FeedHeaders returns GBFSHeaders with their secrets as they are now, so that a new key needs no reload.
func (j Job) FeedHeaders() (http.Header, error) {
	all := http.Header{}
	for _, h := range j.GBFSHeaders {
		secret, err := h.secret()
		if err != nil {
			return nil, fmt.Errorf("the header %s of gbfs_headers: %w", h.Name, err)
		}
		all.Set(h.Name, h.Text+secret)
	}
	return all, nil
}

func (h FeedHeader) secret() (string, error) {
	var secret, source string
	switch {
	case h.Env != "":
		secret, source = os.Getenv(h.Env), "the environment variable "+h.Env
	case h.File != "":
		content, err := os.ReadFile(h.File)
		if err != nil {
			return "", err
		}
		secret, source = strings.TrimPrefix(string(content), "\ufeff"), h.File
	default:
		return "", nil
	}
	secret = strings.TrimSpace(secret)
	if secret == "" || hasControl(secret) {
		return "", fmt.Errorf("%s must hold the secret, on one line", source)
	}
	return secret, nil
}
