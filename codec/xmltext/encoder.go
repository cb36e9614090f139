package xmltext

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"golang.org/x/text/transform"

	"github.com/xcask/xcask/internal/pinned"
)

// An encoding record is stored, and its format never changes. It is empty for
// UTF-8 without a byte-order mark. Otherwise, with numbers as unsigned varints:
//
//	flags               1 for a byte-order mark, or else 0
//	size, size bytes    the name of the encoding
//	exceptions          up to the end of the record
//
// An exception is a place where encoding the text does not give the original:
//
//	regular             bytes of UTF-8 text since the last exception
//	size                bytes of text that it covers
//	size, size bytes    the original bytes for them
//
// The text of an exception still goes through the encoder, whose output is
// dropped, so that a stateful one stays in step. The encoder is never flushed:
// a last shift sequence is an exception that covers no text.
type exception struct {
	regular, size int
	source        []byte
}

const (
	flagMarked = 1
	// maxExceptionSize is more text than any one code stands for.
	maxExceptionSize = 64
)

var errDamagedRecord = errors.New("damaged encoding record of an XML document")

func appendException(dst []byte, e exception) []byte {
	dst = binary.AppendUvarint(dst, uint64(e.regular))
	return appendSized(binary.AppendUvarint(dst, uint64(e.size)), e.source)
}

// Encoding returns the record from which [NewEncoder] turns the source text of
// the events back into the document's bytes. It is empty for plain UTF-8, and
// complete once Next has returned [io.EOF].
func (s *Scanner) Encoding() []byte {
	c := s.charset
	if !c.marked && c.decoder == nil {
		return nil
	}
	record := []byte{0}
	if c.marked {
		record[0] = flagMarked
	}
	record = appendSized(record, []byte(c.name))
	if c.decoder != nil {
		record = append(record, c.decoder.exceptions...)
	}
	return record
}

// NewEncoder returns a writer that takes a document's source text, in pieces of
// any size, and writes its original bytes to w. The record is that of
// [Scanner.Encoding]. Close writes what is left, and does not close w.
func NewEncoder(w io.Writer, record []byte) (io.WriteCloser, error) {
	if len(record) == 0 {
		return plainWriter{w}, nil
	}
	e := &encoder{w: w, encode: transform.Nop, exceptions: fields{data: record}}
	flags, name := e.exceptions.number(flagMarked), e.exceptions.bytes()
	if e.exceptions.damaged {
		return nil, errDamagedRecord
	}
	enc, _, err := lookupEncoding(string(name))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamagedRecord, err)
	}
	if enc != nil {
		if !pinned.Text() {
			if err := checkTables(enc, string(name)); err != nil {
				return nil, err
			}
		}
		e.encode = enc.NewEncoder()
	}
	if flags == flagMarked {
		if e.out, _, err = convert(e.encode, nil, []byte("\uFEFF")); err != nil {
			return nil, errDamagedRecord
		}
	}
	e.nextException()
	return e, nil
}

type plainWriter struct{ io.Writer }

func (plainWriter) Close() error { return nil }

type encoder struct {
	w      io.Writer
	encode transform.Transformer
	text   []byte // written but not encoded
	out    []byte
	err    error

	exceptions fields
	next       exception
	hasNext    bool
}

func (e *encoder) nextException() {
	f := &e.exceptions
	if e.hasNext = len(f.data) > 0; e.hasNext {
		e.next = exception{regular: f.number(math.MaxInt), size: f.number(maxExceptionSize), source: f.bytes()}
	}
	if f.damaged {
		e.err, e.hasNext = errDamagedRecord, false
	}
}

func (e *encoder) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && e.err == nil; {
		n := min(len(rest), readSize)
		e.text, rest = append(e.text, rest[:n]...), rest[n:]
		if len(e.text) >= readSize {
			e.flush()
		}
	}
	if e.err != nil {
		return 0, e.err
	}
	return len(p), nil
}

func (e *encoder) Close() error {
	e.flush()
	if e.err == nil && (e.hasNext || len(e.text) > 0) {
		e.err = errDamagedRecord
	}
	return e.err
}

// flush encodes and writes all text but an unfinished character or exception.
func (e *encoder) flush() {
	text := e.text
	for e.err == nil && e.hasNext && e.next.regular <= len(text)-e.next.size {
		end := e.next.regular + e.next.size
		e.encodeRegular(text[:e.next.regular])
		kept := len(e.out)
		// Some characters can be decoded but not encoded, hence no error.
		e.out, _, _ = convert(e.encode, e.out, text[e.next.regular:end])
		e.out, text = append(e.out[:kept], e.next.source...), text[end:]
		e.nextException()
	}
	n := wholeRunes(text)
	if e.hasNext {
		n = min(n, e.next.regular)
		e.next.regular -= n
	}
	e.encodeRegular(text[:n])
	e.text = append(e.text[:0], text[n:]...)
	if e.err == nil {
		_, e.err = e.w.Write(e.out)
	}
	e.out = e.out[:0]
}

func (e *encoder) encodeRegular(text []byte) {
	out, used, err := convert(e.encode, e.out, text)
	e.out = out
	if err != nil || used < len(text) {
		e.err = errDamagedRecord
	}
}
