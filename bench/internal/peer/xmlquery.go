package peer

import (
	"errors"
	"os"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

type xmlqueryTrees struct{ roots []*xmlquery.Node }

// Xmlquery returns github.com/antchfx/xmlquery, in this process.
func Xmlquery(l *lab.Lab) (Engine, error) {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == "github.com/antchfx/xmlquery" {
				l.Versions = append(l.Versions, "xmlquery "+module.Version[1:])
			}
		}
	}
	return new(xmlqueryTrees), nil
}

func (x *xmlqueryTrees) Load(set corpus.Set) (int64, error) {
	x.roots = nil
	for _, path := range set.Files {
		file, err := os.Open(path)
		if err != nil {
			return 0, err
		}
		root, err := xmlquery.Parse(file)
		if err := errors.Join(err, file.Close()); err != nil {
			return 0, err
		}
		x.roots = append(x.roots, root)
	}
	return set.Bytes, nil
}

// evaluate adds the results to a, unless that is nil.
func (x *xmlqueryTrees) evaluate(q corpus.Query, a *corpus.Answer) error {
	expr, err := xpath.CompileWithNS(q.XPath, q.NS)
	if err != nil {
		return err
	}
	for _, root := range x.roots {
		switch result := expr.Evaluate(xmlquery.CreateXPathNavigator(root)).(type) {
		case *xpath.NodeIterator:
			for result.MoveNext() {
				if a != nil {
					a.Add(result.Current().Value())
				}
			}
		case float64:
			if a != nil {
				a.Add(strconv.FormatFloat(result, 'f', -1, 64))
			}
		}
	}
	return nil
}

func (x *xmlqueryTrees) Answer(q corpus.Query) (a corpus.Answer, err error) {
	err = x.evaluate(q, &a)
	return a, err
}

func (x *xmlqueryTrees) Time(q corpus.Query, least time.Duration) (time.Duration, error) {
	return repeat(least, func() error { return x.evaluate(q, nil) })
}

func (x *xmlqueryTrees) Close() error {
	x.roots = nil
	return nil
}
