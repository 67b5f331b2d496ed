//go:build linux

package e2e

import (
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

const tellFailures = `on_failure = ["sh", "-c", "echo \"$NIGHTHAUL_REASON: $NIGHTHAUL_TEXT\" >> told"]` + "\n"

func (s *site) awaitTold(text string) {
	s.Helper()
	s.await("on_failure to say "+text, func() bool { return strings.Contains(s.read("told"), text) })
}

func (s *site) awaitHealth() {
	s.Helper()
	s.await("health", func() bool {
		p := s.start("status")
		<-p.ended
		return p.cmd.ProcessState.Success()
	})
}

func TestStopDuringASearchPlansAfterTheRestart(t *testing.T) {
	s := newSite(t, bikes(never+"time_limit = '1h'"))
	s.write("inbox/bikes/stations.csv", manyStations())
	d := s.daemon()
	asked := s.start("plan", "--date", monday)
	s.awaitSearch()
	d.stop()
	asked.exits(1)
	if len(s.glob("outbox/bikes/*")) > 0 {
		t.Error("half a search was published")
	}
	s.configure(bikes(never + quick))
	s.daemon()
	s.awaitRun("ok")
	if runs := s.runs(); len(runs) != 2 || runs[1].Status != "interrupted" || runs[0].Date != monday {
		t.Errorf("got %+v", runs)
	}
}

func TestSecondDaemonIsRefusedAndACommandIsOutwaited(t *testing.T) {
	s := newSite(t, bikes(never+"time_limit = '1h'"))
	s.write("inbox/bikes/stations.csv", manyStations())
	command := s.start("plan")
	s.awaitSearch()
	d := s.start("run")
	d.logs("waiting for a command")
	command.signal(syscall.SIGINT)
	d.logs("nighthaul is ready")
	s.contains(s.run(1, "run"), "already running", s.path("state"), "pid")
	for _, name := range append(s.glob("state/*"), "state") {
		if info, err := os.Stat(s.path(name)); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s is open to others: %v", name, err)
		}
	}
}

func TestReloadAndSystemd(t *testing.T) {
	s := newSite(t, bikes(never+quick))
	address := filepath.Join(filepath.Dir(binary), "notify")
	systemd, err := net.ListenPacket("unixgram", address)
	s.must(err)
	defer os.Remove(address)
	defer systemd.Close()
	var heard output
	go func() { _, _ = io.Copy(&heard, systemd.(*net.UnixConn)) }()
	s.env = []string{"NOTIFY_SOCKET=" + address, "WATCHDOG_USEC=300000"}
	d := s.daemon("--log-format", "json")

	s.configure(bikes("shedule = 1"))
	d.signal(syscall.SIGHUP)
	d.logs("the old one stays in force")
	s.write("inbox/bikes/stations.csv", stationsCSV)
	d.logs("file accepted")

	s.configure(stores(often + quick))
	s.contains(s.run(0, "status"), "reload it")
	s.write("inbox/stores/sites.csv", sitesCSV)
	d.signal(syscall.SIGHUP)
	d.logs("plan published")
	d.stop()
	s.await("the last message", func() bool { return strings.Contains(heard.String(), "STOPPING=1") })
	s.contains(heard.String(), "READY=1", "RELOADING=1\nMONOTONIC_USEC=", "WATCHDOG=1")
	for line := range strings.Lines(d.stderr.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
}

func TestHealthAndMetricsFollowABrokenOutbox(t *testing.T) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s := newSite(t, "listen = '"+free.Addr().String()+"'", bikes(often+quick+tellFailures))
	s.contains(s.run(1, "run"), "free the port")
	s.write("outbox/bikes", "a file, where a folder belongs")
	s.write("inbox/bikes/stations.csv", stationsCSV)
	free.Close()
	s.daemon()
	get := func(path string) string {
		response, err := http.Get("http://" + free.Addr().String() + path)
		s.must(err)
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return response.Status + "\n" + string(body)
	}
	s.awaitTold("unpublished: bikes has no new plan")
	s.contains(get("/healthz"), "503")
	s.contains(s.run(1, "status"), "outbox")
	s.must(os.Remove(s.path("outbox/bikes")))
	s.awaitHealth()
	s.contains(get("/healthz"), "200")
	s.contains(get("/metrics"), `nighthaul_job_healthy{job_name="bikes"} 1`,
		"nighthaul_last_success_timestamp_seconds", `result="accepted"} 1`)
}

// A limit on the size of files makes every write fail, as on a full disk, and needs no privilege.
func TestFullDiskIsToldAndHeals(t *testing.T) {
	s := newSite(t, stores(often+quick+
		`on_failure = ["sh", "-c", "ulimit -f unlimited; echo \"$NIGHTHAUL_TEXT\" >> told"]`))
	s.write("inbox/stores/sites.csv", sitesCSV)
	d := s.daemon()
	d.logs("plan published")
	limit := func(size uint64) {
		s.must(unix.Prlimit(d.cmd.Process.Pid, unix.RLIMIT_FSIZE,
			&unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
	}
	limit(0)
	s.write("inbox/stores/requests.csv", requestHead+"R1,W,A,4\n")
	s.awaitTold("file too large")
	d.logs("cannot take in files")
	s.contains(s.run(1, "status"), "file too large")
	limit(unix.RLIM_INFINITY)
	s.await("the request", func() bool { return strings.Contains(s.read("outbox/stores/latest/stops.csv"), "R1") })
	s.awaitHealth()
}

func TestDamagedStateIsToldAndRestored(t *testing.T) {
	s := newSite(t, bikes(never+quick+tellFailures))
	s.write("inbox/bikes/stations.csv", stationsCSV)
	s.run(0, "plan")
	s.run(0, "backup", "saved.db")
	s.write("state/nighthaul.db", s.read("saved.db")[:10_000])
	for _, command := range []string{"run", "run", "history", "compact"} {
		s.contains(s.run(1, command), "is damaged", "nighthaul restore")
	}
	if told := s.read("told"); strings.Count(told, "cannot start") != 1 {
		t.Errorf("on_failure was told: %q", told)
	}
	s.run(0, "restore", "saved.db")
	s.run(0, "show", "1")
}

func TestInboxAsSendersTreatIt(t *testing.T) {
	s := newSite(t, stores(never+"poll = '100ms'"))
	d := s.daemon()
	s.must(os.RemoveAll(s.path("inbox")))
	s.write("private.csv", requestHead+"SECRET,W,A,1\n")
	s.write("inbox/stores/\x1b[2J\xff\n.csv", requestHead+"R1,W,A,1\n")
	s.must(os.Symlink(s.path("private.csv"), s.path("inbox/stores/link.csv")))
	s.must(syscall.Mkfifo(s.path("inbox/stores/pipe.csv"), 0o666))
	s.await("the files", func() bool { return len(s.glob("inbox/stores/*ed/*")) == 5 })
	s.contains(s.read("inbox/stores/rejected/link.csv.error.txt"), "not followed")
	s.contains(s.run(0, "status"), "1 open request")
	d.stop()
	for line := range strings.Lines(d.stderr.String()) {
		if !regexp.MustCompile(`^\d{4}-[[:print:]\pS]*\n$`).MatchString(line) {
			t.Errorf("a file's name broke the log: %q", line)
		}
	}
}

func TestRetention(t *testing.T) {
	s := newSite(t, bikes(never+quick))
	s.write("inbox/bikes/stations.csv", stationsCSV)
	for _, date := range []string{"2020-01-01", "2020-01-02"} {
		s.run(0, "plan", "--date", date)
	}
	s.must(os.Chtimes(s.path("outbox/bikes/2020-01-01"), time.Time{}, time.Unix(0, 0)))
	s.configure("[retention]\nhistory = '1s'\naccepted = '1s'\noutbox = '1s'", bikes(never+quick))
	s.daemon()
	s.await("the retention", func() bool {
		return len(s.glob("inbox/bikes/accepted/*")) == 0 && len(s.glob("outbox/bikes/2*")) == 1 && len(s.runs()) == 1
	})
	s.run(0, "plan") // the inventory is still in force
}
