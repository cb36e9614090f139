package xqlower

import (
	"maps"
	"slices"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
	"github.com/xcask/xcask/query/internal/xqtree"
	"github.com/xcask/xcask/query/syntax"
)

func checkBinding(d xqsyntax.NamespaceDecl) {
	if xqtree.IsReservedBinding(d.Prefix, d.URI) {
		fail(d, "XQST0070", "the prefixes xml and xmlns, and their namespaces, cannot be bound otherwise")
	}
}

// resolve expands a name. One without a prefix is in the namespace given.
func (l *lowerer) resolve(n xqsyntax.Name, unprefixed string) xdm.QName {
	q := xdm.QName{URI: n.URI, Prefix: n.Prefix, Local: n.Local}
	switch {
	case n.Braced && n.URI == xqtree.XMLNSNamespace:
		fail(n, "XQST0070", "no name can be in the namespace of xmlns")
	case n.Braced:
	case n.Prefix == "":
		q.URI = unprefixed
	default:
		if q.URI = l.prefixes[n.Prefix]; q.URI == "" {
			fail(n, "XPST0081", "namespace prefix %s is not bound", n.Prefix)
		}
	}
	return q
}

// libraryPrefixes need no declaration on functions and variables. In a name test
// they are left to the documents, where math is often MathML.
var libraryPrefixes = [...]xdm.Binding{
	{Prefix: "math", URI: xdm.MathNamespace}, {Prefix: "err", URI: xdm.ErrorNamespace},
	{Prefix: "map", URI: xdm.FunctionNamespace + "/map"}, {Prefix: "array", URI: xdm.FunctionNamespace + "/array"},
}

func (l *lowerer) libraryName(n xqsyntax.Name, unprefixed string) xdm.QName {
	for _, b := range libraryPrefixes {
		if _, declared := l.prefixes[n.Prefix]; !declared && n.Prefix == b.Prefix {
			return xdm.QName{URI: b.URI, Prefix: n.Prefix, Local: n.Local}
		}
	}
	return l.resolve(n, unprefixed)
}

func (l *lowerer) functionName(n xqsyntax.Name) xdm.QName {
	return l.libraryName(n, l.functionNamespace)
}

func (l *lowerer) variableKey(n xqsyntax.Name) key {
	return key{uri: l.libraryName(n, "").URI, local: n.Local}
}

// bind brings a new variable into scope.
func (l *lowerer) bind(n xqsyntax.Name, t xdm.SequenceType) *ir.Var {
	v := &ir.Var{Name: "$" + n.String(), Type: t}
	l.locals = append(l.locals, local{l.variableKey(n), v})
	return v
}

func (l *lowerer) variable(n xqsyntax.Name) *ir.Expr {
	k := l.variableKey(n)
	for _, v := range slices.Backward(l.locals) {
		if v.key == k {
			return v.Ref(n.Offset())
		}
	}
	if g := l.globals[k]; g != nil {
		return ir.Node(ir.OpGlobal, n.Offset(), g)
	}
	if l.catching && k.uri == xdm.ErrorNamespace && slices.Contains([]string{"module", "line-number", "column-number", "additional"}, k.local) {
		return ir.Node(ir.OpSequence, n.Offset(), nil) // the standard lets these be unknown
	}
	x := l.external(n)
	if x == nil {
		fail(n, "XPST0008", "variable $%s is not bound", n)
	}
	return x
}

func (l *lowerer) call(n xqsyntax.Name, args []*ir.Expr) *ir.Expr {
	name, at := l.functionName(n), n.Offset()
	if f := l.functions[key{name.URI, name.Local, len(args)}]; f != nil {
		for i, p := range f.Params {
			args[i] = convert(args[i], p.Type, p.Name+" of "+f.Name+"()")
		}
		return ir.Node(ir.OpInvoke, at, f, args...)
	}
	if t, ok := xdm.TypeNamed(name.Local); ok && name.URI == xdm.SchemaNamespace && !t.IsAbstract() {
		if len(args) != 1 {
			fail(n, "XPST0017", "%s() takes one argument", n)
		}
		return ir.Node(ir.OpCast, at, &ir.Cast{To: t, Optional: true, Prefixes: l.prefixes}, args...)
	}
	b, err := fn.Resolve(name.URI, name.Local, len(args))
	switch {
	case err != nil:
		l.unknownFunction(n, name, err)
	case b.Traits&(fn.ReadsPosition|fn.ReadsSize) != 0:
		return l.place(at, b.Traits&fn.ReadsSize != 0)
	case b.UsesFocus(len(args)):
		// Each such function has a form that takes the context item as one more argument.
		item := l.contextItem(at)
		if b.Name == "string-length" || b.Name == "normalize-space" {
			item = ir.CallBuiltin("string", at, item)
		}
		args = append(args, item)
	}
	b.Prolog = &l.prolog
	return ir.Node(ir.OpBuiltin, at, ir.Builtin{Builtin: b}, args...)
}

func (l *lowerer) unknownFunction(n xqsyntax.Name, name xdm.QName, err *xdm.Error) {
	known := fn.BuiltinNames()
	for _, k := range slices.SortedFunc(maps.Keys(l.functions), func(a, b key) int { return a.arity - b.arity }) {
		if k.uri == name.URI && k.local == name.Local {
			fail(n, err.Code, "%s() takes %d argument(s)", n, k.arity)
		}
		known = append(known, l.functions[k].Name)
	}
	slices.Sort(known)
	if closest := syntax.Closest(n.String(), known); closest != "" && closest != name.Local {
		err.Message += "; did you mean " + closest + "()?"
	}
	fail(n, err.Code, "%s", err.Message)
}

func (l *lowerer) atomicType(n xqsyntax.Name, unknown string) xdm.TypeCode {
	name := l.resolve(n, l.prefixes[""])
	t, ok := xdm.TypeNamed(name.Local)
	if !ok || name.URI != xdm.SchemaNamespace {
		fail(n, unknown, "there is no atomic type %s", n)
	}
	return t
}

// sequenceType takes nil for item()*.
func (l *lowerer) sequenceType(t *xqsyntax.SequenceType) xdm.SequenceType {
	if t == nil {
		return ir.AnySequence
	}
	st := xdm.SequenceType{Item: xdm.XSItem}
	switch {
	case t.Empty:
		st.Occurs = xdm.Zero
	case t.Optional && t.Many:
		st.Occurs = xdm.ZeroOrMore
	case t.Optional:
		st.Occurs = xdm.ZeroOrOne
	case t.Many:
		st.Occurs = xdm.OneOrMore
	}
	if t.Atomic != nil {
		st.Item = l.atomicType(*t.Atomic, "XPST0051")
	} else if t.Node != nil {
		st.Item, st.Node = xdm.XSNode, l.kindTest(t.Node)
	}
	return st
}

var nodeKinds = [...]xdm.Kind{
	xqsyntax.AnyKind: xdm.AnyNode, xqsyntax.Document: xdm.DocumentNode, xqsyntax.Element: xdm.ElementNode,
	xqsyntax.Attribute: xdm.AttributeNode, xqsyntax.Text: xdm.TextNode, xqsyntax.Comment: xdm.CommentNode,
	xqsyntax.Instruction: xdm.InstructionNode, xqsyntax.Namespace: xdm.NamespaceNode,
}

// nodeName expands the name of a node.
func (l *lowerer) nodeName(n xqsyntax.Name, kind xdm.Kind) xdm.QName {
	if kind == xdm.ElementNode {
		return l.resolve(n, l.prefixes[""])
	}
	return l.resolve(n, "")
}

func (l *lowerer) kindTest(t *xqsyntax.Test) *xdm.NodeTest {
	test := xdm.KindTest(nodeKinds[t.Kind])
	if t.Name != nil {
		name := l.nodeName(*t.Name, test.Kind)
		test = &xdm.NodeTest{Kind: test.Kind, URI: name.URI, Local: name.Local}
	}
	if t.Root != nil {
		test.Element = l.kindTest(t.Root)
	}
	if t.Type != nil {
		test.Never = !l.annotates(*t.Type, test.Kind)
	}
	return test
}

// annotates reports whether an element or attribute that no schema has validated is of a type.
func (l *lowerer) annotates(n xqsyntax.Name, kind xdm.Kind) bool {
	if name := l.resolve(n, l.prefixes[""]); name.URI == xdm.SchemaNamespace {
		switch name.Local {
		case "anyType":
			return true
		case "untyped":
			return kind == xdm.ElementNode
		case "anySimpleType":
			return kind == xdm.AttributeNode
		}
	}
	return xdm.XSUntypedAtomic.Is(l.atomicType(n, "XPST0008")) && kind == xdm.AttributeNode
}

// nameTest returns a test, and its prefix if that is left to the documents.
func (l *lowerer) nameTest(n xqsyntax.Name, kind xdm.Kind) (test xdm.NodeTest, automatic string) {
	test = xdm.NodeTest{Kind: kind, Local: n.Local, AnyLocal: n.Local == xqsyntax.Wildcard}
	switch _, declared := l.prefixes[n.Prefix]; {
	case n.Prefix == xqsyntax.Wildcard:
		test.AnyURI = true
	case !declared:
		test.AnyURI, automatic = true, n.Prefix
	default:
		test.URI, test.Prefix = l.nodeName(n, kind).URI, n.Prefix
	}
	return test, automatic
}
