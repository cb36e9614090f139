package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"
)

// The limits of a document. Each stands well above what real documents need,
// and keeps time and memory in proportion to the input.
const (
	// MaxDepth limits the nesting of elements, and of content models.
	MaxDepth = 10_000
	// MaxAttributes limits the attributes written in one tag.
	MaxAttributes = 200_000
	// MaxNameSize limits the bytes of one name or namespace.
	MaxNameSize = 50_000
	// MaxValueSize limits the bytes of one text, tag, comment, instruction or
	// DOCTYPE, both as written and as expanded, and of one external DTD file.
	MaxValueSize = 128 << 20
	// MaxEntityDepth limits the nesting of entity references.
	MaxEntityDepth = 1_000
	// FreeExpansion is how many bytes entities and attribute defaults may add
	// to any stretch of a document, beyond the size of its prolog.
	FreeExpansion = 16 << 20
	// MaxAmplification is how many more they may add for each byte of that
	// stretch.
	MaxAmplification = 100
)

// ErrLimit is wrapped by a [SyntaxError] that reports a limit.
var ErrLimit = errors.New("limit exceeded")

// A SyntaxError says where and why a document is refused.
type SyntaxError struct {
	Line, Column int // from 1; Column counts characters
	Msg          string

	limit bool
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Msg)
}

// Unwrap returns [ErrLimit] if the document passed a limit, and otherwise nil.
func (e *SyntaxError) Unwrap() error {
	if e.limit {
		return ErrLimit
	}
	return nil
}

// refusal is the panic that carries an error from the depths of the grammar to
// the exported method that recovers it.
type refusal struct{ err error }

// refused returns the error in a recovered value, and passes on other panics.
func refused(recovered any) error {
	r, ok := recovered.(refusal)
	if !ok {
		panic(recovered)
	}
	return r.err
}

// try runs f and returns the error that it fails with, if any.
func try(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = refused(r)
		}
	}()
	f()
	return nil
}

// errorAt places msg at an offset in the current text. Inside an entity, the
// place is that of the outermost reference.
func (s *Scanner) errorAt(offset int, msg string) *SyntaxError {
	if len(s.frames) > 0 {
		offset = s.frames[0].reference
		msg += fmt.Sprintf(" (in entity %s)", clip(s.frames[len(s.frames)-1].entity.name))
	}
	at := s.in.origin.after(s.in.data[:offset])
	return &SyntaxError{Line: at.lines + 1, Column: at.columns + 1, Msg: msg}
}

func (s *Scanner) failAt(offset int, format string, args ...any) {
	err := s.errorAt(offset, fmt.Sprintf(format, args...))
	if s.html {
		err.Msg += "; " + htmlHint
	}
	panic(refusal{err})
}

func (s *Scanner) fail(format string, args ...any) {
	s.failAt(s.pos, format, args...)
}

func (s *Scanner) failLimit(offset int, format string, args ...any) {
	err := s.errorAt(offset, fmt.Sprintf(format, args...))
	err.limit = true
	panic(refusal{err})
}

// failExpected reports that the current character is not what the grammar wants.
func (s *Scanner) failExpected(what string) {
	if s.atEnd() || s.inProlog() && s.endsInKeyword() {
		s.failCutOff("where " + what + " should follow")
	}
	found, _ := utf8.DecodeRune(s.buf[s.pos:])
	s.fail("expected %s, found %q", what, found)
}

// failCutOff reports that the document or an entity ends too early.
func (s *Scanner) failCutOff(where string) {
	if len(s.frames) > 0 {
		s.fail("the replacement text ends %s", where)
	}
	s.failAt(len(s.buf), "unexpected end of file %s; the file may be cut off", where)
}

// clip shortens a document's own text for a message.
func clip[T string | []byte](text T) string {
	const most = 80
	if len(text) <= most {
		return string(text)
	}
	n := most
	for n > 0 && !utf8.RuneStart(text[n]) {
		n--
	}
	return string(text[:n]) + "..."
}

// A position counts the lines before a place, and the characters before it on
// its line.
type position struct{ lines, columns int }

// after returns the position that follows text, which begins at p.
func (p position) after(text []byte) position {
	ends := bytes.Count(text, []byte{'\n'})
	if returns := bytes.Count(text, []byte{'\r'}); returns > 0 {
		ends += returns - bytes.Count(text, []byte("\r\n"))
	}
	if ends > 0 {
		p = position{lines: p.lines + ends}
		text = text[bytes.LastIndexAny(text, "\r\n")+1:]
	}
	p.columns += utf8.RuneCount(text)
	return p
}
