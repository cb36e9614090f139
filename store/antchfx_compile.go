package store

import (
	"cmp"
	"fmt"

	"github.com/antchfx/xpath"
	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/query/syntax"
)

// CompileExpr compiles for [Store.QueryExpr], with the prefixes that [Namespace]
// binds. Unlike the library, it gives a [*QueryError] with the place of a mistake,
// and refuses *:name, prefix:* and an unbound _:name, which could match nothing.
func CompileExpr(expr string, options ...QueryOption) (*xpath.Expr, error) {
	namespaces := collectOptions(options).Namespaces
	if err := checkAntchfxNames(expr, namespaces); err != nil {
		return nil, err
	}
	if namespaces != nil { // the library then knows no other prefix, not even xml
		namespaces["xml"] = "http://www.w3.org/XML/1998/namespace"
	}
	compiled, err := xpath.CompileWithNS(expr, namespaces)
	if err != nil {
		return nil, cmp.Or(CheckQuery(expr, options...), fmt.Errorf("antchfx/xpath refuses the expression: %w", err))
	}
	return compiled, nil
}

// checkAntchfxNames refuses the name tests with which the library can match nothing.
func checkAntchfxNames(expr string, namespaces map[string]string) (refusal error) {
	tree, unparsed := syntax.Parse(expr, nil)
	if unparsed == nil { // otherwise the library judges, since it has functions of its own
		syntax.Walk(tree, func(x syntax.Expr) {
			if path, ok := x.(*syntax.Path); ok {
				for _, step := range path.Steps {
					refusal = cmp.Or(refusal, checkAntchfxName(expr, step.Test, namespaces))
				}
			}
		})
	}
	return refusal
}

func checkAntchfxName(expr string, test syntax.Test, namespaces map[string]string) error {
	_, bound := namespaces[test.Prefix]
	instead := remedy.BindSomePrefix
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
	return &QueryError{
		XPath: expr, Offset: test.Offset,
		Msg: fmt.Sprintf(remedy.AntchfxFails+" %s:%s; %s, or use the native engine", test.Prefix, test.Local, instead),
	}
}
