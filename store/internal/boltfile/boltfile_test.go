package boltfile

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantValues has bbolt itself check the file, read it, and then write to it.
func wantValues(t *testing.T, path string, want map[string]string) {
	t.Helper()
	db, err := bolt.Open(path, 0, &bolt.Options{NoSync: true})
	check(t, err)
	defer db.Close()
	got := map[string]string{}
	check(t, db.Update(func(tx *bolt.Tx) error {
		for err := range tx.Check() {
			t.Error(err)
		}
		return tx.ForEach(func(name []byte, b *bolt.Bucket) error {
			got[string(name)] = string(b.Get([]byte("v")))
			return nil
		})
	}))
	if !maps.Equal(got, want) {
		t.Fatalf("bbolt reads %d values that differ from the %d written", len(got), len(want))
	}
}

func readTree(t *testing.T, file *os.File) *Tree {
	metas, err := ReadMetas(file)
	check(t, err)
	tree, err := ReadTree(file, metas.Used)
	check(t, err)
	return tree
}

func TestBboltAcceptsImagesAndTrims(t *testing.T) {
	for _, n := range []int{2, 9, leafEntries, leafEntries + 1, 3 * leafEntries} {
		r, want := rand.New(rand.NewPCG(uint64(n), 0)), map[string]string{}
		var image Image
		for i := range n {
			name, value := fmt.Sprint(i), bytes.Repeat([]byte{byte(i)}, 1+r.IntN(1<<r.IntN(13)))
			if want[name] = string(value); len(value) < MaxInline {
				image.AddInline(name, "v", value)
				continue
			}
			image.Add(name, "v", int64(len(value)), func(w io.Writer) error {
				_, err := w.Write(value)
				return err
			})
		}
		file, err := os.Create(filepath.Join(t.TempDir(), "image"))
		check(t, err)
		defer file.Close()
		check(t, image.Write(file))
		if size, _ := file.Seek(0, io.SeekEnd); size != image.Size() {
			t.Errorf("%d bytes were written, and %d announced", size, image.Size())
		}
		wantValues(t, file.Name(), want)

		for _, share := range []int{2, 1} { // of the buckets, one in so many goes
			maps.DeleteFunc(want, func(name, _ string) bool { return name != "0" && r.IntN(share) == 0 })
			trim, err := readTree(t, file).PlanTrim(func(name string) bool { return want[name] == "" })
			if check(t, err); trim != nil {
				check(t, trim.Commit(file))
			}
			check(t, file.Truncate(max(readTree(t, file).Meta.Size(), MinSize)))
			wantValues(t, file.Name(), want)
		}
	}
}
