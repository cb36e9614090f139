// Package peer runs the programs that xcask is compared with.
package peer

import (
	"errors"
	"fmt"
	"log"
	"os/exec"
	"regexp"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

// ErrMissing means that a peer is not installed.
var ErrMissing = errors.New("not installed")

func missing(debianPackage string) error {
	return fmt.Errorf("%w (Debian has it in %s)", ErrMissing, debianPackage)
}

// An Engine keeps one data set ready, and evaluates queries on it.
type Engine interface {
	// Load replaces the data set. It returns the bytes that the engine keeps on disk for it.
	Load(corpus.Set) (int64, error)
	Answer(corpus.Query) (corpus.Answer, error)
	// Time compiles and evaluates a query and reads the text of each result, again
	// and again until least has passed, and returns the mean time.
	Time(q corpus.Query, least time.Duration) (time.Duration, error)
	Close() error
}

// Skip notes for the page that a peer is missing or did not start, if so, and reports that.
func Skip(l *lab.Lab, name string, err error) bool {
	if !errors.Is(err, ErrMissing) {
		return l.Failed(err, name)
	}
	log.Printf("skipping %s: %v", name, err)
	l.Versions = append(l.Versions, name+" skipped")
	return true
}

// Warm returns a contender whose run is a turn of e on q. An engine that is nil gives nil.
func Warm(e Engine, q corpus.Query) lab.Contender {
	if e == nil {
		return nil
	}
	return func() (lab.Usage, error) {
		took, err := e.Time(q, lab.Turn)
		return lab.Usage{Time: took}, err
	}
}

// Empty builds a Go program that does nothing.
func Empty(l *lab.Lab) (lab.Command, error) {
	return lab.Command{Args: []string{l.Path("empty")}}, lab.Build(l.Context, ".", l.Path(""), "bench/internal/peer/drivers/empty")
}

var versionNumber = regexp.MustCompile(`\d+(\.\d+)+|\d{5}`)

// version returns the name and version of a program, and notes them for the page.
func version(l *lab.Lab, debianPackage, program, flag string) (string, error) {
	output, err := exec.CommandContext(l.Context, program, flag).CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) {
		return "", missing(debianPackage)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", program, err, output)
	}
	text := program + " " + string(versionNumber.Find(output))
	l.Versions = append(l.Versions, text)
	return text, nil
}
