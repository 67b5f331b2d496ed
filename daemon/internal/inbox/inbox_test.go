//go:build unix

package inbox

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t *testing.T, in *Inbox, name, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(in.Dir, name), []byte(text), 0o666))
}

func ready(t *testing.T, in *Inbox, settle, quickSettle time.Duration) []string {
	t.Helper()
	list, err := in.Scan(settle, quickSettle)
	must(t, err)
	return list.Ready
}

func claim(t *testing.T, in *Inbox) Batch {
	t.Helper()
	b, _, err := in.Claim(ready(t, in, 0, 0))
	must(t, err)
	return b
}

func accept(string) Outcome { return Outcome{} }

func TestWaitsUntilAFileStopsChanging(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in := &Inbox{Dir: t.TempDir()}
		put(t, in, "whole.csv", "all")
		for second := range 7 {
			if second < 4 {
				put(t, in, "growing.csv", strings.Repeat("row\n", second))
			}
			got := ready(t, in, 3*time.Second, time.Second)
			if slices.Contains(got, "whole.csv") != (second >= 1) ||
				slices.Contains(got, "growing.csv") != (second >= 6) {
				t.Errorf("after %d s, %v are ready", second, got)
			}
			time.Sleep(time.Second)
		}
	})
}

func TestWaitsForAWriterThatPauses(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux says who has a file open")
	}
	in := &Inbox{Dir: t.TempDir()}
	file, err := os.Create(filepath.Join(in.Dir, "slow.csv"))
	must(t, err)
	_, _, errno := syscall.Syscall(syscall.SYS_FCNTL, file.Fd(), 1024 /* F_SETLEASE */, syscall.F_RDLCK)
	if errno != syscall.EAGAIN {
		t.Skip("this file system has no leases")
	}
	open := ready(t, in, 0, 0)
	must(t, file.Close())
	if closed := ready(t, in, 0, 0); len(open) != 0 || len(closed) != 1 {
		t.Errorf("ready while open: %v, and after: %v", open, closed)
	}
}

func TestSkipsTemporaryNamesAndOrdersByAge(t *testing.T) {
	in := &Inbox{Dir: t.TempDir()}
	for i, name := range []string{
		".x.tmp", "~$x.xlsx", "x.part", "x.csv.CRDOWNLOAD", "x.csv~", "Thumbs.db", "b.csv", "a.csv",
	} {
		put(t, in, name, "")
		must(t, os.Chtimes(filepath.Join(in.Dir, name), time.Time{}, time.Unix(int64(i), 0)))
	}
	if got := ready(t, in, 0, 0); fmt.Sprint(got) != "[b.csv a.csv]" {
		t.Errorf("got %v", got)
	}
}

func TestFileReplacedAfterTheScanIsNotClaimed(t *testing.T) {
	in := &Inbox{Dir: t.TempDir()}
	put(t, in, "a.csv", "old")
	names := ready(t, in, 0, 0)
	put(t, in, "a.csv", "new, and half written")
	if b, _, err := in.Claim(names); len(b.Names) != 0 || err != nil {
		t.Errorf("claimed %v, %v", b.Names, err)
	}
}

func TestFinishOverwritesNothing(t *testing.T) {
	in := &Inbox{Dir: t.TempDir()}
	long := strings.Repeat("é", 125) + ".csv"
	for i := range 3 {
		put(t, in, "good.csv", fmt.Sprint(i))
		put(t, in, long, "")
		claimedDir := claim(t, in)
		unfinished, err := in.Unfinished() // as after a crash
		if err != nil || len(unfinished) != 1 || unfinished[0].ID != claimedDir.ID {
			t.Fatalf("got %v, %v", unfinished, err)
		}
		outcomes := map[string]Outcome{long: {Rejection: "why"}}
		must(t, unfinished[0].Finish(func(name string) Outcome { return outcomes[name] }))
	}
	for pattern, want := range map[string]int{
		"accepted/good*.csv":       3,
		"rejected/*.csv":           3,
		"rejected/*.csv.error.txt": 3,
		"*":                        2,
	} {
		if got, _ := filepath.Glob(filepath.Join(in.Dir, pattern)); len(got) != want {
			t.Errorf("%s matches %v", pattern, got)
		}
	}
}

func TestLinksAndPipesAreNotFollowed(t *testing.T) {
	in, outside := &Inbox{Dir: t.TempDir()}, &Inbox{Dir: t.TempDir()}
	put(t, outside, "private", "kept")
	private := filepath.Join(outside.Dir, "private")
	must(t, os.Symlink(private, filepath.Join(in.Dir, "link.csv")))
	must(t, syscall.Mkfifo(filepath.Join(in.Dir, "pipe.csv"), 0o666))
	must(t, os.Mkdir(filepath.Join(in.Dir, Rejected), 0o777))
	must(t, os.Symlink(private, filepath.Join(in.Dir, Rejected, "link.csv.error.txt")))
	b := claim(t, in)
	for _, name := range []string{"link.csv", "pipe.csv"} {
		if _, err := Open(b.Path(name)); !errors.Is(err, ErrNotRegular) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	must(t, b.Finish(func(string) Outcome { return Outcome{Rejection: "why"} }))

	must(t, os.Symlink(outside.Dir, filepath.Join(in.Dir, Accepted)))
	put(t, in, "a.csv", "")
	if claim(t, in).Finish(accept) == nil {
		t.Error("a file was moved through a link")
	}
	_, err := Prune(in.Dir, time.Now().Add(time.Hour))
	must(t, err)
	if text, _ := os.ReadFile(private); string(text) != "kept" {
		t.Errorf("the file outside now holds %q", text)
	}
}

func TestPruneCountsFromArrival(t *testing.T) {
	in := &Inbox{Dir: t.TempDir()}
	put(t, in, "old.csv", "")
	must(t, os.Chtimes(filepath.Join(in.Dir, "old.csv"), time.Time{}, time.Unix(0, 0)))
	must(t, claim(t, in).Finish(accept))
	for want, cutoff := range []time.Duration{-time.Hour, time.Hour} {
		if n, err := Prune(in.Dir, time.Now().Add(cutoff)); n != want || err != nil {
			t.Errorf("at %v: removed %d, %v", cutoff, n, err)
		}
	}
}

// A Wait that hears nothing lasts an hour, so the test fails by its time limit.
func TestWatcherSeesARenameIntoARecreatedFolder(t *testing.T) {
	in, outside := &Inbox{Dir: filepath.Join(t.TempDir(), "inbox")}, &Inbox{Dir: t.TempDir()}
	var w Watcher
	defer w.Close()
	for range 2 {
		ready(t, in, 0, 0) // makes the folder
		must(t, w.Watch(in.Dir))
		put(t, outside, "a.csv", "")
		must(t, os.Rename(filepath.Join(outside.Dir, "a.csv"), filepath.Join(in.Dir, "a.csv")))
		w.Wait(t.Context(), time.Hour, nil)
		must(t, os.RemoveAll(in.Dir))
		w.Wait(t.Context(), time.Hour, nil)
	}
}

func TestWatcherPollsWhereThereAreNoEvents(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		new(Watcher).Wait(t.Context(), 10*time.Second, nil)
		if waited := time.Since(began); waited != 10*time.Second {
			t.Errorf("waited %v", waited)
		}
	})
}
