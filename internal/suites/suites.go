// Package suites gives tests the outside test suites, whose licences keep them out of the module.
package suites

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"testing"
)

// Read returns the files of an archive in the folder shared, beside the module whose root
// is given. If it is absent the test is skipped, or fails if XCASK_REQUIRE_SHARED is set.
func Read(t *testing.T, root, name string) map[string][]byte {
	t.Helper()
	files, err := readArchive(path.Join(root, "../shared", name))
	if errors.Is(err, fs.ErrNotExist) && os.Getenv("XCASK_REQUIRE_SHARED") == "" {
		t.Skipf("the test suite %s is not in ../shared", name)
	}
	if err != nil {
		t.Fatal(err)
	}
	return files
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
