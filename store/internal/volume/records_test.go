package volume

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
)

const sample = `<?go?><r xmlns:p="urn:p"> <a k='1'>x&#38;</a><!--c--><a p:k="2"/><a><b>7</b><b>8</b></a></r>`

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func oneSubset(_ *structure.Summary, containers []*column.List) ([]Group, error) {
	g := Group{Subset: manifest.Subset{ID: 1, Codec: codec.Raw, BlockSize: 32}, Filtered: map[structure.PathID]bool{4: true}}
	for p, list := range containers {
		if list != nil {
			g.Paths = append(g.Paths, structure.PathID(p))
		}
	}
	return []Group{g}, nil
}

// written returns a volume of one segment that holds the sample.
func written(t testing.TB) (*Volume, manifest.Volume) {
	file, err := disk.Open(filepath.Join(t.TempDir(), "test"), disk.Options{Initial: []byte("none")})
	check(t, err)
	t.Cleanup(func() { check(t, file.Close()) })
	change := file.NewChange()
	w := NewWriter(t.Context(), change, manifest.New(), oneSubset, DefaultSegmentSize)
	check(t, w.Add(func(b *structure.Builder) (Document, error) {
		var scanner xmltext.Scanner
		var digest Digest
		scanner.Reset(io.TeeReader(strings.NewReader(sample), &digest), xmltext.Options{})
		err := b.AddDocument(&scanner)
		return Document{Name: "a", Size: digest.Size, Checksum: digest.Checksum}, err
	}))
	entries, err := w.Finish()
	check(t, errors.Join(err, change.Stage()))
	return Open(file, NewCache(1<<20), entries[0]), entries[0]
}

// FuzzIndex reads real blocks through records that no checksum has vetted. The
// document has to come back exactly, or not at all.
func FuzzIndex(f *testing.F) {
	v, entry := written(f)
	summary, err := v.record(entry.Summary, "")
	check(f, err)
	directory, err := v.record(entry.Segments[0].Directory, "")
	check(f, err)
	catalog, err := v.Catalog()
	check(f, err)
	rebuild := func(t *testing.T, summary, directory []byte) (string, error) {
		x, err := newIndex(summary)
		if err != nil {
			return "", err
		}
		if err := x.addSegment(directory, &entry.Segments[0]); err != nil || !x.complete() {
			return "", errors.Join(err, fault.ErrDamaged)
		}
		other := Open(v.file, NewCache(1<<20), entry)
		other.Index = func() (*Index, error) { return x, nil }
		source, err := other.NewSource(t.Context(), nil)
		check(t, err)
		var out strings.Builder
		err = source.WriteDocument(&out, 0, catalog.At(0))
		return out.String(), err
	}
	f.Add(summary, directory)
	f.Fuzz(func(t *testing.T, s, d []byte) {
		intact := slices.Equal(s, summary) && slices.Equal(d, directory)
		if got, err := rebuild(t, s, d); err == nil && got != sample || err != nil && intact {
			t.Errorf("got %q, %v", got, err)
		}
	})
}

func FuzzCatalog(f *testing.F) {
	f.Add([]byte(slices.Concat(encodeCatalog([]Document{{"b/x", 5, 1, nil}, {"b/y", 1 << 40, 2, []byte{1, 2}}, {"a", 0, 3, nil}})...)), 3)
	f.Fuzz(func(t *testing.T, record []byte, count int) {
		c, err := decodeCatalog(record, max(count, 0))
		if err != nil {
			return
		}
		for i := range c.Len() {
			d := c.At(int32(i))
			if !slices.Contains(c.Named(d.Name), int32(i)) {
				t.Errorf("%q is not found by its name", d.Name)
			}
		}
	})
}

func TestCacheKeepsToItsLimit(t *testing.T) {
	cache, keys, loads := NewCache(10_000), make([]manifest.Ref, 50), 0
	load := func(e *cached) error {
		e.filter, loads = make([]byte, 1000), loads+1
		return nil
	}
	for i := range keys {
		_, err := cache.get(&keys[i], load)
		check(t, err)
		_, err = cache.get(&keys[0], load)
		check(t, err)
	}
	if cache.size > cache.limit || loads != len(keys) || cache.has(&keys[1]) {
		t.Errorf("after %d loads the cache holds %d bytes", loads, cache.size)
	}
}
