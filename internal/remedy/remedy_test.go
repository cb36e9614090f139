package remedy

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestWithFlags(t *testing.T) {
	if got := WithFlags("prefix p is not bound; " + BindPrefix + ", or write *"); got != "prefix p is not bound; bind it with --ns, or write *" {
		t.Errorf("got %q", got)
	}
}

func TestTheLibraryNamesNoFlag(t *testing.T) {
	flag, root, literals := regexp.MustCompile(`[ ("]--[a-z]{2}`), os.DirFS("../.."), 0
	for _, dir := range []string{"codec", "planner", "query", "store"} {
		err := fs.WalkDir(root, dir, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
				return err
			}
			text, err := fs.ReadFile(root, name)
			var s scanner.Scanner
			s.Init(token.NewFileSet().AddFile(name, -1, len(text)), text, nil, 0)
			for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
				if kind != token.STRING {
					continue
				}
				if literals++; flag.MatchString(literal) {
					t.Errorf("%s: %s names a flag", name, literal)
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if literals == 0 {
		t.Error("found no source to check")
	}
}
