package output

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

func printed(t *testing.T, write func(*terminal.Stream)) string {
	var out strings.Builder
	s := terminal.NewStream(&out)
	write(s)
	if err := s.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestIsFormula(t *testing.T) {
	for _, cell := range []string{"=A1", "+1", "-", "-A1", "-1+1", "-1e", "-1.2.3", "-Infinity", "@x", "\tx", "\rx", " \n=1"} {
		if !isFormula(cell) {
			t.Errorf("%q would be run", cell)
		}
	}
	for _, cell := range []string{"", " ", "a=b", "-1", "-0.5", "-.5", "-1.5E-7", " -3 ", "1-2"} {
		if isFormula(cell) {
			t.Errorf("%q would be changed", cell)
		}
	}
}

func TestJSONStringsComeBack(t *testing.T) {
	text := "猫😀\u2028"
	for r := range rune(0x100) {
		text += string(r)
	}
	for _, color := range []bool{false, true} {
		quoted := printed(t, func(s *terminal.Stream) {
			s.SetColor(color)
			NewPrinter(s, Options{}).quoted(text + "\xff")
		})
		var got string
		if err := json.Unmarshal([]byte(quoted), &got); err != nil || got != text+"\ufffd" {
			t.Errorf("%s reads as %q, %v", quoted, got, err)
		}
	}
}

func TestHighlight(t *testing.T) {
	const markup = `<a b="c>/"><!-- <d> --><?p a>b?>"e"<f g=""/></a>`
	const want = `{name}<a{attribute} b={value}"c>/"{name}>{dim}<!-- <d> --><?p a>b?>{text}"e"{name}<f{attribute} g={value}""{name}/></a>`
	names := strings.NewReplacer("\x1b[0;1;34m", "{name}", "\x1b[0;36m", "{attribute}", "\x1b[0;32m", "{value}", "\x1b[0;2m", "{dim}", "\x1b[0m", "{text}")
	got := names.Replace(printed(t, func(s *terminal.Stream) {
		s.SetColor(true)
		if _, err := newHighlighter(s, store.KindElement).Write([]byte(markup)); err != nil {
			t.Fatal(err)
		}
	}))
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
