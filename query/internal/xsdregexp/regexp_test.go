package xsdregexp

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/query/internal/xdm"
)

func unlimited() xdm.Meter { return xdm.NewWatchdog(context.Background()) }

// mark returns text with each match in angle brackets, or the code of the error.
func mark(pattern, flags, text string) (out string) {
	if err := xdm.Try(func() {
		re, done := Compile(unlimited(), pattern, flags), 0
		for m := re.Find(text, 0); m != nil; m = re.Find(text, done) {
			if out, done = out+text[done:m[0]]+"<"+text[m[0]:m[1]]+">", m[1]; m[0] == m[1] {
				break
			}
		}
		out += text[done:]
	}); err != nil {
		return err.Code
	}
	return out
}

func TestMatches(t *testing.T) {
	for _, c := range [][4]string{
		{`[a-z-[aeiou]]+`, "", "strength", "<str>e<ngth>"},
		{`[^a-c-[x]]`, "", "axy", "ax<y>"},
		{`\i\c*`, "", "1 a:b-c", "1 <a:b-c>"},
		{`\w+`, "", "é+1_x", "<é+1>_<x>"},
		{`\d`, "", "٣x", "<٣>x"},
		{`\p{IsGreek}\P{Lu}`, "", "ΑΒγ", "Α<Βγ>"},
		{`\p{Cn}`, "", "a\u0378", "a<\u0378>"},
		{`^a`, "", "aaa", "<a>aa"},
		{`^a$`, "m", "a\nb\na\n", "<a>\nb\n<a>\n"},
		{`^$`, "m", "a\n", "a\n"},
		{`a.`, "", "a\ra\nab", "a\ra\n<ab>"},
		{`a.`, "s", "a\r", "<a\r>"},
		{`[^k]`, "i", "kK\u212Ax", "kK\u212A<x>"},
		{`\p{Lu}`, "i", "aB", "a<B>"},
		{`a b[ ]`, "x", "ab ", "<ab >"},
		{`a.`, "qi", "ab A.", "ab <A.>"},
		{`(\w+) \1`, "", "so it it is", "so <it it> is"},
		{`(é)\1`, "i", "éÉ", "<éÉ>"},
		{`(a)|b\1`, "", "b", "<b>"},
		{`(a)\11`, "", "aa1", "<aa1>"},
		{`(ab){1001}`, "", strings.Repeat("ab", 1002), "<" + strings.Repeat("ab", 1001) + ">ab"},
		{`(a?){99999999999}b`, "", "aab", "<aab>"},
		{`a`, "g", "", "FORX0001"},
		{`^(a+)+\1b`, "", strings.Repeat("a", 60), xdm.CodeLimit},
		{strings.Repeat("(", maxDepth+1), "", "", xdm.CodeLimit},
		{strings.Repeat(`\w`, 1000), "", "", xdm.CodeLimit},
		{`^(a+)+b`, "", strings.Repeat("a", 60), strings.Repeat("a", 60)},
	} {
		if got := mark(c[0], c[1], c[2]); got != c[3] {
			t.Errorf("%.40q with flags %q on %.40q: got %.40q, want %.40q", c[0], c[1], c[2], got, c[3])
		}
	}
	for pattern := range strings.FieldsSeq(`( ) [ ] [] [^] [b-a] [a-\d] [a-[b]c] { a{,1} a{2,1} a** \ \b \0 \1 (\1) (?=a) \p{X} \p{IsX} \pL`) {
		if got := mark(pattern, "", ""); got != "FORX0002" {
			t.Errorf("%s: got %q, want an error", pattern, got)
		}
	}
}

func randomPattern(r *rand.Rand, depth int) (pattern string) {
	for range 1 + r.IntN(3) {
		atom := []string{"a", "b", "é", ".", "[ab]", "[^a]"}[r.IntN(6)]
		if depth > 0 && r.IntN(3) == 0 { // never empty, where engines differ on repeats
			atom = "(" + randomPattern(r, depth-1) + "a|b" + randomPattern(r, depth-1) + ")"
		}
		pattern += atom + []string{"", "", "*", "+", "?", "*?", "+?", "{2}", "{1,2}", "{0,2}?"}[r.IntN(10)]
	}
	return []string{"^", "", "", "", ""}[r.IntN(5)] + pattern + []string{"$", "", "", "", ""}[r.IntN(5)]
}

func TestEnginesAgree(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 1500 {
		p := parser{Meter: unlimited(), rest: randomPattern(r, 2)}
		pattern, tree := p.rest, p.pattern()
		quick, interruptible, backtracks := translate(p, tree), translate(p, tree), newBacktracker(&p, tree)
		interruptible.size = 2 * quickWork
		for range 8 {
			text := ""
			for range r.IntN(9) {
				text += []string{"a", "b", "é"}[r.IntN(3)]
			}
			for from := range text + "." {
				want := quick.find(text, from)
				if a, b := backtracks.find(text, from), interruptible.find(text, from); !slices.Equal(a, want) || !slices.Equal(b, want) {
					t.Fatalf("%s on %q from %d: %v by backtracking and %v by reader, want %v", pattern, text, from, a, b, want)
				}
			}
		}
	}
}

func TestLongSearchesCanBeCancelled(t *testing.T) {
	for _, pattern := range []string{`(a|b)+c`, `(a)\1c`, `\s+`} {
		ctx, cancel := context.WithCancel(t.Context())
		re := Compile(xdm.NewWatchdog(ctx), pattern, "")
		cancel()
		err := func() (err error) {
			defer xdm.Catch(&err)
			re.Matches(strings.Repeat("a", quickWork))
			return nil
		}()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", pattern, err)
		}
	}
}

func FuzzCompile(f *testing.F) {
	f.Add(`^(a|[b-d-[c]])+?\1{2,3}\p{L}$`, "im", "abbba")
	f.Fuzz(func(t *testing.T, pattern, flags, text string) {
		_ = xdm.Try(func() {
			re := Compile(unlimited(), pattern, flags)
			if m := re.Find(text, 0); m != nil && (len(m) != 2*re.Groups()+2 || m[0] > m[1] || m[1] > len(text)) {
				t.Errorf("bounds %v", m)
			}
		})
	})
}
