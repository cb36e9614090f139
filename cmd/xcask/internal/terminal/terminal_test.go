package terminal

import (
	"strings"
	"testing"
	"time"
)

func TestControlsAreEscapedHoweverWritesAreCut(t *testing.T) {
	const text = "a\x1b[2J\tb\r\nc\rd\u009b猫\u202e\u2066\x7f\x9b😀\xe7\x8c"
	const want = `a\u001b[2J` + "\tb\n" + `c\u000dd\u009b猫\u202e\u2066\u007f\x9b😀\xe7\x8c`
	for size := 1; size <= len(text); size++ {
		var guarded, piped strings.Builder
		streams := []*Stream{NewStream(&guarded), NewStream(&piped)}
		streams[0].SetColor(true)
		for _, s := range streams {
			for at := 0; at < len(text); at += size {
				s.Print(text[at:min(at+size, len(text))])
			}
			if err := s.Flush(); err != nil {
				t.Fatal(err)
			}
		}
		if guarded.String() != want || piped.String() != text {
			t.Errorf("writes of %d bytes: guarded %q, piped %q", size, &guarded, &piped)
		}
	}
}

func TestConsoleInAPipe(t *testing.T) {
	var out strings.Builder
	c := NewConsole(&out)
	c.Progress("loading", 1, 2)
	c.draw()
	c.Printf("%s", "a\x1b]0;b\a")
	c.EndProgress()
	if want := `a\u001b]0;b\u0007` + "\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestProgressLine(t *testing.T) {
	for want, s := range map[string]stage{
		"x  █████░░░░░░░░░░░░░░░  25%  4.00 MB  2.00 MB/s  6s left":   {name: "x", done: 4e6, total: 15.9e6},
		"x  ████████████████████ 100%  4.00 MB  2.00 MB/s  finishing": {name: "x", done: 4e6, total: 3e6},
		"x  4.00 MB  2.00 MB/s": {name: "x", done: 4e6},
		"x  2s":                 {name: "x"},
	} {
		if got := s.describe(2 * time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTableAlignsWideCharacters(t *testing.T) {
	var out strings.Builder
	s := NewStream(&out)
	table := Table{Align: "lr", Header: []string{"NAME", "N"}}
	table.Add("猫", "10")
	table.Add("a\nb", "2")
	table.Print(s)
	if err, want := s.Flush(), "NAME   N\n猫    10\na\\nb   2\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v, want %q", &out, err, want)
	}
}
