package xmltext

// elementDeclaration checks the form of a declaration that has no other use here.
func (s *Scanner) elementDeclaration() {
	s.requireGap()
	s.name("an element name")
	s.requireGap()
	if s.accept("EMPTY") || s.accept("ANY") {
		return
	}
	if !s.accept("(") {
		s.failExpected(`EMPTY, ANY or "("`)
	}
	if s.gap(); s.accept("#PCDATA") {
		s.mixedContent()
	} else {
		s.contentGroup(1)
	}
}

func (s *Scanner) mixedContent() {
	closer := ")"
	for s.gap(); s.accept("|"); s.gap() {
		s.gap()
		s.name("an element name")
		closer = ")*"
	}
	if !s.accept(")*") {
		s.expect(closer)
	}
}

// contentGroup reads a choice or a sequence after its "(".
func (s *Scanner) contentGroup(depth int) {
	if depth > MaxDepth {
		s.failLimit(s.pos, "a content model is nested deeper than the depth limit of %d", MaxDepth)
	}
	for separator := ""; ; s.expect(separator) {
		if s.gap(); s.accept("(") {
			s.contentGroup(depth + 1)
		} else {
			s.name("an element name")
			s.skipRepetition()
		}
		if s.gap(); s.accept(")") {
			s.skipRepetition()
			return
		}
		if separator == "" {
			separator = ","
			if s.at("|") {
				separator = "|"
			}
		}
	}
}

func (s *Scanner) skipRepetition() {
	if c := s.peek(); c == '?' || c == '*' || c == '+' {
		s.pos++
	}
}
