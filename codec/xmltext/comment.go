package xmltext

import "bytes"

func (s *Scanner) comment() {
	s.rawEvent(Comment, s.commentBody())
}

func (s *Scanner) commentBody() []byte {
	if !s.accept("<!--") {
		s.failDeclaration()
	}
	body := s.until("--", "a comment")
	if s.atEnd() {
		s.failCutOff("inside a comment")
	}
	if !s.accept(">") {
		s.failAt(s.pos-len("--"), `"--" is not allowed inside a comment`)
	}
	return body
}

func (s *Scanner) instruction() {
	target, space, body := s.instructionParts()
	s.rawEvent(Instruction, body)
	s.event.Name, s.event.Space = target, space
}

func (s *Scanner) instructionParts() (target, space, body []byte) {
	start := s.pos
	s.pos += len("<?")
	target = s.plainName("the target of a processing instruction")
	if bytes.EqualFold(target, []byte("xml")) {
		if s.atEnd() {
			s.failCutOff("inside the XML declaration")
		}
		s.failMisplacedDeclaration(start, target)
	}
	if space = s.space(); len(space) == 0 && !s.at("?>") {
		s.failExpected(`a space or "?>"`)
	}
	return target, space, s.until("?>", "a processing instruction")
}

// rawEvent makes an event of a body in which only line ends are special.
func (s *Scanner) rawEvent(kind Kind, body []byte) {
	s.emit(kind, len(s.frames) > 0).Value = body
	if s.event.Implied {
		s.event.Spelling.Style = placeRaw
		return
	}
	if bytes.IndexByte(body, '\r') >= 0 {
		s.values = appendLines(s.values, body)
		s.event.Value = s.values
	}
	s.event.Spelling = s.speller.spellRaw(body, s.event.Value)
}
