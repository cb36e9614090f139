package inputs

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const gzipMagic = "\x1f\x8b"

var errAfterGzip = errors.New(`other bytes follow the end of the gzip data; pipe it in from "gzip -dc" to leave them out`)

// trimPacking takes the suffix of a compressor off a name.
func trimPacking(name string) string {
	switch suffix := path.Ext(name); strings.ToLower(suffix) {
	case ".gz", ".bz2", ".xz", ".zst":
		if suffix != path.Base(name) {
			return strings.TrimSuffix(name, suffix)
		}
	}
	return name
}

// unpack goes by the first bytes and not by the name, since standard input has
// none, and a browser may have unpacked a download that kept its suffix.
func unpack(r *bufio.Reader) (_ io.Reader, err error) {
	head, err := r.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var u unpacker
	switch magic := string(head); {
	case strings.HasPrefix(magic, gzipMagic):
		u.format = "gzip"
		u.r, err = newGzipMembers(r)
	case strings.HasPrefix(magic, "BZh"):
		u.format, u.r, err = "bzip2", bzip2.NewReader(r), nil
	case magic == "\xfd7zX":
		u.format = "xz"
		u.r, err = xz.NewReader(r)
	case magic == "\x28\xb5\x2f\xfd" || strings.HasSuffix(magic, "\x2a\x4d\x18"): // or a frame to skip
		u.format = "zstd"
		u.r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) // without goroutines, it needs no Close
	default:
		return r, nil
	}
	if err != nil {
		return nil, u.explain(err)
	}
	return &u, nil
}

// An unpacker names the format in its errors.
type unpacker struct {
	format string
	r      io.Reader
	err    error // which not every library repeats
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = u.explain(err)
	}
	u.err = err
	return n, err
}

func (u *unpacker) explain(err error) error {
	if errors.Is(err, errAfterGzip) {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut off, as by an unfinished download", u.format)
	}
	if errors.Is(err, zstd.ErrWindowSizeExceeded) {
		return errors.New(`the zstd data needs a window of over 512 MiB; pipe it in from "zstd -dc --long=31"`)
	}
	return fmt.Errorf("cannot unpack the %s data: %w", u.format, err)
}

// gzipMembers reads one member after another. Like gzip, and unlike package gzip,
// it allows the zeros with which a file is padded to a whole block.
type gzipMembers struct {
	source *bufio.Reader
	member *gzip.Reader
}

func newGzipMembers(r *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(r)
	return &gzipMembers{r, member}, err
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		g.member.Multistream(false)
		n, err := g.member.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if err := g.next(); n > 0 || err != nil {
			return n, err
		}
	}
}

func (g *gzipMembers) next() error {
	for {
		c, err := g.source.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			_ = g.source.UnreadByte() // cannot fail after ReadByte
			if head, _ := g.source.Peek(len(gzipMagic)); string(head) != gzipMagic {
				return errAfterGzip
			}
			return g.member.Reset(g.source)
		}
	}
}
