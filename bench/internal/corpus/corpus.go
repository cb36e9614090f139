// Package corpus describes the real data sets and their queries, and fetches
// the data from Debian's packages.
package corpus

import (
	"embed"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

//go:embed *.tsv *.jsonl
var lists embed.FS

// A Set is one document, or a directory of them.
type Set struct {
	Name  string
	Bytes int64
	// Regular sets are mostly records of one shape. The others are prose, numbers in text, or many small files.
	Regular           bool
	Queries, XQueries []Query
	Workloads         []Workload
	// Path and Files say where the data is. Files is in the order of the names.
	Path  string
	Files []string

	debian, version, pathInPackage string
	take                           string // a glob for the files below pathInPackage, or empty for all
}

// Sets lists the data sets, without fetching them.
func Sets() ([]Set, error) {
	regular, err1 := readSets("corpus.tsv", true)
	irregular, err2 := readSets("irregular.tsv", false)
	sets := append(regular, irregular...)
	return sets, errors.Join(err1, err2, addQueries(sets))
}

func readSets(list string, regular bool) (sets []Set, err error) {
	text, err := lists.ReadFile(list)
	if err != nil {
		return nil, err
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		f := strings.Split(line+"\t", "\t") // the last column is optional
		size, err := strconv.ParseInt(f[4], 10, 64)
		if err != nil {
			return nil, err
		}
		sets = append(sets, Set{Name: f[0], Bytes: size, Regular: regular, debian: f[1], version: f[2], pathInPackage: f[3], take: f[6]})
	}
	return sets, nil
}

// Document returns the name that a store gives one of the set's files.
func (s Set) Document(file string) string {
	if name, ok := strings.CutPrefix(file, s.Path+string(filepath.Separator)); ok && s.Path != "" {
		return filepath.ToSlash(name)
	}
	return filepath.Base(file)
}

// LoadFlags returns the flags that make xcask load take all files of the set, whatever their suffix.
func (s Set) LoadFlags() []string {
	if s.take == "" {
		return nil
	}
	return []string{"--include", s.take}
}

// At returns the set of the file, or of the files in the directory, at path.
func At(path string) (Set, error) {
	s := Set{Name: filepath.Base(path), Path: filepath.Clean(path)}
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
