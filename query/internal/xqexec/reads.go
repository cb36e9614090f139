package xqexec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqopt"
)

// An Analysis goes over a module with, in place of each value, the paths that its stored
// nodes may lie on, and declares what the operators read. It need not follow constructed
// nodes, since all of a stored node is declared once a constructor takes it.
type Analysis struct {
	*exec.Analysis
	// Result is what the body may give.
	Result footprint.Reach
	// Steps has those that no scan has taken.
	Steps map[*ir.Expr]StepReach

	vars    map[*ir.Var]footprint.Reach
	bodies  map[*ir.Expr]footprint.Reach // of the globals and functions that are used
	changed bool
}

// A StepReach is where a step may start, and where it may end.
type StepReach struct{ From, To footprint.Reach }

// Analyze goes round until a recursive function reaches no further path.
func Analyze(m *ir.Module, s *structure.Summary) *Analysis {
	a := &Analysis{
		Analysis: exec.NewAnalysis(s), Steps: map[*ir.Expr]StepReach{},
		vars: map[*ir.Var]footprint.Reach{}, bodies: map[*ir.Expr]footprint.Reach{},
	}
	a.vars[m.Context] = a.Documents()
	for a.changed = true; a.changed; {
		a.changed = false
		a.Result = a.follow(m.Body)
		for _, root := range m.Roots() {
			if old, used := a.bodies[*root]; used {
				a.bodies[*root] = a.widened(old, a.follow(*root))
			}
		}
	}
	a.Order(a.Result) // each result is told with its document
	m.Walk(func(x *ir.Expr) {
		if step, ok := x.Detail.(*ir.AxisStep); ok && step.Automatic != "" {
			a.Prefix(step.Automatic)
		}
	})
	return a
}

func either(r, other footprint.Reach) footprint.Reach {
	if len(r.Paths) == 0 {
		return other
	} else if len(other.Paths) == 0 {
		return r
	}
	return r.With(other)
}

func (a *Analysis) widened(old, more footprint.Reach) footprint.Reach {
	r := either(old, more)
	a.changed = a.changed || len(r.Paths) > len(old.Paths) || len(r.Paths) > 0 && r.Sparse != old.Sparse
	return r
}

// bind is for a variable that is bound before its uses are followed, and so needs no further round.
func (a *Analysis) bind(v *ir.Var, r footprint.Reach) { a.vars[v] = either(a.vars[v], r) }

func (a *Analysis) body(root *ir.Expr) footprint.Reach {
	if _, used := a.bodies[root]; !used {
		a.bodies[root], a.changed = footprint.Reach{}, true
	}
	return a.bodies[root]
}

func (a *Analysis) followAll(xs []*ir.Expr) (all footprint.Reach) {
	for _, x := range xs {
		all = either(all, a.follow(x))
	}
	return all
}

func (a *Analysis) atomize(xs ...*ir.Expr) footprint.Reach {
	for _, x := range xs {
		r := a.follow(x)
		a.Values(r, r.Access())
	}
	return footprint.Reach{}
}

func (a *Analysis) ordered(r footprint.Reach) footprint.Reach {
	a.Order(r)
	return r
}

// everything is the declaration of what may read any node, and give any.
func (a *Analysis) everything() footprint.Reach {
	all := a.Documents()
	a.Subtrees(all)
	all.Paths = append(all.Paths, a.PathsBelow(all.Paths, func(p structure.PathID) bool { return a.Path(p).Kind < structure.Declaration })...)
	slices.Sort(all.Paths)
	return all
}

// follow declares the reads of x, and returns the paths of its nodes.
func (a *Analysis) follow(x *ir.Expr) footprint.Reach {
	switch x.Op {
	case ir.OpItem, ir.OpExternal, ir.OpFail, ir.OpFolded, ir.OpCount, ir.OpAll, ir.OpAny, ir.OpWhere:
		a.followAll(x.Args)
		return footprint.Reach{}
	case ir.OpRange, ir.OpValueCompare, ir.OpGeneralCompare, ir.OpSameValue, ir.OpCalculate, ir.OpSign, ir.OpCast, ir.OpCastable, ir.OpOrderBy:
		return a.atomize(x.Args...)
	case ir.OpVar:
		return a.vars[x.Detail.(*ir.Var)]
	case ir.OpGlobal:
		return a.body(x.Detail.(*ir.Global).Value)
	case ir.OpInvoke:
		f := x.Detail.(*ir.UserFunction)
		for i, param := range f.Params {
			arg := a.follow(x.Args[i])
			a.vars[param] = a.widened(a.vars[param], arg)
		}
		return a.body(f.Body)
	case ir.OpBuiltin:
		return a.builtin(x)
	case ir.OpSequence, ir.OpTry, ir.OpOnce:
		return a.followAll(x.Args)
	case ir.OpIf:
		return a.conditional(x)
	case ir.OpCombine:
		return a.ordered(a.followAll(x.Args))
	case ir.OpNthSibling:
		r := a.follow(x.Args[0])
		a.Links(r)
		return r.Selected()
	case ir.OpNodeCompare:
		a.Order(a.followAll(x.Args))
		return footprint.Reach{}
	case ir.OpInstanceOf, ir.OpAssert, ir.OpConvert:
		return a.typeCheck(x)
	case ir.OpTreeRoot:
		if len(a.follow(x.Args[0]).Paths) == 0 {
			return footprint.Reach{}
		}
		return a.Documents()
	case ir.OpAxis:
		return a.axis(x)
	case ir.OpScan, ir.OpSlash, ir.OpMap, ir.OpSelect, ir.OpJoin, ir.OpFor:
		return a.loop(x)
	case ir.OpConstruct:
		return a.constructor(x)
	case ir.OpFLWOR:
		a.followAll(x.Args[:len(x.Args)-1])
		return a.follow(x.Args[len(x.Args)-1])
	case ir.OpLet:
		a.bind(x.Detail.(*ir.Var), a.follow(x.Args[0]))
		return footprint.Reach{}
	case ir.OpGroupBy:
		return a.groupBy(x)
	}
	return a.everything()
}

func (a *Analysis) conditional(x *ir.Expr) (all footprint.Reach) {
	for i, arg := range x.Args {
		if r := a.follow(arg); i%2 == 1 || i == len(x.Args)-1 {
			all = either(all, r)
		}
	}
	return all
}

func (a *Analysis) typeCheck(x *ir.Expr) footprint.Reach {
	t := x.Detail.(*ir.TypeCheck)
	if x.Op == ir.OpConvert && t.Item.IsAtomic() {
		return a.atomize(x.Args...)
	}
	r := a.follow(x.Args[0])
	if t.Node != nil && t.Node.Element != nil {
		a.Walked(r)
	}
	if x.Op == ir.OpInstanceOf {
		return footprint.Reach{}
	}
	return r
}

// axis follows a step of a plan that has not been optimized. That says nothing of reads.
func (a *Analysis) axis(x *ir.Expr) footprint.Reach {
	d, from := x.Detail.(*ir.AxisStep), a.follow(x.Args[0])
	step := []ir.Step{{Axis: d.Axis, Test: xqopt.NodeTest(d)}}
	to := footprint.Reach{Paths: a.PathsOn(d.Axis, from.Paths, func(p structure.PathID) bool { return a.Admits(step, p) })}
	a.Steps[x] = StepReach{from, to}
	return to
}

func (a *Analysis) loop(x *ir.Expr) footprint.Reach {
	input := a.follow(x.Args[0])
	if !input.IsDocuments() {
		input.Partial = true // since they come one at a time
	}
	switch a.bind(x.Loop().Item, input); x.Op {
	case ir.OpFor:
		return footprint.Reach{}
	case ir.OpScan:
		if len(input.Paths) == 0 {
			return input
		}
		return a.ordered(a.List(x.Detail.(*ir.Scan).Plan, input))
	case ir.OpSlash:
		return a.ordered(a.follow(x.Args[1]))
	case ir.OpMap:
		return a.follow(x.Args[1])
	}
	a.follow(x.Args[1])
	a.atomize(x.Args[2:]...)
	if x.Op == ir.OpJoin { // all that is searched for may well be found
		return input
	}
	return input.Selected()
}

func (a *Analysis) constructor(x *ir.Expr) footprint.Reach {
	c, content := x.Detail.(*ir.Constructor), x.Args
	if c.Kind != xdm.ElementNode && c.Kind != xdm.DocumentNode {
		return a.atomize(content...)
	}
	if c.Computed {
		a.atomize(content[0])
		content = content[1:]
	}
	for _, part := range content {
		r := a.follow(part)
		a.Subtrees(r)
		a.Declarations(r)
	}
	return footprint.Reach{}
}

func (a *Analysis) groupBy(x *ir.Expr) footprint.Reach {
	g := x.Detail.(*ir.Grouping)
	for i, f := range g.Folds {
		if operand := x.Args[len(g.Keys)+i]; f.Function == "" || f.Function == "count" {
			a.bind(f.Var, a.follow(operand))
		} else {
			a.atomize(operand)
		}
	}
	return a.atomize(x.Args[:len(g.Keys)]...)
}

func (a *Analysis) builtin(x *ir.Expr) (result footprint.Reach) {
	b := x.Detail.(ir.Builtin)
	var args footprint.Reach
	for i, arg := range x.Args {
		r := a.follow(arg)
		if param := b.Params[min(i, len(b.Params)-1)].Item; param.IsAtomic() || b.Traits&(fn.NameOnly|fn.Navigates) == 0 {
			a.Values(r, r.Access())
		}
		args = either(args, r)
	}
	if b.Traits&fn.PassesItems != 0 {
		result = args
	}
	switch {
	case x.IsBuiltin("doc", "collection"):
		return a.Documents()
	case b.Traits&fn.Navigates == 0 || len(args.Paths) == 0:
	case x.IsBuiltin("root"):
		a.Ancestors(args)
		return a.Documents()
	case x.IsBuiltin("deep-equal"):
		a.Subtrees(args)
	case x.IsBuiltin("has-children", "innermost", "outermost", "path", "in-scope-prefixes", "namespace-uri-for-prefix", "resolve-QName"):
		a.Walked(args)
	default:
		return a.everything()
	}
	return result
}
