package peer

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/xcask/xcask/bench/internal/corpus"
)

func TestRewrite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.xml")
	if err := os.WriteFile(path, []byte(`<!-- c --><r xmlns="urn:a" xmlns:b-1.2="urn:b"/>`), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := readPrefixes(corpus.Set{Files: []string{path}})
	if err != nil {
		t.Fatal(err)
	}
	q := corpus.Query{XPath: "//a:x[. = 'a:x']/ancestor::a:y/@b:z", NS: map[string]string{"a": "urn:a", "b": "urn:b"}}
	if got, want := p.rewrite(q, "%s"), "//x[. = 'a:x']/ancestor::y/@b-1.2:z"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
