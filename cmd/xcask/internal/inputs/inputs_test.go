package inputs

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFind(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"d/b.XML", "d/a/x.gpx.GZ", "d/a.xml", "d/._a.xml", "d/a/n.txt.xz", "d/plain", "d/store.xml", "d/i.svgz"} {
		check(t, os.MkdirAll(filepath.Dir(name), 0o777))
		check(t, os.WriteFile(name, nil, 0o666))
	}
	if err := os.Symlink("..", "d/a/loop.xml"); err != nil {
		t.Skip("no symbolic links:", err)
	}
	for _, c := range []struct {
		args, include, want string
		passed              int
	}{
		{"d", "", "a.xml a/x.gpx b.XML i.svgz", 5},
		{"d/ -", "*.txt", "a/n.txt stdin.xml", 8},
		{"d", "**/a/*.GZ pl?in", "a/x.gpx plain", 7},
		{"d/plain d/a/n.txt.xz", "*.xml", "n.txt plain", 0},
	} {
		found, err := Find(t.Context(), strings.Fields(c.args), Options{Include: strings.Fields(c.include), Store: "d/store.xml"})
		check(t, err)
		var names []string
		for _, in := range append(found.Inputs, found.Streams...) {
			names = append(names, in.Name)
		}
		if got := strings.Join(names, " "); got != c.want || found.PassedOver != c.passed || found.Unreadable != nil {
			t.Errorf("%+v: got %q, %+v", c, got, found)
		}
	}
}

func readAll(t *testing.T, file string) ([]byte, error) {
	content, err := Input{Path: file}.Open(t.Context(), nil)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(content)
}

// Each file has two streams, as parallel compressors write them.
func TestUnpack(t *testing.T) {
	for _, suffix := range []string{"gz", "bz2", "xz", "zst"} {
		packed, err := os.ReadFile("testdata/a.xml." + suffix)
		check(t, err)
		file := filepath.Join(t.TempDir(), "nameless")
		check(t, os.WriteFile(file, packed, 0o666))
		if got, err := readAll(t, file); err != nil || string(got) != "<a>one, two</a>" {
			t.Errorf("%s: got %q, %v", suffix, got, err)
		}
		for _, size := range []int{5, len(packed) - 3} {
			check(t, os.WriteFile(file, packed[:size], 0o666))
			if _, err := readAll(t, file); err == nil || !strings.Contains(err.Error(), "cut off") {
				t.Errorf("%s cut to %d bytes: %v", suffix, size, err)
			}
		}
	}
}

func TestUnpackEdges(t *testing.T) {
	packed, err := os.ReadFile("testdata/a.xml.gz")
	check(t, err)
	for _, c := range [][2]string{
		{string(packed) + strings.Repeat("\x00", 500), "<a>one, two</a>"},
		{string(packed) + "\x00\x00more than padding", errAfterGzip.Error()},
		{string(packed) + "\n", errAfterGzip.Error()},
		{string(packed) + "\x1f\x8b", "the gzip data is cut off, as by an unfinished download"},
		{"\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x00<a/>", `the zstd data needs a window of over 512 MiB; pipe it in from "zstd -dc --long=31"`},
	} {
		file := filepath.Join(t.TempDir(), "nameless")
		check(t, os.WriteFile(file, []byte(c[0]), 0o666))
		got, err := readAll(t, file)
		if err != nil {
			got = []byte(err.Error())
		}
		if string(got) != c[1] {
			t.Errorf("got %q, want %q", got, c[1])
		}
	}
}
