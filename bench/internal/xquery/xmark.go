package xquery

import (
	"archive/tar"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
)

var equalityJoins = []string{"Q8", "Q9", "Q10"}

// readXMark reads the XMark queries from the archive of QT3 cases, whose licence keeps them out of the project.
func readXMark(archive string) (queries []corpus.Query, err error) {
	file, err := os.Open(archive)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	members := tar.NewReader(unzipped)
	for found := false; !found; {
		header, err := members.Next()
		if err != nil {
			return nil, fmt.Errorf("looking for cases.jsonl in %s: %w", archive, err)
		}
		found = path.Base(header.Name) == "cases.jsonl"
	}
	for cases := json.NewDecoder(members); cases.More(); {
		var c struct{ Name, Query string }
		if err := cases.Decode(&c); err != nil {
			return nil, err
		}
		if name, ok := strings.CutPrefix(c.Name, "XMark-"); ok {
			queries = append(queries, corpus.Query{Kind: name, XPath: c.Query})
		}
	}
	return queries, nil
}

// generated writes a document of a kind, at a size that the scale multiplies, and opens its store.
func (s study) generated(kind generate.Kind, size int) (corpus.Set, error) {
	set, err := s.Generate(fmt.Sprint(kind.Name, size, ".xml"), func(w io.Writer) error { return kind.Write(w, int64(s.Scaled(size)), s.Seed) })
	if err != nil {
		return set, err
	}
	return set, s.loadXcask(set)
}

func (s study) xmark() error {
	queries, err := readXMark(filepath.Join(s.Shared, "xquery", "qt3.tar.gz"))
	if errors.Is(err, os.ErrNotExist) {
		err = fmt.Errorf("%w: %w (see -shared)", peer.ErrMissing, err)
	}
	if peer.Skip(s.Lab, "XMark", err) {
		return nil
	}
	if err := s.xcask.ReadMarkup(true); err != nil {
		return err
	}
	if _, err := s.generated(generate.XMark, 10e6); err != nil {
		return err
	}
	tenth := map[string]result{}
	for _, q := range queries {
		if slices.Contains(equalityJoins, q.Kind) {
			tenth[q.Kind] = s.race(q.Kind+" on a tenth", q, nil, sameAnswers())
		}
	}
	set, err := s.generated(generate.XMark, 100e6)
	if err != nil {
		return err
	}
	baseX := s.loadBaseX(set)
	if baseX != nil {
		s.Failed(s.baseX.ReadMarkup(true), "BaseX")
	}
	var results []result
	for _, q := range queries {
		results = append(results, s.race(q.Kind, q, baseX, sameAnswers()))
	}
	s.Page.Heading("XMark")
	s.Page.Text(fmt.Sprintf("The %d XMark queries among the QT3 cases in `../shared`, on a synthetic document of %s from `go run ./bench generate -kind xmark`, "+
		"which has the elements that they name. Much of their results is in attributes, so each result is written as markup; where both have a time, it was the same. "+
		"Q11 and Q12 join by an inequality, for which a nested loop takes quadratic time.", len(queries), page.MB(set.Bytes)))
	s.report("XMark", results)

	joins := slices.DeleteFunc(results, func(r result) bool { return !slices.Contains(equalityJoins, r.name) })
	growth := func(r result) float64 { return stat.Ratio(r.xcask.Time, tenth[r.name].xcask.Time) }
	t := page.NewTable("Query", "xcask, a tenth", "Ratio of times")
	for _, r := range joins {
		t.Row(r.name, tenth[r.name].xcask.Cell(), page.Figure(growth(r)))
	}
	s.Page.Text("The equality joins, on a document of a tenth the size. A ratio of 10 is linear, and of 100 quadratic.")
	s.Page.Add(t)
	page.Extreme(s.Summary, "Time of an equality join for ten times the input, at worst", joins, growth, 1)
	return nil
}
