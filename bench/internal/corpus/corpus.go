// Package corpus describes the real data sets and their queries, and fetches
// the data from Debian's packages.
package corpus

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

var (
	//go:embed corpus.tsv
	setsText string
	//go:embed queries.jsonl
	queriesText string
)

// A Set is one document, or a directory of them.
type Set struct {
	Name    string
	Bytes   int64
	Queries []Query
	// Path and Files say where the data is. Files is in the order of the names.
	Path  string
	Files []string

	debian, version, pathInPackage string
}

// A Query comes with its result: a number of nodes, or else a number.
type Query struct {
	Data, Kind, XPath string
	NS                map[string]string
	Nodes             int
	Number            *float64
}

// Prefixes returns the keys of NS in order.
func (q Query) Prefixes() []string { return slices.Sorted(maps.Keys(q.NS)) }

// Sets lists the data sets, without fetching them.
func Sets() ([]Set, error) {
	var sets []Set
	for _, line := range strings.Split(strings.TrimSpace(setsText), "\n")[1:] {
		f := strings.Split(line, "\t")
		size, err := strconv.ParseInt(f[4], 10, 64)
		if err != nil {
			return nil, err
		}
		sets = append(sets, Set{Name: f[0], Bytes: size, debian: f[1], version: f[2], pathInPackage: f[3]})
	}
	for line := range strings.Lines(queriesText) {
		var q Query
		if err := json.Unmarshal([]byte(line), &q); err != nil {
			return nil, err
		}
		i := slices.IndexFunc(sets, func(s Set) bool { return s.Name == q.Data })
		if i < 0 {
			return nil, fmt.Errorf("a query names the unknown data set %q", q.Data)
		}
		sets[i].Queries = append(sets[i].Queries, q)
	}
	return sets, nil
}

// At returns the set of the file, or of the files in the directory, at path.
func At(path string) (Set, error) {
	s := Set{Name: filepath.Base(path), Path: path}
	err := filepath.WalkDir(path, func(file string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			s.Files, s.Bytes = append(s.Files, file), s.Bytes+info.Size()
		}
		return err
	})
	return s, err
}
