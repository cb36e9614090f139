package fn

import "github.com/xcask/xcask/query/internal/xdm"

// nameArg returns the name of the node in the first argument, or the zero QName.
func nameArg(args []xdm.Sequence) xdm.QName {
	if n, ok := nodeArg(args); ok {
		return n.Name()
	}
	return xdm.QName{}
}

func fnName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return stringResult(nameArg(args).String())
}

func fnLocalName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return stringResult(nameArg(args).Local)
}

func fnNamespaceURI(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return xdm.One(xdm.NewAnyURI(nameArg(args).URI))
}

func fnNodeName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if name := nameArg(args); name.Local != "" {
		return xdm.One(xdm.NewQName(name))
	}
	return xdm.Sequence{}
}

func lexicalQName(s string) xdm.QName {
	prefix, local, ok := xdm.ParseQName(s)
	if !ok {
		xdm.Raise("FOCA0002", "%s is not a QName", xdm.Quote(s))
	}
	return xdm.QName{Prefix: prefix, Local: local}
}

func fnQName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	name := lexicalQName(textArg(args, 1))
	if name.URI = textArg(args, 0); name.URI == "" && name.Prefix != "" {
		xdm.Raise("FOCA0002", "the name %s has a prefix, so it needs a namespace", name)
	}
	return xdm.One(xdm.NewQName(name))
}

// inScope returns the namespaces of an element, with that of xml.
func inScope(element xdm.Sequence) []xdm.Binding {
	n := element.First().Node()
	return append([]xdm.Binding{{Prefix: "xml", URI: xdm.XMLNamespace}}, n.Tree.Namespaces(n.ID)...)
}

func namespaceOf(prefix string, element xdm.Sequence) string {
	for _, b := range inScope(element) {
		if b.Prefix == prefix {
			return b.URI
		}
	}
	return ""
}

func fnResolveQName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	name := lexicalQName(textArg(args, 0))
	if name.URI = namespaceOf(name.Prefix, args[1]); name.URI == "" && name.Prefix != "" {
		xdm.Raise("FONS0004", "the prefix of %s is not declared at the element", name)
	}
	return xdm.One(xdm.NewQName(name))
}

func fnNamespaceURIForPrefix(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return optionalURI(namespaceOf(textArg(args, 0), args[1]))
}

func fnInScopePrefixes(_ *Context, args []xdm.Sequence) xdm.Sequence {
	var out xdm.Builder
	for _, b := range inScope(args[0]) {
		out.Add(xdm.NewString(b.Prefix))
	}
	return out.Sequence()
}

func fnPrefixFromQName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return xdm.One(xdm.TryCast(xdm.NewString(args[0].First().QName().Prefix), xdm.XSNCName))
}

func fnLocalNameFromQName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return xdm.One(xdm.Cast(xdm.NewString(args[0].First().QName().Local), xdm.XSNCName, nil))
}

func fnNamespaceURIFromQName(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return xdm.One(xdm.NewAnyURI(args[0].First().QName().URI))
}
