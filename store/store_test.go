package store

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

func TestEmptyStore(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	if size := fileSize(t, s); size != 4096 {
		t.Errorf("an empty store has %d bytes", size)
	}
	wantContents(t, s, docs{})
	wantTexts(t, s.Query(background, "//a"))
	wantTexts(t, s.Query(background, "count(collection()//a)"), "0")
	check(t, s.Compact(background))
	if report := must(s.Replan(background, &ReplanOptions{Planning: Planning{Profile: Archive}})); !report.Kept {
		t.Errorf("got %+v, want the plan kept", report)
	}
	if stats := must(s.Stats(background)); stats.Documents != 0 || stats.Profile != Archive || stats.Drift != "" {
		t.Errorf("got %+v", stats)
	}
}

func TestOpenCreatesOnlyWhenAskedTo(t *testing.T) {
	path := newPath(t)
	for _, o := range []*Options{{ReadOnly: true}, {MustExist: true}} {
		_, err := Open(path, o)
		wantError(t, err, fs.ErrNotExist, path)
	}
	s := openAt(t, path, &Options{RemoveIfUnused: true})
	if s.Put(background, "a", strings.NewReader("<a>")) == nil {
		t.Error("a cut-off document was accepted")
	}
	check(t, s.Close())
	_, err := os.Stat(path)
	wantError(t, err, fs.ErrNotExist, "")

	s = openAt(t, path, &Options{RemoveIfUnused: true})
	put(t, s, "a", "<a/>")
	check(t, s.Close())
	check(t, openAt(t, path, &Options{RemoveIfUnused: true}).Close())
	wantContents(t, openAt(t, path, &Options{MustExist: true}), docs{"a": "<a/>"})
}

func editBolt(t *testing.T, path, bucket string, edit func(*bolt.Bucket) error) {
	t.Helper()
	db := must(bolt.Open(path, 0o600, nil))
	check(t, db.Update(func(tx *bolt.Tx) error { return edit(must(tx.CreateBucketIfNotExists([]byte(bucket)))) }))
	check(t, db.Close())
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	for name, c := range map[string]struct {
		make func(path string)
		want error
		text string
	}{
		"xml":   {func(p string) { check(t, os.WriteFile(p, []byte(catalog(100)), 0o600)) }, ErrNotStore, "not an xcask store"},
		"short": {func(p string) { check(t, os.WriteFile(p, []byte("x"), 0o600)) }, ErrNotStore, "not an xcask store"},
		"bbolt": {func(p string) {
			editBolt(t, p, "users", func(b *bolt.Bucket) error { return b.Put([]byte("k"), []byte("v")) })
		}, ErrNotStore, "not an xcask store"},
		"newer": {func(p string) {
			check(t, openAt(t, p, nil).Close())
			record := []byte{manifest.Version + 1, 'n', 'e', 'w'}
			record = binary.LittleEndian.AppendUint32(record, wire.Checksum(record))
			editBolt(t, p, "xcask", func(b *bolt.Bucket) error { return b.Put([]byte("manifest"), record) })
		}, ErrVersion, "format version 3"},
	} {
		path := newPath(t)
		c.make(path)
		before := must(os.ReadFile(path))
		for _, o := range []*Options{nil, {ReadOnly: true}} {
			_, err := Open(path, o)
			wantError(t, err, c.want, c.text)
		}
		if !bytes.Equal(must(os.ReadFile(path)), before) {
			t.Errorf("%s: the file was changed", name)
		}
	}
	_, err := Open(t.TempDir(), nil)
	wantError(t, err, ErrNotStore, "not a regular file")
}

func TestWaitingWriterFollowsASwappedFile(t *testing.T) {
	first := storeOf(t, nil, docs{"big": catalog(500), "a": "<a/>"})
	path := first.file.Path()
	check(t, os.Chmod(path, 0o640))
	before := must(os.Stat(path))
	second := openAt(t, path, &Options{Notify: func(string) {
		check(t, first.Delete(background, "big"))
		check(t, first.Compact(background))
		check(t, first.Close())
	}})
	put(t, second, "b", "<b/>")
	check(t, second.Close())
	if after := must(os.Stat(path)); after.Size() >= before.Size() || after.Mode() != before.Mode() {
		t.Errorf("the file went from %d bytes, %v, to %d bytes, %v", before.Size(), before.Mode(), after.Size(), after.Mode())
	}
	wantContents(t, openAt(t, path, nil), docs{"a": "<a/>", "b": "<b/>"})
}

func TestClosedStore(t *testing.T) {
	s := storeOf(t, nil, docs{"a": "<a>text</a>"})
	item := first(t, s, "/a")
	check(t, s.Close())
	_, err := item.Text()
	wantError(t, err, ErrClosed, "")
	_, err = s.Count(background, "/a")
	wantError(t, err, ErrClosed, "")
	wantError(t, s.Compact(background), ErrClosed, "")
	check(t, s.Close())
}

func TestMovedStoreLeavesItsOldPathAlone(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be moved")
	}
	other := strings.Repeat("another file ", 10000)
	for name, use := range map[string]func(*Store){
		"unused": func(*Store) {},
		"compacted": func(s *Store) {
			put(t, s, "big", catalog(200))
			put(t, s, "a", "<a/>")
			check(t, s.Delete(background, "big"))
			if err := s.Compact(background); err == nil || !strings.Contains(err.Error(), "moved") {
				t.Errorf("compact gave %v", err)
			}
			wantContents(t, s, docs{"a": "<a/>"})
		},
	} {
		path := newPath(t)
		s := openAt(t, path, &Options{RemoveIfUnused: true, Notify: func(message string) { t.Error(message) }})
		check(t, os.Rename(path, path+".old"))
		check(t, os.WriteFile(path, []byte(other), 0o600))
		use(s)
		check(t, s.Close())
		if got, err := os.ReadFile(path); string(got) != other {
			t.Errorf("%s: the other file has %d bytes, %v", name, len(got), err)
		}
	}
}

func TestStoreBeingCreatedIsLockedNotEmpty(t *testing.T) {
	path := newPath(t)
	others := func(want error, text string) {
		before := must(os.ReadFile(path))
		for _, o := range []*Options{{ReadOnly: true, LockTimeout: -1}, {MustExist: true, LockTimeout: -1}} {
			_, err := Open(path, o)
			wantError(t, err, want, text)
		}
		if !slices.Equal(must(os.ReadFile(path)), before) {
			t.Error("the file was changed")
		}
	}
	check(t, os.WriteFile(path, nil, 0o600))
	others(ErrNotStore, "the file is empty")
	_, err := Open(path, &Options{tuning: tuning{beforeCommit: func() error {
		others(ErrLocked, "gave up")
		return fs.ErrPermission
	}}})
	wantError(t, err, fs.ErrPermission, "")
	others(ErrNotStore, "the file is empty")
}

func TestNilOptionsAndEndlessSamples(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	check(t, s.Put(background, "a", strings.NewReader("<a>text</a>"), nil))
	wantTexts(t, s.Query(background, "/a", nil), "text")
	if got := must(s.Paths(background, math.MaxInt))[1].Samples; !slices.Equal(got, []string{"text"}) {
		t.Errorf("got the samples %q", got)
	}
}

// Close deletes the blobs that were kept for a query, and only then releases the file.
func TestQueryDuringCloseCannotMeetAMissingBlob(t *testing.T) {
	committing := func() {}
	s := storeOf(t, &Options{tuning: tuning{beforeCommit: func() error { committing(); return nil }}}, docs{"a": "<a>text</a>"})
	var got error
	for item, err := range s.Query(background, "/a") {
		check(t, err)
		check(t, s.Delete(background, "a"))
		committing = func() { _, got = item.Text() }
		check(t, s.Close())
	}
	wantError(t, got, ErrClosed, "")
}
