package peer

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

// ReleaseCommit is the release, which writes format 1.
const ReleaseCommit = "9af297b"

const driverPackage = "bench/internal/peer/drivers/xcaskdriver"

// Xcask is one build of xcask: its library in a process of its own, and its command.
type Xcask struct {
	*driver
	// Lab runs this build's command.
	Lab *lab.Lab
	// StoreOf names the file that Load opens.
	StoreOf func(corpus.Set) string
}

// Current starts the working tree's xcask.
func Current(l *lab.Lab) (*Xcask, error) {
	if err := lab.Build(l.Context, ".", l.Path(""), driverPackage); err != nil {
		return nil, err
	}
	return startXcask(l, l.Path(""))
}

// Release builds the release from the repository's history, and starts it.
func Release(l *lab.Lab) (*Xcask, error) {
	// The source stays in one place, so that Go's build cache serves later runs.
	source := filepath.Join(l.Cache, "release-"+ReleaseCommit)
	if _, err := os.Stat(source); err != nil {
		if err := checkOut(l, source); err != nil {
			return nil, err
		}
	}
	text, err := fs.ReadFile(sources, "drivers/xcaskdriver/main.go")
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Join(source, driverPackage), 0o755); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(source, driverPackage, "main.go"), text, 0o644); err != nil {
		return nil, err
	}
	if err := lab.Build(l.Context, source, l.Path("release"), "cmd/xcask", driverPackage); err != nil {
		return nil, err
	}
	l.Versions = append(l.Versions, "the release of xcask (commit "+ReleaseCommit+", format 1)")
	return startXcask(l, l.Path("release"))
}

func checkOut(l *lab.Lab, to string) error {
	log.Printf("checking out %s", ReleaseCommit)
	root, err := exec.CommandContext(l.Context, "git", "rev-parse", "--show-toplevel").Output()
	archive := l.Path("release.tar")
	if err == nil {
		err = exec.CommandContext(l.Context, "git", "-C", strings.TrimSpace(string(root)), "archive", "-o", archive, ReleaseCommit).Run()
	}
	if err != nil {
		return fmt.Errorf("%w: it takes git, and a clone that has commit %s (git fetch --unshallow)", ErrMissing, ReleaseCommit)
	}
	if err := os.MkdirAll(l.Cache, 0o755); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(l.Cache, ".release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if output, err := exec.CommandContext(l.Context, "tar", "-xf", archive, "-C", dir).CombinedOutput(); err != nil {
		return fmt.Errorf("tar: %w: %s", err, output)
	}
	return os.Rename(dir, to)
}

func startXcask(l *lab.Lab, dir string) (*Xcask, error) {
	d, err := startDriver(l, func(q corpus.Query) string {
		text, _ := json.Marshal(corpus.Query{XPath: q.XPath, NS: q.NS, Vars: q.Vars}) // strings always marshal
		return string(text)
	}, filepath.Join(dir, filepath.Base(driverPackage)))
	if err != nil {
		return nil, err
	}
	return &Xcask{driver: d, Lab: l.Running(filepath.Join(dir, "xcask"))}, nil
}

// KeptStore returns the store that the release x makes of a set under a profile. It
// is the same in every run, so it is kept in the cache.
func (x *Xcask) KeptStore(set corpus.Set, profile string) (string, error) {
	path := filepath.Join(x.Lab.Cache, "release-"+ReleaseCommit, set.Name+"."+profile+".xcask")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	partial := fmt.Sprint(path, ".", os.Getpid())
	if _, err := x.Lab.Load(partial, set, "--profile", profile)(); err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}

// Create makes an empty store, and returns its size.
func (x *Xcask) Create(path string) (int64, error) {
	if _, err := x.ask("create", path, ""); err != nil {
		return 0, err
	}
	return lab.FileSize(path)
}

// Load opens the set's store, which must exist.
func (x *Xcask) Load(set corpus.Set) (int64, error) {
	if _, err := x.ask("load", x.StoreOf(set), ""); err != nil {
		return 0, err
	}
	return lab.FileSize(x.StoreOf(set))
}

// Visit returns a contender that, in process, opens the store at path, runs q,
// writes the results' markup and closes it. A wrong number of nodes is an error.
func (x *Xcask) Visit(path string, q corpus.Query) lab.Contender {
	return func() (lab.Usage, error) {
		r, err := x.ask("visit", path, x.spell(q))
		if err == nil {
			err = q.Check(corpus.Answer{Items: int(r[0])})
		}
		return lab.Usage{Time: time.Duration(r[1])}, err
	}
}

// EachKey returns a contender that visits the store for each key, and gives the mean time.
func (x *Xcask) EachKey(path string, w corpus.Workload) lab.Contender {
	return func() (mean lab.Usage, err error) {
		for i := 0; i < len(w.Keys) && err == nil; i++ {
			var u lab.Usage
			u, err = x.Visit(path, w.Query(i))()
			mean.Time += u.Time / time.Duration(len(w.Keys))
		}
		return mean, err
	}
}
