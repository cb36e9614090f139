// Package fault has the errors that the layers of the store share, and carries
// read errors out of code that is too hot to return them.
package fault

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// Package store exports and documents these.
var (
	ErrDamaged  = errors.New("the store is damaged")
	ErrNotStore = errors.New("not an xcask store")
	ErrVersion  = errors.New("the store was written by a newer xcask")
	ErrLocked   = errors.New("the store is in use by another process")
	ErrClosed   = errors.New("the store is closed")
)

// RepairHint ends each message about damage.
const RepairHint = " (repair may mend it)"

// Damaged returns an ErrDamaged that says what is wrong.
func Damaged(what string) error { return fmt.Errorf("%w: %s%s", ErrDamaged, what, RepairHint) }

// What returns the message of an error without what Damaged adds to each.
func What(err error) string {
	return strings.ReplaceAll(strings.TrimPrefix(err.Error(), ErrDamaged.Error()+": "), RepairHint, "")
}

type raised struct{ error }

// Raise panics with err, if it is not nil, for Catch to recover.
func Raise(err error) {
	if err != nil {
		panic(raised{err})
	}
}

// A foreign repeats a panic that is not ours.
type foreign func()

// A Writer is a caller's writer, whose panics Catch lets through.
type Writer struct{ To io.Writer }

func (w Writer) Write(b []byte) (int, error) {
	defer func() {
		if p := recover(); p != nil {
			panic(foreign(func() { panic(p) }))
		}
	}()
	return w.To.Write(b)
}

// Catch is deferred, and turns a panic into *err. Code of the caller's may run
// beneath it only through a Writer, or it would take that code's panics for ours.
func Catch(err *error) {
	switch p := recover().(type) {
	case nil:
	case raised:
		*err = p.error
	case foreign:
		p()
	default:
		*err = fmt.Errorf("internal error, or damage that checksums did not show: %v", p)
	}
}

// CatchRaised is Catch for the panics of Raise alone.
func CatchRaised(err *error) {
	switch p := recover().(type) {
	case nil:
	case raised:
		*err = p.error
	default:
		panic(p)
	}
}
