package picture

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/xdm"
)

const codeMoment = "FOFD1340"

// Moment formats an xs:dateTime, xs:date or xs:time as format-dateTime() and its kin do.
func Moment(it xdm.Item, picture string) string {
	checkLength(len(picture))
	var out strings.Builder
	for rest := picture; rest != ""; {
		switch {
		case strings.HasPrefix(rest, "[[") || strings.HasPrefix(rest, "]]"):
			out.WriteByte(rest[0])
			rest = rest[2:]
		case rest[0] == '[' && strings.Contains(rest, "]"):
			var inside string
			inside, rest, _ = strings.Cut(rest[1:], "]")
			out.WriteString(parseMarker(inside).format(it))
		case rest[0] == '[' || rest[0] == ']':
			bad(codeMoment, picture, "a bracket has no partner; double it for the character")
		default:
			out.WriteByte(rest[0])
			rest = rest[1:]
		}
	}
	return out.String()
}

// A marker is what stands in brackets, such as MNn,*-3.
type marker struct {
	component   byte
	token       string
	modifier    byte // a, t, c, o or zero
	least, most int  // characters, or zero
}

func parseMarker(inside string) marker {
	text := strings.ReplaceAll(xdm.CollapseXMLSpace(inside), " ", "")
	if text == "" || strings.IndexByte("YMDdFWwECHhPmsfZz", text[0]) < 0 {
		bad(codeMoment, "["+inside+"]", "the components are Y M D d F W w E C H h P m s f Z z")
	}
	m := marker{component: text[0], token: text[1:]}
	if comma := strings.LastIndexByte(m.token, ','); comma >= 0 {
		least, most, ranged := strings.Cut(m.token[comma+1:], "-")
		if m.token, m.least = m.token[:comma], parseWidth(inside, least); ranged {
			m.most = parseWidth(inside, most)
		}
		if m.most != 0 && m.most < m.least {
			bad(codeMoment, "["+inside+"]", "its widths are in the wrong order")
		}
	}
	if n := len(m.token); n > 1 && strings.IndexByte("atco", m.token[n-1]) >= 0 || m.token == "o" {
		m.token, m.modifier = m.token[:n-1], m.token[n-1]
	}
	return m
}

func parseWidth(inside, width string) int {
	n, err := strconv.ParseUint(width, 10, 31)
	if width != "*" && (err != nil || n == 0) {
		bad(codeMoment, "["+inside+"]", "a width is a number from 1 on, or *")
	}
	checkLength(int(n))
	return int(n)
}

func (m marker) format(it xdm.Item) string {
	if it.Type() == xdm.XSTime && strings.IndexByte("YMDdFWwE", m.component) >= 0 ||
		it.Type() == xdm.XSDate && strings.IndexByte("HhPmsf", m.component) >= 0 {
		xdm.Raise("FOFD1350", "an %s has no component [%c]", it.Type(), m.component)
	}
	moment := it.Moment()
	t := moment.Clock()
	named := m.token == "n" || m.token == "N" || m.token == "Nn"
	weekday := (int(t.Weekday())+6)%7 + 1
	switch m.component {
	case 'Y':
		return m.year(max(t.Year(), -t.Year()))
	case 'M':
		if named {
			return m.name(t.Month().String())
		}
		return m.number(int(t.Month()), "1")
	case 'D':
		return m.number(t.Day(), "1")
	case 'd':
		return m.number(t.YearDay(), "1")
	case 'F':
		if m.token = cmp.Or(m.token, "Nn"); named || m.token == "Nn" {
			return m.name(t.Weekday().String())
		}
		return m.number(weekday, "1")
	case 'W':
		_, week := t.ISOWeek()
		return m.number(week, "1")
	case 'w': // a week belongs to the month of its Thursday
		return m.number((t.AddDate(0, 0, 4-weekday).Day()+6)/7, "1")
	case 'E':
		if m.token = cmp.Or(m.token, "N"); t.Year() <= 0 {
			return m.name("BC")
		}
		return m.name("AD")
	case 'C':
		m.token = cmp.Or(m.token, "N")
		return m.name("ISO")
	case 'Z', 'z':
		return m.zone(moment)
	}
	return m.timeOfDay(t)
}

func (m marker) timeOfDay(t time.Time) string {
	switch m.component {
	case 'H':
		return m.number(t.Hour(), "1")
	case 'h':
		return m.number((t.Hour()+11)%12+1, "1")
	case 'P':
		return m.name(t.Format("pm"))
	case 'm':
		return m.number(t.Minute(), "01")
	case 's':
		return m.number(t.Second(), "01")
	}
	n := numeral{zero: '0', least: 1, most: 1}
	if hasDigit(m.token) {
		n = parseNumeral(codeMoment, m.token, true)
	}
	digits := fmt.Sprintf("%09d", t.Nanosecond())
	if n.least = max(n.least, m.least); n.most > 1 || m.most > 0 {
		digits = digits[:min(max(n.least, n.most, m.most), len(digits))]
	}
	return n.write(strings.TrimRight(digits, "0"), true)
}

func (m marker) pad(text string) string {
	return text + strings.Repeat(" ", max(m.least-utf8.RuneCountInString(text), 0))
}

func (m marker) name(name string) string {
	if m.most > 0 {
		name = name[:min(m.most, len(name))]
	}
	return m.pad(inCaseOf(m.token, strings.ToLower(name)))
}

// year keeps as many of the last digits as the marker has room for.
func (m marker) year(year int) string {
	digits := m.most
	if digits == 0 && hasDigit(m.token) {
		if n := parseNumeral(codeMoment, m.token, false); n.most > 1 {
			digits = max(n.most, m.least)
		}
	}
	if text := strconv.Itoa(year); digits > 0 && digits < len(text) {
		year, _ = strconv.Atoi(text[len(text)-digits:])
	}
	return m.number(year, "1")
}

func (m marker) number(value int, usual string) string {
	ordinal := m.modifier == 'o'
	if text := spell(int64(value), m.token, ordinal); text != "" {
		return m.pad(text)
	}
	if !hasDigit(m.token) {
		m.token = usual
	}
	n, digits := parseNumeral(codeMoment, m.token, false), strconv.Itoa(value)
	n.least = max(n.least, m.least)
	return n.write(digits, false) + ordinalSuffix(digits, ordinal)
}

func (m marker) zone(moment xdm.Moment) string {
	zone, sign := int(moment.Zone), "+"
	switch military := m.token == "Z"; {
	case military && !moment.HasZone():
		return "J"
	case !moment.HasZone():
		return ""
	case military && zone%60 == 0 && max(zone, -zone) <= 12*60:
		return string("YXWVUTSRQPONZABCDEFGHIKLM"[zone/60+12])
	case zone == 0 && m.modifier == 't':
		return "Z"
	case zone < 0:
		zone, sign = -zone, "-"
	}
	if m.component == 'z' {
		sign = "GMT" + sign
	}
	if !hasDigit(m.token) {
		m.token = "01:01"
	}
	n := parseNumeral(codeMoment, m.token, false)
	n.every = 0
	if len(n.separators) == 0 && n.most <= 2 {
		if zone%60 == 0 {
			return sign + n.write(strconv.Itoa(zone/60), false)
		}
		n.least, n.separators = n.least+2, []separator{{2, ':'}}
	}
	return sign + n.write(strconv.Itoa(zone/60*100+zone%60), false)
}
