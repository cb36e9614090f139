package exec

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// langOp evaluates lang().
type langOp struct{ *Engine }

// value finds the nearest xml:lang by the second argument, which lowering adds.
func (e langOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	language, nearest := e.Scalar(t.Args[0], ctx), e.first(t.Args[1], ctx)
	return func(f xdm.Focus) xdm.Value {
		l := nearest(f.Node.Node)
		return xdm.Boolean(l.Len() > 0 && fn.IsLanguage(e.StringOf(l.At(0)), language(f).String()))
	}
}

func (e langOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}

// keep goes by the elements that have an xml:lang, the deepest first, and not by each node.
func (e langOp) keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if !t.Args[0].Known() {
		return e.filterEach(t, ctx)
	}
	language, attribute := e.valueOf(t.Args[0]).String(), t.Args[1].Steps[1:]
	isLang := func(p structure.PathID) bool { return e.Paths.Admits(attribute, p) }
	attributes := e.Children(e.Above(ctx, true, e.ParentOfAny(isLang)), isLang)
	var passed nodeset.Set
	for len(attributes) > 0 && len(ctx) > 0 {
		var depth int32
		for _, r := range attributes {
			depth = max(depth, e.Path(r.Path).Depth)
		}
		level := attributes.Only(func(p structure.PathID) bool { return e.Path(p).Depth == depth })
		matching := level.Narrow(func(r nodeset.Run) nodeset.Run {
			return e.scanner.Scan(r, func(values *column.Values, i int, _ structure.Node) bool {
				return fn.IsLanguage(values.At(i), language)
			})
		})
		governed := func(by nodeset.Set) nodeset.Set {
			return e.Related(syntax.AncestorOrSelf, ctx, e.Parents(by, nav.AnyPath))
		}
		passed = nodeset.Union(passed, governed(matching))
		if attributes = attributes.Without(level); len(attributes) > 0 {
			ctx = ctx.Without(governed(level.Without(matching)))
		}
	}
	return passed
}
