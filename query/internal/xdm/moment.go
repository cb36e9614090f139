package xdm

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// A Moment is the value of a date, a time, or one of their kin. The fields that
// its type lacks are those of the reference date that the standard compares by.
type Moment struct {
	Seconds int64 // on the local clock, since 1970
	Nanos   int32
	Zone    int16 // minutes east of UTC, or NoZone
}

// NoZone marks a Moment without a time zone. It compares as if in UTC.
const NoZone = math.MinInt16

const (
	secondsPerDay = 24 * 60 * 60
	maxYear       = 999_999_999
	yearLimit     = "a year may have at most 9 digits"
	referenceYear = 1972 // a leap year
)

// MomentOf returns t in its own time zone.
func MomentOf(t time.Time) Moment {
	_, offset := t.Zone()
	return Moment{t.Unix() + int64(offset/60*60), int32(t.Nanosecond()), int16(offset / 60)}
}

// HasZone reports whether m has a time zone.
func (m Moment) HasZone() bool { return m.Zone != NoZone }

// Clock returns a time whose fields are those of m.
func (m Moment) Clock() time.Time { return time.Unix(m.Seconds, int64(m.Nanos)).UTC() }

// instant returns the seconds since 1970 in UTC.
func (m Moment) instant() int64 {
	if m.HasZone() {
		return m.Seconds - int64(m.Zone)*60
	}
	return m.Seconds
}

// In returns the same instant in another zone. Where either zone is NoZone, the
// clock stays as it is.
func (m Moment) In(zone int16) Moment {
	if m.HasZone() && zone != NoZone {
		m.Seconds += int64(zone-m.Zone) * 60
	}
	m.Zone = zone
	return m
}

// Moment returns the value of a date, a time, or one of their kin.
func (it Item) Moment() Moment {
	it.expect(it.Type().isMoment())
	return Moment{int64(it.bits), it.extra(), it.zone()}
}

// layoutOf spells the lexical form of a type, with a letter for each field and
// t for the time of day.
func layoutOf(t TypeCode) string {
	return [...]string{"Y-M-DTt", "Y-M-DTt", "Y-M-D", "t", "Y-M", "Y", "--M-D", "--M", "---D"}[t-XSDateTime]
}

// NewMoment returns an atom of type t, less the fields of m that t lacks.
func NewMoment(t TypeCode, m Moment) Item {
	year, month, day := m.Clock().Date()
	if year > maxYear || year < -maxYear {
		Raise(string(faultYear), "a date is out of range: "+yearLimit)
	}
	switch t {
	case XSDateTime, XSDateTimeStamp:
	case XSTime:
		m.Seconds = midnight(referenceYear, time.December, 31) + m.Seconds - midnight(year, month, day)
	default:
		layout := layoutOf(t)
		if layout[0] != 'Y' {
			year = referenceYear
		}
		if !strings.Contains(layout, "M") {
			month = time.January
		}
		if !strings.Contains(layout, "D") {
			day = 1
		}
		m.Seconds, m.Nanos = midnight(year, month, day), 0
	}
	return m.item(t)
}

func (m Moment) item(t TypeCode) Item {
	return Item{bits: uint64(m.Seconds), tag: tagOf(t, m.Nanos, m.Zone)}
}

func midnight(year int, month time.Month, day int) int64 {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()
}

func daysIn(year int, month time.Month) int {
	return time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

// add returns m moved by d. A day that the new month lacks becomes its last.
func (m Moment) add(d Duration) Moment {
	if d.Months != 0 {
		year, month, day := m.Clock().Date()
		m.Seconds -= midnight(year, month, day)
		year = int(max(min(int64(year)+d.Months/12, maxYear+2), -maxYear-2))
		month += time.Month(d.Months % 12)
		m.Seconds += midnight(year, month, min(day, daysIn(year, month)))
	}
	m.Seconds, m.Nanos = m.Seconds+d.Seconds, m.Nanos+d.Nanos
	clock := m.Clock()
	return Moment{clock.Unix(), int32(clock.Nanosecond()), m.Zone}
}

func (m Moment) format(t TypeCode) string {
	clock := m.Clock()
	out := make([]byte, 0, 40)
	for _, field := range []byte(layoutOf(t)) {
		switch field {
		case 'Y':
			out = clock.AppendFormat(out, "2006")
		case 'M':
			out = clock.AppendFormat(out, "01")
		case 'D':
			out = clock.AppendFormat(out, "02")
		case 't':
			out = clock.AppendFormat(out, "15:04:05.999999999")
		default:
			out = append(out, field)
		}
	}
	switch {
	case m.Zone == 0:
		out = append(out, 'Z')
	case m.Zone > 0:
		out = fmt.Appendf(out, "+%02d:%02d", m.Zone/60, m.Zone%60)
	case m.HasZone():
		out = fmt.Appendf(out, "-%02d:%02d", -m.Zone/60, -m.Zone%60)
	}
	return string(out)
}

// A lexical is what is left of a date or a duration to read.
type lexical struct {
	rest string
	bad  bool
}

func (l *lexical) accept(c byte) bool {
	if l.rest == "" || l.rest[0] != c {
		return false
	}
	l.rest = l.rest[1:]
	return true
}

func (l *lexical) require(ok bool) { l.bad = l.bad || !ok }

func (l *lexical) digits() (digits string) {
	n := 0
	for n < len(l.rest) && l.rest[n]-'0' <= 9 {
		n++
	}
	digits, l.rest = l.rest[:n], l.rest[n:]
	return digits
}

// valueOf returns the number that a few digits spell.
func valueOf(digits string) (n int) {
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}

// field reads two digits.
func (l *lexical) field(least, most int) int {
	digits := l.digits()
	n := valueOf(digits)
	l.require(len(digits) == 2 && least <= n && n <= most)
	return n
}

// fraction reads an optional fraction of a second, and drops what is below a nanosecond.
func (l *lexical) fraction() int32 {
	if !l.accept('.') {
		return 0
	}
	digits := l.digits()
	l.require(digits != "")
	return int32(valueOf((digits + "000000000")[:9]))
}

// hoursAndMinutes reads hh:mm, and returns it in minutes.
func (l *lexical) hoursAndMinutes(mostHours int) int {
	hours := l.field(0, mostHours)
	l.require(l.accept(':'))
	minutes := hours*60 + l.field(0, 59)
	l.require(minutes <= mostHours*60)
	return minutes
}

func (l *lexical) zone() int16 {
	switch {
	case l.accept('Z'):
		return 0
	case l.accept('+'):
		return int16(l.hoursAndMinutes(14))
	case l.accept('-'):
		return -int16(l.hoursAndMinutes(14))
	}
	return NoZone
}

func parseMoment(s string, t TypeCode) (Item, castFault) {
	l := lexical{rest: s}
	var m Moment
	year, month, day := referenceYear, time.January, 1
	for _, field := range []byte(layoutOf(t)) {
		switch field {
		case 'Y':
			negative, digits := l.accept('-'), l.digits()
			l.require(len(digits) == 4 || len(digits) > 4 && digits[0] != '0')
			if len(digits) > 9 && !l.bad {
				return Item{}, faultYear
			}
			if year = valueOf(digits); negative {
				year = -year
			}
		case 'M':
			month = time.Month(l.field(1, 12))
		case 'D':
			day = l.field(1, 31)
			l.require(day <= 28 || day <= daysIn(year, month))
		case 't':
			m.Seconds = int64(l.hoursAndMinutes(24)) * 60
			l.require(l.accept(':'))
			m.Seconds += int64(l.field(0, 59))
			m.Nanos = l.fraction()
			l.require(m.Seconds < secondsPerDay || m.Seconds == secondsPerDay && m.Nanos == 0)
		default:
			l.require(l.accept(field))
		}
	}
	if m.Zone = l.zone(); l.bad || l.rest != "" || t == XSDateTimeStamp && !m.HasZone() {
		return Item{}, faultValue
	}
	if t == XSTime {
		month, day, m.Seconds = time.December, 31, m.Seconds%secondsPerDay
	}
	m.Seconds += midnight(year, month, day)
	return m.item(t), ""
}
