package xmltext

import (
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/xcask/xcask/internal/remedy"
)

const (
	// readSize is small enough that text is still in the processor's cache when
	// it is scanned.
	readSize = 32 << 10
	// keptSize is the largest buffer that outlives the value that needed it.
	keptSize = 4 << 20
	// maxEmptyReads ends the wait for a reader that gives nothing and no error.
	maxEmptyReads = 100
)

// An input is a window on the document's text, as UTF-8.
type input struct {
	r     io.Reader
	err   error // what r ended with
	data  []byte
	valid int // data[:valid] is checked

	discarded int64    // bytes before data
	origin    position // of data[0]

	lenient     bool // characters that XML forbids pass the check
	hasControls bool // some have
	counted     int  // those in data[:counted] have been noted
}

// badText is an error in the characters that follow data[:valid].
type badText string

func (e badText) Error() string { return string(e) }

const (
	encodingHint = remedy.NameEncoding

	errCutCharacter badText = "unexpected end of file inside a character; the file may be cut off, or else " + encodingHint
)

// read adds to data or sets err. It moves no byte to another offset, and leaves
// earlier slices of data intact.
func (in *input) read() {
	n := len(in.data)
	if cap(in.data)-n < readSize {
		size := 2*n + 4*readSize
		if size > MaxValueSize/2 {
			size = max(MaxValueSize, n) + 8*readSize
		}
		in.data = append(make([]byte, 0, size), in.data...)
	}
	in.data, in.err = appendRead(in.data, in.r)
}

// appendRead adds at least one byte to dst, which has room for readSize, or
// returns an error. Only a true end of file matches io.EOF.
func appendRead(dst []byte, r io.Reader) ([]byte, error) {
	for range maxEmptyReads {
		n, err := r.Read(dst[len(dst) : len(dst)+readSize])
		if err != io.EOF && errors.Is(err, io.EOF) { //nolint:errorlint // This tells the two apart.
			err = fmt.Errorf("%s: %w", err.Error(), io.ErrUnexpectedEOF)
		}
		if n > 0 || err != nil {
			return dst[:len(dst)+n], err
		}
	}
	return dst, io.ErrNoProgress
}

// extend makes valid larger, or says why it cannot: io.EOF, badText, or the
// reader's error.
func (in *input) extend() error {
	for {
		rest := in.data[in.valid:]
		if n := validPrefix(rest); n > 0 {
			in.valid += n
			return nil
		}
		if n := utf8Prefix(rest); n > 0 && in.lenient {
			in.valid, in.hasControls = in.valid+n, true
			return nil
		}
		switch {
		case utf8.FullRune(rest):
			return describeBadText(rest)
		case in.err == nil:
			in.read()
		case len(rest) > 0 && errors.Is(in.err, io.EOF):
			return errCutCharacter
		default:
			return in.err
		}
	}
}

func describeBadText(text []byte) badText {
	if r, size := utf8.DecodeRune(text); r != utf8.RuneError || size > 1 {
		return badText(fmt.Sprintf("character %U is not allowed in XML%s", r, lenientHint))
	}
	return badText(fmt.Sprintf("byte 0x%02X is not valid UTF-8; %s", text[0], encodingHint))
}

// discard drops the first n bytes of the window.
func (in *input) discard(n int) {
	in.origin = in.origin.after(in.data[:n])
	in.discarded += int64(n)
	in.valid, in.counted = in.valid-n, 0
	in.data = append(reuse(in.data), in.data[n:]...)
}

// grow makes room for n more elements. It takes larger steps than append, which
// would leave several times the buffer's size as garbage.
func grow[E byte | int32](buffer []E, n int) []E {
	if cap(buffer)-len(buffer) >= n {
		return buffer
	}
	spare := min(len(buffer), MaxValueSize/4)
	return append(make([]E, 0, len(buffer)+spare+n), buffer...)
}

// reuse empties a buffer, and lets go of a very large one.
func reuse[E byte | int32](buffer []E) []E {
	if cap(buffer) > keptSize {
		return nil
	}
	return buffer[:0]
}
