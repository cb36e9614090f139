package xmltest

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

const suiteSize = 1420

// A SuiteTest is a case of the W3C XML Conformance Test Suite.
type SuiteTest struct {
	Name      string
	Document  []byte
	Refuse    bool
	Canonical []byte // nil if the suite has none
}

// Suite reads the suite, which is kept beside the module whose root is given.
// If it is absent the test is skipped, or fails if XCASK_REQUIRE_SHARED is set.
func Suite(t *testing.T, root string) (tests []SuiteTest) {
	t.Helper()
	files, err := readArchive(path.Join(root, "../shared/xml/xmlconf.tar.gz"))
	if errors.Is(err, fs.ErrNotExist) && os.Getenv("XCASK_REQUIRE_SHARED") == "" {
		t.Skip("the W3C XML conformance suite is not in ../shared/xml")
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimRight(string(files["INDEX.tsv"]), "\n"), "\n")[1:] {
		columns := strings.Split(row, "\t")
		if document, ok := files[columns[0]]; ok {
			tests = append(tests, SuiteTest{columns[0], document, columns[1] == "refuse", files[columns[2]]})
		}
	}
	if len(tests) != suiteSize {
		t.Fatalf("the suite has %d tests, want %d", len(tests), suiteSize)
	}
	return tests
}

func readArchive(name string) (map[string][]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for archive := tar.NewReader(unpacked); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files, nil
		}
		if err == nil {
			files[path.Clean(header.Name)], err = io.ReadAll(archive)
		}
		if err != nil {
			return nil, err
		}
	}
}
