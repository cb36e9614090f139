// Package terminal writes to standard output and error. It keeps text from
// acting on a terminal, and adds colour, tables and progress.
package terminal

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

const bufferSize = 64 << 10

// A Style is the parameters of an SGR escape sequence.
type Style string

// The styles.
const (
	Plain   Style = "0"
	Bold    Style = "0;1"
	Dim     Style = "0;2"
	Green   Style = "0;32"
	Blue    Style = "0;1;34"
	Magenta Style = "0;35"
	Cyan    Style = "0;36"
)

// A Stream is buffered output. On a terminal, or once it is coloured, it shows
// control characters as escapes; otherwise it passes bytes as they are.
//
// After a write has failed, all later ones and Flush return that error.
type Stream struct {
	w              *bufio.Writer
	guarded, color bool
	held           []byte // a character that the next write may complete
}

// NewStream returns a stream that is coloured if w is a terminal that wants it.
func NewStream(w io.Writer) *Stream {
	s := &Stream{w: bufio.NewWriterSize(w, bufferSize), guarded: Is(w)}
	s.color = s.guarded && os.Getenv("NO_COLOR") == "" && understandsEscapes(w)
	return s
}

// Is reports whether w is a terminal.
func Is(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func understandsEscapes(w io.Writer) bool {
	return os.Getenv("TERM") != "dumb" && enableEscapes(w.(*os.File))
}

// SetColor turns colour on or off.
func (s *Stream) SetColor(on bool) { s.color, s.guarded = on, s.guarded || on }

// Colored reports whether styles show.
func (s *Stream) Colored() bool { return s.color }

// SetStyle styles what is written next.
func (s *Stream) SetStyle(style Style) {
	if s.color {
		s.release()
		_, _ = s.w.WriteString("\x1b[" + string(style) + "m") // Flush reports it
	}
}

// Styled prints text in a style.
func (s *Stream) Styled(style Style, text string) {
	s.SetStyle(style)
	s.Print(text)
	s.SetStyle(Plain)
}

// Print writes text, and leaves an error to [Stream.Err] and [Stream.Flush].
func (s *Stream) Print(text string) {
	if s.guarded {
		_, _ = s.Write([]byte(text))
	} else {
		_, _ = s.w.WriteString(text)
	}
}

// Printf is Print with a format.
func (s *Stream) Printf(format string, args ...any) { _, _ = fmt.Fprintf(s, format, args...) }

// Name returns a name as the stream should show it, which on a terminal is in one line.
func (s *Stream) Name(name string) string {
	if s.guarded {
		return Line(name)
	}
	return name
}

func (s *Stream) Write(p []byte) (int, error) {
	if !s.guarded {
		return s.w.Write(p)
	}
	text := append(s.held, p...)
	end := len(text) - unfinished(text)
	_, err := s.w.Write(appendSafe(s.w.AvailableBuffer(), text[:end]))
	s.held = append(text[:0], text[end:]...)
	if err != nil {
		return 0, err
	}
	return len(p), nil
}

// Err returns the error that an earlier write met.
func (s *Stream) Err() error {
	_, err := s.w.Write(nil)
	return err
}

// Flush writes out what is buffered.
func (s *Stream) Flush() error {
	s.release()
	return s.w.Flush()
}

func (s *Stream) release() {
	_, _ = s.w.Write(appendSafe(nil, s.held))
	s.held = s.held[:0]
}

// unfinished returns how many bytes at the end of text cannot be judged yet.
func unfinished(text []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(text); n++ {
		tail := text[len(text)-n:]
		if n == 1 && tail[0] == '\r' || utf8.RuneStart(tail[0]) && !utf8.FullRune(tail) {
			return n
		}
	}
	return 0
}

// appendSafe keeps tabs and line ends. Its escapes are also JSON's, so that
// JSON stays valid on a terminal.
func appendSafe(dst, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '\r' && len(text) > 1 && text[1] == '\n':
		case r == utf8.RuneError && size == 1:
			dst = fmt.Appendf(dst, `\x%02x`, text[0])
		case r != '\n' && r != '\t' && acts(r):
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = append(dst, text[:size]...)
		}
		text = text[size:]
	}
	return dst
}

// acts reports whether r is a control character, or embeds, overrides or
// isolates a direction of writing.
func acts(r rune) bool {
	return unicode.IsControl(r) || r >= 0x202a && r <= 0x202e || r >= 0x2066 && r <= 0x2069
}

// Safe returns text with escapes for what would act on a terminal, other than
// tabs and line ends.
func Safe(text string) string { return string(appendSafe(nil, []byte(text))) }

// Line is Safe, with escapes for those as well.
func Line(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(Safe(text), "\n", `\n`), "\t", `\t`)
}

// Exact reports whether the stream passes bytes as they are.
func (s *Stream) Exact() bool { return !s.guarded }
