package peer

import (
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

type pugixml struct {
	*driver
	prefixes prefixes
}

// Pugixml compiles and starts a driver for pugixml.
func Pugixml(l *lab.Lab) (Engine, error) {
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
	d, err := startDriver(l, l.Path("pugixml"))
	if err != nil {
		return nil, err
	}
	return &pugixml{driver: d}, nil
}

func (p *pugixml) Load(set corpus.Set) (size int64, err error) {
	if p.prefixes, err = readPrefixes(set); err == nil {
		_, _, err = p.ask("load", strings.Join(set.Files, "\t"))
	}
	return set.Bytes, err
}

func (p *pugixml) Answer(q corpus.Query) (corpus.Answer, error) {
	return p.answer(p.prefixes.rewrite(q, "%s"))
}

func (p *pugixml) Time(q corpus.Query, least time.Duration) (time.Duration, error) {
	return p.time(p.prefixes.rewrite(q, "%s"), least)
}
