package inputs

import (
	"bufio"
	"context"
	"io"
	"os"
	"sync"

	"github.com/xcask/xcask/cmd/xcask/internal/untar"
)

// buffers are small, since a larger read goes past them.
var buffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 4<<10) }}

// Open returns the unpacked content of an input. Several may be open at once, on
// any goroutines. Progress, if not nil, is told how much of the input has been read.
// Reading stops with the context, even while it waits for a pipe.
func (in Input) Open(ctx context.Context, progress func(done int64)) (io.ReadCloser, error) {
	c := new(content)
	var source io.Reader = os.Stdin
	if in.member != nil || in.Path != Stdin {
		file, err := in.openRaw()
		if err != nil {
			return nil, cause(err)
		}
		source, c.closers = file, append(c.closers, file)
	}
	if in.Size == 0 && in.member == nil {
		pipe := Interruptible(ctx, source)
		source, c.closers = pipe, append(c.closers, pipe)
	}
	if progress != nil {
		source = &progressReader{r: source, report: progress}
	}
	c.buffer = buffers.Get().(*bufio.Reader)
	c.buffer.Reset(source)
	var err error
	if c.Reader, err = unpack(c.buffer); err != nil {
		_ = c.Close()
		return nil, cause(err)
	}
	return c, nil
}

func (in Input) openRaw() (io.ReadCloser, error) {
	if in.member != nil {
		return in.member.open()
	}
	return os.Open(in.Path)
}

// sniff tells what a regular file is, and whether it is compressed. One that cannot
// be read counts as a document, whose load then says why.
func (in Input) sniff(ctx context.Context) (_ format, packed bool) {
	opened, err := in.Open(ctx, nil)
	if err != nil {
		return plainFile, false
	}
	defer opened.Close()
	_, packed = opened.(*content).Reader.(*unpacker)
	return formatOf(bufio.NewReaderSize(opened, untar.BlockSize)), packed
}

type content struct {
	io.Reader
	buffer  *bufio.Reader
	closers []io.Closer
}

func (c *content) Close() error {
	for _, closer := range c.closers {
		_ = closer.Close() // nothing was written
	}
	if c.buffer != nil {
		c.buffer.Reset(nil)
		buffers.Put(c.buffer)
	}
	*c = content{}
	return nil
}

type progressReader struct {
	r      io.Reader
	done   int64
	report func(done int64)
}

func (p *progressReader) Read(b []byte) (int, error) {
	n, err := p.r.Read(b)
	p.done += int64(n)
	p.report(p.done)
	return n, err
}
