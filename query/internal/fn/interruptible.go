package fn

import (
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

// InPieces cuts s between characters, and reports whether take wants more after the last.
func (v *Env) InPieces(s string, take xdm.Sink) bool {
	for size := v.PieceSize; len(s) > size; {
		cut := size
		for cut < min(len(s), size+utf8.UTFMax) && !utf8.RuneStart(s[cut]) {
			cut++
		}
		if v.Spend(cut); !take(s[:cut]) {
			return false
		}
		s = s[cut:]
	}
	return take(s)
}

// mapPieces applies a function that takes each character by itself.
func (v *Env) mapPieces(s string, edit func(string) string) string {
	if len(s) <= v.PieceSize {
		return edit(s)
	}
	var out strings.Builder
	out.Grow(len(s))
	v.InPieces(s, func(piece string) bool {
		out.WriteString(edit(piece))
		return true
	})
	return out.String()
}

// A Normalizer applies normalize-space() to a string that comes in pieces.
type Normalizer struct {
	begun bool // a word has been seen
	gap   bool // and space since
}

// Add gives take what a piece adds to the result, and reports whether it wants more.
func (n *Normalizer) Add(piece string, take xdm.Sink) (more bool) {
	words := xdm.CollapseXMLSpace(piece)
	if words == "" {
		n.gap = n.gap || piece != ""
		return true
	}
	if n.begun && (n.gap || xdm.IsSpace(rune(piece[0]))) && !take(" ") {
		return false
	}
	n.begun, n.gap = true, xdm.IsSpace(rune(piece[len(piece)-1]))
	return take(words)
}

func (v *Env) normalize(s string) string {
	if len(s) <= v.PieceSize {
		return xdm.CollapseXMLSpace(s)
	}
	var (
		out   strings.Builder
		state Normalizer
	)
	write := func(words string) bool {
		out.WriteString(words)
		return true
	}
	v.InPieces(s, func(piece string) bool { return state.Add(piece, write) })
	return out.String()
}

// A search finds a pattern in a long string. Package regexp cannot be
// interrupted, but it can read from the search, which can.
type search struct {
	*Env
	pattern
	later *regexp.Regexp // for all but the start of the text
	text  string
	rest  strings.Reader
}

func (v *Env) newSearch(p pattern, text string) *search {
	later, err := p.resume()
	if err != nil {
		xdm.Abort(err)
	}
	return &search{Env: v, pattern: p, later: later, text: text}
}

// ReadRune gives package regexp the next character.
func (s *search) ReadRune() (r rune, size int, err error) {
	s.Spend(0)
	return s.rest.ReadRune()
}

// resuming returns an expression whose first group is the first match of re
// after one character. That character shows ^ and \b what came before.
func resuming(re *regexp.Regexp) (*regexp.Regexp, error) {
	tree, err := syntax.Parse(re.String(), syntax.Perl)
	if err != nil {
		return nil, err
	}
	return regexp.Compile(`\A(?s:..*?)(` + tree.String() + `)`)
}

// find returns the bounds of the first match from an offset on, and of its groups.
func (s *search) find(from int) []int {
	prefix, _ := s.LiteralPrefix()
	skip := strings.Index(s.text[from:], prefix)
	if skip < 0 {
		return nil
	}
	s.Spend(skip / xdm.BytesPerUnit)
	if from += skip; from == 0 {
		s.rest.Reset(s.text)
		return s.FindReaderSubmatchIndex(s)
	}
	_, size := utf8.DecodeLastRuneInString(s.text[:from])
	from -= size
	s.rest.Reset(s.text[from:])
	bounds := s.later.FindReaderSubmatchIndex(s)
	if bounds == nil {
		return nil
	}
	for i, at := range bounds {
		if at >= 0 {
			bounds[i] += from
		}
	}
	return bounds[2:]
}

// replaceAll gives what [regexp.Regexp.ReplaceAllString] does.
func (s *search) replaceAll() string {
	var out []byte
	done := 0
	for from := 0; from <= len(s.text); {
		bounds := s.find(from)
		if bounds == nil {
			break
		}
		start, end := bounds[0], bounds[1]
		if end > done || start == 0 { // an empty match counts unless it touches the last
			out = s.ExpandString(append(out, s.text[done:start]...), s.template, s.text, bounds)
			s.Spend(len(s.template) / xdm.BytesPerUnit)
		}
		if done, from = end, end; start == end {
			_, size := utf8.DecodeRuneInString(s.text[end:])
			from += max(size, 1)
		}
	}
	return string(append(out, s.text[done:]...))
}
