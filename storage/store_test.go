package storage

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nighthaul/nighthaul/plan"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open returns a store that is verified when the test ends.
func open(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir)
	must(t, err)
	t.Cleanup(func() {
		must(t, s.Verify())
		must(t, s.Close())
	})
	return s
}

func update(t *testing.T, s *Store, f func(*Tx)) {
	t.Helper()
	must(t, s.Update(func(tx *Tx) error { f(tx); return nil }))
}

func content(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// format1 returns the file that the first release wrote. The daemon's tests plan on from it.
func format1(t *testing.T) []byte {
	t.Helper()
	zip, err := gzip.NewReader(bytes.NewReader(content(t, "testdata/format1.db.gz")))
	must(t, err)
	data, err := io.ReadAll(zip)
	must(t, err)
	return data
}

func stateWith(t *testing.T, data []byte) (dir, path string) {
	t.Helper()
	dir = t.TempDir()
	path = filepath.Join(dir, FileName)
	must(t, os.WriteFile(path, data, 0o600))
	return dir, path
}

func TestSecondOpenTimesOutWithAReason(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	open(t, dir)
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "another program has") {
		t.Fatalf("got %v", err)
	}
}

func TestCrashDuringCreationLeavesNoStore(t *testing.T) {
	dir := t.TempDir()
	tempPath := filepath.Join(dir, FileName+".new")
	must(t, os.WriteFile(tempPath, []byte("half a page"), 0o600))
	open(t, dir)
	if _, err := os.Stat(tempPath); err == nil {
		t.Error("the scratch file is still there")
	}
}

func TestDamageNamesRestoreAndIsLeftAlone(t *testing.T) {
	sound := format1(t)
	pagesGone := append(bytes.Clone(sound[:2*4096]), bytes.Repeat([]byte{0xA5}, len(sound)-2*4096)...)
	for name, data := range map[string][]byte{
		"empty": {}, "text": []byte("not a database"), "cut short": sound[:3*4096], "pages overwritten": pagesGone,
	} {
		dir, path := stateWith(t, data)
		_, err := Open(dir)
		if _, damaged := errors.AsType[*DamagedError](err); !damaged ||
			!strings.Contains(err.Error(), "nighthaul restore") {
			t.Errorf("%s: got %v", name, err)
		}
		if _, mistake := errors.AsType[*plan.InputError](Check(path)); !mistake {
			t.Errorf("%s passes as a backup", name)
		}
		if !bytes.Equal(content(t, path), data) {
			t.Errorf("%s was changed", name)
		}
	}
}

func TestRandomDamageNeverPanics(t *testing.T) {
	const seed = 7
	random, sound, found := rand.New(rand.NewPCG(seed, 0)), format1(t), 0
	_, path := stateWith(t, sound)
	for range 100 {
		data := bytes.Clone(sound)
		at := random.IntN(len(data)/4096)*4096 + random.IntN(1<<random.IntN(12))
		for i := range 8 {
			data[at+i] ^= byte(1 + random.IntN(255))
		}
		must(t, os.WriteFile(path, data, 0o600))
		if Check(path) != nil {
			found++
		}
	}
	if found < 30 { // the rest falls on free space
		t.Errorf("seed %d: only %d of 100 damaged files were refused", seed, found)
	}
}

func TestFlippedBitInAValueIsFound(t *testing.T) {
	data := bytes.ReplaceAll(format1(t), []byte(`"quantity":4`), []byte(`"quantity":5`))
	dir, path := stateWith(t, data)
	if Check(path) == nil {
		t.Error("it passes as a backup")
	}
	s, err := Open(dir)
	if err == nil {
		defer s.Close()
	}
	if _, damaged := errors.AsType[*DamagedError](err); !damaged {
		t.Errorf("upgrading it gave %v", err)
	}
}

func TestOtherPanicsAreNotReportedAsDamage(t *testing.T) {
	s := open(t, t.TempDir())
	defer func() {
		if recover() != "bug" {
			t.Error("the panic was swallowed")
		}
	}()
	t.Error(s.Update(func(*Tx) error { panic("bug") }))
}

func TestNewerFormatIsRefusedUntouched(t *testing.T) {
	dir := t.TempDir()
	s, err := Open(dir)
	must(t, err)
	update(t, s, func(tx *Tx) { tx.setFormat(format(migrations) + 1) })
	must(t, s.Close())
	before := content(t, s.path)
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "newer") {
		t.Errorf("got %v", err)
	}
	if Check(s.path) == nil {
		t.Error("it passes as a backup")
	}
	if !bytes.Equal(content(t, s.path), before) {
		t.Error("the file was changed")
	}
}

func TestMigration(t *testing.T) {
	_, path := stateWith(t, format1(t))
	var ran []int
	step := func(n int, err error) migration {
		return func(tx *Tx) error {
			ran = append(ran, n)
			table[int](tx, "steps").Put(fmt.Sprint(n), n)
			return err
		}
	}
	s := &Store{path: path}
	if s.open([]migration{step(2, nil), step(3, errors.New("no"))}) == nil {
		t.Fatal("a failed step went unnoticed")
	}
	if found, err := inspect(path, 3, func(*Tx) error { return nil }); found != 1 || err != nil {
		t.Fatalf("a failed upgrade left format %d, %v", found, err)
	}
	ran = nil
	for _, steps := range [][]migration{{step(2, nil)}, {step(2, nil), step(3, nil)}, {step(2, nil), step(3, nil)}} {
		must(t, s.open(steps))
		must(t, errors.Join(s.Verify(), s.Close()))
	}
	if fmt.Sprint(ran) != "[2 3]" {
		t.Errorf("the steps ran as %v", ran)
	}
	must(t, Check(path+".format1"))
}

func TestValuesOutliveTheirTransaction(t *testing.T) {
	s := open(t, t.TempDir())
	must(t, s.StoreLegs("key", []byte("first")))
	first, err := s.LoadLegs("key")
	must(t, err)
	must(t, s.StoreLegs("key", bytes.Repeat([]byte("second"), 1000)))
	must(t, s.Compact()) // unmaps every page
	absent, err := s.LoadLegs("other")
	if string(first) != "first" || absent != nil || err != nil {
		t.Errorf("got %q, %q, %v", first, absent, err)
	}
}

func TestDeletingWhileListingSkipsNothing(t *testing.T) {
	update(t, open(t, t.TempDir()), func(tx *Tx) {
		numbers := table[int](tx, "numbers")
		for i := range 500 {
			numbers.Put(fmt.Sprint(i), i)
		}
		for key := range numbers.From("") {
			numbers.Delete(key)
		}
		if left := numbers.Keys(""); len(left) > 0 {
			t.Errorf("%d keys were skipped", len(left))
		}
	})
}

func TestBackupAndReplace(t *testing.T) {
	dir, path := stateWith(t, format1(t))
	s := open(t, dir)
	var backup bytes.Buffer
	must(t, s.Backup(&backup))
	must(t, s.StoreLegs("later", []byte("x")))
	staged := filepath.Join(dir, "staged")
	must(t, os.WriteFile(staged, backup.Bytes(), 0o600))
	must(t, Check(staged))
	must(t, s.Replace(staged))
	if later, err := s.LoadLegs("later"); later != nil || err != nil {
		t.Errorf("got %q, %v", later, err)
	}
	must(t, Check(path+ReplacedSuffix))
}

func TestOnlyContentCountsAsDamage(t *testing.T) {
	// bbolt returns the bare number of a failed flock or mmap.
	for cause, damaged := range map[error]bool{
		syscall.ENOLCK: false, syscall.ENODEV: false, syscall.ENOMEM: false,
		errors.New("madvise: invalid argument"): false, bolterrors.ErrTimeout: false,
		bolterrors.ErrChecksum: true, bolterrors.ErrInvalid: true,
	} {
		err := openError(FileName, cause)
		if _, is := errors.AsType[*DamagedError](err); is != damaged ||
			strings.Contains(err.Error(), "restore") != damaged {
			t.Errorf("%v gives %v", cause, err)
		}
	}
}
