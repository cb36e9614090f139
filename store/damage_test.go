package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A victim is a store with an earlier state, several volumes, a workload and filters.
type victim struct {
	file    []byte
	docs    docs
	answers map[string]string
}

// readings are all ways to read a store, but for Get and Verify.
var readings = map[string]func(*Store) (string, error){
	"list":     func(s *Store) (string, error) { return printed(s.List(background)) },
	"workload": func(s *Store) (string, error) { return printed(s.Workload(background)) },
	"paths":    func(s *Store) (string, error) { return printed(s.Paths(background, 1)) },
	"plan":     func(s *Store) (string, error) { return printed(s.Plan(background)) },
	"all":      func(s *Store) (string, error) { return printed(describe(s.Query(background, "/"), inFull)) },
	"lookup":   func(s *Store) (string, error) { return printed(s.Count(background, "//book[@id = 'b3']")) },
	"chosen":   func(s *Store) (string, error) { return printed(s.Count(background, "//*", Documents("[a-c]"))) },
}

func printed[T any](result T, err error) (string, error) { return fmt.Sprint(result), err }

func newVictim(t *testing.T) *victim {
	v := &victim{docs: docs{"a": catalog(9), "b": "<b k='1'>é</b>", "c": catalog(5)}, answers: map[string]string{}}
	s := storeOf(t, nil, docs{"a": v.docs["a"], "b": "<old/>"})
	check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: "//book[@id = 'b3']"}}))
	put(t, s, "c", v.docs["c"])
	put(t, s, "b", v.docs["b"])
	for name, reading := range readings {
		v.answers[name] = must(reading(s))
	}
	v.file = must(os.ReadFile(s.file.Path()))
	return v
}

func isClean(err error) bool {
	return errors.Is(err, ErrDamaged) || errors.Is(err, ErrNotStore)
}

// try reads a damaged copy in every way, and reports whether anything failed.
func (v *victim) try(t *testing.T, path string, file []byte, what string) (noticed bool) {
	check(t, os.WriteFile(path, file, 0o600))
	s, err := Open(path, &Options{ReadOnly: true})
	if err != nil {
		if !isClean(err) {
			t.Fatalf("%s: open: %v", what, err)
		}
		return true
	}
	defer s.Close()
	for name, reading := range readings {
		got, err := reading(s)
		if noticed = noticed || err != nil; err != nil && !isClean(err) || err == nil && got != v.answers[name] {
			t.Fatalf("%s: %s gave %s, %v", what, name, got, err)
		}
	}
	found, _ := errors.AsType[*DamageError](s.Verify(background))
	if noticed && found == nil {
		t.Fatalf("%s: verify found nothing", what)
	}
	for name, want := range v.docs {
		var got strings.Builder
		err := s.Get(background, name, &got)
		named := found != nil && (slices.Contains(found.Documents, name) || strings.Contains(fmt.Sprint(found.Problems), "loses"))
		if err == nil && got.String() != want || err != nil && (!isClean(err) || !named) {
			t.Fatalf("%s: get %s: %v; verify found %+v", what, name, err, found)
		}
	}
	return found != nil
}

// tryWrite checks that a write to a damaged copy loses nothing that could be read before.
func (v *victim) tryWrite(t *testing.T, path, what string) {
	s, err := Open(path, nil)
	if err != nil {
		return
	}
	defer s.Close()
	readable := func() docs {
		d := maps.Clone(v.docs)
		maps.DeleteFunc(d, func(name, want string) bool {
			var got strings.Builder
			return s.Get(background, name, &got) != nil || got.String() != want
		})
		return d
	}
	before := readable()
	for _, err := range []error{s.Put(background, "z", strings.NewReader("<z/>")), s.Compact(background)} {
		if err != nil && !isClean(err) {
			t.Fatalf("%s: a write gave %v", what, err)
		}
	}
	if !maps.Equal(readable(), before) {
		t.Fatalf("%s: a write lost documents", what)
	}
}

// With -scale 8 or more, every bit is tried.
func TestFlippedBits(t *testing.T) {
	v, path, noticed, stride := newVictim(t), newPath(t), 0, int(17 / *seedScale)|1
	if *seedScale >= 8 {
		stride = 1
	} else if testing.Short() {
		stride = 211
	}
	for bit := 0; bit < 8*len(v.file); bit += stride {
		file, what := bytes.Clone(v.file), fmt.Sprintf("byte %d, bit %d", bit/8, bit%8)
		file[bit/8] ^= 1 << (bit % 8)
		if v.try(t, path, file, what) {
			if noticed++; noticed%8 == 0 {
				v.tryWrite(t, path, what)
			}
		}
	}
	if t.Logf("%d of %d flips were noticed", noticed, 8*len(v.file)/stride); noticed == 0 {
		t.Error("no flip was noticed")
	}
}

func TestTruncation(t *testing.T) {
	v, path := newVictim(t), newPath(t)
	for size := 1; size < len(v.file); size += 61 {
		what := fmt.Sprint("cut to ", size)
		if noticed := v.try(t, path, v.file[:size], what); !noticed && size < len(v.file)/2 {
			t.Errorf("%s: not noticed", what)
		}
		v.tryWrite(t, path, what)
	}
}

func TestDamagedDocumentsCanBeNamedAndRemoved(t *testing.T) {
	s := storeOf(t, nil, docs{"good": catalog(5)})
	put(t, s, "bad", catalog(200))
	path := s.file.Path()
	block := must(s.file.Read(s.current.manifest.Volumes[1].Segments[0].Directory.Blob, 0, 64))
	check(t, s.Close())
	file := must(os.ReadFile(path))
	file[bytes.Index(file, block)] ^= 1
	check(t, os.WriteFile(path, file, 0o600))

	s = openAt(t, path, nil)
	if found, ok := errors.AsType[*DamageError](s.Verify(background)); !ok || !slices.Equal(found.Documents, []string{"bad"}) {
		t.Errorf("verify found %+v", found)
	}
	wantError(t, s.Compact(background), ErrDamaged, "bad")
	check(t, s.Delete(background, "bad"))
	wantContents(t, s, docs{"good": catalog(5)})
}

// damaged closes s, flips a bit in the part of a blob, and opens the file again.
func damaged(t *testing.T, s *Store, part manifest.Ref) *Store {
	t.Helper()
	blob := must(s.file.Read(part.Blob, 0, disk.ToEnd))
	check(t, s.Close())
	flipped := bytes.Clone(blob)
	flipped[part.Offset] ^= 1
	file := bytes.ReplaceAll(must(os.ReadFile(s.file.Path())), blob, flipped) // free pages may have copies
	check(t, os.WriteFile(s.file.Path(), file, 0o600))
	return openAt(t, s.file.Path(), nil)
}

func TestDamagedVolumeDoesNotStallMerges(t *testing.T) {
	for name, part := range map[string]func(manifest.Volume) manifest.Ref{
		"directory": func(v manifest.Volume) manifest.Ref { return v.Segments[0].Directory },
		"summary":   func(v manifest.Volume) manifest.Ref { return v.Summary },
		"catalog":   func(v manifest.Volume) manifest.Ref { return v.Catalog },
	} {
		for _, removed := range [][]string{nil, {"b"}} { // due for its size, or for what it has lost
			t.Run(fmt.Sprint(name, removed), func(t *testing.T) {
				s := storeOf(t, nil, docs{"a": "<a>1</a>", "b": "<a>2</a>"})
				if removed != nil {
					check(t, s.write(background, func(tx *transaction) error { // Delete would merge at once
						tx.next.Volumes[0].Remove([]int32{1}, 8)
						return nil
					}))
				}
				s = damaged(t, s, part(s.current.manifest.Volumes[0]))
				defer s.Close()
				warning := ""
				s.options.Notify = func(message string) { warning = message }
				for i := range fanIn {
					put(t, s, fmt.Sprint("z", i), "<a>3</a>")
				}
				if n := len(s.current.manifest.Volumes); n != 2 || !strings.Contains(warning, "damaged") {
					t.Errorf("got %d volumes and the warning %q", n, warning)
				}
				for i := range fanIn {
					var got strings.Builder
					if err := s.Get(background, fmt.Sprint("z", i), &got); err != nil || got.String() != "<a>3</a>" {
						t.Errorf("z%d is %q, %v", i, &got, err)
					}
				}
			})
		}
	}
}

// apart gives each container a block of its own, and attributes a filter.
func apart(plan *manifest.Plan) volume.Layout {
	return func(s *structure.Summary, containers []*column.List) (groups []volume.Group, _ error) {
		for i, list := range containers {
			if p := structure.PathID(i); list != nil {
				groups = append(groups, volume.Group{
					Subset: plan.Add(manifest.Subset{BlockSize: 1 << 10}), Paths: []structure.PathID{p},
					Filtered: map[structure.PathID]bool{p: s.Paths[p].Kind == structure.Attribute},
				})
			}
		}
		return groups, nil
	}
}

func TestCompactMendsAFilter(t *testing.T) {
	want := docs{"a": catalog(9)}
	s := storeOf(t, &Options{tuning: tuning{layout: apart}}, want)
	filter := s.current.manifest.Volumes[0].Segments[0].Directory
	filter.Offset--
	s = damaged(t, s, filter)
	wantError(t, s.Verify(background), ErrDamaged, "a filter")
	check(t, s.Compact(background))
	check(t, s.Verify(background))
	wantContents(t, s, want)
}

func TestVerifyNamesADocumentWhoseDefaultsAreLost(t *testing.T) {
	s := storeOf(t, &Options{tuning: tuning{layout: apart}}, docs{"bad": `<!DOCTYPE a [<!ATTLIST a k CDATA "v">]><a/>`, "good": "<a/>"})
	index := must(s.current.volumes[0].Index())
	attribute := slices.IndexFunc(index.Paths, func(p structure.Path) bool { return p.Kind == structure.Attribute })
	s = damaged(t, s, index.Chunks(structure.PathID(attribute))[0].Block.Ref)
	if found, ok := errors.AsType[*DamageError](s.Verify(background)); !ok || !slices.Equal(found.Documents, []string{"bad"}) {
		t.Errorf("verify found %+v", found)
	}
	check(t, s.Delete(background, "bad"))
	check(t, s.Compact(background))
}

func TestWritesMendAHeader(t *testing.T) {
	for _, write := range []func(*Store) error{
		func(s *Store) error { return s.SetWorkload(background, nil) },
		func(s *Store) error { return s.Compact(background) },
	} {
		path := newPath(t)
		check(t, openAt(t, path, nil).Close())
		file := must(os.ReadFile(path))
		file[40] ^= 1
		check(t, os.WriteFile(path, file, 0o600))
		s := openAt(t, path, nil)
		wantError(t, s.Verify(background), ErrDamaged, "header")
		check(t, write(s))
		check(t, s.Verify(background))
		check(t, s.Close())
		openAt(t, path, nil)
	}
}
