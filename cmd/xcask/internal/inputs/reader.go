package inputs

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const readSize = 64 << 10

// An Opener reads one input after another.
type Opener struct {
	// Progress, if not nil, is told how many bytes of all inputs have been read.
	Progress func(done int64)

	done   int64
	buffer *bufio.Reader
}

// Read calls use with the unpacked content of an input. It stops with the
// context, even while it waits for a pipe.
func (o *Opener) Read(ctx context.Context, in Input, use func(io.Reader) error) error {
	file := os.Stdin
	if in.Path != Stdin {
		var err error
		if file, err = os.Open(in.Path); err != nil {
			return cause(err)
		}
		defer file.Close()
	}
	source := &counter{file, o}
	if in.Size == 0 {
		pipe := Interruptible(ctx, file)
		defer pipe.Close()
		source.r = pipe
	}
	if o.buffer == nil {
		o.buffer = bufio.NewReaderSize(nil, readSize)
	}
	o.buffer.Reset(source)
	content, err := unpack(o.buffer)
	if err != nil {
		return cause(err)
	}
	return use(content)
}

type counter struct {
	r      io.Reader
	opener *Opener
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.opener.done += int64(n); c.opener.Progress != nil {
		c.opener.Progress(c.opener.done)
	}
	return n, err
}

// Interruptible returns a reader of r that fails as soon as the context ends.
func Interruptible(ctx context.Context, r io.Reader) io.ReadCloser {
	out, in := io.Pipe()
	stop := context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}

// Dir returns the input's own directory, from which no path or link leads out.
// It is nil for standard input.
func (in Input) Dir() fs.FS {
	if in.Path == Stdin {
		return nil
	}
	dir, _ := filepath.Split(in.Path)
	return confinedDir(dir + ".")
}

// A confinedDir is opened only when a file in it is, which is rare.
type confinedDir string

func (dir confinedDir) Open(name string) (fs.File, error) {
	root, err := os.OpenRoot(string(dir))
	if err != nil {
		return nil, err
	}
	defer root.Close()
	// Opening a named pipe would wait for ever.
	if info, err := root.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrInvalid}
	}
	return root.FS().Open(name)
}
