package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// zipOf and tarOf take names and contents in turn.
func zipOf(t *testing.T, flags uint16, members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		file, err := w.CreateHeader(&zip.FileHeader{Name: member[0], Flags: flags})
		check(t, err)
		_, err = io.WriteString(file, member[1])
		check(t, err)
	}
	check(t, w.Close())
	return out.String()
}

func tarOf(t *testing.T, members ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		check(t, w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))}))
		_, err := io.WriteString(w, member[1])
		check(t, err)
	}
	check(t, w.Close())
	return out.String()
}

func gzipped(t *testing.T, text string) string {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.NoCompression)
	_, err := io.WriteString(w, text)
	check(t, err)
	check(t, w.Close())
	return out.String()
}

func TestArchives(t *testing.T) {
	large := "<l>" + strings.Repeat("<r>some text</r>", 140_000) + "</l>" // streamed from a tar, not held
	members := []string{
		"./d/a.xml", `<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>`, "d/", "", "large.xml", large, `w\b.xml.gz`, gzipped(t, "<a>b</a>"),
		"d/a.dtd", `<!ENTITY e "a">`, "__MACOSX/d/._a.xml", "\x00\x05", "empty.xml", "", "notes.txt", "<a>n</a>",
	}
	s := newSandbox(t)
	check(t, os.Mkdir(filepath.Join(s.dir, "dir"), 0o777))
	for name, content := range map[string]string{
		"a.docx": zipOf(t, 0, members...), "a.tar.gz": gzipped(t, tarOf(t, members...)), "a.zip.gz": gzipped(t, zipOf(t, 0, members...)),
	} {
		s.write(name, content)
		if _, stderr := s.run(exitDone, "load", name+".s", name, "--profile", "fast"); !strings.Contains(stderr, "passed over 4 files") {
			t.Errorf("%s: %s", name, stderr)
		}
		got, _ := s.run(exitDone, "query", name+".s", "/a", "-H", "--format", "text")
		if want := name + "/d/a.xml:a\n" + name + "/w/b.xml:b\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got, _ := s.run(exitDone, "get", name+".s", name+"/large.xml"); got != large {
			t.Errorf("%s: the large member has changed", name)
		}
	}

	small := []string{"a.xml", "<a/>", "n.txt", "<n/>"}
	s.write("dir/z.zip", zipOf(t, 0, small...))
	s.run(exitError, "load", "s", "dir")
	s.run(exitDone, "load", "s", "dir", "--include", "*.zip")
	s.run(exitDone, "load", "s", "dir/z.zip", "--include", "*.txt", "--name", "named")
	for _, archive := range []string{zipOf(t, 0, small...), tarOf(t, "t.xml", "<t/>")} {
		cmd, _ := s.command("load", "s", "-")
		cmd.Stdin = strings.NewReader(archive)
		check(t, cmd.Run())
	}
	if got, _ := s.run(exitDone, "ls", "s"); got != "named/n.txt\nstdin/a.xml\nstdin/t.xml\nz.zip/a.xml\n" {
		t.Errorf("got %q", got)
	}
}

func TestBadArchivesChangeNothing(t *testing.T) {
	s := newSandbox(t)
	s.write("good.xml", "<a/>")
	members := []string{"a.xml", "<a/>", "b.xml", "<b>text</b>"}
	zipped, tarred := zipOf(t, 0, members...), tarOf(t, members...)
	for _, c := range [][2]string{
		{zipOf(t, 1, members...), "is encrypted"},
		{zipped[:len(zipped)-30], "damaged or cut off"},
		{strings.Replace(zipped, "</b>", "</c>", 1), "bad/b.xml: the zip archive is damaged"},
		{strings.Replace(zipped, "text", "test", 1), "the zip archive is damaged: zip: checksum"},
		{zipOf(t, 0, "a.xml", "<a/>", `x\..\..\b.png`, "b"), "would leave"},
		{zipOf(t, 0, "C:/a.xml", "<a/>"), "would leave"},
		{zipOf(t, 0, "a.png", "a"), "found no XML file to load; passed over 1 file"},
		{tarOf(t, "a.xml", "<a/>", "/b.xml", "<b/>"), "would leave"},
		{tarOf(t, "a.xml", "<a>"), "bad/a.xml:1:4: "},
		{tarred[:1024], "cut off"},
		{strings.Replace(tarred, "b.xml", "c.xml", 1), "is damaged"},
		{strings.Replace(gzipped(t, tarred), "</b>", "</c>", 1), "invalid checksum"},
		{gzipped(t, tarred) + "junk", "follow the end of the gzip data"},
	} {
		s.write("bad", c[0])
		if _, stderr := s.run(exitError, "load", "s", "bad"); !strings.Contains(stderr, c[1]) {
			t.Errorf("got %q, want %q", stderr, c[1])
		}
		if _, err := os.Stat(filepath.Join(s.dir, "s")); err == nil {
			t.Fatalf("a store was left after %q", c[1])
		}
	}
	s.run(exitError, "load", "s", "bad", "good.xml", "--keep-going")
	if got, _ := s.run(exitDone, "ls", "s"); got != "good.xml\n" {
		t.Errorf("with --keep-going: %q", got)
	}
}
