package scale

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
)

func documentName(i int) string { return fmt.Sprintf("%06d.xml", i) }

func (s study) record(i int) []byte {
	var b bytes.Buffer
	_ = generate.Record(&b, i, s.Seed) // a buffer never fails
	return b.Bytes()
}

// directory writes n documents into a new directory.
func (s study) directory(name string, n int, document func(i int) []byte) (corpus.Set, error) {
	err := os.Mkdir(s.Path(name), 0o755)
	for i := 0; i < n && err == nil; i++ {
		err = os.WriteFile(filepath.Join(s.Path(name), documentName(i)), document(i), 0o644)
	}
	if err != nil {
		return corpus.Set{}, err
	}
	return corpus.At(s.Path(name))
}

func (s study) many() error {
	n, path := s.Scaled(100_000), s.Path("many.xcask")
	set, err := s.directory("many", n, s.record)
	if err != nil {
		return err
	}
	point := fmt.Sprintf("count(collection()/person[@id = 'person%d'])", n/2)
	t := page.NewTable("Step", "Time", "Memory")
	for _, step := range []struct {
		name string
		run  lab.Contender
	}{
		{"`load`", s.Load(path, set)},
		{page.Code(point), func() (lab.Usage, error) { return s.expect(path, point, 1) }},
		{"`get` of one", func() (lab.Usage, error) { return s.WriteBack(path, corpus.Set{Files: set.Files[n/2 : n/2+1]}) }},
		{"`export`", func() (lab.Usage, error) { return s.WriteBack(path, set) }},
	} {
		u, err := step.run()
		if err != nil {
			return err
		}
		t.Row(step.name, page.Time(u.Time), page.MB(u.Memory))
	}
	size, err := lab.FileSize(path)
	s.Page.Heading("Many documents")
	s.Page.Text(fmt.Sprintf("One call loads a directory of %s files, %s in all, into %s. Each came back byte for byte.",
		page.Count(n), page.MB(set.Bytes), page.MB(size)))
	s.Page.Add(t)
	return errors.Join(err, os.RemoveAll(set.Path))
}

func (s study) split() error {
	whole, err := s.Dictionary()
	if err != nil {
		return err
	}
	text, err := os.ReadFile(whole.Path)
	if err != nil {
		return err
	}
	_, text, _ = bytes.Cut(text, []byte("</header>\n"))
	records := bytes.SplitAfter(text, []byte("</character>\n"))
	parts, err := s.directory("records", len(records)-1, func(i int) []byte { return records[i] })
	if err != nil {
		return err
	}
	path := s.Path("split.xcask")
	single, err := s.LoadedSize(path, whole)
	if err != nil {
		return err
	}
	split, err := s.LoadedSize(path, parts)
	if err != nil {
		return err
	}
	if _, err := s.WriteBack(path, parts); err != nil {
		return err
	}
	s.Page.Heading("One document or its records")
	s.Page.Text(fmt.Sprintf("%s takes %s bytes as one document, and %s as %s documents, each a record with the comment before it.",
		whole.Name, page.Bytes(single), page.Bytes(split), page.Count(len(parts.Files))))
	s.Summary.Add("Size of kanjidic2's records over that of the single file", stat.Ratio(split, single), page.Figure)
	return nil
}
