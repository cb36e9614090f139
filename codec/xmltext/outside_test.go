package xmltext

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const modularDTD = `<?xml encoding="UTF-8"?>
<!ENTITY % on "INCLUDE"><!ENTITY % name "e"><!ENTITY % text "one"><!ENTITY % fields "a|b">
<!ELEMENT a (%fields;)*><!ATTLIST a k CDATA "not > applied">
<![IGNORE[ <![ nested ]]> <!ENTITY e "ignored"> ]]>
<![ %on; [ <!ENTITY %name; "%text;"> ]]>
<!ENTITY f "<b>&e;</b>">`

// spy notes the names that are looked at.
type spy struct {
	fs.FS
	opened, seen []string
}

func (s *spy) Open(name string) (fs.File, error) {
	s.opened = append(s.opened, name)
	return s.FS.Open(name)
}

func (s *spy) Stat(name string) (fs.FileInfo, error) {
	s.seen = append(s.seen, name)
	return fs.Stat(s.FS, name)
}

func TestEntitiesFromOutside(t *testing.T) {
	files := directory(map[string]string{
		"a.dtd":         `<!ENTITY e "file"><!ENTITY x SYSTEM "secret">`,
		"modular.dtd":   modularDTD,
		"my dtd/b.dtd":  `<!ENTITY % m SYSTEM "m.ent"> %m; <!ENTITY % up SYSTEM "../../a.dtd"> %up; %unknown;`,
		"my dtd/m.ent":  "<?xml encoding='latin1'?><!ENTITY e '\xe9\r\n'>",
		"broken.dtd":    "<!ENTITY e 'early'>\n<!ENTITY>",
		"recursive.dtd": `<!ENTITY e "1"><!ENTITY % r SYSTEM "recursive.dtd">%r;`,
		"secret":        "secret",
	})
	const xhtml = `<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "http://example.invalid/strict.dtd">`
	for _, c := range []struct{ doc, given, want, seen, warning string }{
		{doc: `<!DOCTYPE a SYSTEM "a.dtd"><a>&amp;</a>`, want: "<a|'&|>"},
		{doc: `<!DOCTYPE a SYSTEM "./a.dtd"><a k="&e;">&e;</a>`, want: "<a|@k=file|'file|>", seen: "a.dtd"},
		{doc: `<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e "own">]><a>&e;</a>`, want: "<a|'own|>"},
		{doc: `<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>`, given: `<!ENTITY e "given">`, want: "<a|'given|>"},
		{doc: `<a>&e;&f;</a>`, given: modularDTD, want: "<a|'one|<b|'one|>|>"},
		{doc: `<!DOCTYPE a SYSTEM "modular.dtd"><a>&f;</a>`, want: "<a|<b|'one|>|>", seen: "modular.dtd"},
		{doc: `<!DOCTYPE a SYSTEM "my%20dtd/b.dtd"><a>&e;</a>`, want: "<a|'é\n|>", seen: "my dtd/b.dtd,my dtd/m.ent"},
		{doc: `<!DOCTYPE a [<!ENTITY % m SYSTEM "a.dtd">%m;<!ENTITY e "late"><!ENTITY f "late">]><a>&e;&f;</a>`, want: "<a|'filelate|>", seen: "a.dtd"},
		{doc: xhtml + `<a>&nbsp;&euro;&lang;&LT;</a>`, want: "<a|'\u00A0€\u2329<|>"},
		{doc: `<!DOCTYPE a [<!ENTITY x SYSTEM "secret">]><a>&x;</a>`, given: `<!ENTITY x "given">`, want: "<a|'given|>"},

		{doc: xhtml + `<a>&notx;</a>`, want: "<a|'&notx;|>", warning: "&notx; is not declared"},
		{doc: `<!DOCTYPE a SYSTEM "no.dtd"><a k="&uuml;">&uuml;&amp;uuml;</a>`, want: "<a|@k=&uuml;|'&uuml;&uuml;|>", seen: "no.dtd", warning: "&uuml; is not declared"},
		{doc: `<!DOCTYPE a SYSTEM "../a.dtd"><a>&e;</a>`, want: "<a|'&e;|>", warning: "give a DTD"},
		{doc: `<!DOCTYPE a SYSTEM "%2e%2e/a.dtd"><a>&e;</a>`, want: "<a|'&e;|>", warning: "give a DTD"},
		{doc: `<!DOCTYPE a SYSTEM "/a.dtd"><a>&e;</a>`, want: "<a|'&e;|>", warning: "give a DTD"},
		{doc: `<!DOCTYPE a SYSTEM "file:a.dtd"><a>&e;</a>`, want: "<a|'&e;|>", warning: "give a DTD"},
		{doc: `<!DOCTYPE a SYSTEM "my dtd"><a>&e;</a>`, want: "<a|'&e;|>", seen: "my dtd", warning: "give a DTD"},
		{doc: `<!DOCTYPE a [<!ENTITY x SYSTEM "secret">]><a>&x;</a>`, want: "<a|'&x;|>", warning: "&x; is external"},
		{doc: `<!DOCTYPE a SYSTEM "a.dtd"><a>&x;</a>`, want: "<a|'&x;|>", seen: "a.dtd", warning: "&x; is external"},
		{doc: `<!DOCTYPE a SYSTEM "broken.dtd"><a>&e;</a>`, want: "<a|'early|>", seen: "broken.dtd", warning: `"broken.dtd": line 2, column 9`},
		{doc: `<!DOCTYPE a SYSTEM "recursive.dtd"><a>&e;</a>`, want: "<a|'1|>", seen: "recursive.dtd,recursive.dtd", warning: "refers to itself"},
	} {
		dir := &spy{FS: files}
		res := roundTrip(t, c.doc, Options{Dir: dir, DTD: []byte(c.given)})
		if seen := strings.Join(dir.seen, ","); res.String() != c.want || seen != c.seen || slices.Contains(dir.opened, "secret") {
			t.Errorf("%s\n got %q, looking at %q\nwant %q, looking at %q", c.doc, res, seen, c.want, c.seen)
		}
		if len(res.warnings) != min(len(c.warning), 1) || !strings.Contains(strings.Join(res.warnings, ""), c.warning) {
			t.Errorf("%s: warnings %q, want %q", c.doc, res.warnings, c.warning)
		}
	}
}

func TestFaultInGivenDTD(t *testing.T) {
	err := drain(new(Scanner), strings.NewReader("<a>&e;</a>"), Options{DTD: []byte("\n<!ENTITY e>")})
	if err == nil || !strings.Contains(err.Error(), "in the DTD that was given: line 2, column 11") {
		t.Errorf("got %v", err)
	}
}

func TestDTDIsReadAgainOnlyIfItDiffers(t *testing.T) {
	first, second := t.TempDir(), t.TempDir()
	var s Scanner
	for _, step := range []struct {
		dir, write, want string
		opens            int
	}{
		{dir: first, want: "&e;"},
		{dir: first, write: "one", want: "one", opens: 1},
		{dir: first, want: "one"},
		{dir: second, write: "two", want: "two", opens: 1},
		{dir: second, write: "three", want: "three", opens: 1},
		{dir: first, want: "one", opens: 1},
	} {
		if step.write != "" {
			if err := os.WriteFile(filepath.Join(step.dir, "a.dtd"), []byte("<!ENTITY e '"+step.write+"'>"), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		dir := &spy{FS: os.DirFS(step.dir)}
		res, err := scan(&s, strings.NewReader(`<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>`), Options{Dir: dir})
		if err != nil || res.String() != "<a|'"+step.want+"|>" || len(dir.opened) != step.opens {
			t.Errorf("%+v: got %v, %v, opening %q", step, res, err, dir.opened)
		}
	}
}

func TestFailureInsideCachedEntityLeavesNoTrace(t *testing.T) {
	var s Scanner
	o := Options{DTD: []byte(`<!ENTITY e "<b/>">`)}
	if err := drain(&s, strings.NewReader(`<a k="&e;"/>`), o); err == nil {
		t.Error("markup was accepted in an attribute value")
	}
	if err := drain(&s, strings.NewReader(`<a>&e;</a>`), o); err != nil {
		t.Error(err)
	}
}
