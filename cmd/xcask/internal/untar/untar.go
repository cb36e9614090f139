// Package untar reads the members of a tar stream: V7, ustar, pax and GNU.
//
// It stands in for archive/tar, which imports os/user. That makes a default build
// link libc dynamically, which costs a cold query a good part of its time.
package untar

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// BlockSize is the size of a header, and what data is padded to.
const BlockSize = 512

// maxExtension bounds a long name or a pax header, which is held in memory.
const maxExtension = 1 << 20

var (
	errCutOff  = errors.New("the tar archive is cut off, as by an unfinished download")
	errDamaged = errors.New("the tar archive is damaged")
)

// A Kind says what a member is.
type Kind int

// The kinds of member.
const (
	File Kind = iota
	Directory
	Other // a link, a device or a sparse file
)

// A Header describes a member.
type Header struct {
	Name string
	Size int64
	Kind Kind
}

// A Reader gives the members one after another. After an error, all calls return it.
type Reader struct {
	r             io.Reader
	left, padding int64 // of the current member
	err           error
}

// NewReader returns a reader of the archive in r.
func NewReader(r io.Reader) *Reader { return &Reader{r: r} }

// Begins reports whether head is the first block of a tar archive.
func Begins(head []byte) bool {
	return len(head) >= BlockSize && (isWhole(head) || string(head[257:263]) == "ustar\x00" || string(head[257:265]) == "ustar  \x00")
}

// isWhole checks a header's sum, which some old programs took of signed bytes.
func isWhole(block []byte) bool {
	var unsigned, signed int64
	for i, c := range block[:BlockSize] {
		if 148 <= i && i < 156 {
			c = ' '
		}
		unsigned, signed = unsigned+int64(c), signed+int64(int8(c))
	}
	sum, ok := number(block[148:156])
	return ok && (sum == unsigned || sum == signed) && bytes.IndexByte(block[:BlockSize], 0) >= 0
}

// number reads a field that is octal or, after a set high bit, binary.
func number(field []byte) (n int64, ok bool) {
	if field[0] != 0x80 {
		n, err := strconv.ParseUint("0"+strings.Trim(string(field), " \x00"), 8, 62)
		return int64(n), err == nil
	}
	for _, c := range field[1:] {
		if n>>54 != 0 {
			return 0, false
		}
		n = n<<8 | int64(c)
	}
	return n, true
}

func text(field []byte) string {
	before, _, _ := bytes.Cut(field, []byte{0})
	return string(before)
}

// Read reads the current member.
func (t *Reader) Read(p []byte) (int, error) {
	if t.err != nil {
		return 0, t.err
	}
	if t.left == 0 {
		return 0, io.EOF
	}
	n, err := t.r.Read(p[:min(int64(len(p)), t.left)])
	t.left -= int64(n)
	if t.err = err; errors.Is(err, io.EOF) {
		t.err = errCutOff // the end mark is still to come
	}
	return n, t.err
}

// Next moves to the next member. It returns [io.EOF] only once it has read r to its
// end, so that a decompressor has checked its sum.
func (t *Reader) Next() (h Header, err error) {
	if t.err == nil {
		h, t.err = t.next()
	}
	return h, t.err
}

func (t *Reader) next() (Header, error) {
	extended := Header{Size: -1} // what extension headers say of the member that follows
	for {
		h, flag, err := t.header()
		switch {
		case err != nil:
		case flag == 'L' || flag == 'x' || flag == 'X':
			err = t.extend(&extended, flag)
		case flag != 'K' && flag != 'g' && flag != 'V':
			if extended.Name != "" {
				h.Name = extended.Name
			}
			if extended.Size >= 0 && h.Kind == File {
				h.Size = extended.Size
				t.begin(h.Size)
			}
			h.Kind = max(h.Kind, extended.Kind)
			return h, nil
		}
		if err != nil {
			return Header{}, err
		}
	}
}

func (t *Reader) begin(size int64) { t.left, t.padding = size, -size&(BlockSize-1) }

// header passes over the rest of the current member and any end mark, as archives
// that were joined have in the middle, and reads a header.
func (t *Reader) header() (h Header, flag byte, _ error) {
	t.left, t.padding = t.left+t.padding, 0
	if _, err := io.Copy(io.Discard, t); err != nil {
		return h, 0, err
	}
	var block, zeros [BlockSize]byte
	for ended := false; block == zeros; ended = true {
		_, err := io.ReadFull(t.r, block[:])
		switch short := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); {
		case short && ended && block == zeros:
			return h, 0, io.EOF
		case short && ended:
			return h, 0, fmt.Errorf("%w: other bytes follow its end", errDamaged)
		case short:
			return h, 0, errCutOff
		case err != nil:
			return h, 0, err
		}
	}
	size, ok := number(block[124:136])
	if !ok || !isWhole(block[:]) {
		return h, 0, fmt.Errorf("%w: a header fails its checksum", errDamaged)
	}
	h, flag = Header{Name: text(block[:100]), Size: size, Kind: Other}, block[156]
	if prefix := text(block[345:500]); prefix != "" && string(block[257:263]) == "ustar\x00" {
		h.Name = prefix + "/" + h.Name
	}
	switch flag {
	case 0, '0', '7':
		h.Kind = File
	case '5':
		h.Kind, h.Size = Directory, 0
	case '1', '2', '3', '4', '6':
		h.Size = 0
	case 'S':
		for more := block[482]; more != 0; more = block[504] { // the map of holes goes on
			if _, err := io.ReadFull(t.r, block[:]); err != nil {
				return h, 0, errCutOff
			}
		}
	}
	t.begin(h.Size)
	return h, flag, nil
}

// extend reads a GNU long name, or pax records of the form "LENGTH KEY=VALUE\n".
func (t *Reader) extend(h *Header, flag byte) error {
	if t.left > maxExtension {
		return fmt.Errorf("%w: a header is larger than %d MiB", errDamaged, maxExtension>>20)
	}
	data, err := io.ReadAll(t)
	if err != nil || flag == 'L' {
		h.Name = text(data)
		return err
	}
	for records := string(data); records != ""; {
		digits, _, _ := strings.Cut(records, " ")
		n, err := strconv.Atoi(digits)
		if err != nil || n < len(digits)+2 || n > len(records) {
			return fmt.Errorf("%w: a pax header does not parse", errDamaged)
		}
		switch key, value, _ := strings.Cut(records[len(digits)+1:n-1], "="); {
		case key == "path":
			h.Name = value
		case key == "size":
			size, err := strconv.ParseUint(value, 10, 62)
			if h.Size = int64(size); err != nil {
				return fmt.Errorf("%w: a pax header does not parse", errDamaged)
			}
		case strings.HasPrefix(key, "GNU.sparse."):
			h.Kind = Other
		}
		records = records[n:]
	}
	return nil
}
