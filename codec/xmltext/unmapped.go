package xmltext

import "strings"

// A privateArea is a rectangle of two-byte codes that an encoding leaves to its
// users, and that stand row by row for characters of the Private Use Area.
type privateArea struct {
	lead, lastLead   byte
	trail, lastTrail byte
	first            rune
}

// unmapped returns the character of a valid code that x/text has no entry for.
// No encoder writes these, so they come back as exceptions.
func unmapped(name string, code []byte) (r rune, ok bool) {
	switch {
	case len(code) == 1:
		return rune(code[0]), strings.HasPrefix(name, "ISO-8859-") && 0x80 <= code[0] && code[0] <= 0x9F
	case len(code) != 2:
	case name == "SHIFT_JIS":
		return privateArea{0xF0, 0xF9, 0x40, 0xFC, 0xE000}.find(code[0], code[1])
	case name == "GBK" || name == "GB18030":
		for _, area := range [...]privateArea{
			{0xAA, 0xAF, 0xA1, 0xFE, 0xE000}, {0xF8, 0xFE, 0xA1, 0xFE, 0xE234}, {0xA1, 0xA7, 0x40, 0xA0, 0xE4C6},
		} {
			if r, ok := area.find(code[0], code[1]); ok {
				return r, true
			}
		}
	}
	return 0, false
}

func (a privateArea) find(lead, trail byte) (r rune, ok bool) {
	const gap = 0x7F // never a second byte
	if lead < a.lead || lead > a.lastLead || trail < a.trail || trail > a.lastTrail || trail == gap {
		return 0, false
	}
	column := func(c byte) rune {
		if a.trail < gap && c > gap {
			c--
		}
		return rune(c - a.trail)
	}
	return a.first + rune(lead-a.lead)*(column(a.lastTrail)+1) + column(trail), true
}
