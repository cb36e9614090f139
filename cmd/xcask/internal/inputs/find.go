// Package inputs finds the files that a load names, and reads them unpacked.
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

// xmlSuffixes are what a directory is searched for.
const xmlSuffixes = " .xml .atom .csproj .dae .dbk .dita .ditamap .docbook .fb2 .fodp .fods .fodt .gexf .gir .glade .gml" +
	" .gpx .graphml .kml .mathml .mml .musicxml .ncx .nuspec .nxml .opf .opml .osc .osm .owl .plist .pom .rdf .resx .rng" +
	" .rss .sbml .sch .svg .tbx .tcx .tei .tmx .ttml .ui .vbproj .vcxproj .wsdl .xaml .xbrl .xhtml .xlf .xliff .xmi .xmp" +
	" .xsd .xsl .xslt .xspf .xul "

// An Input is one document to load.
type Input struct {
	Name string // in the store
	Path string // as the user gave it, or [Stdin]
	Size int64  // on disk; 0 if unknown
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
	Include []string // globs that replace the usual suffixes in directories
	Store   string   // the store's own file, which is never an input
}

// A Selection is what [Find] found.
type Selection struct {
	Inputs     []Input // in the order of their names
	PassedOver int     // files in directories that were not chosen
	Unreadable []error // files and directories that could not be looked at
}

// Size returns the bytes on disk of all inputs, or 0 if that is unknown.
func (s *Selection) Size() (total int64) {
	for _, in := range s.Inputs {
		if in.Size == 0 && in.Path == Stdin {
			return 0
		}
		total += in.Size
	}
	return total
}

type finder struct {
	Selection
	ctx     context.Context
	include []string
	store   fs.FileInfo
}

// Find expands files, directories and [Stdin] to inputs with distinct names.
// It reads none of them.
func Find(ctx context.Context, args []string, options Options) (*Selection, error) {
	for _, glob := range options.Include {
		if _, err := path.Match(glob, ""); err != nil {
			return nil, fmt.Errorf("--include %q is not a valid pattern", glob)
		}
	}
	f := &finder{ctx: ctx, include: options.Include}
	f.store, _ = os.Stat(options.Store) // it may not exist yet
	for _, arg := range args {
		f.addArgument(arg)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if options.Name != "" && len(f.Inputs) > 1 {
		return nil, fmt.Errorf("--name names one document, but there are %d inputs", len(f.Inputs))
	}
	if options.Name != "" && len(f.Inputs) == 1 {
		f.Inputs[0].Name = options.Name
	}
	slices.SortStableFunc(f.Inputs, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	for i := 1; i < len(f.Inputs); i++ {
		if a, b := f.Inputs[i-1], f.Inputs[i]; a.Name == b.Name {
			return nil, fmt.Errorf("two inputs would have the name %q: %s and %s; load a directory that holds both, or each with its own --name",
				a.Name, a.Label(), b.Label())
		}
	}
	return &f.Selection, nil
}

func (f *finder) addArgument(arg string) {
	if arg == Stdin {
		f.Inputs = append(f.Inputs, Input{Name: "stdin.xml", Path: Stdin})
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
		f.Inputs = append(f.Inputs, Input{trimPacking(filepath.Base(arg)), arg, info.Size()})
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
		case f.wants(name):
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
		f.Inputs = append(f.Inputs, Input{trimPacking(name), file, info.Size()})
	}
}

func (f *finder) wants(name string) bool {
	if len(f.include) == 0 {
		suffix := strings.ToLower(path.Ext(trimPacking(name)))
		// macOS keeps the attributes of a.xml in ._a.xml.
		return strings.Contains(xmlSuffixes, " "+suffix+" ") && !strings.HasPrefix(path.Base(name), "._")
	}
	return slices.ContainsFunc(f.include, func(glob string) bool {
		return matches(glob, name) || matches(glob, trimPacking(name))
	})
}

// matches tries a glob on a path and on its base name. As for names in the
// store, "*" spans slashes and "**/" may stand for no directory.
func matches(glob, name string) bool {
	flat := func(text string) string { return strings.ReplaceAll(text, "/", "\x00") }
	for _, form := range []string{glob, strings.ReplaceAll(glob, "**/", "")} {
		whole, _ := path.Match(flat(form), flat(name))
		if base, _ := path.Match(form, path.Base(name)); whole || base {
			return true
		}
	}
	return false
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
