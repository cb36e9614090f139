package fn

import (
	"fmt"
	"path"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

func (c *Context) percentEncode(s string, keep func(byte) bool) xdm.Sequence {
	return c.edit(s, func(piece string) string {
		out := make([]byte, 0, len(piece))
		for _, b := range []byte(piece) {
			if keep(b) {
				out = append(out, b)
			} else {
				out = fmt.Appendf(out, "%%%02X", b)
			}
		}
		return string(out)
	})
}

func isASCIILetter(b byte) bool { return (b|0x20)-'a' < 26 }

func fnEncodeForURI(c *Context, args []xdm.Sequence) xdm.Sequence {
	return c.percentEncode(textArg(args, 0), func(b byte) bool {
		return isASCIILetter(b) || strings.IndexByte("0123456789-_.~", b) >= 0
	})
}

func fnIRIToURI(c *Context, args []xdm.Sequence) xdm.Sequence {
	return c.percentEncode(textArg(args, 0), func(b byte) bool {
		return ' ' < b && b <= '~' && strings.IndexByte("<>\"{}|\\^`", b) < 0
	})
}

func fnEscapeHTMLURI(c *Context, args []xdm.Sequence) xdm.Sequence {
	return c.percentEncode(textArg(args, 0), func(b byte) bool { return ' ' <= b && b <= '~' })
}

// A uriParts is a reference cut as in RFC 3986, each part with its delimiters.
// Package net/url would escape the characters that an IRI may have.
type uriParts struct{ scheme, authority, path, query, fragment string }

func splitURI(s string) (u uriParts) {
	if i := strings.IndexByte(s, '#'); i >= 0 {
		s, u.fragment = s[:i], s[i:]
	}
	if i := strings.IndexByte(s, '?'); i >= 0 {
		s, u.query = s[:i], s[i:]
	}
	if i := strings.IndexAny(s, ":/"); i >= 0 && s[i] == ':' {
		u.scheme, s = s[:i+1], s[i+1:]
	}
	if strings.HasPrefix(s, "//") {
		end := 2 + strings.IndexByte(s[2:]+"/", '/')
		u.authority, s = s[:end], s[end:]
	}
	u.path = s
	return u
}

func (u uriParts) resolve(ref uriParts) string {
	switch {
	case ref.scheme != "":
		return ref.scheme + ref.authority + ref.path + ref.query + ref.fragment
	case ref.authority != "":
		u.authority, u.path, u.query = ref.authority, ref.path, ref.query
	case strings.HasPrefix(ref.path, "/"):
		u.path, u.query = ref.path, ref.query
	case ref.path != "":
		if u.authority != "" && u.path == "" {
			u.path = "/"
		}
		directory, _ := path.Split(u.path)
		u.path, u.query = directory+ref.path, ref.query
	case ref.query != "":
		u.query = ref.query
	}
	return u.scheme + u.authority + withoutDots(u.path) + u.query + ref.fragment
}

// withoutDots differs from path.Clean in that it keeps empty segments and a last slash.
func withoutDots(p string) string {
	segments := strings.Split(p, "/")
	var kept []string
	for i, segment := range segments {
		if segment == ".." && (len(kept) > 1 || len(kept) == 1 && kept[0] != "") {
			kept = kept[:len(kept)-1]
		}
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
		} else if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	return strings.Join(kept, "/")
}

func fnResolveURI(c *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return xdm.Sequence{}
	}
	base, ref := c.prolog.BaseURI, splitURI(textArg(args, 0))
	if len(args) > 1 {
		base = textArg(args, 1)
	}
	switch {
	case ref.scheme != "" && !isASCIILetter(ref.scheme[0]):
		xdm.Raise("FORG0002", "%s is not a URI", xdm.Quote(textArg(args, 0)))
	case ref.scheme == "" && base == "" && len(args) == 1:
		xdm.Raise("FONS0005", "resolve-uri() needs a base URI, and the query declares none")
	}
	return xdm.One(xdm.NewAnyURI(splitURI(base).resolve(ref)))
}

func optionalURI(uri string) xdm.Sequence {
	if uri == "" {
		return xdm.Sequence{}
	}
	return xdm.One(xdm.NewAnyURI(uri))
}

func fnStaticBaseURI(c *Context, _ []xdm.Sequence) xdm.Sequence { return optionalURI(c.prolog.BaseURI) }

func fnBaseURI(c *Context, args []xdm.Sequence) xdm.Sequence {
	n, ok := nodeArg(args)
	if !ok {
		return xdm.Sequence{}
	}
	root, base := n.Root(), ""
	if kind := root.Kind(); kind == xdm.DocumentNode || kind == xdm.ElementNode {
		if base = documentURI(root); base == "" {
			base = c.prolog.BaseURI
		}
	}
	refs := c.inherited(n, "base")
	for i := len(refs) - 1; i >= 0; i-- {
		base = splitURI(base).resolve(splitURI(refs[i]))
	}
	return optionalURI(base)
}
