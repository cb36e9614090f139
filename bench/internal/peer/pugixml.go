package peer

import (
	"fmt"
	"os/exec"
	"strings"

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
	p := new(pugixml)
	if p.driver, err = startDriver(l, func(q corpus.Query) string { return p.prefixes.rewrite(q, "%s") }, l.Path("pugixml")); err != nil {
		return nil, err
	}
	l.Versions = append(l.Versions, p.version)
	return p, nil
}

func (p *pugixml) Load(set corpus.Set) (size int64, err error) {
	if p.prefixes, err = readPrefixes(set); err == nil {
		_, err = p.ask("load", set.Path, "")
	}
	return set.Bytes, err
}
