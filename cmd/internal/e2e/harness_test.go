//go:build linux

// Package e2e drives the built binary as its users do.
package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nighthaul/nighthaul/plan"
	"github.com/nighthaul/nighthaul/storage"
)

// patience is how long anything may take on a busy machine. Nothing waits for it to pass.
const patience = 2 * time.Minute

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "nighthaul-e2e-")
	if err == nil {
		binary = filepath.Join(dir, "nighthaul")
		build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-tags=crashpoints",
			"-o", binary, "../../nighthaul")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	os.RemoveAll(dir)
	os.Exit(code)
}

// readSources tells go test, which cannot see into the build, when a cached result is out of date.
var readSources = sync.OnceValue(func() error {
	return filepath.WalkDir("../../..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return nil // a folder that cannot be listed holds no source
	})
})

const (
	stationsCSV = "id,name,lat,lon,bikes,capacity\nfull,Full,59.91,10.74,20,20\nempty,Empty,59.92,10.76,0,20\nhalf,Half,59.93,10.75,10,20\n"
	sitesCSV    = "id,name,lat,lon\nW,Warehouse,59.91,10.74\nA,Shop A,59.92,10.76\nB,Shop B,59.93,10.75\n"
	requestHead = "request,from,to,quantity\n"

	often  = "schedule = '@every 1s'\n"
	quick  = "iterations = 100\n"
	monday = "2099-01-05"
)

func job(name string, kind plan.Kind, settings string) string {
	return fmt.Sprintf(`
[[job]]
name = %q
kind = %q
threads = 1
settle = "20ms"
%s
[[job.vehicle]]
name = "van"
capacity = 10
depot = { lat = 59.915, lon = 10.745 }
`, name, kind, settings)
}

func bikes(settings string) string  { return job("bikes", plan.KindRebalance, settings) }
func stores(settings string) string { return job("stores", plan.KindTransfer, settings) }

// site is an installation in a temporary folder.
type site struct {
	testing.TB
	dir string
	env []string
}

func newSite(t testing.TB, config ...string) *site {
	if test, ok := t.(*testing.T); ok {
		test.Parallel()
	}
	s := &site{TB: t, dir: t.TempDir()}
	s.must(readSources())
	s.configure(config...)
	return s
}

// configure picks a zone in which it is about noon, so that no test meets a shift or a change of date.
func (s *site) configure(config ...string) {
	zone := fmt.Sprintf("Etc/GMT%+d", time.Now().UTC().Hour()-12)
	s.write("nighthaul.toml", fmt.Sprintf("timezone = %q\nstate_dir = 'state'\n%s", zone, strings.Join(config, "\n")))
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

// write puts a whole file in place, as a careful sender does.
func (s *site) write(name, text string) {
	s.Helper()
	s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	s.must(os.WriteFile(s.path(name+".part"), []byte(text), 0o666))
	s.must(os.Rename(s.path(name+".part"), s.path(name)))
}

// read returns "" for a file that is not there.
func (s *site) read(name string) string {
	data, _ := os.ReadFile(s.path(name))
	return string(data)
}

func (s *site) glob(pattern string) []string {
	names, _ := fs.Glob(os.DirFS(s.dir), pattern)
	return names
}

func (s *site) await(what string, done func() bool) {
	s.Helper()
	for began := time.Now(); !done(); time.Sleep(min(5*time.Millisecond+time.Since(began)/10, 300*time.Millisecond)) {
		if time.Since(began) > patience {
			s.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (s *site) contains(text string, wants ...string) {
	s.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			s.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

// output can be read while a process writes to it.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type process struct {
	*site
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

func (s *site) start(args ...string) *process {
	s.Helper()
	p := &process{site: s, cmd: exec.Command(binary, args...), ended: make(chan struct{})}
	p.cmd.Dir, p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = s.dir, append(os.Environ(), s.env...), &p.stdout, &p.stderr
	s.must(p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // the exit code says it all
		close(p.ended)
	}()
	s.Cleanup(p.kill)
	return p
}

func (p *process) signal(signal syscall.Signal) { _ = p.cmd.Process.Signal(signal) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// exits waits for the process to end with a code, and returns all that it printed.
func (p *process) exits(code int) string {
	p.Helper()
	p.await(fmt.Sprint(p.cmd.Args[1:], " to end"), p.hasEnded)
	printed := p.stdout.String() + p.stderr.String()
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.Fatalf("%v exited with %d, not %d:\n%s", p.cmd.Args[1:], got, code, printed)
	}
	return printed
}

func (p *process) logs(text string) {
	p.Helper()
	p.await("the log to say "+text, func() bool { return p.hasEnded() || strings.Contains(p.stderr.String(), text) })
	p.contains(p.stderr.String(), text)
}

func (p *process) stop() {
	p.Helper()
	p.signal(syscall.SIGTERM)
	p.exits(0)
}

func (s *site) daemon(args ...string) *process {
	s.Helper()
	p := s.start(append([]string{"run"}, args...)...)
	p.logs("nighthaul is ready")
	return p
}

// run runs a command that must exit with code.
func (s *site) run(code int, args ...string) string {
	s.Helper()
	return s.start(args...).exits(code)
}

func report[T any](s *site, code int, args ...string) (value T) {
	s.Helper()
	p := s.start(append(args, "--json")...)
	p.exits(code)
	s.must(json.Unmarshal([]byte(p.stdout.String()), &value))
	return value
}

func (s *site) runs(filter ...string) []storage.Run {
	s.Helper()
	return report[[]storage.Run](s, 0, append([]string{"history"}, filter...)...)
}

func (s *site) awaitRun(status string) {
	s.Helper()
	s.await("a run that is "+status, func() bool { return len(s.runs("--status", status)) > 0 })
}

func (s *site) published(folder string) (p plan.Plan) {
	s.Helper()
	s.must(json.Unmarshal([]byte(s.read(folder+"/plan.json")), &p))
	return p
}

// withAndWithoutDaemon runs a test twice, on a site each.
func withAndWithoutDaemon(t *testing.T, config string, test func(*site)) {
	t.Parallel()
	t.Run("alone", func(t *testing.T) { test(newSite(t, config)) })
	t.Run("daemon", func(t *testing.T) {
		s := newSite(t, config)
		daemon := s.daemon()
		test(s)
		daemon.stop()
	})
}
