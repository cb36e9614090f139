// Package inputs finds the files that a load names, also in archives, and reads them unpacked.
package inputs

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Stdin is the argument that stands for standard input.
const Stdin = "-"

// An Input is one document to load, or a stream that may hold several.
type Input struct {
	Name string // in the store
	Path string // as the user gave it, or [Stdin]; in an archive, followed by the member's
	Size int64  // on disk, or of a member unpacked; 0 if unknown

	folder string  // that its members are named below, if it turns out to be an archive
	origin string  // its name as a glob sees it
	member *member // nil unless it is read through something else
}

// Label returns what messages should call the input.
func (in Input) Label() string {
	if in.Path == Stdin {
		return "standard input"
	}
	return in.Path
}

// Options steer [Find].
type Options struct {
	Name    string   // replaces the name of the only input
	Include []string // globs that replace the usual suffixes in directories and archives
	Store   string   // the store's own file, which is never an input
	// CheckTars has each tar file read through first, so that a damaged one is
	// Unreadable before any of its members has been loaded.
	CheckTars bool
}

// A Selection is what [Find] found.
type Selection struct {
	Inputs     []Input // in the order of their names
	Streams    []Input // tar files and pipes, for [Selection.Stream]
	PassedOver int     // files in directories and archives that were not chosen
	Unreadable []error // files, directories and archives that could not be looked at

	include []string
}

// Size returns the bytes on disk of all inputs, or 0 if that is unknown.
func (s *Selection) Size() (total int64) {
	for _, in := range s.Inputs {
		total += in.Size
	}
	for _, in := range s.Streams {
		if in.Size == 0 {
			return 0
		}
		total += in.Size
	}
	return total
}

// A file is an input before it is known whether it is an archive.
type file struct {
	Input
	regular, mayBeArchive bool
}

type finder struct {
	Selection
	ctx   context.Context
	store fs.FileInfo
	files []file
}

// Find expands files, directories, zip archives and [Stdin] to inputs with distinct
// names. It reads only what tells an archive from a document, and a zip's list of members.
func Find(ctx context.Context, args []string, options Options) (*Selection, error) {
	for _, glob := range options.Include {
		if _, err := path.Match(glob, ""); err != nil {
			return nil, fmt.Errorf("--include %q is not a valid pattern", glob)
		}
	}
	f := &finder{ctx: ctx, Selection: Selection{include: options.Include}}
	f.store, _ = os.Stat(options.Store) // it may not exist yet
	for _, arg := range args {
		f.addArgument(arg)
	}
	if options.Name != "" && len(f.files) > 1 {
		return nil, fmt.Errorf("--name names one document, but there are %d inputs", len(f.files))
	}
	for _, file := range f.files {
		if options.Name != "" {
			file.Name, file.folder = options.Name, options.Name
		}
		if err := f.classify(file, options.CheckTars); err != nil {
			f.refuse(file.Path, err)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(f.Inputs, byName)
	slices.SortStableFunc(f.Streams, byName)
	return &f.Selection, f.checkNames()
}

func byName(a, b Input) int { return strings.Compare(a.Name, b.Name) }

func (s *Selection) checkNames() error {
	all := s.Inputs
	if len(s.Streams) > 0 {
		all = slices.Concat(s.Inputs, s.Streams)
		slices.SortStableFunc(all, byName)
	}
	for i := 1; i < len(all); i++ {
		if a, b := all[i-1], all[i]; a.Name == b.Name {
			return fmt.Errorf("two inputs would have the name %q: %s and %s; load a directory that holds both, or each with its own --name",
				a.Name, a.Label(), b.Label())
		}
	}
	return nil
}

// classify adds a file as a document, as a stream, or as the members of a zip.
func (f *finder) classify(in file, checkTars bool) error {
	if !in.regular {
		f.Streams = append(f.Streams, in.Input)
		return nil
	}
	format, packed := plainFile, false
	if in.mayBeArchive && in.Size > 0 && f.ctx.Err() == nil {
		format, packed = in.sniff(f.ctx)
	}
	a := &archive{Input: in.Input, include: f.include}
	switch {
	case format == plainFile:
		f.Inputs = append(f.Inputs, in.Input)
		return nil
	case format == zipArchive && !packed:
		members, passedOver, err := a.listZip(&sharedFile{path: in.Path}, in.Size)
		f.Inputs, f.PassedOver = append(f.Inputs, members...), f.PassedOver+passedOver
		return err
	case format == tarArchive && checkTars:
		if err := a.checkTar(f.ctx); err != nil {
			return err
		}
	}
	in.Name = in.folder
	f.Streams = append(f.Streams, in.Input)
	return nil
}

func (f *finder) add(name, path string, info fs.FileInfo, mayBeArchive bool) {
	in := Input{Name: trimPacking(name), Path: path, folder: name, origin: name}
	if info.Mode().IsRegular() {
		in.Size = info.Size()
	}
	f.files = append(f.files, file{in, info.Mode().IsRegular(), mayBeArchive})
}

func (f *finder) addArgument(arg string) {
	if arg == Stdin {
		f.files = append(f.files, file{Input: Input{Name: "stdin.xml", Path: Stdin, folder: "stdin"}})
		return
	}
	switch info, err := os.Stat(arg); {
	case err != nil:
		f.refuse(arg, err)
	case info.IsDir():
		f.addDirectory(arg, "")
	case os.SameFile(info, f.store):
		f.refuse(arg, errors.New("it is the store itself"))
	default:
		f.add(filepath.Base(arg), arg, info, true)
	}
}

// addDirectory follows links to files but not to directories, so it cannot loop.
func (f *finder) addDirectory(dir, prefix string) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		f.refuse(dir, err)
	}
	for _, entry := range entries {
		if f.ctx.Err() != nil {
			return
		}
		// Not filepath.Join, which would resolve ".." without regard to links.
		file := strings.TrimSuffix(dir, string(filepath.Separator)) + string(filepath.Separator) + entry.Name()
		switch name := prefix + entry.Name(); {
		case entry.IsDir():
			f.addDirectory(file, name+"/")
		case len(f.include) == 0 && hasXMLSuffix(name), isIncluded(f.include, name):
			f.addFile(file, name)
		default:
			f.PassedOver++
		}
	}
}

func (f *finder) addFile(file, name string) {
	switch info, err := os.Stat(file); {
	case err != nil:
		f.refuse(file, err)
	case !info.Mode().IsRegular() || os.SameFile(info, f.store):
		f.PassedOver++
	default:
		f.add(name, file, info, !hasXMLSuffix(name))
	}
}

func (f *finder) refuse(file string, err error) {
	f.Unreadable = append(f.Unreadable, fmt.Errorf("%s: %w", file, cause(err)))
}

// cause strips the name of the system call and the path from an error.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
