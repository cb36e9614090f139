package xmlnode

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/xcask/xcask/store"
	"github.com/xcask/xcask/store/internal/markup"
)

// Put stores a document or element node as a document, in the form that [Marshal] gives it.
func Put(ctx context.Context, s *store.Store, name string, n *xmlquery.Node) error {
	text, err := Marshal(n)
	if err != nil {
		return err
	}
	return s.Put(ctx, name, bytes.NewReader(text))
}

// Marshal returns a document or element node as a document in UTF-8, for
// [store.Batch.Put]. Unlike xmlquery's own output, it keeps tabs and line ends
// in values, and the namespaces that an element inherits.
func Marshal(n *xmlquery.Node) ([]byte, error) {
	if n == nil || n.Type != xmlquery.DocumentNode && n.Type != xmlquery.ElementNode {
		return nil, fmt.Errorf("%w: only a document or an element can be stored", store.ErrInvalid)
	}
	inherited := scope{}
	for above := n.Parent; above != nil; above = above.Parent {
		for _, a := range above.Attr {
			if prefix, ok := declared(a); ok {
				if _, hidden := inherited[prefix]; !hidden {
					inherited[prefix] = a.Value
				}
			}
		}
	}
	var w writer
	if n.Type == xmlquery.ElementNode {
		w.element(n, scope{}, inherited)
	} else {
		w.children(n, scope{})
	}
	if w.err != nil {
		return nil, w.err
	}
	return w.out, nil
}

// A scope maps prefixes to namespaces.
type scope map[string]string

func declared(a xmlquery.Attr) (prefix string, ok bool) {
	if a.Name == (xml.Name{Local: "xmlns"}) {
		return "", true
	}
	return a.Name.Local, a.Name.Space == "xmlns"
}

type writer struct {
	out []byte
	err error
}

func (w *writer) write(parts ...string) {
	for _, part := range parts {
		w.out = append(w.out, part...)
	}
}

// checked refuses text that would end its construct early, and so turn into markup.
func (w *writer) checked(what, text string, breaksOut bool) string {
	if breaksOut {
		w.err = cmp.Or(w.err, fmt.Errorf("%w: %q cannot be %s", store.ErrInvalid, text, what))
	}
	return text
}

func (w *writer) name(prefix, local string) string {
	name := strings.TrimPrefix(prefix+":"+local, ":")
	return w.checked("a name", name, strings.ContainsAny(name, " \t\r\n<>/=?\"'"))
}

func (w *writer) children(parent *xmlquery.Node, outer scope) {
	for n := parent.FirstChild; n != nil; n = n.NextSibling {
		switch n.Type {
		case xmlquery.ElementNode:
			w.element(n, outer, scope{})
		case xmlquery.TextNode, xmlquery.CharDataNode:
			w.out = append(w.out, markup.WithReferences(markup.AppendText(nil, n.Data))...)
		case xmlquery.CommentNode:
			w.write("<!--", w.checked("a comment", n.Data, strings.Contains(n.Data, "--")), "-->")
		case xmlquery.ProcessingInstruction:
			inst := cmp.Or(n.ProcInst, &xmlquery.ProcInstData{Target: n.Data})
			w.write("<?", w.name("", inst.Target), " ", w.checked("an instruction", inst.Inst, strings.Contains(inst.Inst, "?>")), "?>")
		case xmlquery.NotationNode:
			w.write("<!", n.Data, ">")
		default: // the XML declaration, whose encoding would be wrong now
			w.children(n, outer)
		}
	}
}

// element writes n with its own declarations, those in extra, and any more that its names need.
func (w *writer) element(n *xmlquery.Node, outer, extra scope) {
	t := tag{outer: outer, extra: extra, own: scope{}}
	for _, a := range n.Attr {
		if prefix, ok := declared(a); ok {
			t.own[prefix] = a.Value
			delete(extra, prefix)
		}
	}
	maps.Copy(t.own, extra)
	name := w.name(t.prefix(n.Prefix, n.NamespaceURI, true), n.Data)
	w.write("<", name)
	for _, a := range n.Attr {
		if _, ok := declared(a); !ok {
			a.Name.Space = t.prefix(a.Name.Space, a.NamespaceURI, false)
		}
		w.attribute(w.name(a.Name.Space, a.Name.Local), a.Value)
	}
	for _, prefix := range slices.Sorted(maps.Keys(extra)) {
		w.attribute(strings.TrimSuffix(w.name("xmlns", prefix), ":"), extra[prefix])
	}
	if n.FirstChild == nil {
		w.write("/>")
		return
	}
	w.write(">")
	w.children(n, t.scope())
	w.write("</", name, ">")
}

func (w *writer) attribute(name, value string) {
	w.write(" ", name)
	w.out = append(w.out, markup.WithReferences(markup.AppendValue(nil, value))...)
}

// A tag is the namespaces at one start tag. Those in extra are in own too.
type tag struct{ outer, own, extra scope }

func (t *tag) scope() scope {
	if len(t.own) == 0 {
		return t.outer
	}
	all := maps.Clone(t.outer)
	maps.Copy(all, t.own)
	return all
}

// prefix returns one that stands for uri, and declares it if need be. A node
// that was built without a namespace is taken at its word.
func (t *tag) prefix(wanted, uri string, mayBeEmpty bool) string {
	if uri == "" || wanted == "xml" {
		return wanted
	}
	bound := t.scope()
	for _, prefix := range append([]string{wanted}, slices.Sorted(maps.Keys(bound))...) {
		if bound[prefix] == uri && (prefix != "" || mayBeEmpty) {
			return prefix
		}
	}
	for i := 1; bound[wanted] != "" || wanted == ""; i++ {
		wanted = "ns" + strconv.Itoa(i)
	}
	t.own[wanted], t.extra[wanted] = uri, uri
	return wanted
}
