package search

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/antchfx/xpath"

	"github.com/xcask/xcask/query/syntax"
	"github.com/xcask/xcask/store"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// UseAntchfx has github.com/antchfx/xpath evaluate the query, which is expr.
func (q *Search) UseAntchfx(expr string, namespaces map[string]string) (err error) {
	if err := checkNames(expr, namespaces); err != nil {
		return err
	}
	if namespaces != nil { // the library then knows no other prefix, not even xml
		namespaces = maps.Clone(namespaces)
		namespaces["xml"] = xmlNamespace
	}
	if q.antchfx, err = xpath.CompileWithNS(expr, namespaces); err != nil {
		// Our own error has the place.
		return cmp.Or(store.CheckQuery(expr, q.Options...), fmt.Errorf("antchfx/xpath refuses the expression: %w", err))
	}
	return nil
}

// checkNames refuses the name tests with which the library can match nothing.
func checkNames(expr string, namespaces map[string]string) (refusal error) {
	tree, unparsed := syntax.Parse(expr, nil)
	if unparsed == nil { // otherwise the library judges, since it has functions of its own
		syntax.Walk(tree, func(x syntax.Expr) {
			if path, ok := x.(*syntax.Path); ok {
				for _, step := range path.Steps {
					refusal = cmp.Or(refusal, checkName(expr, step.Test, namespaces))
				}
			}
		})
	}
	return refusal
}

func checkName(expr string, test syntax.Test, namespaces map[string]string) error {
	_, bound := namespaces[test.Prefix]
	instead := "bind a prefix with --ns"
	switch {
	case test.Kind != syntax.NameTest || test.Prefix == syntax.Wildcard && test.Local == syntax.Wildcard:
		return nil
	case test.Local == syntax.Wildcard:
		instead = "test namespace-uri()"
	case test.Prefix == syntax.Wildcard:
		instead = "test local-name()"
	case test.Prefix != "_" || bound:
		return nil
	}
	return &store.QueryError{
		XPath: expr, Offset: test.Offset,
		Msg: fmt.Sprintf("--engine antchfx cannot match %s:%s; %s, or use the native engine", test.Prefix, test.Local, instead),
	}
}
