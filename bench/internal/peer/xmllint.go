package peer

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

// Xmllint is libxml2's command.
type Xmllint struct{ lab *lab.Lab }

// FindXmllint checks that xmllint is installed.
func FindXmllint(l *lab.Lab) (*Xmllint, error) {
	if _, err := version(l, "libxml2-utils", "xmllint", "--version"); err != nil {
		return nil, err
	}
	return &Xmllint{l}, nil
}

const (
	nameTest      = "*[name()='%s']"
	statusNoNodes = 10
)

func xmllint(set corpus.Set, flags ...string) lab.Command {
	return lab.Command{Args: append(append([]string{"xmllint", "--nonet"}, flags...), set.Files...)}
}

// Parse returns a contender that only reads the documents.
func (x *Xmllint) Parse(set corpus.Set) lab.Contender {
	return x.lab.Process(xmllint(set, "--stream", "--noout"))
}

// Query returns a contender that prints the results of q.
func (x *Xmllint) Query(set corpus.Set, q corpus.Query) (lab.Contender, error) {
	p, err := readPrefixes(set)
	c := xmllint(set, "--xpath", p.rewrite(q, nameTest))
	if len(set.Files) > 1 {
		c.Allow = []int{statusNoNodes}
	}
	return x.lab.Process(c), err
}

// Check returns an error unless each query of the set gives its listed result.
// It asks for all of them at once, to parse only once.
func (x *Xmllint) Check(set corpus.Set) error {
	p, err := readPrefixes(set)
	if err != nil {
		return err
	}
	var terms []string
	totals := make([]float64, len(set.Queries))
	for i, q := range set.Queries {
		if term := p.rewrite(q, nameTest); q.Number == nil {
			terms, totals[i] = append(terms, "count("+term+")", "' '"), -float64(q.Nodes)
		} else {
			terms, totals[i] = append(terms, term, "' '"), -*q.Number
		}
	}
	var output strings.Builder
	c := xmllint(set, "--xpath", "concat("+strings.Join(terms, ",")+")")
	c.Stdout = &output
	if _, err := x.lab.Run(c); err != nil {
		return err
	}
	for i, field := range strings.Fields(output.String()) {
		n, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return err
		}
		totals[i%len(totals)] += n
	}
	for i, off := range totals {
		if off != 0 {
			return fmt.Errorf("xmllint is off by %v on %s", off, set.Queries[i].XPath)
		}
	}
	return nil
}
