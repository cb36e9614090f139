package xmltext

import (
	"bytes"
	"strings"
)

const htmlHint = "this looks like HTML, not XML"

// signatures are the first bytes of files that get mistaken for XML.
var signatures = [...]struct{ magic, format string }{
	{"\x1F\x8B", "gzip data; unpack it first"},
	{"\xFD7zXZ\x00", "xz data; unpack it first"},
	{"\x28\xB5\x2F\xFD", "zstd data; unpack it first"},
	{"BZh", "bzip2 data; unpack it first"},
	{"7z\xBC\xAF", "a 7z archive; unpack it first"},
	{"PK\x03\x04", "a zip archive; unpack it first"},
	{"\xD0\xCF\x11\xE0", "an Office file that is encrypted, or of the old binary kind"},
	{"bplist0", "a binary property list; convert it with plutil -convert xml1"},
	{"%PDF-", "a PDF file"},
	{"\x89PNG", "a PNG image"},
	{"\xFF\xD8\xFF", "a JPEG image"},
}

// refuseOtherFormats looks at the first bytes of a file that is not UTF-16 or
// UTF-32.
func (s *Scanner) refuseOtherFormats(head []byte) {
	if hasPrefix(head, "<") {
		return
	}
	for _, signature := range signatures {
		if hasPrefix(head, signature.magic) {
			s.fail("this is not XML but %s", signature.format)
		}
	}
	switch {
	case isTar(head):
		s.fail("this is not XML but a tar archive; unpack it first")
	case s.opts.Encoding != "":
	case hasPrefix(head, "\x4C\x6F\xA7\x94"):
		s.fail("this looks like XML in EBCDIC; %s, such as IBM037", encodingHint)
	case hasControl(head[:min(len(head), headSize)]):
		s.fail("this is not XML but binary data")
	}
}

// isTar looks for the POSIX or GNU mark, each with a zero byte that XML cannot have.
func isTar(head []byte) bool {
	mark := head[min(len(head), 257):]
	return hasPrefix(mark, "ustar\x00") || hasPrefix(mark, "ustar  \x00")
}

func (s *Scanner) requireRoot() {
	switch {
	case !s.inProlog():
	case s.joined:
		s.failCutOff("before the root element of its last document")
	case s.in.discarded == 0 && isBlank(s.buf):
		s.fail("the file is empty: it has no root element")
	default:
		s.failCutOff("before any root element")
	}
}

func (s *Scanner) failStrayText() {
	switch c := s.peek(); {
	case s.phase == afterRootStart:
		s.fail("text after the end of the root element")
	case c == '{' || c == '[':
		s.fail("this looks like JSON, not XML")
	default:
		s.fail(`this is not XML: it begins with text, and not with "<"`)
	}
}

// failDeclaration reports a "<!" that begins nothing allowed in its place.
func (s *Scanner) failDeclaration() {
	switch {
	case s.at("<!DOCTYPE"):
		s.fail("a DOCTYPE is allowed only before the root element")
	case s.atFolded("<!doctype html"):
		s.html = true
		s.fail("DOCTYPE must be written in capitals")
	case s.atFolded("<!doctype"):
		s.fail("DOCTYPE must be written in capitals")
	case s.at(cdataOpen):
		s.fail("a CDATA section is allowed only inside the root element")
	}
	if s.endsInKeyword() {
		s.failCutOff("inside markup")
	}
	s.fail(`"<!" must begin a comment, a CDATA section or the DOCTYPE`)
}

func (s *Scanner) failMisplacedDeclaration(start int, target []byte) {
	problem := "the XML declaration must be at the very start of the file"
	switch {
	case string(target) != "xml":
		s.failAt(start, `the target %s is reserved; the XML declaration begins "<?xml"`, target)
	case s.phase == afterRootStart:
		problem = "an XML declaration after the start of the file; several documents may have been joined"
	case len(s.frames) == 0 && isBlank(s.buf[:start]):
		problem += "; remove the blank lines or spaces before it"
	}
	if s.awaitsDeclaration() {
		s.refuseIfStrict(start, "%s", problem)
	}
	s.failAt(start, "%s", problem)
}

// endsInKeyword reports whether all that is left could be a part of a keyword.
func (s *Scanner) endsInKeyword() bool {
	return s.peekAt(len("standalone")) == endOfText && !bytes.ContainsRune(s.buf[s.pos:], '>')
}

// atFolded reports whether word comes next, in any letter case.
func (s *Scanner) atFolded(word string) bool {
	return s.peekAt(len(word)-1) != endOfText && strings.EqualFold(string(s.buf[s.pos:s.pos+len(word)]), word)
}
