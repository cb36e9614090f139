package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

// An export is one run of the export command.
type export struct {
	*app
	globs     []string
	keepGoing bool

	root        *os.Root
	storeFile   fs.FileInfo
	buffer      *bufio.Writer
	done, total int64
}

func (a *app) exportCommand() *cli.Command {
	return &cli.Command{
		Name: "export", Args: "STORE DIR", Summary: "Write every document below a directory",
		Details: `DIR is created if needed. A file that is there is replaced, but only by a whole
document. Nothing is written outside DIR, not even through a link.`,
		Examples: []string{"xcask export books.xcask out", "xcask export damaged.xcask rescued --keep-going"},
		Setup: func(f *cli.Flags) cli.Action {
			e := &export{app: a, buffer: bufio.NewWriterSize(nil, 64<<10)}
			f.Strings(&e.globs, "doc", "GLOB", "only the documents whose names match")
			f.Bool(&e.keepGoing, "keep-going", "write what can be, list the rest, and exit with 2")
			a.formatFlag(f)
			return func(args []string) error {
				a.signals.watch()
				e.storeFile, _ = os.Stat(args[0]) // opening it reports the error
				return a.with(args[0], reading, func(s *store.Store) error { return e.run(s, args[1]) })
			}
		},
	}
}

func (e *export) run(s *store.Store, dir string) error {
	documents, lost := s.ListAsStored(e.ctx, e.globs...)
	if lost != nil && (!e.keepGoing || !errors.Is(lost, store.ErrDamaged)) {
		return withRescueAdvice(lost)
	}
	all := len(documents)
	documents, err := e.withoutClashes(documents)
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err == nil {
		e.root, err = os.OpenRoot(dir)
	}
	if err != nil {
		return err
	}
	defer e.root.Close()
	for _, d := range documents {
		e.total += d.Size
	}
	written, bytes := 0, int64(0)
	for _, d := range documents {
		switch err := e.write(s, d.Name); {
		case err == nil:
			written, bytes = written+1, bytes+d.Size
		case e.keepGoing && e.ctx.Err() == nil:
			e.complain(err)
		default:
			return withRescueAdvice(err)
		}
	}
	failed := all - written
	if e.wantsJSON() {
		e.out.Printf("{\"documents\":%d,\"bytes\":%d,\"failed\":%d}\n", written, bytes, failed)
	} else {
		e.out.Printf("exported %s, %s, to %s\n", human.Count(written, "document"), human.Bytes(bytes), e.out.Name(dir))
	}
	if lost != nil {
		return fmt.Errorf("the names of some documents are lost: %w", lost)
	}
	if failed > 0 {
		return fmt.Errorf("%s could not be exported", human.Count(failed, "document"))
	}
	return nil
}

// withoutClashes refuses a document whose name is also the folder of another, or
// with --keep-going leaves it out.
func (e *export) withoutClashes(documents []store.Document) (kept []store.Document, _ error) {
	folders := map[string]string{} // each with a document in it
	for _, d := range documents {
		for dir := path.Dir(d.Name); dir != "." && folders[dir] == ""; dir = path.Dir(dir) {
			folders[dir] = d.Name
		}
	}
	for _, d := range documents {
		if folders[d.Name] == "" {
			kept = append(kept, d)
			continue
		}
		err := fmt.Errorf("cannot write %s: it is also the folder of %s", d.Name, folders[d.Name])
		if !e.keepGoing {
			return nil, fmt.Errorf("%w; nothing was written: choose with --doc, or leave it out with --keep-going", err)
		}
		e.complain(err)
	}
	return kept, nil
}

func withRescueAdvice(err error) error {
	if errors.Is(err, store.ErrDamaged) {
		return fmt.Errorf("%w; --keep-going saves the other documents", err)
	}
	return err
}

// write gives a file its name only once it is whole.
func (e *export) write(s *store.Store, name string) error {
	if info, err := e.root.Lstat(name); err == nil && os.SameFile(info, e.storeFile) {
		return fmt.Errorf("cannot write %s: it is the store itself", name)
	}
	partial := path.Join(path.Dir(name), fmt.Sprintf(".xcask-%d.partial", os.Getpid()))
	err := e.root.MkdirAll(path.Dir(name), 0o777)
	if err == nil {
		if err = e.fill(partial, func(w io.Writer) error { return s.Get(e.ctx, name, w) }); err == nil {
			err = e.root.Rename(partial, name)
		}
		if err != nil {
			_ = e.root.Remove(partial) // it may never have been made
		}
	}
	if err != nil && !errors.Is(err, store.ErrDamaged) { // which has the name already
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return err
}

func (e *export) fill(name string, get func(io.Writer) error) error {
	file, err := e.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	e.buffer.Reset(file)
	if err = get(e); err == nil {
		err = e.buffer.Flush()
	}
	return cmp.Or(err, file.Close())
}

// Write passes a part of a document on to the current file, and counts it.
func (e *export) Write(p []byte) (int, error) {
	e.done += int64(len(p))
	e.console.Progress("exporting", e.done, e.total)
	return e.buffer.Write(p)
}
