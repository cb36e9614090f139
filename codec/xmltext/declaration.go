package xmltext

import "bytes"

func (s *Scanner) atDeclaration() bool {
	return s.at("<?xml") && classes[s.peekAt(len("<?xml"))]&classNameChar == 0
}

// declaration reads the XML declaration, if there is one, and takes up the
// encoding that it names. That of a DTD file needs no version.
func (s *Scanner) declaration(ofDTD bool) bool {
	if !s.atDeclaration() {
		return false
	}
	if label, offset := s.declarationSettings(ofDTD); len(label) > 0 && s.opts.Encoding == "" {
		s.declareEncoding(label, offset)
	}
	return true
}

// declarationSettings reads the XML declaration, and returns any encoding's name and place.
func (s *Scanner) declarationSettings(ofDTD bool) (label []byte, offset int) {
	s.pos += len("<?xml")
	if version, ok := s.setting("version"); ok {
		minor, isOne := bytes.CutPrefix(version, []byte("1."))
		if !isOne || len(minor) == 0 || len(bytes.Trim(minor, "0123456789")) > 0 {
			s.failSetting(version, "XML version %q is not supported; it must be 1.0 or 1.1")
		}
		s.version11 = string(minor) == "1"
	} else if !ofDTD {
		s.space()
		s.failExpected(`version="1.0" in the XML declaration`)
	}
	encoding, named := s.setting("encoding")
	if named && !isEncodingName(encoding) {
		s.failSetting(encoding, "%q is not the name of an encoding")
	}
	encodingOffset := s.pos - len(encoding) - 1
	if standalone, ok := s.setting("standalone"); ok {
		s.standalone = string(standalone) == "yes"
		if !s.standalone && string(standalone) != "no" {
			s.failSetting(standalone, `standalone must be "yes" or "no", not %q`)
		}
	}
	if s.space(); !s.accept("?>") {
		s.failExpected(`"?>" to end the XML declaration`)
	}
	return encoding, encodingOffset
}

// setting reads space and name="value", if they come next.
func (s *Scanner) setting(name string) (value []byte, ok bool) {
	start := s.pos
	if len(s.space()) == 0 || !s.accept(name) {
		s.pos = start
		return nil, false
	}
	s.equals(s.buf[s.pos-len(name) : s.pos])
	return s.quoted("a value of the XML declaration"), true
}

// failSetting refuses the value that has just been read.
func (s *Scanner) failSetting(value []byte, format string) {
	s.failAt(s.pos-len(value)-1, format, clip(value))
}

func isEncodingName(name []byte) bool {
	for _, c := range name {
		if classes[c]&(classNameChar|classWide|classColon) != classNameChar {
			return false
		}
	}
	return beginsName(name) && name[0] != '_'
}
