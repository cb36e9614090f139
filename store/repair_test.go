package store

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/ledger"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// noise returns a document of about n bytes.
func noise(r *rand.Rand, n int) string {
	random := make([]byte, n*3/4)
	for i := range random {
		random[i] = byte(r.Uint32())
	}
	return "<n>" + base64.StdEncoding.EncodeToString(random) + "</n>"
}

// uncompressed stores a document in about its own size, and quickly.
func uncompressed() *Options {
	return &Options{tuning: tuning{layout: func(plan *manifest.Plan) volume.Layout {
		subset := plan.Add(manifest.Subset{BlockSize: 64 << 10})
		return func(_ *structure.Summary, containers []*column.List) ([]volume.Group, error) {
			g := volume.Group{Subset: subset}
			for p, list := range containers {
				if list != nil {
					g.Paths = append(g.Paths, structure.PathID(p))
				}
			}
			return []volume.Group{g}, nil
		}
	}}}
}

// wantRepaired repairs a damaged file, which must then be sound and hold the documents.
func wantRepaired(t *testing.T, path string, file []byte, want docs, what string) (mended bool) {
	t.Helper()
	check(t, os.WriteFile(path, file, 0o600))
	report, err := Repair(background, path, nil)
	if err != nil {
		t.Fatalf("%s: %v, after %+v", what, err, report)
	}
	s := must(Open(path, &Options{ReadOnly: true}))
	defer s.Close()
	if got, err := contents(s); err != nil || !maps.Equal(got, want) || report.Documents != len(want) {
		t.Fatalf("%s: after %+v the documents differ: %v", what, report, err)
	}
	if problems, err := s.file.Damage(background); len(problems) > 0 || err != nil {
		t.Fatalf("%s: after %+v: %v, %v", what, report, problems, err)
	}
	if len(report.Mended) == 0 && !bytes.Equal(must(os.ReadFile(path)), file) {
		t.Fatalf("%s: the file was changed without a word", what)
	}
	return len(report.Mended) > 0
}

// repairBits flips every stride'th bit, and with -scale 8 or more all of them.
func repairBits(t *testing.T, file []byte, want docs, stride int) {
	if *seedScale >= 8 {
		stride = 1
	}
	path, mended := newPath(t), 0
	for bit := int(*firstSeed); bit < 8*len(file); bit += stride {
		flipped := bytes.Clone(file)
		flipped[bit/8] ^= 1 << (bit % 8)
		if wantRepaired(t, path, flipped, want, fmt.Sprintf("byte %d, bit %d", bit/8, bit%8)) {
			mended++
		}
	}
	if t.Logf("%d of %d flips needed mending", mended, 8*len(file)/stride); mended == 0 {
		t.Error("nothing was mended")
	}
}

func TestRepairOfOneBit(t *testing.T) {
	t.Run("history", func(t *testing.T) {
		v := newVictim(t)
		repairBits(t, v.file, v.docs, 131)
	})
	t.Run("empty", func(t *testing.T) {
		repairBits(t, must(os.ReadFile(openAt(t, newPath(t), nil).file.Path())), docs{}, 131)
	})
	t.Run("format 1", func(t *testing.T) {
		file := must(os.ReadFile("testdata/format1-small.db"))
		path := newPath(t)
		check(t, os.WriteFile(path, file, 0o600))
		want := must(contents(openAt(t, path, nil)))
		repairBits(t, file, want, 409)
		for what, bit := range map[string]int{"the inner size of an inline blob": 8*4197 + 3, "a pointer to an old manifest": 8 * 5093} {
			flipped := bytes.Clone(file)
			flipped[bit/8] ^= 1 << (bit % 8)
			wantRepaired(t, newPath(t), flipped, want, what)
		}
	})
}

// largeStores reach more than 1 MB in different ways.
var largeStores = map[string]func(*testing.T, *rand.Rand) (*Store, docs){
	"one load": func(t *testing.T, r *rand.Rand) (*Store, docs) {
		want := docs{"a": noise(r, 1_000_000), "b": "<b/>"}
		return storeOf(t, uncompressed(), want), want
	},
	"small writes": func(t *testing.T, r *rand.Rand) (*Store, docs) {
		s, want := openAt(t, newPath(t), uncompressed()), docs{}
		for i := 0; i < 70 || fileSize(t, s) <= 1e6; i++ {
			name := fmt.Sprint(r.IntN(200))
			want[name] = noise(r, 1<<r.IntN(18))
			put(t, s, name, want[name])
		}
		return s, want
	},
	"format 1, compacted": func(t *testing.T, r *rand.Rand) (*Store, docs) {
		s := openAt(t, copyOf(t, "testdata/format1-small.db"), uncompressed())
		put(t, s, "big", noise(r, 1_000_000))
		check(t, s.Compact(background))
		return s, must(contents(s))
	},
}

func copyOf(t *testing.T, file string) string {
	path := newPath(t)
	check(t, os.WriteFile(path, must(os.ReadFile(file)), 0o600))
	return path
}

func TestRepairOfOneSector(t *testing.T) {
	for name, build := range largeStores {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(*firstSeed, 0))
			s, want := build(t, r)
			file, path := must(os.ReadFile(s.file.Path())), newPath(t)
			last, parity := (len(file)-1)/ledger.SectorSize, bytes.Index(file, []byte(ledger.Magic))/ledger.SectorSize
			sectors := []int{0, 1, last - 1, last, parity, parity + 1, min(parity+2, last)}
			for _, sector := range append(sectors, r.Perm(last)[:min(last, int(8**seedScale))]...) {
				lo, hi := sector*ledger.SectorSize, min((sector+1)*ledger.SectorSize, len(file))
				damaged := bytes.Clone(file)
				clear(damaged[lo:hi])
				wantRepaired(t, path, damaged, want, fmt.Sprint("zeros in sector ", sector))
			}
			garbled := bytes.Clone(file)
			copy(garbled[last/2*ledger.SectorSize:], catalog(99)[:ledger.SectorSize])
			wantRepaired(t, path, garbled, want, "another file's sector")
			wantRepaired(t, path, file[:last*ledger.SectorSize], want, "the last sector cut off")
		})
	}
}

func TestParityIsOneSectorAboveOneMegabyte(t *testing.T) {
	for _, c := range []struct{ size, least, most int }{{900_000, 0, 4096 + 512}, {1_010_000, 4096, 10_000}} {
		s := storeOf(t, uncompressed(), docs{"a": noise(rand.New(rand.NewPCG(1, 0)), c.size)})
		check(t, s.Compact(background))
		if overhead := int(fileSize(t, s) - s.current.manifest.Volumes[0].Stored()); overhead < c.least || overhead > c.most {
			t.Errorf("%d bytes of data have %d more in the file", c.size, overhead)
		}
	}
}

func TestWritesKeepDamageMendable(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	want := docs{"a": noise(r, 1_100_000)}
	s := storeOf(t, uncompressed(), want)
	gone := noise(r, 20_000)
	put(t, s, "gone", gone)
	check(t, s.Close())
	file := must(os.ReadFile(s.file.Path()))
	clear(file[500*1024:][:ledger.SectorSize])
	check(t, os.WriteFile(s.file.Path(), file, 0o600))

	s = openAt(t, s.file.Path(), uncompressed())
	want["b"] = noise(r, 9000)
	put(t, s, "b", want["b"])
	check(t, s.Delete(background, "gone"))
	wantError(t, s.copyFile(background), ErrDamaged, "repair")
	wantError(t, s.BackupFile(background, newPath(t)), ErrDamaged, "")
	check(t, s.Close())
	wantRepaired(t, newPath(t), must(os.ReadFile(s.file.Path())), want, "a sector, then writes")
}

func TestRepairSavesWhatItCanAndNamesTheRest(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 0))
	want := docs{"bits": noise(r, 300_000), "lost": noise(r, 30_000), "sound": "<a/>"}
	s := openAt(t, newPath(t), uncompressed())
	for name, text := range want {
		put(t, s, name, text)
	}
	check(t, s.Close())
	path, file := s.file.Path(), must(os.ReadFile(s.file.Path()))
	file[bytes.Index(file, []byte(want["bits"][100:120]))] ^= 4
	file[40] ^= 1
	clear(file[bytes.Index(file, []byte(want["lost"][9000:9020])):][:100])
	check(t, os.WriteFile(path, file, 0o600))

	for _, mends := range []bool{true, false} {
		before := must(os.ReadFile(path))
		report, err := Repair(background, path, nil)
		if left, ok := errors.AsType[*DamageError](err); !ok || !slices.Equal(left.Documents, []string{"lost"}) || len(report.Mended) > 0 != mends {
			t.Fatalf("got %+v, %v", report, err)
		}
		if bytes.Equal(must(os.ReadFile(path)), before) == mends {
			t.Errorf("mended: %v, but the file says otherwise", mends)
		}
	}
	s = openAt(t, path, nil)
	check(t, s.Delete(background, "lost"))
	delete(want, "lost")
	wantContents(t, s, want)
}

func TestRepairOfABitInEachOfSeveralBlocks(t *testing.T) {
	r, want := rand.New(rand.NewPCG(5, 0)), docs{}
	for i := range 8 {
		want[fmt.Sprint(i)] = noise(r, 70_000)
	}
	s := storeOf(t, uncompressed(), want)
	file := must(os.ReadFile(s.file.Path()))
	for at := 30_000; at < len(file)-30_000; at += 150_000 {
		file[at] ^= 1 << r.IntN(8)
	}
	wantRepaired(t, newPath(t), file, want, "several bits")
}

func TestRepairOfTheFirstSectorWithoutParity(t *testing.T) {
	s := storeOf(t, uncompressed(), docs{"a": noise(rand.New(rand.NewPCG(4, 0)), 40_000)})
	put(t, s, "b", catalog(5))
	check(t, s.copyFile(background))
	path, file := newPath(t), must(os.ReadFile(s.file.Path()))
	clear(file[:ledger.SectorSize])
	check(t, os.WriteFile(path, file, 0o600))
	_, err := Open(path, nil)
	wantError(t, err, ErrDamaged, "repair")
	_, err = Repair(background, path, nil)
	if left, ok := errors.AsType[*DamageError](err); !ok || !slices.Equal(left.Documents, []string{"a"}) {
		t.Fatalf("got %v", err)
	}
	s = openAt(t, path, nil)
	check(t, s.Delete(background, "a"))
	wantContents(t, s, docs{"b": catalog(5)})
}

func TestRepairNeverGoesBackToAnOlderState(t *testing.T) {
	v, path := newVictim(t), newPath(t)
	for lo := 0; lo < len(v.file); lo += 512 {
		file := bytes.Clone(v.file)
		clear(file[:1024])
		clear(file[lo:min(lo+1024, len(file))])
		check(t, os.WriteFile(path, file, 0o600))
		if _, err := Repair(background, path, nil); err == nil {
			wantRepaired(t, path, file, v.docs, fmt.Sprint("zeros from ", lo))
		} else if !isClean(err) {
			t.Errorf("zeros from %d: %v", lo, err)
		}
	}
}

func TestPointerToAnOldManifestIsNoticed(t *testing.T) {
	s := storeOf(t, nil, docs{"a": catalog(9)})
	check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: "//book[" + strings.Repeat("1", 90) + "]"}}))
	old, page := s.file.Manifest(), func(file, manifest []byte) int { return bytes.Index(file, manifest) / 512 }
	before := must(os.ReadFile(s.file.Path()))
	check(t, s.SetWorkload(background, []WorkloadQuery{{XPath: "//book[" + strings.Repeat("2", 90) + "]"}}))
	file := must(os.ReadFile(s.file.Path()))

	// The old manifest's page is put back into the new one's place in the tree, as a page that is free.
	oldPage, stale := bytes.Clone(before[page(before, old)*512:][:512]), len(file)/512
	for free := 2; free < len(file)/512; free++ {
		trial := bytes.Clone(file)
		clear(trial[free*512:][:512])
		if path := newPath(t); os.WriteFile(path, trial, 0o600) == nil && isSound(path) {
			stale = free
		}
	}
	oldPage[0] = byte(stale)
	copy(file[stale*512:], oldPage)
	file = bytes.ReplaceAll(file, []byte{'c', 'a', 's', 'k', byte(page(file, s.file.Manifest()))}, []byte{'c', 'a', 's', 'k', byte(stale)})
	path := newPath(t)
	check(t, os.WriteFile(path, file, 0o600))
	_, err := Open(path, readOnly())
	wantError(t, err, ErrDamaged, "free pages")
	must(Repair(background, path, nil))
	if got := must(openAt(t, path, nil).Workload(background)); !strings.Contains(got[0].XPath, "222") {
		t.Errorf("the workload is %v", got)
	}
}

func isSound(path string) bool {
	s, err := Open(path, readOnly())
	return err == nil && errors.Join(s.Verify(background), s.Close()) == nil
}

func TestRepairLeavesOtherFilesAlone(t *testing.T) {
	for _, content := range []string{"", catalog(100), strings.Repeat("\x00", 10000)} {
		path := newPath(t)
		check(t, os.WriteFile(path, []byte(content), 0o600))
		if _, err := Repair(background, path, nil); !isClean(err) {
			t.Errorf("got %v", err)
		}
		if string(must(os.ReadFile(path))) != content || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
			t.Errorf("a file of %d bytes was changed, or has company", len(content))
		}
	}
}

func TestReaderFollowsARepair(t *testing.T) {
	want := docs{"a": catalog(50)}
	s := storeOf(t, nil, want)
	block := must(s.file.Read(s.current.manifest.Volumes[0].Segments[0].Directory.Blob, 0, 16))
	check(t, s.Close())
	path, file := s.file.Path(), must(os.ReadFile(s.file.Path()))
	file[bytes.Index(file, block)] ^= 1
	check(t, os.WriteFile(path, file, 0o600))
	reader := openAt(t, path, &Options{ReadOnly: true})
	_, err := contents(reader)
	wantError(t, err, ErrDamaged, "repair")
	skipUnlessShared(t)
	must(Repair(background, path, nil))
	wantContents(t, reader, want)
}
