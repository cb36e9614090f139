package xdm

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// An Error is a static or dynamic error of XQuery.
type Error struct {
	Code    string // the standard's, such as XPTY0004
	Message string
	Offset  int // of the byte in the query, or -1 if not known yet

	// What a query gave to error().
	Raised QName
	Value  Sequence
}

// Name returns the code with its namespace.
func (e *Error) Name() QName {
	if e.Raised.Local != "" {
		return e.Raised
	}
	return QName{URI: ErrorNamespace, Prefix: "err", Local: e.Code}
}

// CodeLimit is the code for a limit of this implementation.
const CodeLimit = "XPDY0130"

// codeType is the code for an operand or argument of the wrong type.
const codeType = "XPTY0004"

func (e *Error) Error() string { return e.Message + " [" + e.Code + "]" }

// Errorf returns an Error that has no place yet.
func Errorf(code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...), Offset: -1}
}

// Raise ends the evaluation with an Error, by a panic that [Try] recovers.
func Raise(code, format string, args ...any) { panic(Errorf(code, format, args...)) }

// Try calls f and returns the Error that it raised, if any. Other panics pass.
func Try(f func()) (err *Error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			err = fault
		default:
			panic(fault)
		}
	}()
	f()
	return nil
}

// Quote returns a user's text, or the start of it, for a message. It escapes
// only what cannot be printed, so that a pattern reads as it was written.
func Quote(s string) string {
	const most = 60
	out, count := []byte{'"'}, 0
	for _, r := range s {
		switch count++; {
		case count > most:
			return string(out) + `"...`
		case strconv.IsPrint(r):
			out = utf8.AppendRune(out, r)
		default:
			out = append(out, strings.Trim(strconv.QuoteRune(r), "'")...)
		}
	}
	return string(out) + `"`
}

// A Meter counts work, and panics once the evaluation is cancelled. A unit is
// about what one item or 16 bytes of text cost.
type Meter interface{ Spend(units int) }

// TextUnits returns the work of reading s once.
func TextUnits(s string) int { return len(s) / BytesPerUnit }

// MaxString is the most bytes in a string that a query builds.
const MaxString = 256 << 20

// CheckStringSize raises an error if a string of n bytes would be too long.
func CheckStringSize(n int) {
	if n > MaxString {
		Raise(CodeLimit, "a string would be longer than the limit of %d MiB", MaxString>>20)
	}
}
