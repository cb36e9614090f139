package xmltext

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
)

// A dtdFile is the result of reading external DTD files, and those they pull
// in. Only their entity declarations count.
type dtdFile struct {
	systems []string // the system identifiers asked for
	general entities
	err     error                  // what ended the reading early
	visited map[string]fs.FileInfo // by path; nil for a missing file

	// These serve only the reading.
	dir      fs.FS
	top      string // the path of the outermost file
	sections int    // open INCLUDE sections
}

func (f *dtdFile) entity(name []byte) *entity {
	if f == nil {
		return nil
	}
	return f.general[string(name)]
}

func parseGivenDTD(text []byte) (entities, error) {
	var s Scanner
	err := try(func() { s.readDeclarations(bytes.NewReader(text), dtd{file: &dtdFile{}}) })
	return s.dtd.general, err
}

func parseDTDFiles(dir fs.FS, systems []string) *dtdFile {
	f := &dtdFile{systems: systems, dir: dir, visited: map[string]fs.FileInfo{}}
	s := Scanner{document: document{dtd: dtd{file: f}}}
	for _, system := range systems {
		name := localPath("", system)
		if _, again := f.visited[name]; again {
			continue
		}
		f.top = name
		if err := f.read(name, func(r io.Reader) { s.readDeclarations(r, s.dtd) }); err != nil {
			f.err = err
			break
		}
	}
	f.general, f.dir = s.dtd.general, nil
	return f
}

// readDeclarations adds the declarations of one DTD file to d.
func (s *Scanner) readDeclarations(r io.Reader, d dtd) {
	debt := s.expansion.debt
	s.Reset(r, Options{})
	s.dtd, s.expansion.debt = d, debt
	s.detectEncoding()
	s.declaration(true)
	s.declarations()
	if s.peek() != endOfText {
		s.failExpected("a declaration")
	}
}

// read passes a file to parse, if it is a regular file in the directory.
func (f *dtdFile) read(name string, parse func(io.Reader)) error {
	info := statRegular(f.dir, name)
	if f.visited != nil {
		f.visited[name] = info
	}
	if info == nil {
		return nil
	}
	file, err := f.dir.Open(name)
	if err == nil {
		defer file.Close()
		err = try(func() { parse(file) })
	}
	if err != nil {
		return fmt.Errorf("%q: %w", name, err)
	}
	return nil
}

// statRegular returns nil for all but regular files: opening a pipe could block.
func statRegular(dir fs.FS, name string) fs.FileInfo {
	if dir == nil || name == "" {
		return nil
	}
	info, err := fs.Stat(dir, name)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

// unchangedIn reports whether reading from dir would meet the very same files.
func (f *dtdFile) unchangedIn(dir fs.FS) bool {
	for name, was := range f.visited {
		now := statRegular(dir, name)
		if was == nil && now == nil {
			continue
		}
		if !os.SameFile(was, now) || was.Size() != now.Size() || !was.ModTime().Equal(now.ModTime()) {
			return false
		}
	}
	return true
}

// load fetches the text of an external parameter entity, and reports whether it
// is at hand.
func (f *dtdFile) load(e *entity) bool {
	name := localPath(e.base, e.system)
	err := f.read(name, func(r io.Reader) {
		var s Scanner
		s.Reset(r, Options{})
		s.detectEncoding()
		s.declaration(true)
		e.text = appendLines(nil, s.skipToClass(0))
		e.external, e.base, e.isFile = false, name, true
	})
	if err != nil {
		panic(refusal{err})
	}
	return !e.external
}

// localPath resolves a system identifier that stands in the file base. It
// returns "" unless that is a relative path inside the document's directory.
func localPath(base, system string) string {
	if unescaped, err := url.PathUnescape(system); err == nil {
		system = unescaped
	}
	if path.IsAbs(system) || strings.ContainsAny(system, `:\`) {
		return ""
	}
	if name := path.Join(path.Dir(base), system); fs.ValidPath(name) {
		return name
	}
	return ""
}

// currentFile returns the path of the DTD file being read, or "".
func (s *Scanner) currentFile() string {
	if s.dtd.file == nil {
		return ""
	}
	for _, f := range slices.Backward(s.frames) {
		if f.entity.isFile {
			return f.entity.base
		}
	}
	return s.dtd.file.top
}

// conditionalSection reads the start or end of an INCLUDE section, or the whole
// of another, if that comes next.
func (s *Scanner) conditionalSection() bool {
	f := s.dtd.file
	if f.sections > 0 && s.accept("]]>") {
		f.sections--
		return true
	}
	if !s.accept("<![") {
		return false
	}
	s.gap()
	keyword, _ := s.token()
	s.gap()
	s.expect("[")
	if string(keyword) == "INCLUDE" {
		f.sections++
		return true
	}
	for open := 1; open > 0; open-- {
		open += bytes.Count(s.until("]]>", "an ignored section"), []byte("<!["))
	}
	return true
}

// skipDeclaration moves to the ">" of a declaration that is of no use here.
func (s *Scanner) skipDeclaration() {
	for {
		s.skipToClass(classGreater | classQuote | classApostrophe)
		if c := s.peek(); c == '>' || c == endOfText {
			return
		}
		s.quoted("a literal")
	}
}
