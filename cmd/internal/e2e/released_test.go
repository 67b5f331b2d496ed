//go:build linux

package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/cmd/internal/released"
)

// releasedCalls are requests on the control socket as the released client words them, in an order that makes sense.
var releasedCalls = []struct{ operation, arguments string }{
	{"validate", `["stores"]`},
	{"what-if", `{"Jobs":["stores"],"Overrides":{"Date":"` + monday + `"},"Fleets":[{"vehicles":2,"capacity":5}]}`},
	{"plan", `{"Jobs":["bikes","stores"],"Overrides":{"Date":"` + monday + `"},"Asked":"2026-01-01T00:00:00Z"}`},
	{"show", `"stores"`},
	{"show", `"no such run"`},
	{"replay", `"stores"`},
	{"check", `{"Run":"stores","Source":"edit.csv","Rows":[],"Publish":true}`},
	{"history", `{"Jobs":["stores"],"Date":"","Status":"ok","Limit":1}`},
	{"status", `{}`},
	{"backup", `{}`},
	{"compact", `{}`},
	{"restore", `""`},
}

func TestReleasedSocketRoutesHooksAndFilesRemain(t *testing.T) {
	const hooks = `on_success = ['sh', '-c', 'cat > hook.json; env > hook.env']` + "\n"
	s := newSite(t, "listen = '127.0.0.1:0'", bikes(quick), stores(quick+hooks))
	s.write("inbox/bikes/stations.csv", stationsCSV)
	s.write("inbox/stores/sites.csv", sitesCSV)
	s.write("inbox/stores/requests.csv", requestHead+"R1,W,A,4\n")
	daemon := s.daemon()
	names := released.Names{}

	for _, call := range releasedCalls {
		addSocketAnswer(s, names, call.operation, call.arguments)
	}

	address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(daemon.stderr.String())
	addJSON(s, names, "GET /healthz", httpBody(s, "http://"+address+"/healthz"))
	sample := regexp.MustCompile(`(?m)^nighthaul_\S+`)
	for _, series := range sample.FindAllString(httpBody(s, "http://"+address+"/metrics"), -1) {
		names.Add("GET /metrics", series)
	}

	addJSON(s, names, "hook", s.read("hook.json"))
	variable := regexp.MustCompile(`(?m)^NIGHTHAUL_\w+`)
	for _, name := range variable.FindAllString(s.read("hook.env"), -1) {
		if !strings.Contains(name, "RECORD") && !strings.Contains(name, "REQUIRE") { // the tests' own switches
			names.Add("hook", name)
		}
	}

	for _, path := range slices.Concat(s.glob("outbox/*/latest/*"), s.glob("outbox/*/latest/drivers/*")) {
		names.Add(path)
		if strings.HasSuffix(path, ".csv") {
			header, _, _ := strings.Cut(strings.TrimPrefix(s.read(path), "\ufeff"), "\r\n")
			for i, column := range strings.Split(header, ",") {
				names.Add(path, "column", fmt.Sprint(i+1), column)
			}
		}
	}
	daemon.stop()
	names.Check(t, "testdata/released-daemon.txt")
}

// addSocketAnswer makes one call on the control socket, and adds the fields of the greeting and of the answer.
func addSocketAnswer(s *site, names released.Names, operation, arguments string) {
	conn, err := net.Dial("unix", shortSocketPath(s))
	s.must(err)
	defer conn.Close()
	in := bufio.NewReader(conn)
	greeting, err := in.ReadString('\n')
	s.must(err)
	addJSON(s, names, "socket greeting", greeting)
	s.contains(greeting, `"protocol":1`)
	const request = `{"operation":%q,"config":%q,"arguments":%s}` + "\n"
	_, err = fmt.Fprintf(conn, request, operation, s.path("nighthaul.toml"), arguments)
	s.must(err)
	for {
		line, err := in.ReadString('\n')
		s.must(err)
		var frame struct {
			Note json.RawMessage
			Data int
		}
		s.must(json.Unmarshal([]byte(line), &frame))
		if frame.Note != nil {
			continue
		}
		addJSON(s, names, "socket "+operation, line)
		if frame.Data == 0 {
			return
		}
		_, err = in.Discard(frame.Data)
		s.must(err)
	}
}

// shortSocketPath reaches the socket through a link, since a socket's address holds only about 100 bytes.
func shortSocketPath(s *site) string {
	dir, err := os.MkdirTemp("", "nh") // the test's own folder has too long a name
	s.must(err)
	s.Cleanup(func() { os.RemoveAll(dir) })
	s.must(os.Symlink(s.path("state"), dir+"/state"))
	return dir + "/state/nighthaul.sock"
}

func httpBody(s *site, url string) string {
	response, err := http.Get(url)
	s.must(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	s.must(err)
	return string(body)
}

// addJSON adds the path of every field in a JSON text. It does not look inside plans and summaries:
// which of their fields appear depends on the search, and the tests of cmd/nighthaul hold them all.
func addJSON(s *site, names released.Names, label, text string) {
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case []any:
			for _, item := range value {
				walk(path+"[]", item)
			}
		case map[string]any:
			for key, field := range value {
				names.Add(label, path+"."+key)
				if !slices.Contains([]string{"Plan", "Original", "Stored", "Again", "summary"}, key) {
					walk(path+"."+key, field)
				}
			}
		}
	}
	var value any
	s.must(json.Unmarshal([]byte(text), &value))
	walk("", value)
}
