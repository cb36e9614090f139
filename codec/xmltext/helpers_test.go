package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// A result is what scanning a document gave.
type result struct {
	// tree has the elements, attributes, text, comments and instructions, one a
	// line, with the attributes of each element sorted.
	tree     []string
	restored []byte
	warnings []string
	flaws    []Flaw
	styles   map[Style]bool
	patched  int // bytes of patches
}

func scan(s *Scanner, r io.Reader, o Options) (*result, error) {
	res := &result{styles: map[Style]bool{}}
	o.Warn = func(message string) { res.warnings = append(res.warnings, message) }
	s.Reset(r, o)
	var source []byte
	for {
		event, err := s.Next()
		if errors.Is(err, io.EOF) {
			res.flaws = s.Flaws()
			res.restored, err = encodeInPieces(source, s.Encoding())
			return res, err
		}
		if err != nil {
			return nil, err
		}
		res.addNode(event)
		if !event.Implied {
			source = res.appendSource(source, event)
		}
	}
}

func encodeInPieces(source, record []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := NewEncoder(&out, record)
	if err != nil {
		return nil, err
	}
	for piece := range slices.Chunk(source, 7) {
		if _, err := w.Write(piece); err != nil {
			return nil, err
		}
	}
	err = w.Close()
	return out.Bytes(), err
}

func (res *result) addNode(e *Event) {
	switch e.Kind {
	case StartTag:
		res.tree = append(res.tree, "<"+withURI(e.Name, e.URI))
		first := len(res.tree)
		for _, a := range e.Attrs {
			res.tree = append(res.tree, "@"+withURI(a.Name, a.URI)+"="+string(a.Value))
		}
		slices.Sort(res.tree[first:])
	case EndTag:
		res.tree = append(res.tree, ">")
	case Text:
		res.tree = append(res.tree, "'"+string(e.Value))
	case Comment:
		res.tree = append(res.tree, "!"+string(e.Value))
	case Instruction:
		res.tree = append(res.tree, "?"+string(e.Name)+" "+string(e.Value))
	}
}

func withURI(name []byte, uri string) string {
	if uri == "" {
		return string(name)
	}
	return string(name) + "{" + uri + "}"
}

// appendSource follows the table in the comment on Event.
func (res *result) appendSource(dst []byte, e *Event) []byte {
	switch e.Kind {
	case StartTag:
		dst = fmt.Appendf(dst, "<%s", e.Name)
		for _, a := range e.Attrs {
			if !a.Implied {
				dst = fmt.Appendf(dst, "%s%s%s%c", a.Space, a.Name, a.Equals, a.Quote)
				dst = append(res.spell(dst, a.Value, a.Spelling), a.Quote)
			}
		}
		if e.Empty {
			return fmt.Appendf(dst, "%s/>", e.Space)
		}
		return fmt.Appendf(dst, "%s>", e.Space)
	case EndTag:
		if e.Empty {
			return dst
		}
		return fmt.Appendf(dst, "</%s%s>", e.Name, e.Space)
	case Text:
		return res.spell(dst, e.Value, e.Spelling)
	case Comment:
		return append(res.spell(append(dst, "<!--"...), e.Value, e.Spelling), "-->"...)
	case Instruction:
		return append(res.spell(fmt.Appendf(dst, "<?%s%s", e.Name, e.Space), e.Value, e.Spelling), "?>"...)
	}
	return append(dst, e.Value...)
}

func (res *result) spell(dst, value []byte, s Spelling) []byte {
	res.styles[s.Style] = true
	res.patched += len(s.Patch)
	dst, err := AppendSpelled(dst, string(value), s)
	if err != nil {
		panic(err)
	}
	return dst
}

func (res *result) String() string { return strings.Join(res.tree, "|") }

// roundTrip scans a document that must be accepted and come back exactly.
func roundTrip[T string | []byte](t *testing.T, doc T, o Options) *result {
	t.Helper()
	res, err := scan(new(Scanner), bytes.NewReader([]byte(doc)), o)
	if err != nil {
		t.Fatalf("%.300q: %v", doc, err)
	}
	if string(res.restored) != string(doc) {
		t.Fatalf("%.300q\ncame back as\n%.300q", doc, res.restored)
	}
	return res
}

// drain reads all events and keeps none.
func drain(s *Scanner, r io.Reader, o Options) error {
	s.Reset(r, o)
	for {
		if _, err := s.Next(); err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
	}
}

// numbered repeats format with the numbers from 0 to count-1.
func numbered(format string, count int) string {
	var out strings.Builder
	for i := range count {
		fmt.Fprintf(&out, format, i)
	}
	return out.String()
}
