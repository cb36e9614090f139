package structure

import (
	"io"

	"github.com/xcask/xcask/codec/xmltext"
)

const flushSize = 128 << 10

// An instruction writes fixed text, and then perhaps a child. A token compiles
// to a few, so that names and indentation are put together once, not per node.
type instruction struct {
	text   string
	action action
	style  xmltext.Style
	path   PathID
	patch  PathID // 0 for none
}

type action uint8

const (
	writeElement action = iota
	writeValue
	writeLiteral
	writeConstant // the text is a value that has a patch
	skipValue
	writeText
	endInstance
)

// A SourceWriter writes documents as the UTF-8 source text they were scanned from.
type SourceWriter struct {
	tree         *Tree
	w            io.Writer
	out          []byte
	value, patch []byte
	compiler     compiler
}

// NewSourceWriter returns a writer for the documents of t.
func NewSourceWriter(t *Tree) *SourceWriter {
	return &SourceWriter{tree: t, compiler: compiler{outline: t.outline}}
}

// WriteDocument writes the document with the given ordinal to w.
func (s *SourceWriter) WriteDocument(w io.Writer, document int32) error {
	s.w, s.out = w, s.out[:0]
	s.tree.beginWalk(document)
	if err := s.instance(Root); err != nil {
		return err
	}
	return s.flush()
}

func (s *SourceWriter) flush() error {
	_, err := s.w.Write(s.out)
	s.out = s.out[:0]
	return err
}

func (s *SourceWriter) instance(p PathID) error {
	var c *cursor
	for program := s.onlyLeaf(p); ; program = nil {
		if program == nil {
			if c == nil {
				c = s.tree.placed(p)
			}
			code := s.tree.nextToken(p, c)
			program = s.compiler.program(c.stream, code)
		}
		for i := range program {
			in := &program[i]
			if in.action == endInstance {
				s.out = append(s.out, in.text...)
				return nil
			}
			if err := s.run(in); err != nil {
				return err
			}
		}
		if len(s.out) >= flushSize {
			if err := s.flush(); err != nil {
				return err
			}
		}
	}
}

// onlyLeaf returns the program of an element that is the only one on its path, if
// it is a leaf. Where there are very many paths most are such, and keeping a parsed
// stream for each would take more memory than all the rest.
func (s *SourceWriter) onlyLeaf(p PathID) []instruction {
	if path := &s.tree.outline.Paths[p]; path.Count != 1 || p == Root {
		return nil
	}
	tokens, _ := s.tree.chunks.Values(Node{Path: p})
	s.value = tokens.Append(s.value[:0], 0)
	return s.compiler.once(p, stringOf(s.value))
}

func (s *SourceWriter) run(in *instruction) (err error) {
	if in.action == writeConstant {
		return s.spell(in.text, in)
	}
	s.out = append(s.out, in.text...)
	switch in.action {
	case writeElement:
		err = s.instance(in.path)
	case writeValue:
		s.value = s.tree.appendNext(s.value[:0], in.path)
		err = s.spell(stringOf(s.value), in)
	case writeLiteral:
		s.out = s.tree.appendNext(s.out, in.path)
	case skipValue:
		s.tree.placed(in.path).next++
	}
	return err
}

func (s *SourceWriter) spell(value string, in *instruction) (err error) {
	spelling := xmltext.Spelling{Style: in.style}
	if in.patch != 0 {
		s.patch = s.tree.appendNext(s.patch[:0], in.patch)
		spelling.Patch = s.patch
	}
	s.out, err = xmltext.AppendSpelled(s.out, value, spelling)
	return err
}
