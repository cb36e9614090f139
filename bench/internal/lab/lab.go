// Package lab is what the experiments share: their options, data, scratch
// directory and page, and ways to run and time xcask.
package lab

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/page"
)

// Options are what the flags choose.
type Options struct {
	Cache       string   // the directory of the corpus
	Data, Parts []string // nil for all
	Reps        int
	Scale       float64 // multiplies the sizes of generated inputs and the numbers of trials
	Seed        uint64
	Shared      string // the directory of the outside test suites
}

// A Lab is one run of a suite of experiments.
type Lab struct {
	Options
	Context context.Context
	// Summary opens the page, and Page follows the method.
	Summary page.Summary
	Page    page.Page
	// Plot is SVG to go with the page, or empty.
	Plot string
	// Versions names the peers that took part.
	Versions []string

	dir, program string
	problems     *problems
}

// A Part is an experiment that can be chosen by name.
type Part struct {
	Name string
	Run  func() error
}

// Open builds xcask into a new scratch directory, which Close removes.
func Open(ctx context.Context, o Options) (*Lab, error) {
	dir, err := os.MkdirTemp("", "xcask-bench")
	if err != nil {
		return nil, err
	}
	if err := Build(ctx, ".", dir, "cmd/xcask", "bench/internal/launch"); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return &Lab{Options: o, Context: ctx, Summary: page.NewSummary(), dir: dir, program: filepath.Join(dir, "xcask"), problems: new(problems)}, nil
}

// Build compiles programs of the source tree around source into the directory out.
func Build(ctx context.Context, source, out string, programs ...string) error {
	build := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", out+string(filepath.Separator))
	for _, program := range programs {
		build.Args = append(build.Args, "github.com/xcask/xcask/"+program)
	}
	build.Dir, build.Env = source, append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build %s: %w\n%s", strings.Join(programs, " and "), err, output)
	}
	return nil
}

// Close removes the scratch directory.
func (l *Lab) Close() error { return os.RemoveAll(l.dir) }

// Path returns a place in the scratch directory.
func (l *Lab) Path(name string) string { return filepath.Join(l.dir, name) }

// newPath returns a place that no other goroutine uses.
func (l *Lab) newPath(prefix string) string { return l.Path(prefix + rand.Text()) }

// Scaled returns n times the scale, and at least 1.
func (l *Lab) Scaled(n int) int { return max(int(float64(n)*l.Scale), 1) }

// RunParts runs those of the parts that were chosen. One that fails is noted, and does not stop the others.
func (l *Lab) RunParts(parts ...Part) error {
	parts, err := choose(parts, l.Parts, "part", func(p Part) string { return p.Name })
	if err != nil {
		return err
	}
	for _, part := range parts {
		start := time.Now()
		log.Printf("%s ...", part.Name)
		l.Failed(part.Run(), part.Name)
		if err := l.Context.Err(); err != nil {
			return err
		}
		log.Printf("%s took %s", part.Name, page.Time(time.Since(start)))
	}
	return nil
}

// choose returns the named items, or all of them for no names.
func choose[T any](items []T, names []string, what string, nameOf func(T) string) ([]T, error) {
	var known []string
	for _, item := range items {
		known = append(known, nameOf(item))
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no %s %q; choose from %s", what, name, strings.Join(known, ","))
		}
	}
	return slices.DeleteFunc(items, func(item T) bool { return names != nil && !slices.Contains(names, nameOf(item)) }), nil
}

// Fetch returns the named data sets, or all for no names, and fetches those that the cache lacks.
func Fetch(ctx context.Context, cache string, names ...string) ([]corpus.Set, error) {
	sets, err := corpus.Sets()
	if err == nil {
		sets, err = choose(sets, names, "data set", func(s corpus.Set) string { return s.Name })
	}
	for i := 0; i < len(sets) && err == nil; i++ {
		err = sets[i].Fetch(ctx, cache)
	}
	return sets, err
}

// Dictionary returns kanjidic2, on which some experiments run whatever data was chosen.
func (l *Lab) Dictionary() (corpus.Set, error) {
	sets, err := Fetch(l.Context, l.Cache, "kanjidic2.xml")
	if err != nil {
		return corpus.Set{}, err
	}
	return sets[0], nil
}

// Generate writes a document into the scratch directory.
func (l *Lab) Generate(name string, write func(io.Writer) error) (corpus.Set, error) {
	file, err := os.Create(l.Path(name))
	if err != nil {
		return corpus.Set{}, err
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		return corpus.Set{}, err
	}
	return corpus.At(file.Name())
}

// FileSize returns the size of the file at path.
func FileSize(path string) (int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
