package fn

import (
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A Collation is a way to compare strings: by the code points of their keys.
type Collation uint8

// The collations.
const (
	ByCodepoint Collation = iota
	IgnoringASCIICase
)

const asciiCollation = xdm.FunctionNamespace + "/collation/html-ascii-case-insensitive"

// CollationNamed returns the collation that a URI names, relative to a base.
func CollationNamed(uri, base string) (Collation, bool) {
	if uri != xdm.CodepointCollation && base != "" {
		uri = splitURI(base).resolve(splitURI(uri))
	}
	if uri == asciiCollation {
		return IgnoringASCIICase, true
	}
	return ByCodepoint, uri == xdm.CodepointCollation
}

// collation returns the one that an optional argument names.
func (c *Context) collation(args []xdm.Sequence, i int) Collation {
	if i >= len(args) || args[i].IsEmpty() {
		return ByCodepoint
	}
	collation, ok := CollationNamed(textArg(args, i), c.prolog.BaseURI)
	if !ok {
		xdm.Raise("FOCH0002", "the collation %s is not supported; there are %s and %s", xdm.Quote(textArg(args, i)), xdm.CodepointCollation, asciiCollation)
	}
	return collation
}

// key keeps each character at its offset.
func (k Collation) key(s string) string {
	if k == ByCodepoint {
		return s
	}
	key := []byte(s)
	for i, b := range key {
		if 'A' <= b && b <= 'Z' {
			key[i] += 'a' - 'A'
		}
	}
	return string(key)
}

// Key returns what stands for an atom in comparisons.
func (k Collation) Key(it xdm.Item) xdm.Item {
	if k == ByCodepoint || !it.Type().IsText() {
		return it
	}
	return xdm.NewString(k.key(it.String()))
}

func (k Collation) same(a, b xdm.Item) bool { return xdm.SameValue(k.Key(a), k.Key(b)) }

// keys returns those of the first two arguments, by the collation in the third.
func (c *Context) keys(args []xdm.Sequence) (text, part string) {
	k := c.collation(args, 2)
	return k.key(textArg(args, 0)), k.key(textArg(args, 1))
}

func fnCompare(c *Context, args []xdm.Sequence) xdm.Sequence {
	a, b := c.keys(args)
	if args[0].IsEmpty() || args[1].IsEmpty() {
		return xdm.Sequence{}
	}
	return integerResult(strings.Compare(a, b))
}

func fnCodepointEqual(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() || args[1].IsEmpty() {
		return xdm.Sequence{}
	}
	return booleanResult(textArg(args, 0) == textArg(args, 1))
}

func fnCollationKey(c *Context, args []xdm.Sequence) xdm.Sequence {
	return xdm.One(xdm.NewBase64Binary(c.collation(args, 1).key(textArg(args, 0))))
}

func fnContains(c *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(strings.Contains(c.keys(args)))
}

func fnStartsWith(c *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(strings.HasPrefix(c.keys(args)))
}

func fnEndsWith(c *Context, args []xdm.Sequence) xdm.Sequence {
	return booleanResult(strings.HasSuffix(c.keys(args)))
}

func fnSubstringBefore(c *Context, args []xdm.Sequence) xdm.Sequence {
	return stringResult(textArg(args, 0)[:max(strings.Index(c.keys(args)), 0)])
}

func fnSubstringAfter(c *Context, args []xdm.Sequence) xdm.Sequence {
	_, after, _ := strings.Cut(c.keys(args))
	s := textArg(args, 0)
	return stringResult(s[len(s)-len(after):])
}

func fnContainsToken(c *Context, args []xdm.Sequence) xdm.Sequence {
	k := c.collation(args, 2)
	token := k.key(xdm.TrimXMLSpace(textArg(args, 1)))
	for _, it := range args[0].All() {
		for word := range strings.FieldsFuncSeq(k.key(it.String()), xdm.IsSpace) {
			if c.Spend(1); word == token {
				return booleanResult(true)
			}
		}
	}
	return booleanResult(false)
}

func fnDefaultCollation(*Context, []xdm.Sequence) xdm.Sequence {
	return stringResult(xdm.CodepointCollation)
}
