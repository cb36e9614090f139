package peer

import (
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

// Pugixml is a driver for that library, which also runs as a command.
type Pugixml struct {
	*driver
	lab      *lab.Lab
	prefixes prefixes
}

// StartPugixml compiles and starts the driver.
func StartPugixml(l *lab.Lab) (*Pugixml, error) {
	probe := exec.CommandContext(l.Context, "c++", "-E", "-x", "c++", "-")
	if probe.Stdin = strings.NewReader("#include <pugixml.hpp>\n"); probe.Run() != nil {
		return nil, missing("g++ and libpugixml-dev")
	}
	source, err := writeSource(l, "pugixml.cpp")
	if err != nil {
		return nil, err
	}
	compile := exec.CommandContext(l.Context, "c++", "-O2", "-std=c++17", "-o", l.Path("pugixml"), source, "-lpugixml")
	if output, err := compile.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("cannot compile the driver: %w\n%s", err, output)
	}
	p := &Pugixml{lab: l}
	if p.driver, err = startDriver(l, func(q corpus.Query) string { return p.prefixes.rewrite(q, "%s") }, l.Path("pugixml")); err != nil {
		return nil, err
	}
	l.Versions = append(l.Versions, p.version)
	return p, nil
}

// Load parses the documents.
func (p *Pugixml) Load(set corpus.Set) (size int64, err error) {
	if p.prefixes, err = readPrefixes(set); err == nil {
		_, err = p.ask("load", set.Path, "")
	}
	return set.Bytes, err
}

// Process returns a contender that parses the documents, one at a time, and
// prints the results of q. It leaves their number, or the sum of numbers, in total.
func (p *Pugixml) Process(set corpus.Set, q corpus.Query, timeout time.Duration, total *float64) (lab.Contender, error) {
	spelled, err := readPrefixes(set)
	c := lab.Command{Args: []string{p.lab.Path("pugixml"), set.Path, spelled.rewrite(q, "%s")}, Timeout: timeout}
	for _, name := range slices.Sorted(maps.Keys(q.Fields)) {
		c.Args = append(c.Args, spelled.rewrite(corpus.Query{XPath: q.Fields[name], NS: q.NS}, "%s"))
	}
	return func() (lab.Usage, error) {
		o, err := p.lab.Run(c)
		if err == nil {
			*total, err = strconv.ParseFloat(strings.TrimSpace(o.Stderr), 64)
		}
		return o.Usage, err
	}, err
}
