package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

// Locks belong to an open file, so two Stores in one process meet as two processes do.

func skipUnlessShared(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("this needs byte locks, and the replacing of an open file")
	}
}

func readOnly() *Options { return &Options{ReadOnly: true, LockTimeout: -1} }

func TestReaderSeesEachWriteAndWritersWait(t *testing.T) {
	skipUnlessShared(t)
	writer := storeOf(t, nil, docs{"a": "<a/>"})
	path := writer.file.Path()
	reader := openAt(t, path, readOnly())
	wantContents(t, reader, docs{"a": "<a/>"})
	wantError(t, reader.Delete(background, "a"), ErrReadOnly, "")
	put(t, writer, "b", catalog(9))
	wantContents(t, reader, docs{"a": "<a/>", "b": catalog(9)})
	check(t, writer.Compact(background))
	check(t, writer.Delete(background, "a"))
	wantContents(t, reader, docs{"b": catalog(9)})

	_, err := Open(path, &Options{LockTimeout: 20 * time.Millisecond})
	wantError(t, err, ErrLocked, "20ms")
	// The notice that it is waiting is what lets this writer in.
	put(t, openAt(t, path, &Options{Notify: func(string) { check(t, writer.Close()) }}), "b", "<b/>")
	wantContents(t, reader, docs{"b": "<b/>"})
}

// A reader trusts an unchanged time stamp only once the file has lain still.
func TestBusyReaderSeesAWriteAfterAPause(t *testing.T) {
	skipUnlessShared(t)
	writer, want := storeOf(t, nil, docs{"a": "<a/>"}), docs{"a": "<a/>"}
	reader := openAt(t, writer.file.Path(), readOnly())
	for i, pause := range []time.Duration{150 * time.Millisecond, 0, 0, 150 * time.Millisecond, 0} {
		name, written := fmt.Sprint(i), make(chan error, 1)
		time.AfterFunc(pause, func() { written <- writer.Put(background, name, strings.NewReader("<b/>")) })
		for len(written) == 0 {
			must(reader.List(background))
		}
		check(t, <-written)
		want[name] = "<b/>"
		wantContents(t, reader, want)
	}
}

func TestWithoutByteLocksAWriterIsAlone(t *testing.T) {
	system := tuning{system: disk.System{NoByteLocks: true}}
	writer := storeOf(t, &Options{tuning: system}, docs{"a": "<a/>", "b": catalog(300)})
	path, reading := writer.file.Path(), &Options{ReadOnly: true, LockTimeout: -1, tuning: system}
	check(t, errors.Join(writer.Delete(background, "b"), writer.Compact(background)))
	_, err := Open(path, reading)
	wantError(t, err, ErrLocked, "gave up")
	check(t, writer.Close())
	wantContents(t, openAt(t, path, reading), docs{"a": "<a/>"})
	wantContents(t, openAt(t, path, reading), docs{"a": "<a/>"})
	_, err = Open(path, &Options{LockTimeout: -1, tuning: system})
	wantError(t, err, ErrLocked, "gave up")
}

// midQuery runs meanwhile after a query has its snapshot and before it has read a document.
func midQuery(t *testing.T, reader *Store, meanwhile func()) {
	t.Helper()
	twin := openAt(t, copyOf(t, reader.file.Path()), nil)
	want := must(describe(twin.Query(background, "/*"), inFull))
	var got []string
	for item, err := range reader.Query(background, "/*") {
		if check(t, err); got == nil {
			meanwhile()
		}
		got = append(got, must(inFull(item)))
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the query gave %.200q", got)
	}
}

func TestQueryKeepsItsStateWhileAnotherProcessWrites(t *testing.T) {
	skipUnlessShared(t)
	for name, write := range writes {
		t.Run(name, func(t *testing.T) {
			want := beforeWrites()
			s := storeOf(t, nil, want)
			path := s.file.Path()
			check(t, s.Close())
			reader := openAt(t, path, readOnly())
			midQuery(t, reader, func() {
				for range 2 { // one that has not seen the old blobs die, too
					writer := openAt(t, path, &Options{LockTimeout: -1})
					_ = write.run(writer) // the second delete finds nothing
					put(t, writer, "z", catalog(250))
					check(t, writer.Close())
				}
				must(contents(reader))
			})
			write.after(want)
			want["z"] = catalog(250)
			wantContents(t, reader, want)
			checkLeftoversGo(t, path)
		})
	}
}

func TestLongQueryHoldsOnlyItsOwnBlobs(t *testing.T) {
	skipUnlessShared(t)
	writer := storeOf(t, nil, docs{"a": catalog(5)})
	midQuery(t, openAt(t, writer.file.Path(), readOnly()), func() {
		for i := range 10 {
			put(t, writer, "a", catalog(i))
		}
		if n, live := len(writer.file.Blobs()), len(blobsOf(writer.current.manifest)); n != 2*live {
			t.Errorf("the file has %d blobs, and a state %d", n, live)
		}
	})
}

func TestReaderFollowsAnotherStoreToItsPath(t *testing.T) {
	skipUnlessShared(t)
	old, other := storeOf(t, nil, docs{"a": catalog(30), "b": "<b/>"}), storeOf(t, nil, docs{"a": catalog(31)})
	reader := openAt(t, old.file.Path(), readOnly())
	midQuery(t, reader, func() {
		check(t, os.Rename(other.file.Path(), old.file.Path()))
		wantContents(t, reader, docs{"a": catalog(31)})
	})
	check(t, os.Remove(old.file.Path()))
	wantContents(t, reader, docs{"a": catalog(31)})
}

func TestItemOutlivesAShrinkElsewhereButNotARewrite(t *testing.T) {
	skipUnlessShared(t)
	writer := storeOf(t, nil, docs{"a": "<a>1</a>"})
	put(t, writer, "b", "<b>2</b>")
	reader := openAt(t, writer.file.Path(), readOnly())
	a, b := first(t, reader, "/a"), first(t, reader, "/b")
	check(t, errors.Join(writer.Delete(background, "b"), writer.copyFile(background)))
	wantContents(t, reader, docs{"a": "<a>1</a>"})
	if text := must(a.Text()); text != "1" {
		t.Errorf("got %q", text)
	}
	_, err := b.Text()
	wantError(t, err, ErrExpired, "")
}

// oldRelease opens the file as the release of format 1 does, which knows only bbolt's lock.
func oldRelease(path string, readOnly bool) (*bolt.DB, error) {
	return bolt.Open(path, 0, &bolt.Options{ReadOnly: readOnly, Timeout: time.Nanosecond})
}

func wantOldReleaseShutOut(t *testing.T, path string, readOnly bool) {
	t.Helper()
	_, err := oldRelease(path, readOnly)
	wantError(t, err, bolterrors.ErrTimeout, "")
}

func TestFormat1BesideItsRelease(t *testing.T) {
	skipUnlessShared(t)
	path := copyOf(t, "testdata/format1-small.db")
	original := must(os.ReadFile(path))
	db := must(oldRelease(path, false))
	for _, o := range []*Options{readOnly(), {LockTimeout: -1}} {
		_, err := Open(path, o)
		wantError(t, err, ErrLocked, "")
	}
	check(t, db.Close())

	reader := openAt(t, path, readOnly())
	midQuery(t, reader, func() { wantOldReleaseShutOut(t, path, false) })
	check(t, must(bolt.Open(path, 0, &bolt.Options{Timeout: time.Minute})).Close()) // an idle reader lets it in
	var copied bytes.Buffer
	check(t, errors.Join(reader.Verify(background), reader.Backup(background, &copied)))
	must(Repair(background, path, nil))

	var notices []string
	midQuery(t, reader, func() {
		writer := openAt(t, path, &Options{LockTimeout: -1, Notify: func(message string) { notices = append(notices, message) }})
		wantOldReleaseShutOut(t, path, true)
		must(contents(openAt(t, path, readOnly())))
		if !bytes.Equal(must(os.ReadFile(path)), original) {
			t.Error("the file was changed before any write")
		}
		check(t, writer.Compact(background))
		put(t, writer, "new", "<new/>")
		check(t, must(oldRelease(path, true)).Close()) // to find the version, and refuse it
	})
	if len(notices) != 1 || !strings.Contains(notices[0], "now has format 2") || must(reader.Stats(background)).FormatVersion != manifest.Version {
		t.Errorf("the notices are %q", notices)
	}
}

func TestBackupWhileWritesGoOn(t *testing.T) {
	skipUnlessShared(t)
	for _, own := range []bool{true, false} {
		want := docs{"a": catalog(2000), "b": "<b/>"}
		writer := storeOf(t, uncompressed(), want)
		s := writer
		if !own {
			s = openAt(t, writer.file.Path(), readOnly())
		}
		path := newPath(t)
		file, rounds := must(os.Create(path)), 0
		check(t, s.Backup(background, hookedWriter(func(b []byte) (int, error) {
			rounds++
			put(t, writer, "a", catalog(rounds))
			check(t, writer.Compact(background))
			return file.Write(b)
		})))
		if check(t, file.Close()); rounds < 2 {
			t.Errorf("only %d writes came between", rounds)
		}
		wantContents(t, openAt(t, path, nil), want)
	}
}

type hookedWriter func([]byte) (int, error)

func (w hookedWriter) Write(b []byte) (int, error) { return w(b) }

func TestBackupFileAppearsWholeOrNotAtAll(t *testing.T) {
	want, fail := docs{"a": catalog(20)}, error(nil)
	s := storeOf(t, &Options{tuning: tuning{beforeCommit: func() error { return fail }}}, want)
	path := newPath(t)
	check(t, os.WriteFile(path, []byte("yesterday"), 0o600))
	check(t, os.WriteFile(filepath.Join(filepath.Dir(path), ".test.xcask.swap"), []byte("killed"), 0o600))
	fail = io.ErrShortWrite
	wantError(t, s.BackupFile(background, path), fail, path)
	if fail = nil; string(must(os.ReadFile(path))) != "yesterday" || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
		t.Error("a backup that failed has left a trace")
	}
	check(t, s.BackupFile(background, path))
	wantContents(t, openAt(t, path, nil), want)
	wantError(t, s.BackupFile(background, path), ErrLocked, "")
	for target, text := range map[string]string{s.file.Path(): "itself", t.TempDir(): "not a regular file"} {
		if err := s.BackupFile(background, target); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("a backup to %s gave %v", target, err)
		}
	}
}
