package xmltext

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// readSuite returns the files of the W3C suite, which is kept beside the project.
func readSuite(t *testing.T) map[string][]byte {
	t.Helper()
	file, err := os.Open("../../../shared/xml/xmlconf.tar.gz")
	if errors.Is(err, fs.ErrNotExist) && os.Getenv("XCASK_REQUIRE_SHARED") == "" {
		t.Skip("the W3C XML conformance suite is not in ../shared/xml")
	}
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string][]byte{}
	for archive := tar.NewReader(unpacked); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		if err == nil {
			files[path.Clean(header.Name)], err = io.ReadAll(archive)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestW3CSuite(t *testing.T) {
	files := readSuite(t)
	rows := strings.Split(strings.TrimRight(string(files["INDEX.tsv"]), "\n"), "\n")[1:]
	if len(rows) != 1420 {
		t.Fatalf("the suite lists %d tests, want 1420", len(rows))
	}
	var s Scanner
	for _, row := range rows {
		columns := strings.Split(row, "\t")
		name, expect, canonical := columns[0], columns[1], columns[2]
		doc, ok := files[name]
		if !ok {
			t.Fatalf("%s is missing", name)
		}
		res, err := scan(&s, iotest.OneByteReader(bytes.NewReader(doc)), Options{})
		_, refused := errors.AsType[*SyntaxError](err)
		switch whole := drain(&s, bytes.NewReader(doc), Options{}); {
		case (whole == nil) != (err == nil):
			t.Errorf("%s: read whole: %v; read by the byte: %v", name, whole, err)
		case expect == "refuse":
			if !refused {
				t.Errorf("%s: got %v, want a syntax error", name, err)
			}
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case !bytes.Equal(res.restored, doc):
			t.Errorf("%s came back as %q", name, res.restored)
		case canonical != "":
			got, want := canonicalTree(res), canonicalTree(roundTrip(t, files[canonical], Options{}))
			if !slices.Equal(got, want) {
				t.Errorf("%s:\n got %q\nwant %q", name, got, want)
			}
		}
	}
}

// canonicalTree drops comments, as the canonical form does, and what stands
// before the root, where that form repeats the instructions of the DTD.
func canonicalTree(res *result) (tree []string) {
	for _, node := range res.tree {
		switch last := len(tree) - 1; {
		case node[0] == '!', last < 0 && node[0] != '<':
		case node[0] == '\'' && tree[last][0] == '\'':
			tree[last] += node[1:]
		default:
			tree = append(tree, node)
		}
	}
	return tree
}
