package inputs

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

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
	if in.member != nil {
		return in.member.dir
	}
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
